// Package memory is the address space of one ECB.
//
// A space is a set of objects, each with exact bounds. Those below [FixedLimit] stand where their owner puts them: the segments of
// programs, the stack, and whatever must have one address in every ECB. The rest are placed by the space, with unmapped addresses after
// each. Addresses and unwritten bytes follow only from the calls made since [Space.Reset].
//
// An access that is not allowed panics with a [*Fault]. It ends the simulated program wherever that is, so a library function is written
// as it would be in C, and one place recovers.
package memory

import (
	"fmt"
	"slices"
	"sort"
)

const (
	// FixedLimit is where the addresses for segments and [Space.MapAt] end.
	FixedLimit = 0x2000_0000
	// Limit is where all addresses end, so that any pointer fits in 31 bits.
	Limit = 0x8000_0000
)

// Access is a set of the ways to use memory.
type Access uint8

// The accesses.
const (
	Read Access = 1 << iota
	Write
	// Updated tells a watcher that an interlocked update has been made.
	Updated

	None      Access = 0
	ReadWrite        = Read | Write
)

// An Object is a range of addresses with the bytes behind it.
type Object struct {
	// Name says what the object is. The space only keeps it, for whoever explains a fault.
	Name string
	// MadeAt and ReleasedAt are the instructions that asked for the object and gave it back, if its owner notes them.
	MadeAt, ReleasedAt uint64

	addr, size uint64
	data       []byte
	copied     *pages // in place of data, for a writable segment
	watch      Watcher
	access     Access
	released   bool
	class      uint8 // a placed object takes 1<<class granules
}

// A Watcher is told of an access just before it happens. It may let other ECBs run, and may change, protect or unmap the object.
type Watcher func(addr, size uint64, access Access)

// Addr returns the address of the first byte.
func (o *Object) Addr() uint64 { return o.addr }

// Size returns the length in bytes.
func (o *Object) Size() uint64 { return o.size }

// End returns the address after the last byte.
func (o *Object) End() uint64 { return o.addr + o.size }

// Data returns the bytes that were mapped. It is nil for a released object and for a writable segment.
func (o *Object) Data() []byte { return o.data }

// Released reports whether the object has been unmapped.
func (o *Object) Released() bool { return o.released }

func (o *Object) holds(addr uint64) bool { return addr-o.addr < o.size }

// A Space is an address space. It is used by one goroutine at a time, and must not be copied.
type Space struct {
	cache
	layout   Layout
	segments []*Object // by index in the layout; each is made when it is first touched
	fixed    []*Object // from MapAt, by address
	placed   placer
	pool     pagePool
	// Most ECBs map only a few objects, which then need no allocation.
	objects [16]Object
	made    int
}

// NewSpace returns a space that holds the segments of layout, which may be nil.
func NewSpace(layout Layout) *Space {
	s := &Space{layout: layout, segments: make([]*Object, len(layout))}
	s.Reset()
	return s
}

// Reset makes s like a new space. Its cost follows from what was touched.
// Objects from before, those in faults too, must not be used again.
func (s *Space) Reset() {
	s.forgetAll()
	s.pool.reset()
	s.placed.reset()
	clear(s.objects[:s.made])
	s.made = 0
	clear(s.fixed)
	s.fixed = s.fixed[:0]
}

func (s *Space) newObject(name string, data []byte, access Access) (o *Object) {
	if s.made < len(s.objects) {
		o = &s.objects[s.made]
		s.made++
	} else {
		o = new(Object)
	}
	o.Name, o.size, o.data, o.access = name, uint64(len(data)), data, access
	return o
}

// Map returns a new object for data, at an address aligned to 1,024. Nothing is copied: the program uses data itself.
// It returns nil if the space has no room.
func (s *Space) Map(name string, data []byte, access Access) *Object {
	o := s.newObject(name, data, access)
	if !s.placed.add(o) {
		return nil
	}
	return o
}

// MapAt is like Map, at an address below [FixedLimit] that no segment or live object has. An access may run from one object into another
// that adjoins it, so a C structure can be put together from several Go slices.
func (s *Space) MapAt(addr uint64, name string, data []byte, access Access) *Object {
	o := s.newObject(name, data, access)
	o.addr = addr
	if addr >= FixedLimit || o.End() > FixedLimit {
		panic(fmt.Sprintf("memory: %s at %#x is not below the limit of fixed addresses", name, addr))
	}
	from := s.fixedAfter(addr)
	to := from
	for ; to < len(s.fixed) && s.fixed[to].addr < o.End(); to++ {
		if !s.fixed[to].released {
			panic(fmt.Sprintf("memory: %s at %#x overlaps %s", name, addr, s.fixed[to].Name))
		}
	}
	s.fixed = slices.Replace(s.fixed, from, to, o)
	return o
}

// Unmap releases an object that came from Map or MapAt. Its addresses stay unused for as long as is practical, and a fault there names it.
func (s *Space) Unmap(o *Object) {
	if o.released {
		return
	}
	s.forget(o.addr, o.size)
	o.released = true
	o.data = nil
	o.watch = nil
	if o.addr >= FixedLimit {
		s.placed.release(o)
	}
}

// Protect sets what a program may do with an object that came from Map or MapAt.
func (s *Space) Protect(o *Object, access Access) {
	s.forget(o.addr, o.size)
	o.access = access
}

// Watch has w told of each access to an object that came from Map or MapAt, or ends that if w is nil. Such accesses are slower.
func (s *Space) Watch(o *Object, w Watcher) {
	s.forget(o.addr, o.size)
	o.watch = w
}

// Find returns the object, live or released, that holds addr or is an empty one placed at addr. If there is none, it returns nil.
func (s *Space) Find(addr uint64) *Object {
	if addr >= FixedLimit {
		o := s.placed.at(addr)
		if o != nil && (o.holds(addr) || o.addr == addr) {
			return o
		}
		return nil
	}
	if o := s.segment(s.layout.after(addr)); o != nil && o.holds(addr) {
		return o
	}
	if i := s.fixedAfter(addr); i < len(s.fixed) && s.fixed[i].holds(addr) {
		return s.fixed[i]
	}
	return nil
}

// fixedAfter returns the index of the first fixed object that ends after addr.
func (s *Space) fixedAfter(addr uint64) int {
	return sort.Search(len(s.fixed), func(i int) bool { return s.fixed[i].End() > addr })
}
