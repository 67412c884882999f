package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewLineScanner reads the lines of a file of any length as [Decode] would give them,
// but for checking that they are UTF-8. A line over maxLen is [bufio.ErrTooLong].
func NewLineScanner(file io.Reader, maxLen int) *bufio.Scanner {
	buffered := bufio.NewReader(file)
	start, _ := buffered.Peek(4) // the scanner meets any error again
	file = buffered
	if order, ok := UTF16Order(start); ok {
		file = transform.NewReader(buffered, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
	} else if mark := []byte("\uFEFF"); bytes.HasPrefix(start, mark) {
		_, _ = buffered.Discard(len(mark)) // which has been peeked
	}
	lines := bufio.NewScanner(file)
	lines.Buffer(make([]byte, 64<<10), maxLen)
	lines.Split(scanLine)
	return lines
}

// ScanError says why a line scanner stopped at a line, or gives nil at the file's end.
func ScanError(lines *bufio.Scanner, name string, line, maxLen int) error {
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return &Error{File: name, Line: line, Err: fmt.Errorf("the line is over the limit of %d MB", maxLen>>20)}
	case err != nil:
		return FileError(name, err)
	}
	return nil
}

// scanLine is [bufio.ScanLines], with a lone "\r" for a line end too.
func scanLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	advance, line, err = bufio.ScanLines(data, atEOF)
	searched := line
	if advance == 0 {
		searched = data[:max(len(data)-1, 0)] // a "\n" may follow the last byte
	}
	if end := bytes.IndexByte(searched, '\r'); end >= 0 {
		return end + 1, data[:end], nil
	}
	return advance, line, err
}
