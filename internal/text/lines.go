package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// NewLineScanner returns a scanner of the lines that [NewReader] reads. It stops at a line
// over maxLen, or with a zero byte; the caller must then call [ScanError].
func NewLineScanner(file io.Reader, maxLen int) *bufio.Scanner {
	lines := bufio.NewScanner(NewReader(file))
	lines.Buffer(make([]byte, 64<<10), maxLen)
	lines.Split(func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		advance, line, err = bufio.ScanLines(data, atEOF)
		if bytes.IndexByte(line, 0) >= 0 {
			return 0, nil, ErrZeroByte
		}
		return advance, line, err
	})
	return lines
}

// ScanError returns why a line scanner stopped at a line, or nil at the file's end.
func ScanError(lines *bufio.Scanner, name string, line, maxLen int) error {
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return &Error{File: name, Line: line, Err: fmt.Errorf("the line is over the limit of %d MB", maxLen>>20)}
	case errors.Is(err, ErrZeroByte):
		return &Error{File: name, Line: line, Err: err}
	case err != nil:
		return FileError(name, err)
	}
	return nil
}
