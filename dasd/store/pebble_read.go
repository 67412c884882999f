package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tpfsim/tpfsim/dasd"
)

// Get implements [Store].
func (p *Pebble) Get(a dasd.Address) (Record, bool) {
	if len(p.deltas.places) > 0 && p.deltas.has(a) {
		r, err := p.deltas.get(a)
		p.fail(err)
		return r, true
	}
	page := p.pageOf(a)
	if page.known&slotOf(a) == 0 {
		page = p.load(a)
	}
	page.read |= slotOf(a)
	return page.get(a)
}

// load reads a record, and with the first of a page its short neighbours too.
func (p *Pebble) load(a dasd.Address) *cachedPage {
	p.makeRoom()
	page := p.pageOf(a)
	if p.Err() == nil && len(p.loadRecord(page, a).Data) <= inlineLen && page.read == 0 {
		p.loadNeighbours(page)
	}
	return page
}

func (p *Pebble) loadRecord(page *cachedPage, a dasd.Address) Record {
	value, closer, err := p.db.Get(key(a))
	if err == nil {
		p.cacheStored(page, a, p.decode(a, value))
		err = closer.Close()
	}
	page.known |= slotOf(a)
	if !errors.Is(err, pebble.ErrNotFound) {
		p.failRead(err)
	}
	r, _ := page.get(a)
	return r
}

// loadNeighbours stops at a long record, since those cost too much to read on a guess.
func (p *Pebble) loadNeighbours(page *cachedPage) {
	passed := span{page.number.first(), page.number.last()}
	it := p.iterator(passed)
	if it == nil {
		return
	}
	for more := it.First(); more; more = it.Next() {
		a, r := p.recordAt(it)
		p.cacheStored(page, a, r)
		if len(r.Data) > inlineLen {
			passed.last = a
			break
		}
	}
	p.failRead(it.Close())
	page.known |= passed.in(page.number)
}

// cacheStored caches what the database has, unless that is out of date.
func (p *Pebble) cacheStored(page *cachedPage, a dasd.Address, r Record) {
	if page.known&slotOf(a) == 0 && !p.gathered.wasErased(a) && !p.writing.wasErased(a) {
		p.cache.put(page, a, r)
	}
}

// Scan implements [Store]. It merges what is committed with what has gathered.
func (p *Pebble) Scan(first, last dasd.Address, visit func(dasd.Address, Record) bool) {
	p.await()
	gathered := p.gathered.dirtyIn(span{first, last})
	if logged := p.deltas.addressesIn(span{first, last}); logged != nil {
		gathered = append(gathered, logged...)
		slices.Sort(gathered)
		gathered = slices.Compact(gathered)
	}
	it := p.iterator(span{first, last})
	if it == nil {
		return
	}
	defer func() { p.failRead(it.Close()) }()
	committed := func(yield func(dasd.Address, Record) bool) {
		for more := it.First(); more; more = it.Next() {
			if a, r := p.recordAt(it); !p.gathered.wasErased(a) && !yield(a, r) {
				return
			}
		}
	}
	Merge(committed, gathered, p.changedRecord, visit)
}

// changedRecord returns a record that has gathered or is in the delta log. Its Data outlasts a Get.
func (p *Pebble) changedRecord(a dasd.Address) Record {
	if p.deltas.has(a) {
		r, _ := p.Get(a)
		return Record{r.Stamp, slices.Clone(r.Data)}
	}
	r, _ := p.pageOf(a).get(a)
	return r
}

// iterator returns nil once the store has failed.
func (p *Pebble) iterator(s span) *pebble.Iterator {
	if p.Err() != nil {
		return nil
	}
	it, err := p.db.NewIter(&pebble.IterOptions{LowerBound: key(s.first), UpperBound: keyAfter(s.last)})
	p.failRead(err)
	return it
}

func (p *Pebble) recordAt(it *pebble.Iterator) (dasd.Address, Record) {
	a := dasd.Address(binary.BigEndian.Uint64(it.Key()))
	value, err := it.ValueAndErr()
	p.failRead(err)
	return a, p.decode(a, value)
}

// decode reads a value: the stamp as a varint, then the data.
func (p *Pebble) decode(a dasd.Address, value []byte) Record {
	stamp, n := binary.Uvarint(value)
	if n <= 0 {
		p.failRead(fmt.Errorf("record %v has no stamp", a))
		return Record{}
	}
	return Record{Stamp: Stamp(stamp), Data: value[n:]}
}

func (p *Pebble) failRead(err error) {
	if err != nil {
		p.fail(damaged(err))
	}
}
