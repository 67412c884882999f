package access

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// Audit checks a base cluster and its alternate indexes: every control interval,
// the index, the counts in the catalog, and that each alternate index which
// should match the base does.
func (c *Catalog) Audit(e *ecb.ECB, name string) error {
	h, err := c.open(e, name, observer)
	if err != nil {
		return err
	}
	err = h.latched(e, func() error {
		var faults []error
		for _, c := range h.clusters {
			faults = append(faults, c.audit())
		}
		if err := errors.Join(faults...); err != nil {
			return err
		}
		for _, c := range h.clusters[1:] {
			faults = append(faults, h.alternate(c).audit())
		}
		return errors.Join(faults...)
	})
	h.Abandon(e)
	return err
}

func (c *cluster) audit() error {
	records, intervals, err := c.organization().survey()
	if err == nil && (records != c.Records || intervals != c.Intervals) {
		return damaged(c.Name, "it has %d records in %d control intervals, and the catalog says %d in %d",
			records, intervals, c.Records, c.Intervals)
	}
	return err
}

// A walk goes through a KSDS in key order.
type walk struct {
	keyed
	// before is the last sequence set entry that was passed, and lastKey the last key.
	before  *ci.Entry
	lastKey []byte
	areas   []bool // which have been met

	records, intervals, indexRecords uint64
}

func (k keyed) survey() (records, intervals uint64, err error) {
	if k.Levels == 0 {
		return 0, 0, nil
	}
	w := &walk{keyed: k, areas: make([]bool, k.Areas)}
	if err := w.visit(k.Root, int(k.Levels), nil); err != nil {
		return 0, 0, err
	}
	if w.indexRecords != uint64(k.IndexRecords) || slices.Contains(w.areas, false) {
		return 0, 0, damaged(k.IndexName, "it does not reach all of its %d records and %d control areas", k.IndexRecords, k.Areas)
	}
	return w.records, w.intervals, nil
}

// visit checks an index record, whose range must end at high, and all below it.
func (w *walk) visit(n uint32, level int, high []byte) error {
	x, err := w.findIndex(n, level)
	if err != nil {
		return err
	}
	w.indexRecords++
	if !bytes.Equal(x.Entries[len(x.Entries)-1].High, high) {
		return damaged(w.IndexName, "record %d does not end at the key that the level above gives it", n)
	}
	if level == 1 {
		return w.visitArea(n, x)
	}
	for _, entry := range x.Entries {
		if err := w.visit(entry.Pointers[0], level-1, entry.High); err != nil {
			return err
		}
	}
	return nil
}

func (w *walk) visitArea(n uint32, x *ci.Index) error {
	if w.areas[x.Area] {
		return damaged(w.IndexName, "record %d claims control area %d", n, x.Area)
	}
	w.areas[x.Area] = true
	if err := w.checkPointers(n, x); err != nil {
		return err
	}
	for i, entry := range x.Entries {
		first := w.number(x.Area, entry.Pointers[0])
		records, err := w.contents(x.Area, entry)
		if err != nil {
			return err
		}
		for _, record := range records {
			key := w.key(record)
			if bytes.Compare(key, w.lastKey) <= 0 || !entry.Covers(key) || w.before != nil && w.before.Covers(key) {
				return damaged(w.DataName, "control interval %d has the key X'%X' out of its place", first, key)
			}
			w.lastKey = key
		}
		w.before = &x.Entries[i]
		w.records, w.intervals = w.records+uint64(len(records)), w.intervals+uint64(len(entry.Pointers))
	}
	return nil
}

// checkPointers checks that sequence set record n leads to each control interval of
// its area at most once.
func (k keyed) checkPointers(n uint32, x *ci.Index) error {
	taken := make([]bool, k.Space.PerArea)
	for _, entry := range x.Entries {
		for _, pointer := range entry.Pointers {
			if int(pointer) >= len(taken) || taken[pointer] {
				return damaged(k.IndexName, "record %d claims control interval %d of its area", n, pointer)
			}
			taken[pointer] = true
		}
	}
	return nil
}

// A tally sums up pairs of alternate key and pointer, in whatever order they
// come. Two tallies compare an index with its base in one pass over each.
type tally struct{ count, sum uint64 }

func (t *tally) add(key, pointer []byte) {
	hash := sha256.Sum256(slices.Concat(key, pointer))
	t.count, t.sum = t.count+1, t.sum+binary.BigEndian.Uint64(hash[:])
}

func (a alternate) audit() error {
	var indexed, expected tally
	for r, err := range a.h.scan(a.cluster) {
		if err != nil {
			return err
		}
		pointers, width := a.pointers(r.Data), a.base.PointerLen()
		if len(pointers)/width > a.capacity() || !bytes.Equal(r.Data[:catalog.AIXHeaderLen], a.build(r.Ref, pointers)[:catalog.AIXHeaderLen]) {
			return damaged(a.Name, "the record for the key X'%X' does not agree with its header", r.Ref)
		}
		for pointer := range slices.Chunk(pointers, width) {
			indexed.add(r.Ref, pointer)
		}
	}
	if !a.Built || a.Partial {
		return nil
	}
	for r, err := range a.h.scan(a.h.clusters[0]) {
		if err != nil {
			return err
		}
		if key := a.keyOf(r.Data); key != nil {
			expected.add(key, a.pointerTo(r.Ref))
		}
	}
	if indexed != expected {
		return damaged(a.Name, "its %d pointers do not match the %d records of %s that have the key", indexed.count, expected.count, a.base.Name)
	}
	return nil
}
