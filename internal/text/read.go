// Package text reads the text files that people write, and helps to write the messages for errors in them.
package text

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxFileSize is the largest configuration, scenario or deck that is read.
const MaxFileSize = 16 << 20

// An Error is a fault at a place in a user's file.
type Error struct {
	File string
	Line int // counts from 1; 0 if the fault has no line
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// ReadBytes returns the contents of a file of at most [MaxFileSize] bytes.
func ReadBytes(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, FileError(path, err)
	}
	data, err := io.ReadAll(io.LimitReader(f, MaxFileSize+1))
	if err = errors.Join(err, f.Close()); err != nil {
		return nil, FileError(path, err)
	}
	if len(data) > MaxFileSize {
		return nil, &Error{File: path, Err: fmt.Errorf("the file is over the limit of %d MB", MaxFileSize>>20)}
	}
	return data, nil
}

// FileError returns an error of the operating system in the form "path: cause".
func FileError(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return &Error{File: path, Err: err}
}

// ReadFile returns the text of a file, as [Decode] does.
func ReadFile(path string) (string, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return "", err
	}
	return Decode(path, data)
}
