package global

import (
	"bytes"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/keypoint"
)

// A Record is a global in memory.
//
// Go cannot trap a store, so a record has two copies. Programs get slices of
// the window. Whoever lets a program run then accepts or rejects what it stored
// there, before anything else can look.
type Record struct {
	keypoint.Global              // its Size is 0 from an operator's define to the initialize
	Address         dasd.Address // of the file copy
	Window          []byte
	// Marked says that a keypoint was asked for and is not yet filed (KP-53).
	Marked bool
	// Deleted says that the name no longer leads here, though a descriptor may.
	Deleted bool

	accepted []byte
	// The bytes of the window that the latest permit was for, until they are accepted.
	permittedAt, permittedEnd int
}

// permit accepts a store into the window that is about to happen.
func (r *Record) permit(at, length int) {
	r.acceptPermitted()
	r.permittedAt, r.permittedEnd = at, at+length
}

func (r *Record) acceptPermitted() {
	copy(r.accepted[r.permittedAt:r.permittedEnd], r.Window[r.permittedAt:])
	r.permittedAt, r.permittedEnd = 0, 0
}

// Guarded reports whether a store needs a key.
func (r *Record) Guarded() bool { return r.Protected || r.Area == 1 || r.Area == 3 }

// Changed reports whether a program has stored into the window.
func (r *Record) Changed() bool { return !bytes.Equal(r.Window, r.Contents()) }

// accept lets the stores into the window stand.
func (r *Record) accept() { copy(r.accepted, r.Window) }

// reject undoes the stores into the window, and returns the offset of the first.
func (r *Record) reject() (at int) {
	for at < len(r.Window) && r.Window[at] == r.accepted[at] {
		at++
	}
	copy(r.Window, r.accepted)
	return at
}

// Store changes both copies of the record, with no check of a key.
func (r *Record) Store(at int, data []byte) {
	copy(r.accepted[at:], data)
	copy(r.Window[at:], data)
}

// Contents returns the record without the stores that are yet to be checked. It
// must not be changed.
func (r *Record) Contents() []byte {
	r.acceptPermitted()
	return r.accepted
}

// A Tag is what a format-1 tag names: a record, or a field of one.
type Tag struct {
	*Record
	keypoint.Field
	IsField bool
}

// Bytes returns the tag's piece of the window.
func (t Tag) Bytes() []byte {
	end := t.Offset() + t.Len()
	return t.Window[t.Offset():end:end]
}
