package history

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A LostStore is a store into a global over another ECB's, which came after the first
// had read those bytes. Each field is an index into the trace.
type LostStore struct{ Read, Overwritten, Stored int }

// globals finds lost updates of globals. There the unit is the byte, since unrelated
// fields share a record.
//
// A store through a slice may rest on a fresh read through that slice, which nobody sees.
// So unless its program tells of its reads, it is only listed, by [globals.StaleBytes].
type globals struct {
	LostStores []LostStore

	uses  []int           // into the trace
	exact map[copyOf]bool // the ECB tells of each load, so that a slice is no read
}

func (g *globals) forget() {
	g.uses = g.uses[:0]
	clear(g.exact)
}

func (g *globals) noteGlobal(entries []trace.Entry, at int) {
	e := &entries[at]
	switch e.Kind {
	case event.GlobalLoad:
		g.exact[copyOf{e.ECB, e.Address}] = true
	case event.GlobalStore:
		g.judgeStore(entries, at)
	case event.GlobalChange:
		if g.exact[copyOf{e.ECB, e.Address}] {
			g.judgeStore(entries, at)
		}
	}
	g.uses = append(g.uses, at)
}

// judgeStore looks back for the read that a store rests on: the ECB's latest, unless it
// has stored there since.
func (g *globals) judgeStore(entries []trace.Entry, at int) {
	store := &entries[at]
	var others []int
	for _, i := range slices.Backward(g.uses) {
		e := &entries[i]
		writes := e.Kind == event.GlobalStore || e.Kind == event.GlobalChange
		switch {
		case !overlap(e, store):
		case e.ECB != store.ECB:
			if writes {
				others = append(others, i)
			}
		case writes:
			return
		case e.Kind == event.GlobalLoad || !g.exact[copyOf{e.ECB, e.Address}]:
			if j := slices.IndexFunc(others, func(other int) bool { return overlap(&entries[other], e) }); j >= 0 {
				g.LostStores = append(g.LostStores, LostStore{Read: i, Overwritten: others[j], Stored: at})
			}
			return
		}
	}
}

func overlap(a, b *trace.Entry) bool {
	return a.Address == b.Address && max(a.Offset, b.Offset) < min(a.Offset+a.Bytes, b.Offset+b.Bytes)
}
