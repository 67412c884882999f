package store

import (
	"bytes"
	"encoding/binary"
	"errors"
)

// A delta makes one image of a record from another. It is runs, each of three
// varints and some bytes: the offset and length of a part of the old image to copy,
// then the number of new bytes that follow it.
const (
	anchorLen = 16 // bytes that must match for a part to count as moved
	maxRuns   = 8
)

var errBadDelta = errors.New("a change does not fit the record that it is for")

// appendDelta finds parts that have stayed or moved as a whole, as they do when a
// record is put in a control interval or taken out.
func appendDelta(delta, from, to []byte) []byte {
	at := 0
	for runs := 1; len(to) > 0; runs++ {
		same := commonPrefix(from[at:], to)
		to = to[same:]
		skipped, added := 0, len(to)
		if runs < maxRuns {
			skipped, added = realign(from[at+same:], to)
		}
		for _, n := range [...]int{at, same, added} {
			delta = binary.AppendUvarint(delta, uint64(n))
		}
		delta = append(delta, to[:added]...)
		at, to = at+same+skipped, to[added:]
	}
	return delta
}

// realign returns how many bytes of each image to pass so that they agree again. It
// tries points ever further in, since the first bytes of a part may have changed too.
func realign(from, to []byte) (skipped, added int) {
	for i := 0; i+anchorLen <= min(len(from), len(to)); i = 2*i + anchorLen {
		ahead, behind := bytes.Index(to[i:], from[i:i+anchorLen]), bytes.Index(from[i:], to[i:i+anchorLen])
		switch {
		case ahead >= 0 && (behind < 0 || commonPrefix(from[i:], to[i+ahead:]) >= commonPrefix(from[i+behind:], to[i:])):
			return i, i + ahead
		case behind >= 0:
			return i + behind, i
		}
	}
	return 0, len(to)
}

func commonPrefix(a, b []byte) (n int) {
	const stride = 64
	limit := min(len(a), len(b))
	for n+stride <= limit && [stride]byte(a[n:]) == [stride]byte(b[n:]) {
		n += stride
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return n
}

// applyDelta appends the new image to a buffer.
func applyDelta(to, from, delta []byte) ([]byte, error) {
	for f := (fields{rest: delta}); len(f.rest) > 0; {
		at, same, added := f.number(), f.number(), f.bytes()
		if f.bad || at > uint64(len(from)) || same > uint64(len(from))-at {
			return nil, errBadDelta
		}
		to = append(append(to, from[at:at+same]...), added...)
	}
	return to, nil
}

// fields reads varints, and bytes that follow their count.
type fields struct {
	rest []byte
	bad  bool
}

func (f *fields) number() uint64 {
	value, n := binary.Uvarint(f.rest)
	if n <= 0 {
		f.rest, f.bad = nil, true
		return 0
	}
	f.rest = f.rest[n:]
	return value
}

func (f *fields) bytes() []byte { return f.take(f.number()) }

func (f *fields) take(n uint64) (data []byte) {
	if n > uint64(len(f.rest)) {
		f.rest, f.bad = nil, true
		return nil
	}
	data, f.rest = f.rest[:n], f.rest[n:]
	return data
}
