package memory

import "github.com/tpfsim/tpfsim/internal/freelist"

const (
	pageSize = 4096
	// maxSparePages bounds what a space keeps for its next ECB.
	maxSparePages = 64
)

// pages is one space's copy of a segment. Pages begin at multiples of their size, so that an aligned access lies within one.
type pages struct {
	initial []byte
	table   []*page
}

// A page is filled a granule at a time, since a short ECB touches little of it.
type page struct {
	bytes    *[pageSize]byte
	from, to uint64 // the addresses that have been filled
}

// pageWindow returns contiguous bytes of the segment o that include addr, where they start, and what may be done with them.
func (s *Space) pageWindow(o *Object, addr uint64, access Access) (uint64, []byte, Access) {
	from, to := max(addr&^(granule-1), o.addr), min(addr&^(granule-1)+granule, o.End())
	slot := &o.copied.table[addr/pageSize-o.addr/pageSize]
	p := *slot
	if p == nil {
		// What is only read, as a program's table of imports is, needs no copy.
		if initial := o.copied.initial; access == Read && to-o.addr <= uint64(len(initial)) {
			return from, initial[from-o.addr : to-o.addr], Read
		}
		p = s.pool.lend(slot)
		p.from, p.to = from, from
	}
	if from < p.from || to > p.to {
		p.fill(o, min(from, p.from), p.from)
		p.fill(o, p.to, max(to, p.to))
		p.from, p.to = min(from, p.from), max(to, p.to)
		// Older windows are on the initial bytes, or are too narrow for an access across granules.
		s.forget(p.from, p.to-p.from)
	}
	return p.from, p.at(p.from, p.to), o.access
}

func (p *page) at(from, to uint64) []byte { return p.bytes[from%pageSize:][:to-from] }

func (p *page) fill(o *Object, from, to uint64) {
	data, initial := p.at(from, to), o.copied.initial
	n := copy(data, initial[min(from-o.addr, uint64(len(initial))):])
	clear(data[n:])
}

// A pagePool lends the pages of one space, and takes them all back at once.
type pagePool struct {
	lent  []**page
	spare freelist.List[*page]
}

func (pool *pagePool) lend(slot **page) *page {
	p, ok := pool.spare.Take()
	if !ok {
		p = &page{bytes: new([pageSize]byte)}
	}
	*slot = p
	pool.lent = append(pool.lent, slot)
	return p
}

func (pool *pagePool) reset() {
	for _, slot := range pool.lent {
		pool.spare.PutUpTo(*slot, maxSparePages)
		*slot = nil
	}
	pool.lent = pool.lent[:0]
}
