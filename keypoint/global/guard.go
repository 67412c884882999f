package global

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
)

// A Key says which protected storage a program may store into (KP-29). Keys 1 to
// 3 are those of the format-1 areas.
type Key uint8

// The other keys.
const (
	WorkingStorage   Key = 0
	Format2Protect   Key = 4
	Format2Unprotect Key = 5
)

// Key returns the key that a store into the record needs, if it is guarded.
func (r *Record) Key() Key {
	if r.Format == 2 {
		return Format2Protect
	}
	return Key(r.Area)
}

// A Guard stands in for the storage protection of one ECB. Only one ECB runs at a
// time, so whatever changed in a record between two of its calls is its doing,
// and is checked against the key that it had.
type Guard struct {
	*Table
	ECB event.ECB
	Key Key

	addressed []*Record // those that the program has a slice of
}

// A Violation is a store that needed another key, and was undone.
type Violation struct {
	*Record
	At int // the offset of its first byte
}

// MayStore reports whether the key allows a store into a record.
func (g *Guard) MayStore(r *Record) bool { return !r.Guarded() || g.Key == r.Key() }

// Use readies a record for a call. A change that no guard has checked was made
// through a slice that a program kept from another ECB. If the record is guarded, Use undoes
// the change and returns it.
func (g *Guard) Use(r *Record) *Violation {
	g.Touch(r, false)
	switch {
	case !r.Changed():
	case r.Guarded():
		return &Violation{r, r.reject()}
	default:
		r.accept()
	}
	return nil
}

// Address notes that the program is about to get a slice of a record.
func (g *Guard) Address(r *Record) { g.AddressPart(r, 0, len(r.Window)) }

// AddressPart is [Guard.Address] for a slice of some of the record.
func (g *Guard) AddressPart(r *Record, at, length int) {
	g.announce(event.GlobalSlice, r, at, length)
	if !slices.Contains(g.addressed, r) {
		g.addressed = append(g.addressed, r)
	}
}

// Store changes a record for the system itself, so it needs no key.
func (g *Guard) Store(r *Record, at int, data []byte) {
	g.Touch(r, true)
	r.Store(at, data)
	g.announce(event.GlobalStore, r, at, len(data))
}

// Loading notes that the program is about to read part of a record's window.
func (g *Guard) Loading(r *Record, at, length int) {
	r.acceptPermitted() // or an earlier store's permit would cover an update that follows
	g.Touch(r, false)
	g.announce(event.GlobalLoad, r, at, length)
}

// Storing accepts a store into part of a record's window. The program must make it
// before anything else uses the record. The empty load says that this program reports
// its reads, even if it has made none.
func (g *Guard) Storing(r *Record, at, length int) {
	g.Touch(r, true)
	g.announce(event.GlobalLoad, r, at, 0)
	g.announce(event.GlobalStore, r, at, length)
	r.permit(at, length)
}

// Updated accepts what an interlocked update has just changed in part of a record's
// window. It is a store of those bytes alone: a compare-and-swap that fails is only a
// load, and one of a byte leaves the rest of its word to others.
func (g *Guard) Updated(r *Record, at, length int) {
	if accepted := r.Contents()[at : at+length]; !bytes.Equal(accepted, r.Window[at:at+length]) {
		g.Touch(r, true)
		g.announceChanges(event.GlobalStore, r, at, at+length)
		copy(accepted, r.Window[at:])
	}
}

// CheckStores accepts or undoes the stores since it was last called, and returns the
// first that it undid.
func (g *Guard) CheckStores() (first *Violation) {
	for _, r := range g.addressed {
		changed := r.Changed()
		g.Touch(r, changed) // the program may have read the record at any time
		switch {
		case !changed:
		case g.MayStore(r):
			g.announceChanges(event.GlobalChange, r, 0, len(r.Window))
			r.accept()
		case first == nil:
			first = &Violation{r, r.reject()}
		default:
			r.reject()
		}
	}
	return first
}
