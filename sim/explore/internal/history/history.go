// Package history finds lost updates and dependency cycles in a run, from the
// versions of records that each ECB read and wrote.
package history

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A LostUpdate is an image that became visible over another's, which its ECB had
// not seen. Each field is an index into the trace.
type LostUpdate struct {
	Read, Filed, Published int // by the ECB that lost the other's update
	Overwritten            Write
}

// A Write gives the entries at which an image was filed, and became visible.
type Write struct{ Filed, Published int }

// A version is one visible image of a record.
type version struct {
	Write
	ecb  event.ECB
	tx   int
	next int  // the version that replaced it, or none
	lost bool // that one's writer had not seen it
}

// A read is of the version that was then visible.
type read struct {
	at      int
	address dasd.Address
	tx      int
	version int
}

// A draft is the latest that an ECB has read, and filed, of one record.
type draft struct {
	read  int // index into reads, or none
	base  int // the read that the filed image came from, or none
	filed int
}

type copyOf struct {
	ecb     event.ECB
	address dasd.Address
}

const none = -1

// A History is reused from one run to the next.
type History struct {
	Lost []LostUpdate

	globals
	transactions
	versions []version
	reads    []read
	current  map[dasd.Address]int // into versions
	drafts   map[copyOf]draft
	blocks   map[*byte]int // into reads
}

// New returns an empty history.
func New() *History {
	return &History{current: map[dasd.Address]int{}, drafts: map[copyOf]draft{}, blocks: map[*byte]int{},
		globals: globals{exact: map[copyOf]bool{}}, transactions: transactions{threads: map[event.ECB]thread{}}}
}

// Load reads a trace. What came before the entry start counts only as the past
// of what came after.
func (h *History) Load(entries []trace.Entry, start int) {
	h.Lost, h.versions, h.reads = h.Lost[:0], h.versions[:0], h.reads[:0]
	clear(h.current)
	clear(h.drafts)
	clear(h.blocks)
	h.reset()
	h.forget()
	h.LostStores = h.LostStores[:0]
	for at := range entries {
		if at == start {
			h.Lost, h.LostStores = h.Lost[:0], h.LostStores[:0]
			h.forgetEnded()
		}
		switch entries[at].Kind {
		case event.GlobalSlice, event.GlobalLoad, event.GlobalStore, event.GlobalChange:
			h.noteGlobal(entries, at)
		default:
			h.note(&entries[at], at)
		}
	}
}

func (h *History) note(e *trace.Entry, at int) {
	if e.ECB == 0 || e.Address >= layout.ExtentAddress(0, 0) {
		return // redo, the system's own records, and those that an access method guards itself
	}
	switch e.Kind {
	case event.Find:
		if e.Source != event.FromScope {
			h.found(e, at)
		}
	case event.File:
		h.filed(e, at)
	case event.Publish:
		h.published(e, at)
	case event.PoolGet:
		delete(h.drafts, copyOf{e.ECB, e.Address}) // what it read there was another record
	default:
		h.transactions.note(e)
	}
}

func (h *History) visible(a dasd.Address) int {
	v, known := h.current[a]
	if !known {
		v = len(h.versions)
		h.versions, h.current[a] = append(h.versions, version{tx: none, next: none}), v
	}
	return v
}

func (h *History) draft(e *trace.Entry) draft {
	if d, ok := h.drafts[copyOf{e.ECB, e.Address}]; ok {
		return d
	}
	return draft{read: none, base: none, filed: none}
}

func (h *History) found(e *trace.Entry, at int) {
	d := h.draft(e)
	d.read = len(h.reads)
	h.reads = append(h.reads, read{at: at, address: e.Address, tx: h.txOf(e.ECB), version: h.visible(e.Address)})
	h.drafts[copyOf{e.ECB, e.Address}] = d
	if e.Block != nil {
		h.blocks[e.Block] = d.read
	}
}

// filed traces an image to the find that filled its block, or else to the ECB's
// latest find of the record.
func (h *History) filed(e *trace.Entry, at int) {
	d := h.draft(e)
	d.base, d.filed = d.read, at
	if r, ok := h.blocks[e.Block]; ok && d.read != none && h.reads[r].address == e.Address {
		d.base = r
	}
	h.drafts[copyOf{e.ECB, e.Address}] = d
}

func (h *History) published(e *trace.Entry, at int) {
	d, old := h.draft(e), h.visible(e.Address)
	if d.filed == none {
		d.filed = at
	}
	if over := h.versions[old]; d.base != none && h.reads[d.base].version != old && over.ecb != e.ECB {
		h.versions[old].lost = true
		h.Lost = append(h.Lost, LostUpdate{Read: h.reads[d.base].at, Filed: d.filed, Published: at, Overwritten: over.Write})
	}
	h.versions[old].next, h.current[e.Address] = len(h.versions), len(h.versions)
	h.versions = append(h.versions, version{Write: Write{d.filed, at}, ecb: e.ECB, tx: h.txOf(e.ECB), next: none})
}
