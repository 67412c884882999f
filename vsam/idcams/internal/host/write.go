package host

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
)

// ErrUnfit is the cause when a record cannot be told apart in the file's format.
var ErrUnfit = errors.New("the record does not suit the file")

// A Writer puts records in a file. Unless it appends, the file keeps its old
// contents until Commit.
type Writer struct {
	Layout
	*output.File
	// Replaces says that the file has contents which Commit will discard.
	Replaces bool
	path     string
}

// Create opens a file to be written in a known format, unless it is an input. If fixed
// records have no length, the first gives it.
func (f *Files) Create(path string, layout Layout, appending bool) (*Writer, error) {
	if !f.Wrote(path) {
		if err := output.Check(path, output.Records, f.inputs...); err != nil {
			return nil, err
		}
		f.outputs = append(f.outputs, path)
	}
	open := output.Create
	if appending {
		open = output.Append
	}
	old, err := os.Stat(path)
	replaces := !appending && err == nil && old.Mode().IsRegular() && old.Size() > 0
	file, err := open(path)
	if err != nil {
		return nil, err
	}
	return &Writer{Layout: layout, File: file, Replaces: replaces, path: path}, nil
}

// Put adds a record. After [ErrUnfit] it can go on.
func (w *Writer) Put(record []byte) error {
	var before, after []byte
	switch w.Format {
	case Fixed:
		w.Length = cmp.Or(w.Length, len(record))
		if len(record) != w.Length {
			return fmt.Errorf("%w: it has %d bytes, and fixed records have %d", ErrUnfit, len(record), w.Length)
		}
	case RDW:
		if rdwLen+len(record) > maxRDWLen {
			return fmt.Errorf("%w: it has %d bytes, and an RDW allows %d", ErrUnfit, len(record), maxRDWLen-rdwLen)
		}
		before = appendDescriptor(nil, len(record), 0)
	case BDW:
		record = blocksOf(record)
	default:
		if bytes.IndexByte(record, lineFeed) >= 0 || bytes.HasSuffix(record, []byte{'\r'}) {
			return fmt.Errorf("%w: it holds a line end, so it cannot be a line", ErrUnfit)
		}
		after = []byte{lineFeed}
	}
	for _, part := range [...][]byte{before, record, after} {
		if _, err := w.Write(part); err != nil {
			return text.FileError(w.path, err)
		}
	}
	return nil
}
