package access

import (
	"bytes"
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// keyed is the organization of a KSDS, and so of an alternate index (VS-1).
type keyed struct{ *cluster }

func (k keyed) key(record []byte) []byte {
	offset, length := k.StoredKey()
	return record[offset : offset+length]
}

// A step is an index record, and the entry by which a search left it.
type step struct {
	*ci.Index
	number uint32
	at     int
}

// A place is where a key is, or belongs.
type place struct {
	path    []step   // from the top of the index to the sequence set
	records [][]byte // those of the sequence set entry
	at      int
	found   bool
}

func (p place) leaf() step { return p.path[len(p.path)-1] }

// atEnd reports whether the place is past the highest key.
func (p place) atEnd() bool {
	leaf := p.leaf()
	return p.at == len(p.records) && len(leaf.Entries[leaf.at].High) == 0
}

func (k keyed) findIndex(n uint32, level int) (*ci.Index, error) {
	b, err := k.find(indexComponent, uint64(n))
	if err != nil {
		return nil, err
	}
	if b.index.Level != level {
		return nil, damaged(k.IndexName, "record %d is of level %d, not %d", n, b.index.Level, level)
	}
	if uint64(b.index.Area) >= k.Areas {
		return nil, damaged(k.IndexName, "record %d claims control area %d", n, b.index.Area)
	}
	return b.index, nil
}

// number returns the number of a control interval within the data component.
func (k keyed) number(area, pointer uint32) uint64 {
	return uint64(area)*uint64(k.Space.PerArea) + uint64(pointer)
}

// contents returns the records of a sequence set entry.
func (k keyed) contents(area uint32, entry ci.Entry) ([][]byte, error) {
	n := k.number(area, entry.Pointers[0])
	if len(entry.Pointers) == 1 {
		d, err := k.findData(n)
		if err == nil && d.Segment != ci.Unspanned {
			err = damaged(k.DataName, "control interval %d holds a stray segment", n)
		}
		return d.Records, err
	}
	record, _, err := k.assemble(func(i int) (uint64, bool) {
		if i == len(entry.Pointers) {
			return 0, false
		}
		return k.number(area, entry.Pointers[i]), true
	})
	return [][]byte{record}, err
}

func (k keyed) search(records [][]byte, key []byte) (int, bool) {
	offset, length := k.StoredKey()
	return slices.BinarySearchFunc(records, key, func(record, key []byte) int {
		return bytes.Compare(record[offset:offset+length], key)
	})
}

// locate reads one control interval of each index level, and one of data. The
// cluster must have been loaded.
func (k keyed) locate(key []byte) (place, error) { return k.descend(key, make([]step, 0, k.Levels)) }

// descend is locate, with room for the path.
func (k keyed) descend(key []byte, path []step) (place, error) {
	for n, level := k.Root, int(k.Levels); level > 0; level-- {
		x, err := k.findIndex(n, level)
		if err != nil {
			return place{}, err
		}
		at := x.Search(key)
		path, n = append(path, step{x, n, at}), x.Entries[at].Pointers[0]
	}
	leaf := path[len(path)-1]
	records, err := k.contents(leaf.Area, leaf.Entries[leaf.at])
	if err != nil {
		return place{}, err
	}
	at, found := k.search(records, key)
	return place{path, records, at, found}, nil
}

// locateExisting locates a key that must be there.
func (k keyed) locateExisting(key []byte, path []step) (place, error) {
	if k.Levels == 0 {
		return place{}, ErrNotFound
	}
	p, err := k.descend(key, path)
	if err == nil && !p.found {
		err = ErrNotFound
	}
	return p, err
}

// record returns records[i] of a sequence set entry.
func (k keyed) record(area uint32, entry ci.Entry, records [][]byte, i int) Record {
	rba := k.number(area, entry.Pointers[0]) * uint64(k.CISize)
	return Record{Ref: k.key(records[i]), Data: records[i], RBA: rba + totalLen(records[:i])}
}

func totalLen(records [][]byte) (n uint64) {
	for _, record := range records {
		n += uint64(len(record))
	}
	return n
}

func (k keyed) get(key []byte) (Record, error) {
	var path [4]step
	p, err := k.locateExisting(key, path[:0])
	if err != nil {
		return Record{}, err
	}
	leaf := p.leaf()
	return k.record(leaf.Area, leaf.Entries[leaf.at], p.records, p.at), nil
}

func (k keyed) seek(b bound) (Record, error) {
	if k.Levels == 0 {
		return Record{}, ErrEndOfData
	}
	r, err := k.seekBelow(k.Root, int(k.Levels), b)
	if err == nil && b.past && b.ref != nil && bytes.Compare(r.Ref, b.ref) != int(b.direction) { // a scan would never end
		return Record{}, damaged(k.DataName, "the key X'%X' is out of its place", r.Ref)
	}
	return r, err
}

func (k keyed) seekBelow(n uint32, level int, b bound) (Record, error) {
	x, err := k.findIndex(n, level)
	if err != nil {
		return Record{}, err
	}
	at := b.edge(len(x.Entries))
	if b.ref != nil {
		at = x.Search(b.ref)
	}
	for ; at >= 0 && at < len(x.Entries); at += int(b.direction) {
		entry := x.Entries[at]
		if level > 1 {
			if r, err := k.seekBelow(entry.Pointers[0], level-1, b); !errors.Is(err, ErrEndOfData) {
				return r, err
			}
			continue
		}
		records, err := k.contents(x.Area, entry)
		if err != nil {
			return Record{}, err
		}
		i := b.edge(len(records))
		if b.ref != nil {
			i = b.nearest(k.search(records, b.ref))
		}
		if i >= 0 && i < len(records) {
			return k.record(x.Area, entry, records, i), nil
		}
	}
	return Record{}, ErrEndOfData
}

// atRBA returns the record that starts at an RBA. A free control interval keeps
// what it last held, so the index has the last word.
func (k keyed) atRBA(rba uint64) (Record, error) {
	if rba >= k.Areas*k.AreaBytes() {
		return Record{}, ErrBadRBA
	}
	d, err := k.findData(rba / uint64(k.CISize))
	if err != nil {
		return Record{}, err
	}
	i, found := searchOffset(d.Records, rba%uint64(k.CISize))
	if !found || d.Segment > ci.First {
		return Record{}, ErrBadRBA
	}
	r, err := k.get(k.key(d.Records[i]))
	if errors.Is(err, ErrNotFound) || err == nil && r.RBA != rba {
		return Record{}, ErrBadRBA
	}
	return r, err
}

func (k keyed) sameInterval(key []byte) (func([]byte) bool, error) {
	var p place
	var err error
	if k.Levels > 0 {
		p, err = k.locate(key)
	}
	return func(other []byte) bool {
		_, found := k.search(p.records, other)
		return found
	}, err
}

func (k keyed) add(key, data []byte) (Record, error) {
	if k.Levels == 0 {
		if err := k.start(); err != nil {
			return Record{}, err
		}
	}
	p, err := k.locate(key)
	switch {
	case err != nil:
		return Record{}, err
	case p.found:
		return Record{}, ErrDuplicate
	}
	how := halving
	k.Records++
	switch {
	case !p.atEnd():
		k.Inserted++
	case k.h.loading:
		how = loading
	default:
		how = appending
	}
	return k.put(p, slices.Insert(p.records, p.at, data), how)
}

// start allocates a cluster's first control area, with one empty control interval.
func (k keyed) start() error {
	if err := k.extend(1); err != nil {
		return err
	}
	k.Levels, k.Root, k.IndexRecords, k.Intervals = 1, 0, 1, 1
	k.change(dataComponent, 0, unused).data = ci.Data{}
	k.change(indexComponent, 0, unused).index = &ci.Index{Level: 1, Entries: []ci.Entry{{Pointers: []uint32{0}}}}
	return nil
}

func (k keyed) replace(key, data []byte) (Record, error) {
	p, err := k.locateExisting(key, nil)
	if err != nil {
		return Record{}, err
	}
	k.Updated++
	p.records[p.at] = data
	return k.put(p, p.records, halving)
}

// put stores the records of a place, and returns the one that it was located for.
func (k keyed) put(p place, records [][]byte, how growth) (Record, error) {
	leaf := p.leaf()
	entry, groups := leaf.Entries[leaf.at], k.group(records, how)
	if len(groups) == 1 && len(entry.Pointers) == 1 && k.span(records) == 1 {
		k.change(dataComponent, k.number(leaf.Area, entry.Pointers[0]), inPlace).data = ci.Data{Records: records}
		return k.record(leaf.Area, entry, records, p.at), nil
	}
	for i := 1; i < len(records); i++ {
		if bytes.Compare(k.key(records[i-1]), k.key(records[i])) >= 0 { // no separator would divide them
			return Record{}, damaged(k.DataName, "the key X'%X' is out of its place", k.key(records[i]))
		}
	}
	if err := k.restructure(p.path, groups, how); err != nil {
		return Record{}, err
	}
	return k.get(k.key(records[p.at]))
}

func (k keyed) remove(key []byte) error {
	p, err := k.locateExisting(key, nil)
	if err != nil {
		return err
	}
	k.Records--
	k.Deleted++
	leaf := p.leaf()
	switch {
	case len(p.records) > 1:
		n := k.number(leaf.Area, leaf.Entries[leaf.at].Pointers[0])
		k.change(dataComponent, n, inPlace).data = ci.Data{Records: slices.Delete(p.records, p.at, p.at+1)}
		return nil
	case len(leaf.Entries) > 1:
		return k.restructure(p.path, nil, halving)
	}
	// A control area keeps one control interval, though it be empty.
	return k.restructure(p.path, [][][]byte{nil}, halving)
}
