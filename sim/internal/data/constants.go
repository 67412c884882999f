package data

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// Shorter runs of text, or of zeros, are more likely part of a number.
const minRun = 4

// Disassemble returns constants for the bytes that are not zero, as in "+16 X'0102' C'SHOP' +40 X'01'". A
// constant goes on from the one before, unless an offset comes first. Origin is the
// offset of data's first byte.
func Disassemble(page codepage.Page, data []byte, origin int) string {
	var words []string
	next := -origin // where a reader would put a constant
	for at := zeroRun(data); at < len(data); {
		if at != next {
			words = append(words, "+"+strconv.Itoa(origin+at))
		}
		if n := page.PrintableLen(data[at:]); n >= minRun {
			next = at + n
			words = append(words, dc.Show(page, data[at:next]))
		} else {
			next = at + binaryRun(page, data[at:])
			words = append(words, fmt.Sprintf("X'%X'", data[at:next]))
		}
		at = next + zeroRun(data[next:])
	}
	return strings.Join(words, " ")
}

func zeroRun(data []byte) int { return len(data) - len(bytes.TrimLeft(data, "\x00")) }

// binaryRun counts the bytes before the next run of text or zeros, less any last zeros.
func binaryRun(page codepage.Page, data []byte) (n int) {
	for at := range data {
		ahead := data[at:min(at+minRun, len(data))]
		if zeroRun(ahead) == minRun || page.PrintableLen(ahead) == minRun {
			break
		}
		if data[at] != 0 {
			n = at + 1
		}
	}
	return n
}

// Assemble stores the constants that [Disassemble] returned, and returns the index after the last byte stored.
func Assemble(page codepage.Page, constants string, into []byte, origin int) (end int, err error) {
	for at := 0; ; {
		constants = strings.TrimLeft(constants, " ")
		if constants == "" {
			return end, nil
		}
		if rest, isOffset := strings.CutPrefix(constants, "+"); isOffset {
			digits, rest, _ := strings.Cut(rest, " ")
			offset, err := strconv.ParseUint(digits, 10, 30)
			if err != nil {
				return 0, fmt.Errorf("%.20q is no offset; write one as +16", "+"+digits)
			}
			at, constants = int(offset), rest
			continue
		}
		var data []byte
		data, constants, err = CutConstant(page, constants)
		switch {
		case err != nil:
			return 0, err
		case at < origin:
			return 0, fmt.Errorf("the data starts at +%d, and a constant lies at +%d", origin, at)
		case at+len(data) > origin+len(into):
			return 0, fmt.Errorf("the constant at +%d ends at %d, but there are only %d bytes", at, at+len(data), origin+len(into))
		}
		at += copy(into[at-origin:], data)
		end = max(end, at-origin)
	}
}

// CutConstant reads the C'..' or X'..' with which some text starts.
func CutConstant(page codepage.Page, s string) (data []byte, rest string, err error) {
	if !strings.HasPrefix(s, "C'") && !strings.HasPrefix(s, "X'") {
		return nil, "", fmt.Errorf("%.20q is no constant; write C'TEXT' or X'0A1B'", s)
	}
	c, rest, err := dc.Cut(s)
	if err != nil {
		return nil, "", fmt.Errorf("the constant %.20q has no closing quote", s)
	}
	if c.Type == dc.Character {
		data, err = c.Bytes(page)
	} else if data, err = hex.DecodeString(c.Value); err != nil { // stricter than DC, since a lost digit would shift all the others
		err = fmt.Errorf("%.20q needs two hex digits for each byte", c)
	}
	return data, rest, err
}
