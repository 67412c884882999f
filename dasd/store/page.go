package store

import (
	"iter"
	"math/bits"

	"github.com/tpfsim/tpfsim/dasd"
)

const (
	pageLen   = 32
	inlineLen = 55 // which makes a slot one cache line long
)

// A pageNumber is an address over pageLen.
type pageNumber uint64

func pageOf(a dasd.Address) pageNumber { return pageNumber(a / pageLen) }

func (n pageNumber) first() dasd.Address { return dasd.Address(n) * pageLen }
func (n pageNumber) last() dasd.Address  { return n.first() + pageLen - 1 }

// addresses yields some of the page's addresses, in order.
func (n pageNumber) addresses(some slotSet) iter.Seq[dasd.Address] {
	return func(yield func(dasd.Address) bool) {
		for ; some != 0 && yield(n.first()+dasd.Address(bits.TrailingZeros32(uint32(some)))); some &= some - 1 {
			continue
		}
	}
}

// A slotSet has a bit for each slot of a page.
type slotSet uint32

func slotOf(a dasd.Address) slotSet { return 1 << (a % pageLen) }

// A span is the addresses from first to last, both included.
type span struct{ first, last dasd.Address }

func (s span) has(a dasd.Address) bool { return a >= s.first && a <= s.last }

// in returns the slots of a page that the span covers.
func (s span) in(n pageNumber) slotSet {
	first, last := max(s.first, n.first()), min(s.last, n.last())
	if first > last {
		return 0
	}
	return slotOf(last)<<1 - slotOf(first)
}

// A page holds neighbouring records. Reading one misses the CPU's cache as seldom as
// can be: the page itself is small, and most records are short once they are trimmed,
// and lie in one line. The zero page was never written to.
type page struct {
	short *[pageLen]slot
	long  *[pageLen]Record

	inShort, inLong slotSet
	private         slotSet // long data that no other page shares
}

type slot struct {
	stamp  Stamp
	length uint8
	data   [inlineLen]byte
}

func (p *page) written() bool { return p.short != nil || p.long != nil }

func (p *page) get(a dasd.Address) (Record, bool) {
	switch {
	case p.inShort&slotOf(a) != 0:
		s := &p.short[a%pageLen]
		return Record{s.stamp, s.data[:s.length]}, true
	case p.inLong&slotOf(a) != 0:
		return p.long[a%pageLen], true
	}
	return Record{}, false
}

// put stores a copy of a record, and returns the bytes by which its long data grew.
func (p *page) put(a dasd.Address, r Record) (growth int) {
	if len(r.Data) <= inlineLen {
		if p.short == nil {
			p.short = new([pageLen]slot)
		}
		s := &p.short[a%pageLen]
		s.stamp, s.length = r.Stamp, uint8(copy(s.data[:], r.Data))
		p.inShort, p.inLong = p.inShort|slotOf(a), p.inLong&^slotOf(a)
		return 0
	}
	if p.long == nil {
		p.long = new([pageLen]Record)
	}
	own := &p.long[a%pageLen]
	if p.private&slotOf(a) == 0 {
		own.Data = nil
	}
	before := cap(own.Data)
	own.Stamp, own.Data = r.Stamp, append(own.Data[:0], r.Data...)
	p.inShort, p.inLong, p.private = p.inShort&^slotOf(a), p.inLong|slotOf(a), p.private|slotOf(a)
	return cap(own.Data) - before
}

func (p *page) erase(a dasd.Address) {
	p.inShort, p.inLong = p.inShort&^slotOf(a), p.inLong&^slotOf(a)
	if p.long != nil {
		p.long[a%pageLen] = Record{}
	}
}

// copyFrom makes p the same as another page, sharing its long data until that changes.
func (p *page) copyFrom(other *page) {
	p.inShort, p.inLong = other.inShort, other.inLong
	if other.short != nil {
		p.short = new(*other.short)
	}
	if other.long != nil {
		p.long = new(*other.long)
	}
}
