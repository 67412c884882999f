package history

import (
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A StaleByte is a byte of a global that has changed since a Go program took its slice,
// in a step in which that program runs. It may store there, from what it read before.
type StaleByte struct {
	ECB     event.ECB
	Address dasd.Address
	Offset  int32
	Step    int
	// Read and Overwritten are indexes into the trace. So is Changed, if the program changed
	// the byte in that step; otherwise it is negative.
	Read, Overwritten, Changed int
}

// A Step is where one starts in a trace, and the ECB that ran in it, if any.
type Step struct {
	Entry int
	Ran   event.ECB
}

// A slice is what a program has of a global.
type slice struct {
	taken *trace.Entry
	read  int
	// stale gives, for each offset that another ECB has stored into, the entry of that.
	stale map[int32]int
	own   []*trace.Entry // its own stores, after which it has no read to rest on
}

func covers(e *trace.Entry, a dasd.Address, offset int32) bool {
	return e.Address == a && e.Offset <= offset && offset < e.Offset+e.Bytes
}

// StaleBytes lists those of the trace that was loaded, for each of its steps in turn.
func (g *globals) StaleBytes(entries []trace.Entry, steps func() []Step) (found []StaleByte) {
	if !slices.ContainsFunc(g.uses, func(i int) bool { return g.hidesReads(&entries[i]) }) {
		return nil
	}
	var held []*slice
	uses, all := g.uses, steps()
	for number, step := range all {
		for ; len(uses) > 0 && uses[0] < step.Entry; uses = uses[1:] {
			held = g.noteUse(held, entries, uses[0])
		}
		within := len(uses)
		if number+1 < len(all) {
			within, _ = slices.BinarySearch(uses, all[number+1].Entry)
		}
		for _, s := range held {
			if s.taken.ECB == step.Ran && len(s.stale) > 0 {
				found = s.appendStale(found, number, entries, uses[:within])
			}
		}
	}
	return found
}

// hidesReads picks out the taking of a slice by a program that does not tell of its reads.
func (g *globals) hidesReads(e *trace.Entry) bool {
	return e.Kind == event.GlobalSlice && !g.exact[copyOf{e.ECB, e.Address}]
}

func (g *globals) noteUse(held []*slice, entries []trace.Entry, at int) []*slice {
	e := &entries[at]
	writes := e.Kind == event.GlobalStore || e.Kind == event.GlobalChange
	held = slices.DeleteFunc(held, func(s *slice) bool { return s.taken.ECB == e.ECB && g.hidesReads(e) && sameBytes(s.taken, e) })
	for _, s := range held {
		switch {
		case !overlap(s.taken, e):
		case e.ECB == s.taken.ECB:
			maps.DeleteFunc(s.stale, func(offset int32, _ int) bool { return covers(e, e.Address, offset) })
			s.own = append(s.own, e) // a later slice answers for these bytes, too
		case writes:
			for offset := e.Offset; offset < e.Offset+e.Bytes; offset++ {
				if covers(s.taken, e.Address, offset) && !slices.ContainsFunc(s.own, func(own *trace.Entry) bool { return covers(own, e.Address, offset) }) {
					s.stale[offset] = at
				}
			}
		}
	}
	if g.hidesReads(e) {
		held = append(held, &slice{taken: e, read: at, stale: map[int32]int{}})
	}
	return held
}

func sameBytes(a, b *trace.Entry) bool {
	return a.Address == b.Address && a.Offset == b.Offset && a.Bytes == b.Bytes
}

// appendStale appends the slice's stale bytes, but for those that the step first uses by a call.
func (s *slice) appendStale(to []StaleByte, step int, entries []trace.Entry, uses []int) []StaleByte {
	for _, offset := range slices.Sorted(maps.Keys(s.stale)) {
		b := StaleByte{ECB: s.taken.ECB, Address: s.taken.Address, Offset: offset, Step: step, Read: s.read, Overwritten: s.stale[offset], Changed: none}
		if i := slices.IndexFunc(uses, func(at int) bool { return covers(&entries[at], b.Address, offset) }); i >= 0 {
			b.Changed = uses[i]
		}
		if b.Changed == none || entries[b.Changed].Kind == event.GlobalChange {
			to = append(to, b)
		}
	}
	return to
}
