package memory

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
)

// A Segment is an object that every space of a layout starts with: a program's text or statics, or the stack.
type Segment struct {
	Name string
	Addr uint64
	Size uint64
	// Data is how the segment begins; the rest of it is zero. It is shared and never written.
	Data []byte
	// Writable lets each space change its own copy, which is made a page at a time as it is touched.
	Writable bool
}

// A Layout is segments in the order of their addresses. It must not be changed, so spaces on any goroutines can share it.
type Layout []Segment

// NewLayout checks that the segments are below [FixedLimit] and do not overlap. They may adjoin.
func NewLayout(segments ...Segment) (Layout, error) {
	segments = slices.Clone(segments)
	slices.SortStableFunc(segments, func(a, b Segment) int { return cmp.Compare(a.Addr, b.Addr) })
	for i, s := range segments {
		switch {
		case s.Addr >= FixedLimit || s.Size > FixedLimit-s.Addr:
			return nil, fmt.Errorf("%s, of %d bytes at %#x, does not fit below %#x", s.Name, s.Size, s.Addr, FixedLimit)
		case uint64(len(s.Data)) > s.Size:
			return nil, fmt.Errorf("%s has %d bytes of data, but room for %d", s.Name, len(s.Data), s.Size)
		case i > 0 && s.Addr < segments[i-1].Addr+segments[i-1].Size:
			return nil, fmt.Errorf("%s overlaps %s at %#x", s.Name, segments[i-1].Name, s.Addr)
		}
	}
	return segments, nil
}

// after returns the index of the first segment that ends after addr.
func (l Layout) after(addr uint64) int {
	return sort.Search(len(l), func(i int) bool { return l[i].Addr+l[i].Size > addr })
}

// segment returns the object for the layout's i'th segment, or nil if there is no such segment.
func (s *Space) segment(i int) *Object {
	if i < 0 || i >= len(s.segments) {
		return nil
	}
	if s.segments[i] != nil {
		return s.segments[i]
	}
	seg := &s.layout[i]
	o := &Object{Name: seg.Name, addr: seg.Addr, size: seg.Size, access: Read}
	if seg.Writable {
		o.access = ReadWrite
	}
	if seg.Writable || uint64(len(seg.Data)) < seg.Size {
		o.copied = &pages{initial: seg.Data, table: make([]*page, (o.End()+pageSize-1)/pageSize-o.addr/pageSize)}
	} else {
		o.data = seg.Data
	}
	s.segments[i] = o
	return o
}
