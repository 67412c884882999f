package text

import (
	"bytes"
	"regexp"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var lineEnd = regexp.MustCompile("\r\r\n|\r\n|\r|\n|\x1A$|$")

var encodings = []encoding.Encoding{
	unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
	unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
}

// ReplaceLines returns a file with some lines changed, by their numbers. It keeps the line ends,
// and the encoding unless that lacks a character of the new lines; then the result is UTF-8.
func ReplaceLines(data []byte, lines map[int]string) []byte {
	old, _, _ := transform.Bytes(decoder(), data) // any bytes decode
	var changed []byte
	from := 0
	for i, end := range lineEnd.FindAllIndex(old, -1) {
		line, replaced := lines[i+1]
		if !replaced {
			line = string(old[from:end[0]])
		}
		changed = append(append(changed, line...), old[end[0]:end[1]]...)
		from = end[1]
	}
	for _, e := range encodings {
		if saved, _ := e.NewEncoder().Bytes(old); bytes.Equal(saved, data) {
			if encoded, err := e.NewEncoder().Bytes(changed); err == nil {
				return encoded
			}
		}
	}
	return changed
}
