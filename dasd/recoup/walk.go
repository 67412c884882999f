package recoup

import (
	"encoding/binary"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/dasd/store"
)

// A walk is the state of one run.
type walk struct {
	Database
	found   Findings
	reached pool.Set
	chained pool.Set // reached along a chain
	links   linkQueue
	from    dasd.Address // the record whose references are being queued
	enqueue func(Reference)
	buffer  []byte
}

// A link is a reference, and the record that has it.
type link struct {
	Reference
	from dasd.Address
}

func newWalk(db Database) *walk {
	w := &walk{Database: db, reached: pool.Set{}, chained: pool.Set{}, links: newLinkQueue(), buffer: make([]byte, dasd.L4)}
	w.enqueue = func(r Reference) {
		if r.Address != 0 {
			w.links.add(link{r, w.from})
		}
	}
	return w
}

// followAll visits every record that a fixed record leads to.
func (w *walk) followAll() {
	for _, section := range w.Layout.Fixed {
		record := w.buffer[:section.Size]
		w.Disk.Scan(section.Base, section.Address(section.Count-1), func(a dasd.Address, r store.Record) bool {
			store.Expand(record, r.Data)
			w.from = a
			w.references(a, record, w.enqueue)
			return true
		})
	}
	for l, more := w.links.next(); more; l, more = w.links.next() {
		if reason := w.follow(l); reason != "" {
			w.found.Broken = append(w.found.Broken, BrokenChain{From: l.from, To: l.Address, Reason: reason})
		}
	}
}

// isLost reports whether an address that is in use should go back to its pool.
func (w *walk) isLost(a dasd.Address) bool {
	if w.reached.Has(a) || !w.Layout.Section(a).Pool.LongTerm() {
		return false
	}
	attributes := w.Layout.Attributes(layout.IDOf(w.read(a)))
	return attributes == nil || !attributes.KeepLost
}

// read returns a record that is valid until the next read.
func (w *walk) read(a dasd.Address) []byte {
	record := w.buffer[:w.Layout.Section(a).Size]
	w.Disk.Peek(a, record)
	return record
}

// references calls follow for each reference in the record at an address.
func (w *walk) references(a dasd.Address, record []byte, follow func(Reference)) {
	for _, describe := range w.Descriptors {
		if describe(record, follow) {
			return
		}
	}
	id := layout.IDOf(record)
	if attributes := w.Layout.Attributes(id); attributes != nil && len(attributes.References) > 0 {
		for _, r := range attributes.References {
			if r.At+r.Header.AddressLen() <= len(record) {
				follow(Reference{Address: addressAt(record, r.At, r.Header), ID: r.ID, Chain: r.At == r.Header.ForwardAt()})
			}
		}
		return
	}
	header := dasd.Header4
	if a.Wide() {
		header = dasd.Header8
	}
	forward := Reference{Address: addressAt(record, header.ForwardAt(), header), Chain: true}
	// A fixed record often heads a chain of another ID.
	if w.Layout.Section(a).Pool != 0 {
		forward.ID = id
	}
	follow(forward)
}

func addressAt(record []byte, at int, h dasd.Header) dasd.Address {
	if h == dasd.Header8 {
		return dasd.Address(binary.BigEndian.Uint64(record[at:]))
	}
	return dasd.Address(binary.BigEndian.Uint32(record[at:]))
}

// follow visits a link's target, and says why the link is broken, if it is.
func (w *walk) follow(l link) (reason string) {
	section := w.Layout.Section(l.Address)
	if section == nil || !layout.Online(l.Address) {
		return "is no record's file address"
	}
	record := w.read(l.Address)
	if reason := w.mismatch(l.Reference, record); reason != "" || section.Pool == 0 {
		return reason
	}
	if l.Chain && !w.chained.Add(l.Address) {
		return "is already in a chain, so the chain loops or joins another"
	}
	if !w.reached.Add(l.Address) {
		if l.Chain && w.leadsTo(l.Address, l.from) {
			return "is the head of the same chain, so the chain loops"
		}
		return ""
	}
	w.found.Reached++
	if section.Pool.LongTerm() && !w.Pools.InUse(l.Address) {
		w.found.ErroneouslyAvailable = append(w.found.ErroneouslyAvailable, l.Address)
	}
	w.from = l.Address
	w.references(l.Address, record, w.enqueue)
	return ""
}

// mismatch says how a record's header differs from what a reference expects.
func (w *walk) mismatch(r Reference, record []byte) string {
	id, rcc := layout.IDOf(record), dasd.RCC(record[2])
	switch {
	case id == 0:
		return "was never filed with a record ID"
	case r.ID != 0 && r.ID != id:
		return fmt.Sprintf("has record ID %s, not %s", w.Layout.IDName(id), w.Layout.IDName(r.ID))
	case r.RCC != 0 && r.RCC != rcc:
		return fmt.Sprintf("has RCC %d, not %d", rcc, r.RCC)
	}
	return ""
}

// leadsTo reports whether the chain from one reached record comes to another.
func (w *walk) leadsTo(a, goal dasd.Address) bool {
	passed := pool.Set{}
	for a != goal {
		if !w.reached.Has(a) || !passed.Add(a) {
			return false
		}
		var next dasd.Address
		w.references(a, w.read(a), func(r Reference) {
			if r.Chain && next == 0 {
				next = r.Address
			}
		})
		a = next
	}
	return true
}
