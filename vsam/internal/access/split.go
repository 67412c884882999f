package access

import (
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// growth is how a KSDS makes room.
type growth uint8

const (
	halving   growth = iota // about half moves out (VS-16, VS-17)
	appending               // what is new starts afresh (VS-18)
	loading                 // as appending, and FREESPACE is left (VS-12, VS-13)
)

// unplaced is the pointer of a control interval that has yet to be chosen.
const unplaced = math.MaxUint32

// span returns the number of control intervals that a group takes.
func (k keyed) span(group [][]byte) int {
	if len(group) != 1 {
		return 1
	}
	return ci.Span(len(group[0]), k.CISize)
}

// group divides records into groups that each share a control interval, or are
// one spanned record.
func (k keyed) group(records [][]byte, how growth) [][][]byte {
	room, cut := k.CISize, len(records)/2
	if how == loading {
		room -= k.CISize * k.FreeCI / 100
	}
	if len(records) == 1 || ci.Need(records) <= room {
		return [][][]byte{records}
	}
	if how != halving {
		cut = len(records) - 1
		return [][][]byte{records[:cut:cut], records[cut:]}
	}
	if i := slices.IndexFunc(records, func(r []byte) bool { return ci.Span(len(r), k.CISize) > 1 }); i >= 0 {
		cut = max(i, 1)
	}
	return append(k.group(records[:cut:cut], how), k.group(records[cut:], how)...)
}

// divide cuts the entries of an index record into runs that each fit one, and
// at level 1 one control area. It returns the length of each run.
func (k keyed) divide(level int, entries []ci.Entry, how growth) []int {
	room, intervals := k.Space.PerArea, 0
	if how == loading {
		room -= room * k.FreeCA / 100
	}
	for _, entry := range entries {
		intervals += len(entry.Pointers)
	}
	x := ci.Index{Level: level, Entries: entries}
	if len(entries) == 1 || (level > 1 || intervals <= room) && x.Need(k.Space.PerArea) <= k.IndexCISize {
		return []int{len(entries)}
	}
	cut := len(entries) / 2
	if how != halving {
		// What stays may hold more than a load would have put there.
		cut, how = len(entries)-1, appending
	}
	return append(k.divide(level, entries[:cut], how), k.divide(level, entries[cut:], how)...)
}

// A draft is a sequence set record in the making. An entry's records are in
// contents if they are yet to be written.
type draft struct {
	entries  []ci.Entry
	contents map[int][][]byte
}

// restructure replaces the sequence set entry at the end of path by one for each
// group, splitting its control area if they do not fit.
func (k keyed) restructure(path []step, groups [][][]byte, how growth) error {
	leaf := path[len(path)-1]
	if err := k.checkPointers(leaf.number, leaf.Index); err != nil {
		return err
	}
	d := k.draftReplacing(leaf, groups, how)
	runs := k.divide(1, d.entries, how)
	if how == halving {
		k.CISplits += uint64(max(len(groups)-1, 0))
		k.CASplits += uint64(len(runs) - 1)
	}
	for i := runs[0]; i < len(d.entries); i++ {
		if err := k.moveOut(leaf.Area, d, i); err != nil {
			return err
		}
	}
	var records []*ci.Index
	first := 0
	for _, run := range runs {
		x := &ci.Index{Level: 1, Area: leaf.Area, Entries: d.entries[first : first+run : first+run]}
		if first > 0 {
			x.Area = uint32(k.Areas)
			if err := k.extend(k.Areas + 1); err != nil {
				return err
			}
		}
		k.writeDraft(x, d, first)
		records, first = append(records, x), first+run
	}
	k.link(path, records, how)
	return nil
}

// draftReplacing returns the sequence set record with groups in place of one entry. They
// take over its control intervals as far as those go.
func (k keyed) draftReplacing(leaf step, groups [][][]byte, how growth) draft {
	old := leaf.Entries[leaf.at]
	d, spare := draft{contents: map[int][][]byte{}}, old.Pointers
	made := make([]ci.Entry, len(groups))
	for i, group := range groups {
		made[i] = ci.Entry{High: old.High, Pointers: slices.Repeat([]uint32{unplaced}, k.span(group))}
		if i < len(groups)-1 {
			made[i].High = ci.Separator(k.key(group[len(group)-1]), k.key(groups[i+1][0]))
		}
		spare = spare[copy(made[i].Pointers, spare):]
		k.Intervals += uint64(len(made[i].Pointers))
		if unchanged := how != halving && i < len(groups)-1; !unchanged {
			d.contents[leaf.at+i] = group
		}
	}
	k.Intervals -= uint64(len(old.Pointers))
	k.release(leaf.Area, spare)
	d.entries = slices.Concat(leaf.Entries[:leaf.at], made, leaf.Entries[leaf.at+1:])
	// The record's range stays as it was, even if its last entry has gone.
	d.entries[len(d.entries)-1].High = leaf.Entries[len(leaf.Entries)-1].High
	return d
}

func (k keyed) release(area uint32, pointers []uint32) {
	for _, pointer := range pointers {
		if pointer != unplaced {
			k.h.buffers.free(address{k.item.extent(dataComponent), k.number(area, pointer)})
		}
	}
}

// moveOut takes entry i of a draft out of its control area, to go to another.
func (k keyed) moveOut(area uint32, d draft, i int) error {
	entry := &d.entries[i]
	if _, ok := d.contents[i]; !ok {
		records, err := k.contents(area, *entry)
		if err != nil {
			return err
		}
		d.contents[i] = records
	}
	k.release(area, entry.Pointers)
	entry.Pointers = slices.Repeat([]uint32{unplaced}, len(entry.Pointers))
	return nil
}

// writeDraft writes the new contents of x, whose entries start at first in the
// draft. What is unplaced gets the lowest free control intervals of the area.
func (k keyed) writeDraft(x *ci.Index, d draft, first int) {
	taken := make([]bool, k.Space.PerArea)
	for _, entry := range x.Entries {
		for _, pointer := range entry.Pointers {
			if pointer != unplaced {
				taken[pointer] = true
			}
		}
	}
	for i, entry := range x.Entries {
		records, changed := d.contents[first+i]
		if !changed {
			continue
		}
		for j, data := range ci.Spread(records, k.CISize) {
			was := inPlace
			if entry.Pointers[j] == unplaced {
				free := slices.Index(taken, false)
				entry.Pointers[j], taken[free], was = uint32(free), true, unused
			}
			k.change(dataComponent, k.number(x.Area, entry.Pointers[j]), was).data = data
		}
	}
}

// link stores the index records that take the place of the one at the end of
// path, and enters them in the level above, which may split in its turn.
func (k keyed) link(path []step, records []*ci.Index, how growth) {
	old, above := path[len(path)-1], path[:len(path)-1]
	entries := make([]ci.Entry, len(records))
	for i, x := range records {
		n, was := old.number, inPlace
		if i > 0 {
			n, was = k.newIndexRecord(), unused
		}
		k.change(indexComponent, uint64(n), was).index = x
		entries[i] = ci.Entry{High: x.Entries[len(x.Entries)-1].High, Pointers: []uint32{n}}
	}
	if len(records) == 1 {
		return
	}
	if len(above) == 0 {
		k.Levels, k.Root = k.Levels+1, k.newIndexRecord()
		root := &ci.Index{Level: int(k.Levels), Entries: entries[:1]}
		k.change(indexComponent, uint64(k.Root), unused).index = root
		above = []step{{Index: root, number: k.Root}}
	}
	parent := above[len(above)-1]
	entries = slices.Concat(parent.Entries[:parent.at], entries, parent.Entries[parent.at+1:])
	records = nil
	for _, run := range k.divide(parent.Level, entries, how) {
		records, entries = append(records, &ci.Index{Level: parent.Level, Entries: entries[:run:run]}), entries[run:]
	}
	k.link(above, records, how)
}

func (k keyed) newIndexRecord() uint32 {
	k.IndexRecords++
	return k.IndexRecords - 1
}
