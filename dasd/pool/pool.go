// Package pool keeps the pool directories, which say which addresses are in use.
package pool

import (
	"hash/maphash"
	"iter"
	"maps"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

const chunkLen = 4096 // addresses

// A chunk is part of a directory. One that does not exist is all available.
type chunk struct {
	first dasd.Address
	taken *bitset.BitSet // not available
	// Two subsets of taken:
	released  *bitset.BitSet // long-term, and waiting for a directory update
	tentative *bitset.BitSet // dispensed to a scope that has not committed; never stored
	changed   bool
}

// bit returns an address's place in the sets of its chunk.
func bit(a dasd.Address) uint { return uint(a % chunkLen) }

type directory struct {
	taken    uint64
	released uint64
	next     uint64 // the ordinal at which the search starts
}

// Directories holds the directories of all pools, from one IPL to the next.
type Directories struct {
	// Stamp is the latest commit whose pool changes the directories include.
	Stamp store.Stamp

	kernel  *kernel.Kernel
	layout  *layout.Map
	pools   [dasd.ST6 + 1]directory
	chunks  map[dasd.Address]*chunk
	recent  *chunk
	changed []*chunk
}

// chunk returns the chunk of an address, which is mostly the one that was last used.
func (d *Directories) chunk(a dasd.Address) *chunk {
	if d.recent == nil || a-d.recent.first >= chunkLen {
		d.useChunk(a)
	}
	return d.recent
}

func (d *Directories) useChunk(a dasd.Address) {
	first := a - a%chunkLen
	if d.chunks[first] == nil {
		d.chunks[first] = &chunk{first: first, taken: bitset.New(chunkLen), released: bitset.New(chunkLen), tentative: bitset.New(chunkLen)}
	}
	d.recent = d.chunks[first]
}

// change returns the chunk and directory of an address that is about to change.
func (d *Directories) change(a dasd.Address) (*chunk, *directory) {
	c, p := d.chunk(a), d.layout.Section(a).Pool
	if !c.changed {
		c.changed, d.changed = true, append(d.changed, c)
	}
	d.kernel.Touch(kernel.PoolResource, uint64(p), true)
	return c, &d.pools[p]
}

func (d *Directories) announce(kind event.Kind, ecb event.ECB, a dasd.Address) {
	if k := d.kernel; k.Heard(kind) {
		k.Event(kind, ecb).Address = a
		k.Send()
	}
}

// Available counts the addresses that a pool can dispense.
func (d *Directories) Available(p dasd.Pool) uint64 {
	d.kernel.Touch(kernel.PoolResource, uint64(p), false)
	return d.layout.Pool(p).Count - d.pools[p].taken
}

// Digest hashes what a power failure would leave of the changes to a pool since it was saved.
func (d *Directories) Digest(p dasd.Pool, seed maphash.Seed) uint64 {
	sum := maphash.Comparable(seed, [...]uint64{uint64(p), d.pools[p].next})
	for _, c := range d.changed {
		if d.layout.Section(c.first).Pool == p {
			sum += maphash.Comparable(seed, [...]uint64{uint64(c.first), maphash.Bytes(seed, c.encode())})
		}
	}
	return sum
}

// Released counts a pool's addresses that wait for a directory update.
func (d *Directories) Released(p dasd.Pool) uint64 { return d.pools[p].released }

// Get dispenses an address from a pool, or from one that it falls back to. A
// short-term pool with none left hands out its oldest again, if recycle is set
// (DASD-31). A tentative address must later be confirmed or put back. Get
// returns 0 if there is no address.
func (d *Directories) Get(p dasd.Pool, ecb event.ECB, tentative, recycle bool) dasd.Address {
	a := d.find(p)
	for _, other := range d.layout.Pool(p).Fallback {
		if a == 0 {
			a = d.find(other)
		}
	}
	if a == 0 && recycle && !p.LongTerm() {
		a = d.search(p, func(c *chunk) *bitset.BitSet { return c.tentative })
	}
	if a == 0 {
		return 0
	}
	d.Take(a)
	if tentative {
		d.chunk(a).tentative.Set(bit(a))
	}
	d.announce(event.PoolGet, ecb, a)
	return a
}

func (d *Directories) find(p dasd.Pool) dasd.Address {
	if d.Available(p) == 0 {
		return 0
	}
	return d.search(p, func(c *chunk) *bitset.BitSet { return c.taken })
}

// search goes once round a pool, from where it last stopped, for a clear bit.
func (d *Directories) search(p dasd.Pool, in func(*chunk) *bitset.BitSet) dasd.Address {
	s, dir := d.layout.Pool(p), &d.pools[p]
	for ordinal, passed := dir.next, uint64(0); passed < s.Count; {
		if ordinal >= s.Count {
			ordinal = 0
		}
		a := s.Address(ordinal)
		free, found := in(d.chunk(a)).NextClear(bit(a))
		if !found {
			free = chunkLen
		}
		if free == bit(a) {
			dir.next = ordinal + 1
			return a
		}
		skip := min(uint64(free-bit(a)), s.Count-ordinal)
		ordinal, passed = ordinal+skip, passed+skip
	}
	return 0
}

// Take marks an address as durably in use, whatever it was.
func (d *Directories) Take(a dasd.Address) {
	c, dir := d.change(a)
	if !c.taken.Test(bit(a)) {
		c.taken.Set(bit(a))
		dir.taken++
	}
	if c.released.Test(bit(a)) {
		c.released.Clear(bit(a))
		dir.released--
	}
	c.tentative.Clear(bit(a))
}

// PutBack undoes a tentative Get.
func (d *Directories) PutBack(a dasd.Address, ecb event.ECB) {
	if d.chunk(a).tentative.Test(bit(a)) {
		d.Free(a)
		d.announce(event.PoolRelease, ecb, a)
	}
}

// Free makes an address available at once.
func (d *Directories) Free(a dasd.Address) {
	d.Take(a)
	c, dir := d.change(a)
	c.taken.Clear(bit(a))
	dir.taken--
}

// Release frees a short-term address, and notes the release of a long-term one
// (DASD-29, DASD-30). It ignores an address that is not in use.
func (d *Directories) Release(a dasd.Address, ecb event.ECB) {
	c, dir := d.change(a)
	switch {
	case !d.InUse(a):
		return
	case d.layout.Section(a).Pool.LongTerm():
		c.tentative.Clear(bit(a))
		c.released.Set(bit(a))
		dir.released++
	default:
		d.Free(a)
	}
	d.announce(event.PoolRelease, ecb, a)
}

// InUse reports whether an address was dispensed and not released since.
func (d *Directories) InUse(a dasd.Address) bool {
	c := d.chunks[a-a%chunkLen]
	return c != nil && c.taken.Test(bit(a)) && !c.released.Test(bit(a))
}

// Committed yields, in order, the addresses in use other than by open scopes.
func (d *Directories) Committed() iter.Seq[dasd.Address] {
	return d.each(func(c *chunk) *bitset.BitSet { return c.taken.Difference(c.released).Difference(c.tentative) })
}

// Update makes the released long-term addresses available, and counts them.
func (d *Directories) Update() (freed uint64) {
	for a := range d.each(func(c *chunk) *bitset.BitSet { return c.released.Clone() }) {
		d.Free(a)
		freed++
	}
	return freed
}

func (d *Directories) each(in func(*chunk) *bitset.BitSet) iter.Seq[dasd.Address] {
	return func(yield func(dasd.Address) bool) {
		for _, first := range slices.Sorted(maps.Keys(d.chunks)) {
			for i := range in(d.chunks[first]).EachSet() {
				if !yield(first + dasd.Address(i)) {
					return
				}
			}
		}
	}
}

// A Set is a set of pool addresses, at a bit each.
type Set map[dasd.Address]*bitset.BitSet

// Add adds an address, and reports whether it is new.
func (s Set) Add(a dasd.Address) bool {
	b := s[a/chunkLen]
	if b == nil {
		b = bitset.New(chunkLen)
		s[a/chunkLen] = b
	}
	isNew := !b.Test(bit(a))
	b.Set(bit(a))
	return isNew
}

// Has reports whether an address was added.
func (s Set) Has(a dasd.Address) bool {
	b := s[a/chunkLen]
	return b != nil && b.Test(bit(a))
}
