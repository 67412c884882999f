package text

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrZeroByte is the error of a file that has X'00' in it.
var ErrZeroByte = errors.New("byte X'00' is not text; save the file as UTF-8, or as UTF-16 with a byte-order mark")

// decoder is the one rule by which a file's bytes become text. A byte-order mark selects
// UTF-16, and is dropped. Otherwise a line, or a cell of one, is UTF-8 up to its first byte
// that cannot be, and from there Windows-1252, as Excel saves it. Nothing is guessed from a
// sample, so it does not matter where the first accent comes.
func decoder() transform.Transformer {
	return transform.Chain(unicode.BOMOverride(transform.Nop), new(utf8OrWindows))
}

// cellEnds are the bytes that end a line, or a cell of CSV. Columns may come from different systems.
const cellEnds = "\r\n,;\t|"

// utf8OrWindows keeps to Windows-1252 until the cell ends, since some of its pairs, such as "Ã»", are also UTF-8.
type utf8OrWindows struct{ inWindows bool }

func (t *utf8OrWindows) Reset() { t.inWindows = false }

func (t *utf8OrWindows) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) && err == nil {
		var written, read int
		switch rest := src[nSrc:]; {
		case !t.inWindows:
			written, read, err = encoding.UTF8Validator.Transform(dst[nDst:], rest, atEOF)
			if errors.Is(err, encoding.ErrInvalidUTF8) {
				t.inWindows, err = true, nil
			}
		case strings.IndexByte(cellEnds, rest[0]) >= 0:
			t.inWindows = false
		case len(dst)-nDst < utf8.UTFMax:
			err = transform.ErrShortDst
		default:
			written, read = utf8.EncodeRune(dst[nDst:], charmap.Windows1252.DecodeByte(rest[0])), 1
		}
		nDst, nSrc = nDst+written, nSrc+read
	}
	return nDst, nSrc, err
}

// NewReader returns the text of a file of any length, saved as UTF-8, UTF-16 or Windows-1252.
// It is valid UTF-8, and every line end is "\n". The caller must refuse zero bytes.
func NewReader(file io.Reader) io.Reader {
	return transform.NewReader(file, transform.Chain(decoder(), lineEnds{}))
}

// Decode returns the text that [NewReader] would. Errors show name as the file.
func Decode(name string, data []byte) (string, error) {
	decoded, _ := io.ReadAll(NewReader(bytes.NewReader(data))) // any bytes decode
	text := strings.TrimLeft(string(decoded), "\uFEFF")        // some editors add a second mark
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", &Error{File: name, Line: 1 + strings.Count(before, "\n"), Err: ErrZeroByte}
	}
	if strings.HasSuffix(text, "\uFFFD") {
		return "", &Error{File: name, Line: 1 + strings.Count(text, "\n"), Err: errors.New("the file is cut short or damaged: it ends inside a character")}
	}
	return text, nil
}

// lineEnds turns "\r", "\r\n" and "\r\r\n" into "\n", and drops the X'1A' with which DOS editors end a file.
type lineEnds struct{ transform.NopResetter }

func (lineEnds) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	if bytes.IndexByte(src, '\r') < 0 && bytes.IndexByte(src, '\x1A') < 0 { // as in most files
		return transform.Nop.Transform(dst, src, atEOF)
	}
	for nSrc < len(src) {
		b, rest := src[nSrc], src[nSrc+1:]
		switch {
		case nDst == len(dst):
			return nDst, nSrc, transform.ErrShortDst
		case b != '\r' && b != '\x1A':
		case !atEOF && (len(rest) == 0 || string(rest) == "\r"):
			return nDst, nSrc, transform.ErrShortSrc
		case b == '\x1A' && len(rest) == 0:
			return nDst, len(src), nil
		case b == '\r':
			b = '\n'
			if bytes.HasPrefix(rest, []byte("\n")) {
				nSrc++
			} else if bytes.HasPrefix(rest, []byte("\r\n")) {
				nSrc += 2
			}
		}
		dst[nDst] = b
		nDst, nSrc = nDst+1, nSrc+1
	}
	return nDst, nSrc, nil
}
