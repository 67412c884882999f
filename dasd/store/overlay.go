package store

import (
	"github.com/tpfsim/tpfsim/dasd"
)

// An overlay keeps in memory all changes to a store that may only be read. A system can
// so restart from its log, and undo an import, without a write to its folder.
type overlay struct {
	Store
	changed *Memory
	erased  map[pageNumber]slotSet // records of the store that are gone
}

func newOverlay(base Store) *overlay {
	return &overlay{Store: base, changed: NewMemory(), erased: map[pageNumber]slotSet{}}
}

func (o *overlay) wasErased(a dasd.Address) bool { return o.erased[pageOf(a)]&slotOf(a) != 0 }

// Get implements [Store].
func (o *overlay) Get(a dasd.Address) (Record, bool) {
	if r, found := o.changed.Get(a); found || o.wasErased(a) {
		return r, found
	}
	return o.Store.Get(a)
}

// Put implements [Store].
func (o *overlay) Put(a dasd.Address, r Record) { o.changed.Put(a, r) }

// Erase implements [Store].
func (o *overlay) Erase(first, last dasd.Address) {
	o.changed.Erase(first, last)
	o.Store.Scan(first, last, func(a dasd.Address, _ Record) bool {
		o.erased[pageOf(a)] |= slotOf(a)
		return true
	})
}

// Scan implements [Store].
func (o *overlay) Scan(first, last dasd.Address, visit func(dasd.Address, Record) bool) {
	var changed []dasd.Address
	o.changed.Scan(first, last, func(a dasd.Address, _ Record) bool {
		changed = append(changed, a)
		return true
	})
	stored := func(yield func(dasd.Address, Record) bool) {
		o.Store.Scan(first, last, func(a dasd.Address, r Record) bool { return o.wasErased(a) || yield(a, r) })
	}
	Merge(stored, changed, func(a dasd.Address) Record {
		r, _ := o.changed.Get(a)
		return r
	}, visit)
}

// Due implements [Store].
func (o *overlay) Due() bool { return o.Err() != nil }

// Commit implements [Store]. Nothing outlives the process.
func (o *overlay) Commit(bool) error { return o.Err() }
