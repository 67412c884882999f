package dpor

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// holds lets a request for a record commute with the unhold before it.
//
// Whether B asks just before A unholds, or just after, B reads the same image
// and waits for the same I/O, so only the order of the requests matters. That
// spares four ECBs on one record all but 24 of 336 orders. It is true as long as
// only holders file the record, and each request waits at once for a read from
// DASD. A record is trusted to be used so until a run shows otherwise; the
// search then starts again, with every change of that hold a conflict.
type holds struct {
	trusted     map[dasd.Address]bool   // present once it is known either way
	freed       map[dasd.Address]unhold // the latest
	mustRestart bool
}

type unhold struct {
	step  int
	filuc bool
}

func newHolds() holds {
	return holds{trusted: map[dasd.Address]bool{}, freed: map[dasd.Address]unhold{}}
}

// MustRestart reports, once, that a run has disproved an assumption on which the
// runs so far were pruned. The search must then start again.
func (h *holds) MustRestart() bool {
	mustRestart := h.mustRestart
	h.mustRestart = false
	return mustRestart
}

func (h *holds) trust(a dasd.Address) bool {
	trusted, known := h.trusted[a]
	if !known {
		h.trusted[a] = true
	}
	return trusted || !known
}

func (h *holds) distrust(a dasd.Address) {
	h.mustRestart = h.mustRestart || h.trusted[a]
	h.trusted[a] = false
}

// held reads an event of the hold table.
func (o *Observer) held(entries []trace.Entry, i int, ran event.ECB) {
	e, t := &entries[i], o.thread(entries[i].ECB)
	request := e.ECB == ran && (e.Kind == event.HoldWait || e.Kind == event.HoldGrant)
	if e.Kind == event.HoldCancel || request && !waitsAtOnce(entries[i:]) || e.Kind == event.HoldGrant && !readsModule(entries[i:]) {
		o.distrust(e.Address)
	}
	hold, trusted := kernel.Resource{Kind: kernel.HoldResource, ID: uint64(e.Address)}, o.trust(e.Address)
	if request || !trusted {
		o.touch(hold, true)
	}
	switch e.Kind {
	case event.HoldWait:
		t.requests = append(t.requests, hold)
	case event.HoldFree:
		o.freed[e.Address] = unhold{o.index, e.Flag}
	case event.HoldGrant:
		if freed, ok := o.freed[e.Address]; ok {
			t.grants = append(t.grants, freed.step)
			if request && freed.filuc {
				t.unqueued = e.Address
			}
		}
	}
}

// waitsAtOnce reports whether the ECB of the first entry next waits, with no call between.
func waitsAtOnce(entries []trace.Entry) bool {
	for i := range entries {
		if e := &entries[i]; e.ECB == entries[0].ECB && (e.Kind == event.Enter || e.Kind == event.Called || e.Kind == event.Dump) {
			return e.Kind == event.Enter && (e.Phase == event.IO || e.Phase == event.Hold)
		}
	}
	return false
}

// readsModule reports whether a grant is followed by a plain read of its record. Under
// a chooser, a copy from the holder lets the ECB go on just as a read does.
func readsModule(entries []trace.Entry) bool {
	const find = 2 // after the grant, and the touch of the record
	return len(entries) > find && entries[find].Kind == event.Find && entries[find].Address == entries[0].Address &&
		(entries[find].Source == event.FromModule || entries[find].Source == event.FromHolder)
}

// orderedByHold reports whether a touch is the read that comes with the grant of
// a trusted hold, and so already has its place among the record's writes.
func (h *holds) orderedByHold(entries []trace.Entry, i int) bool {
	return i > 0 && entries[i-1].Kind == event.HoldGrant && entries[i-1].Address == entries[i].Address && h.trusted[entries[i].Address]
}
