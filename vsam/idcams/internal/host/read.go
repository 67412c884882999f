package host

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Reader returns the records of a file.
type Reader struct {
	Layout
	io.Closer
	in *bufio.Reader
	// Blocked says that a file which is read as RDW, as it was told to be, has BDWs.
	Blocked bool

	block []byte // what is left of the current one

	// These are for lines.
	end, blank byte
	padTo      int
	empty      int    // lines passed that are yet to be given
	ahead      []byte // the line after those
	ended      lineLengths
}

// lineLengths sums up the lines that had a line end.
type lineLengths struct{ count, minLen, maxLen int }

func (l *lineLengths) add(length int) {
	l.count++
	if l.count == 1 {
		l.minLen = length
	}
	l.minLen, l.maxLen = min(l.minLen, length), max(l.maxLen, length)
}

// cutShort reports whether a last line with no line end breaks a pattern that is
// no accident: lines of one length that fill their records, or that are many.
// Padding it would hide that the file was truncated.
func (l *lineLengths) cutShort(length, recordLen int) bool {
	const many = 10
	even := l.minLen == l.maxLen && (l.count >= many || l.count > 1 && l.maxLen == recordLen)
	return even && recordLen > 0 && length > 0 && length < l.maxLen
}

// Open opens a file whose records go to a cluster. It works out what the layout
// does not give, or else fails with [ErrAmbiguous].
func Open(path string, given Layout, sizes Sizes) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	size := int64(-1)
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	r, err := newReader(file, size, given, sizes)
	if err != nil {
		return nil, errors.Join(text.FileError(path, err), file.Close())
	}
	r.Closer = file
	return r, nil
}

func newReader(in io.Reader, size int64, given Layout, sizes Sizes) (*Reader, error) {
	buffered := int64(2 * MaxRecordLen)
	if size > 0 { // some special files claim to have none
		buffered = min(buffered, size+1)
	}
	r := &Reader{Layout: given, in: bufio.NewReaderSize(in, int(buffered))}
	head, err := r.in.Peek(r.in.Size())
	if errors.Is(err, io.EOF) {
		size = int64(len(head))
	} else if err != nil {
		return nil, err
	}
	if sizes.Fixed() {
		r.padTo, r.Length = sizes.Max, cmp.Or(r.Length, sizes.Max)
	}
	s := sample{head, size}
	if r.Format == Unknown {
		r.Layout, err = s.detect(r.Length, sizes)
		if err != nil {
			return nil, err
		}
	}
	switch r.Format {
	case Fixed:
		r.Length = cmp.Or(r.Length, sizes.Max)
		if r.Length == 0 {
			return nil, fmt.Errorf("%w: nothing gives the length of its records", ErrAmbiguous)
		}
	case RDW:
		r.Blocked = s.isBlocked()
	case Lines:
		r.end, r.blank = s.lineEnd(), s.blank()
		if bytes.HasPrefix(head, []byte(utf8Mark)) {
			_, _ = r.in.Discard(len(utf8Mark)) // it is in the buffer
		}
	}
	return r, nil
}

// Next returns the next record, which the caller may keep, or [io.EOF].
func (r *Reader) Next() ([]byte, error) {
	if r.Format == BDW {
		return r.nextBlocked()
	}
	if _, err := r.in.Peek(1); err != nil && r.Format != Lines {
		return nil, err
	}
	switch r.Format {
	case Fixed:
		return r.take(r.Length, "record")
	case RDW:
		word, err := r.take(rdwLen, "RDW")
		if err != nil {
			return nil, err
		}
		length, ok := parseRDW(word)
		if !ok {
			return nil, fmt.Errorf("X'%X' is not an RDW, which is a length of 4 or more and two zero bytes", word)
		}
		return r.take(length, "record")
	}
	line, err := r.nextLine()
	if err != nil {
		return nil, err
	}
	return Pad(line, r.padTo, r.blank), nil
}

// Pad lengthens a record to at least some length.
func Pad(record []byte, length int, blank byte) []byte {
	return append(record, bytes.Repeat([]byte{blank}, max(length-len(record), 0))...)
}

func (r *Reader) take(length int, what string) ([]byte, error) {
	data := make([]byte, length)
	n, err := io.ReadFull(r.in, data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("the file is cut short: this %s has %d of its %d bytes", what, n, length)
	}
	return data, err
}

// nextLine returns a line. The empty lines that end a file are not records.
func (r *Reader) nextLine() (line []byte, err error) {
	for len(r.ahead) == 0 {
		r.ahead, err = r.readLine()
		if err != nil {
			return nil, err
		}
		if len(r.ahead) == 0 {
			r.empty++
		}
	}
	if r.empty > 0 {
		r.empty--
		return nil, nil
	}
	line, r.ahead = r.ahead, nil
	return line, nil
}

func (r *Reader) readLine() ([]byte, error) {
	line, err := r.in.ReadSlice(r.end)
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, fmt.Errorf("the line is over %s long", text.Count(MaxRecordLen, "byte"))
	case errors.Is(err, io.EOF) && len(line) > 0:
		line = bytes.TrimSuffix(line, []byte{dosEndOfFile})
	case err != nil:
		return nil, err
	default:
		line = line[:len(line)-1]
	}
	line = bytes.TrimSuffix(line, []byte{'\r'})
	if err == nil {
		r.ended.add(len(line))
	} else if r.ended.cutShort(len(line), r.padTo) {
		return nil, fmt.Errorf("the file is cut short: this line has %s and no line end, but every other has %d; if it is whole, end it",
			text.Count(len(line), "byte"), r.ended.maxLen)
	}
	return bytes.Clone(line), nil
}
