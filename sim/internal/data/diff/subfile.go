package diff

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/dc"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A subfile is one whose two states are being compared.
type subfile struct {
	*Comparer
	file   *data.File
	item   *data.Item
	label  string
	shapes map[byte]shape
}

// A numbered LREC knows its place in its subfile, from 1.
type numbered struct {
	tpfdf.LREC
	n int
}

func (c *Comparer) compareSubfiles(before, after *data.Item) (lines []string) {
	item := cmp.Or(after, before)
	var was, now tpfdf.SubfileData
	if before != nil {
		was = *before.Subfile
	}
	if after != nil {
		now = *after.Subfile
	}
	if before != nil && after != nil && bytes.Equal(was.Extension, now.Extension) && slices.EqualFunc(was.LRECs, now.LRECs, sameLREC) {
		return nil
	}
	s := c.subfileOf(item)
	if _, fixed := s.file.Ordinal(item); !fixed && (before == nil || after == nil) {
		lines = append(lines, s.label+" "+verb(after != nil))
	}
	lines = append(lines, c.changes(s.label+" header extension", padded(was.Extension, len(now.Extension)), padded(now.Extension, len(was.Extension)), shape{})...)
	return append(lines, s.compare(s.prepare(was.LRECs), s.prepare(now.LRECs))...)
}

func sameLREC(a, b tpfdf.LREC) bool { return bytes.Equal(a, b) }

func (c *Comparer) subfileOf(item *data.Item) *subfile {
	s := &subfile{Comparer: c, item: item, shapes: map[byte]shape{}}
	s.file, _ = c.File(item.Subfile.File)
	if s.file == nil { // only the other system has it
		s.file = &data.File{DBDef: tpfdf.DBDef{Name: item.Subfile.File}}
	}
	s.label = fmt.Sprintf("%s at %s %d", s.file.Name, item.Name, item.Number)
	if ordinal, fixed := s.file.Ordinal(item); fixed {
		s.label = fmt.Sprintf("%s %d", s.file.Name, ordinal)
	}
	return s
}

func (s *subfile) shapeOf(id byte) shape {
	known, found := s.shapes[id]
	if found {
		return known
	}
	known = shape{fields: named(s.Fields.OfLREC(s.file.RecordID, id)), origin: s.file.SizeField, idLen: 1}
	if h, isIndex := s.reference(id); isIndex {
		known.fields = append(known.fields, s.addressField("subfile", 1, h))
	}
	s.shapes[id] = known
	return known
}

// reference reports whether the LRECs with an ID are index LRECs, and returns the form of their file address.
func (s *subfile) reference(id byte) (h dasd.Header, isIndex bool) {
	for _, detail := range s.Declared.DBDefs {
		for _, p := range detail.Paths {
			switch {
			case p.ID != id || !strings.EqualFold(p.Index, s.file.Name):
			case detail.Wide:
				return dasd.Header8, true
			default:
				return dasd.Header4, true
			}
		}
	}
	return 0, false
}

// prepare blanks what is ignored, and the RCC in an index LREC, which says only which
// ECB made the subfile.
func (s *subfile) prepare(lrecs []tpfdf.LREC) []numbered {
	all := make([]numbered, len(lrecs))
	for i, lrec := range lrecs {
		lrec = s.ignored.blanked(s.item, lrec, s.shapeOf(lrec.ID()))
		if h, isIndex := s.reference(lrec.ID()); isIndex && len(lrec) > 1+h.AddressLen() {
			lrec[1+h.AddressLen()] = 0
		}
		all[i] = numbered{lrec, i + 1}
	}
	return all
}

// compare sets aside the LRECs that both have. Of the rest, those with the same ID and
// default keys are one LREC that has changed, in the order that they come.
func (s *subfile) compare(before, after []numbered) (lines []string) {
	removed, keptBefore := without(before, after)
	added, keptAfter := without(after, before)
	waiting := map[string][]numbered{}
	for _, old := range removed {
		waiting[s.key(old)] = append(waiting[s.key(old)], old)
	}
	paired := map[int]bool{}
	for _, lrec := range added {
		key := s.key(lrec)
		if len(waiting[key]) == 0 {
			lines = append(lines, s.whole(lrec, true))
			continue
		}
		old := waiting[key][0]
		waiting[key], paired[old.n] = waiting[key][1:], true
		lines = append(lines, s.changes(s.name(lrec), old.LREC, lrec.LREC, s.shapeOf(lrec.ID()))...)
	}
	for _, old := range removed {
		if !paired[old.n] {
			lines = append(lines, s.whole(old, false))
		}
	}
	for i, lrec := range keptAfter {
		if old := keptBefore[i]; !sameLREC(old.LREC, lrec.LREC) {
			return append(lines, fmt.Sprintf("%s: the LRECs are in another order, from number %d on", s.label, lrec.n))
		}
	}
	return lines
}

// without splits LRECs into those that others lack, and those that they have too. The
// ends that two lists share count first, so that of equal LRECs the right one is left.
func without(lrecs, others []numbered) (lacked, shared []numbered) {
	first, last := 0, 0
	for first < min(len(lrecs), len(others)) && sameLREC(lrecs[first].LREC, others[first].LREC) {
		first++
	}
	for first+last < min(len(lrecs), len(others)) && sameLREC(lrecs[len(lrecs)-1-last].LREC, others[len(others)-1-last].LREC) {
		last++
	}
	counts := map[string]int{}
	for _, other := range others[first : len(others)-last] {
		counts[string(other.LREC)]++
	}
	for _, lrec := range lrecs[first : len(lrecs)-last] {
		if counts[string(lrec.LREC)] == 0 {
			lacked = append(lacked, lrec)
			continue
		}
		counts[string(lrec.LREC)]--
		shared = append(shared, lrec)
	}
	return lacked, shared
}

// key returns an LREC's ID and default keys, as in "X'80' C'SMITH'".
func (s *subfile) key(lrec numbered) string {
	key := fmt.Sprintf("X'%02X'", lrec.ID())
	for _, k := range s.file.Keys {
		if from := k.At - s.file.SizeField; k.ID == lrec.ID() && from > 0 {
			key += " " + dc.Show(s.Layout.Page, padded(lrec.LREC, from+k.Length)[from:][:k.Length])
		}
	}
	return key
}

// name calls an LREC by its keys if it has any, since they outlast its number.
func (s *subfile) name(lrec numbered) string {
	if key := s.key(lrec); strings.Contains(key, " ") {
		return s.label + " LREC " + key
	}
	return fmt.Sprintf("%s LREC X'%02X' #%d", s.label, lrec.ID(), lrec.n)
}

func (s *subfile) whole(lrec numbered, added bool) string {
	label := fmt.Sprintf("%s %s, size %d", s.name(lrec), verb(added), s.file.SizeField+len(lrec.LREC))
	return join(label, s.describe(lrec.LREC, s.shapeOf(lrec.ID())))
}
