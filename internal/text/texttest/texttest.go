// Package texttest saves text in each encoding that the readers of files must take.
package texttest

import (
	"encoding/binary"
	"unicode/utf16"
)

// Encodings returns a file's bytes in each encoding, by name. The text must be within
// Latin-1, where Windows-1252 is one byte for each character.
func Encodings(text string) map[string]string {
	little, big := []byte("\xFF\xFE"), []byte("\xFE\xFF")
	var excel []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		little, big = binary.LittleEndian.AppendUint16(little, unit), binary.BigEndian.AppendUint16(big, unit)
		excel = append(excel, byte(unit))
	}
	return map[string]string{
		"UTF-8": text, "UTF-8 with a mark": "\uFEFF" + text, "UTF-16LE": string(little), "UTF-16BE": string(big), "Windows-1252": string(excel),
	}
}
