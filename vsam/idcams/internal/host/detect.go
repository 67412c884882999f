package host

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/internal/text"
)

// ErrAmbiguous is the cause when a file's format has to be given.
var ErrAmbiguous = errors.New("the record format cannot be told")

// A sample is the start of a file.
type sample struct {
	head []byte
	size int64 // of the whole file, or -1 if that is not known
}

func (s sample) whole() bool { return s.size == int64(len(s.head)) }

// divides reports whether the file is a whole number of records of some length.
func (s sample) divides(length int) bool {
	return length > 0 && s.size >= 0 && s.size%int64(length) == 0
}

// detect returns a file's layout. length is that of fixed records, if the user or a
// fixed-length cluster gives one.
func (s sample) detect(length int, sizes Sizes) (Layout, error) {
	if len(s.head) == 0 {
		return Layout{Format: Lines}, nil
	}
	if s.isUTF16() {
		return Layout{}, fmt.Errorf("%w: the file looks like UTF-16 text, and its bytes would be stored as they are; save it as UTF-8", ErrAmbiguous)
	}
	if s.isBlocked() {
		return Layout{Format: BDW}, nil
	}
	if first, ok := s.descriptors(); ok {
		if first+rdwLen == length && s.divides(length) {
			return Layout{}, fmt.Errorf("%w: it could be records of %d bytes, or of %d after an RDW", ErrAmbiguous, length, first)
		}
		return Layout{Format: RDW}, nil
	}
	end := s.lineEnd()
	switch {
	case !s.has(end):
	case s.divides(length) && s.endsRecords(end, length):
		return Layout{}, fmt.Errorf("%w: it could be lines, or records of %d bytes that each end in a line feed", ErrAmbiguous, length)
	case isEBCDIC(end) && s.divides(length) && !s.endsWith(end) && s.longestLine(end) > length: // it is a byte of a packed number
	case isEBCDIC(end) && s.divides(length) && !s.endsWith(end) && s.whole():
		return Layout{}, fmt.Errorf("%w: it could be records of %d bytes, or lines that end in X'%X'", ErrAmbiguous, length, end)
	case s.isText(end):
		return Layout{Format: Lines}, nil
	case !s.isLines(end, max(length, sizes.Max)):
	case s.divides(length):
		return Layout{}, fmt.Errorf("%w: it could be records of %d bytes, or lines with binary data in them", ErrAmbiguous, length)
	default:
		return Layout{Format: Lines}, nil
	}
	return s.unmarked(length, sizes)
}

// unmarked returns the layout of a file with no descriptors and no lines.
func (s sample) unmarked(length int, sizes Sizes) (Layout, error) {
	switch maxLen := max(length, sizes.Max); {
	case s.whole() && (len(s.head) < maxLen || maxLen == 0) && s.isText(lineFeed) && utf8.Valid(s.head) && (length > 0 || len(s.head) < 2*sizes.Average):
		return Layout{Format: Lines}, nil // one line, with no line end
	case length > 0:
		return Layout{Fixed, length}, nil
	case s.divides(maxLen) && !s.divides(sizes.Average):
		return Layout{Fixed, maxLen}, nil
	case maxLen == 0:
		return Layout{}, fmt.Errorf("%w: it has no line ends and no RDWs, and nothing gives a record length", ErrAmbiguous)
	}
	return Layout{}, fmt.Errorf("%w: it has no line ends and no RDWs, and the cluster's records vary, up to %s",
		ErrAmbiguous, text.Count(sizes.Max, "byte"))
}

func (s sample) isUTF16() bool {
	marked := bytes.HasPrefix(s.head, []byte{0xFF, 0xFE}) || bytes.HasPrefix(s.head, []byte{0xFE, 0xFF})
	return marked && bytes.Count(s.head, []byte{0}) >= len(s.head)/3
}

// descriptors reports whether the file is a chain of record descriptor words, and
// returns the length of its first record. A chain may be cut short, but then one
// record is too little to go by.
func (s sample) descriptors() (first int, ok bool) {
	records, rest := 0, s.head
	for ; len(rest) >= rdwLen; records++ {
		length, ok := parseRDW(rest)
		if !ok {
			return 0, false
		}
		if records == 0 {
			first = length
		}
		if rdwLen+length > len(rest) {
			return first, records > 0
		}
		rest = rest[rdwLen+length:]
	}
	return first, records > 0
}

func isEBCDIC(lineEnd byte) bool { return lineEnd == ebcdicNewLine || lineEnd == ebcdicLineFeed }

func (s sample) has(b byte) bool { return bytes.IndexByte(s.head, b) >= 0 }

func (s sample) endsWith(b byte) bool { return s.whole() && bytes.HasSuffix(s.head, []byte{b}) }

// lineEnd returns the byte that ends the file's lines, if it has any.
func (s sample) lineEnd() byte {
	// EBCDIC's line feed is ASCII's %, so the rest of the file has to tell them apart.
	ebcdic := !utf8.Valid(s.head) || s.endsWith(ebcdicLineFeed) && s.mostlyHigh()
	switch {
	case s.has(ebcdicNewLine) && s.isText(ebcdicNewLine):
		return ebcdicNewLine
	case s.has(ebcdicLineFeed) && s.isText(ebcdicLineFeed) && ebcdic:
		return ebcdicLineFeed
	case s.has('\r') && s.isText('\r'):
		return '\r'
	case !s.has(lineFeed) && ebcdic && s.mostlyHigh() && (s.endsWith(ebcdicNewLine) || s.endsWith(ebcdicLineFeed)):
		return s.head[len(s.head)-1] // with binary data in the lines
	}
	return lineFeed
}

// isText reports whether the file has no control characters but those of text.
func (s sample) isText(end byte) bool {
	return !slices.ContainsFunc(s.head, func(b byte) bool {
		if isEBCDIC(end) {
			return b < ebcdicBlank && b != end && b != '\r' && b != ebcdicTab
		}
		return b < ' ' && b != end && b != '\r' && b != '\t' && b != dosEndOfFile
	})
}

// isLines reports whether the file is all ended lines of at most some length.
func (s sample) isLines(end byte, maxLen int) bool {
	return (!s.whole() || s.endsWith(end)) && s.longestLine(end) <= maxLen
}

func (s sample) longestLine(end byte) (length int) {
	for line := range bytes.SplitSeq(s.head, []byte{end}) {
		length = max(length, len(bytes.TrimSuffix(line, []byte{'\r'})))
	}
	return length
}

// endsRecords reports whether the only line ends are the last bytes of records of
// some length.
func (s sample) endsRecords(end byte, length int) bool {
	for i, b := range s.head {
		if (b == end) != (i%length == length-1) {
			return false
		}
	}
	return true
}

// blank returns the byte that pads the file's lines.
func (s sample) blank() byte {
	if isEBCDIC(s.lineEnd()) || !utf8.Valid(s.head) && !s.has(' ') && s.mostlyHigh() {
		return ebcdicBlank
	}
	return ' '
}

// mostlyHigh reports whether letters and digits are where EBCDIC has them.
func (s sample) mostlyHigh() bool {
	high, low := 0, 0
	for _, b := range s.head {
		if b >= 0x80 {
			high++
		} else if b != ebcdicBlank && !isEBCDIC(b) {
			low++
		}
	}
	return high > low
}
