package store

import (
	"cmp"
	"slices"

	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd"
)

// Memory budgets, in bytes.
const (
	cacheBudget = 32 << 20
	pageCost    = 2304 // about what a page takes beyond its long data
	keyCost     = 16   // what a record takes in a batch beyond its data
)

// A cache has the records of a stored system that were read or changed lately.
type cache struct {
	pages *intmap.Map[pageNumber, *cachedPage]
	size  int
}

type cachedPage struct {
	page
	number pageNumber
	size   int
	known  slotSet // the database need not be asked about these
	dirty  slotSet
	read   slotSet // pages that are only written, such as history, are not worth keeping
}

func newCache() cache { return cache{pages: intmap.New[pageNumber, *cachedPage](0)} }

func (c *cache) add(n pageNumber) *cachedPage {
	p := &cachedPage{number: n, size: pageCost}
	c.pages.Put(n, p)
	c.size += pageCost
	return p
}

func (c *cache) put(p *cachedPage, a dasd.Address, r Record) {
	growth := p.put(a, r)
	p.known |= slotOf(a)
	p.size += growth
	c.size += growth
}

func (c *cache) forget(p *cachedPage) {
	c.pages.Del(p.number)
	c.size -= p.size
}

func (c *cache) forgetAllBut(kept []*cachedPage) {
	c.pages.Clear()
	c.size = 0
	for _, p := range kept {
		c.pages.Put(p.number, p)
		c.size += p.size
	}
}

// changes are what one batch holds.
type changes struct {
	dirty  []*cachedPage
	erased []span // older than every dirty record inside them
	size   int    // of the batch
	pinned int    // bytes of the cache that cannot be forgotten
}

func (c *changes) wasErased(a dasd.Address) bool {
	return slices.ContainsFunc(c.erased, func(s span) bool { return s.has(a) })
}

func (c *changes) erase(gone span) {
	c.erased = append(c.erased, gone)
	for _, p := range c.dirty {
		for a := range p.number.addresses(gone.in(p.number)) {
			p.erase(a)
		}
		p.dirty &^= gone.in(p.number)
	}
	c.dirty = slices.DeleteFunc(c.dirty, func(p *cachedPage) bool { return p.dirty == 0 })
}

func (c *changes) sort() {
	slices.SortFunc(c.dirty, func(a, b *cachedPage) int { return cmp.Compare(a.number, b.number) })
}

// dirtyIn lists, in order, the changed addresses in a span.
func (c *changes) dirtyIn(s span) (addresses []dasd.Address) {
	for _, p := range c.dirty {
		addresses = slices.AppendSeq(addresses, p.number.addresses(p.dirty&s.in(p.number)))
	}
	slices.Sort(addresses)
	return addresses
}
