package store

import (
	"slices"

	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd"
)

// Memory is a [Store] that lasts as long as the process.
type Memory struct {
	shelves *intmap.Map[shelfNumber, *shelf]
	base    *Memory // has the pages that a fork has not changed
}

const shelfLen = 64

// A shelf holds neighbouring pages. Ordinals are dense, so it keeps the table that
// must be hashed small enough to stay in the CPU's cache.
type shelf [shelfLen]page

// A shelfNumber is a page's number over shelfLen.
type shelfNumber uint64

func shelfOf(n pageNumber) shelfNumber { return shelfNumber(n / shelfLen) }

// NewMemory returns an empty store.
func NewMemory() *Memory { return &Memory{shelves: intmap.New[shelfNumber, *shelf](0)} }

// Fork returns, in constant time, a store that starts with the same records. m
// must not change afterwards; its forks may then be used on any goroutines.
func (m *Memory) Fork() *Memory {
	fork := NewMemory()
	fork.base = m
	return fork
}

func (m *Memory) page(n pageNumber) *page {
	for ; m != nil; m = m.base {
		if s, found := m.shelves.Get(shelfOf(n)); found && s[n%shelfLen].written() {
			return &s[n%shelfLen]
		}
	}
	return nil
}

func (m *Memory) ownPage(n pageNumber) *page {
	s, found := m.shelves.Get(shelfOf(n))
	if !found {
		s = new(shelf)
		m.shelves.Put(shelfOf(n), s)
	}
	p := &s[n%shelfLen]
	if !p.written() {
		if shared := m.base.page(n); shared != nil {
			p.copyFrom(shared)
		}
	}
	return p
}

// Get implements [Store].
func (m *Memory) Get(a dasd.Address) (Record, bool) {
	if p := m.page(pageOf(a)); p != nil {
		return p.get(a)
	}
	return Record{}, false
}

// Put implements [Store].
func (m *Memory) Put(a dasd.Address, r Record) { m.ownPage(pageOf(a)).put(a, r) }

// Erase implements [Store].
func (m *Memory) Erase(first, last dasd.Address) {
	m.Scan(first, last, func(a dasd.Address, _ Record) bool {
		m.ownPage(pageOf(a)).erase(a)
		return true
	})
}

// Scan implements [Store].
func (m *Memory) Scan(first, last dasd.Address, visit func(dasd.Address, Record) bool) {
	for _, n := range m.pagesBetween(pageOf(first), pageOf(last)) {
		p := m.page(n)
		for a := range n.addresses(span{first, last}.in(n)) {
			if r, present := p.get(a); present && !visit(a, r) {
				return
			}
		}
	}
}

func (m *Memory) pagesBetween(first, last pageNumber) []pageNumber {
	var numbers []pageNumber
	add := func(at shelfNumber, s *shelf) {
		for i := range s {
			if n := pageNumber(at)*shelfLen + pageNumber(i); s[i].written() && n >= first && n <= last {
				numbers = append(numbers, n)
			}
		}
	}
	from, to := shelfOf(first), shelfOf(last)
	for ; m != nil; m = m.base {
		if to-from < shelfNumber(m.shelves.Len()) {
			for at := from; at <= to; at++ {
				if s, found := m.shelves.Get(at); found {
					add(at, s)
				}
			}
			continue
		}
		for at, s := range m.shelves.All() {
			if at >= from && at <= to {
				add(at, s)
			}
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// Due implements [Store].
func (*Memory) Due() bool { return false }

// Commit implements [Store].
func (*Memory) Commit(bool) error { return nil }

// Err implements [Store].
func (*Memory) Err() error { return nil }

// Close implements [Store].
func (*Memory) Close() error { return nil }
