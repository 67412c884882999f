package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tpfsim/tpfsim/dasd"
)

// A deltaLog keeps long records that are rewritten a little at a time, in no order,
// from costing the database a whole image each time.
//
// Such a record moves to a scratch file, and each batch holds only what changed in it.
// Its first change is from nothing, so the entries alone give the
// record, whatever image the database has. A checkpoint can therefore write the images
// back over many batches, and delete the entries in the last. Each sync makes one, so
// only a crash leaves entries in a folder.
type deltaLog struct {
	scratch
	wanted func(dasd.Address) bool
	// active says that the changes since the last sync did not fit one batch.
	active bool

	entries []byte // for the next batch
	starts  []int  // where each of its values starts in entries
	stored  int64  // bytes of entries that the database has
	done    bool   // the next batch deletes those

	// begun says that there have been entries. Pebble's goroutines read it.
	begun atomic.Bool

	image, delta []byte // reused
}

const (
	// minDeltaRecordLen is the length from which a change is much shorter than its record.
	minDeltaRecordLen = 512
	// maxDeltaRecords bounds the memory that the places of the records take.
	maxDeltaRecords = 1 << 20
	// deltaValueLen is the length at which entries go on under another key.
	deltaValueLen = 32 << 10
	// deltaGrowth is how many times the size of their records the entries may reach.
	deltaGrowth = 4
)

// The keys of the entries sort between the addresses and the marks. They are stored,
// so their spelling must not change.
const (
	deltaPrefix = "\xff\xff\xff\xff\xff\xff\xff\xffjournal"
	deltaEnd    = deltaPrefix + "\xff"
)

// An entry is varints, of which the first is its kind.
const (
	changeEntry = iota // address, stamp, CRC-32C of the new image, length of the delta; and the delta
	eraseEntry         // first address, last address
)

// add starts an entry.
func (l *deltaLog) add(numbers ...uint64) {
	if len(l.starts) == 0 || len(l.entries)-l.starts[len(l.starts)-1] >= deltaValueLen {
		l.starts = append(l.starts, len(l.entries))
	}
	for _, n := range numbers {
		l.entries = binary.AppendUvarint(l.entries, n)
	}
}

// admits reports whether a record that was read and is now rewritten should move in.
func (l *deltaLog) admits(a dasd.Address, r Record) bool {
	return l.active && len(r.Data) >= minDeltaRecordLen && len(l.places) < maxDeltaRecords && l.wanted != nil && l.wanted(a)
}

func (l *deltaLog) change(a dasd.Address, r Record) error {
	l.image = append(l.image[:0], r.Data...) // which may be what get returned last
	old, err := l.get(a)
	if err != nil {
		return err
	}
	l.delta = appendDelta(l.delta[:0], old.Data, l.image)
	l.add(changeEntry, uint64(a), uint64(r.Stamp), uint64(crc32.Checksum(l.image, castagnoli)), uint64(len(l.delta)))
	l.entries = append(l.entries, l.delta...)
	return l.put(a, Record{r.Stamp, l.image})
}

func (l *deltaLog) noteErased(gone span) {
	if l.erase(gone) {
		l.add(eraseEntry, uint64(gone.first), uint64(gone.last))
	}
}

// addTo puts what has gathered in a system's nth batch.
func (l *deltaLog) addTo(batch *pebble.Batch, n batchNumber) (err error) {
	if l.done {
		err = batch.DeleteRange([]byte(deltaPrefix), []byte(deltaEnd), nil)
		l.stored, l.done = 0, false
	}
	if len(l.entries) > 0 {
		l.begun.Store(true)
	}
	for i, start := range l.starts {
		end := len(l.entries)
		if i+1 < len(l.starts) {
			end = l.starts[i+1]
		}
		k := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64([]byte(deltaPrefix), uint64(n)), uint32(i))
		err = cmp.Or(err, batch.Set(k, l.entries[start:end], nil))
	}
	l.stored += int64(len(l.entries))
	l.entries, l.starts = l.entries[:0], l.starts[:0]
	return err
}

// tableEnd keeps entries and records in separate tables. A table with both would span
// all the earlier entries, which every compaction would then write again.
func (l *deltaLog) tableEnd(start []byte) (_ pebble.SpanPolicy, end []byte, _ error) {
	if l.begun.Load() && string(start) < deltaPrefix {
		end = []byte(deltaPrefix)
	}
	return pebble.SpanPolicy{}, end, nil
}

// replay brings back the records of the entries that a crash left in the database. In
// a salvage, a record stays as it was before the first of its entries that is lost.
func (l *deltaLog) replay(db *pebble.DB, salvaging bool) error {
	it, err := db.NewIter(&pebble.IterOptions{LowerBound: []byte(deltaPrefix), UpperBound: []byte(deltaEnd)})
	if err != nil {
		return damaged(err)
	}
	for more := it.First(); more && err == nil; more = it.Next() {
		l.stored += int64(len(it.Value()))
		for f := (fields{rest: it.Value()}); len(f.rest) > 0 && err == nil; {
			err = l.replayEntry(&f)
			if errors.Is(err, errBadDelta) && salvaging {
				err = nil
			}
		}
	}
	closing := it.Close()
	switch {
	case errors.Is(err, errBadDelta) || closing != nil:
		return damaged(cmp.Or(closing, err))
	case err != nil:
		return writeError(err)
	}
	return nil
}

func (l *deltaLog) replayEntry(f *fields) error {
	kind, a := f.number(), dasd.Address(f.number())
	if kind == eraseEntry {
		l.erase(span{a, dasd.Address(f.number())})
		return nil
	}
	stamp, sum, delta := Stamp(f.number()), f.number(), f.bytes()
	old, err := l.get(a)
	if err != nil {
		return err
	}
	l.image, err = applyDelta(l.image[:0], old.Data, delta)
	if err != nil || f.bad || sum != uint64(crc32.Checksum(l.image, castagnoli)) {
		return errBadDelta
	}
	return l.put(a, Record{stamp, l.image})
}

// checkpoint gives the database the image of each record in the delta log. The next
// batch, which has the last of them, ends the delta log.
func (p *Pebble) checkpoint() {
	l := &p.deltas
	p.writeBatch(false) // the images must not be ahead of the other records
	for _, a := range l.addressesIn(span{0, ^dasd.Address(0)}) {
		if p.Due() {
			p.writeBatch(false)
		}
		r, _ := p.Get(a)
		if p.err != nil {
			return
		}
		p.gather(p.pageOf(a), a, r)
	}
	l.done = true
	p.fail(l.clear())
}
