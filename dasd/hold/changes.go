package hold

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
)

// Changes lists the changes to an owner's holds that a commit scope has yet to
// make final or to undo. The table adds to it while it is [Owner.Changes].
type Changes struct {
	list []change
	last Mark
}

// A Mark is a position in a list of [Changes]. The zero Mark comes before all others.
type Mark uint64

// A change is the level at which a record was held before a request or an unhold.
type change struct {
	address dasd.Address
	was     Level
	mark    Mark
}

// Mark returns the present position, for [Table.Undo] to go back to.
func (cs *Changes) Mark() Mark { return cs.last }

// changesFor returns the list that a change to a record goes in, or nil. General data
// sets and globals are outside every scope (TX-67).
func (o *Owner) changesFor(a dasd.Address) *Changes {
	if !layout.Online(a) {
		return nil
	}
	return o.Changes
}

func (cs *Changes) add(a dasd.Address, was Level) Mark {
	cs.last++
	cs.list = append(cs.list, change{a, was, cs.last})
	return cs.last
}

// forget takes a request that came to nothing out of its scope's changes, so that a
// hold on the record that is taken later, outside the scope, is not mistaken for it.
func (r *Request) forget() {
	if cs := r.changes; cs != nil {
		cs.list = slices.DeleteFunc(cs.list, func(c change) bool { return c.mark == r.mark })
	}
}

// Undo puts an owner's holds back as they were at a mark, latest change first.
func (t *Table) Undo(o *Owner, cs *Changes, to Mark) {
	for n := len(cs.list); n > 0 && cs.list[n-1].mark > to; n = len(cs.list) {
		c := cs.list[n-1]
		cs.list = cs.list[:n-1]
		t.set(o, c.address, c.was)
	}
}

// Commit frees the records that cs has an unhold of (TX-33), and empties cs.
func (t *Table) Commit(o *Owner, cs *Changes) {
	for _, c := range cs.list {
		if c.was != ECBLevel {
			continue
		}
		if e := t.held(o, c.address); e != nil && e.level == CommitLevel {
			t.free(e)
		}
	}
	cs.list = cs.list[:0]
}

// Covers reports whether an owner holds or wants a record that cs has a change of.
func (t *Table) Covers(o *Owner, cs *Changes, a dasd.Address) bool {
	changed := slices.ContainsFunc(cs.list, func(c change) bool { return c.address == a })
	return changed && (t.held(o, a) != nil || o.Wants(a))
}

// Covered lists the records that an owner holds and cs has a change of,
// in the order of their first changes.
func (t *Table) Covered(o *Owner, cs *Changes) (held []dasd.Address) {
	listed := map[dasd.Address]bool{}
	for _, c := range cs.list {
		if !listed[c.address] && t.held(o, c.address) != nil {
			listed[c.address] = true
			held = append(held, c.address)
		}
	}
	return held
}
