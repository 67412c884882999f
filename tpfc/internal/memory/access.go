package memory

import (
	"bytes"
	"encoding/binary"
)

// piece returns the first contiguous bytes of an access of size bytes at addr: at least one, and at most size.
func (s *Space) piece(addr, size uint64, access Access) []byte {
	data := s.cached(addr, access)
	if data == nil {
		data = s.resolve(addr, size, access)
	}
	return data[:min(size, uint64(len(data)))]
}

// resolve finds the bytes at addr without the cache.
func (s *Space) resolve(addr, size uint64, access Access) []byte {
	o := s.Find(addr)
	if o != nil && o.watch != nil && o.holds(addr) {
		o.watch(addr, min(size, o.End()-addr), access)
	}
	if !o.allows(addr, access) {
		panic(s.fault(addr, access))
	}
	start, data, allowed := o.addr, o.data, o.access
	if o.copied != nil {
		start, data, allowed = s.pageWindow(o, addr, access)
	}
	if o.watch == nil {
		s.remember(addr, start, data, allowed)
	}
	return data[addr-start:]
}

func (o *Object) allows(addr uint64, access Access) bool {
	return o != nil && !o.released && o.holds(addr) && o.access&access == access
}

// Check returns the fault that an access would meet, or nil. It touches nothing, and tells no watcher.
func (s *Space) Check(addr, size uint64, access Access) *Fault {
	for size > 0 {
		o := s.Find(addr)
		if !o.allows(addr, access) {
			return s.fault(addr, access)
		}
		size -= min(size, o.End()-addr)
		addr = o.End()
	}
	return nil
}

// ReadableLen returns how many of the size bytes at addr can be read before a fault.
func (s *Space) ReadableLen(addr, size uint64) uint64 {
	if f := s.Check(addr, size, Read); f != nil {
		return f.Addr - addr
	}
	return size
}

// Read fills dst from addr.
func (s *Space) Read(addr uint64, dst []byte) {
	for len(dst) > 0 {
		n := copy(dst, s.piece(addr, uint64(len(dst)), Read))
		addr += uint64(n)
		dst = dst[n:]
	}
}

// Write stores src at addr. If it faults, the bytes before the fault have been stored.
func (s *Space) Write(addr uint64, src []byte) {
	for len(src) > 0 {
		n := copy(s.piece(addr, uint64(len(src)), Write), src)
		addr += uint64(n)
		src = src[n:]
	}
}

// View returns size bytes at addr, for reading only. They may be the real bytes or a copy, so clone them to keep them across a store.
// A wild size is a fault, and allocates nothing.
func (s *Space) View(addr, size uint64) []byte {
	if size == 0 {
		return nil
	}
	first := s.piece(addr, size, Read)
	n := uint64(len(first))
	if n == size {
		return first[:n:n]
	}
	if f := s.Check(addr+n, size-n, Read); f != nil {
		panic(f)
	}
	all := make([]byte, size)
	copy(all, first)
	s.Read(addr+n, all[n:])
	return all
}

// Until returns the bytes at addr that come before the first stop byte, or limit bytes if none of those is one. It faults only if it
// meets the end of an object first. The result is as View's.
func (s *Space) Until(addr uint64, stop byte, limit uint64) []byte {
	var all []byte
	for limit > 0 {
		data := s.piece(addr, limit, Read)
		limit -= uint64(len(data))
		addr += uint64(len(data))
		if i := bytes.IndexByte(data, stop); i >= 0 {
			data, limit = data[:i], 0
		}
		if all == nil {
			all = data[:len(data):len(data)]
		} else {
			all = append(all, data...)
		}
	}
	return all
}

// Ahead returns the bytes that lie together from addr on: at least one, and never so many that a read of them could fault. It is for
// a reader that does not know how far it will go. A watcher is told of the first byte alone, and then only that is returned.
func (s *Space) Ahead(addr uint64) []byte {
	if data := s.cached(addr, Read); data != nil {
		return data
	}
	first := s.piece(addr, 1, Read)
	if data := s.cached(addr, Read); data != nil {
		return data
	}
	return first
}

// CString returns the C string at addr, without its zero byte. The result is as View's.
func (s *Space) CString(addr uint64) []byte { return s.Until(addr, 0, Limit) }

// Fill stores size copies of b at addr.
func (s *Space) Fill(addr, size uint64, b byte) {
	for size > 0 {
		data := s.piece(addr, size, Write)
		if b == 0 {
			clear(data)
		} else {
			data[0] = b
			for n := 1; n < len(data); n *= 2 {
				copy(data[n:], data[:n])
			}
		}
		addr += uint64(len(data))
		size -= uint64(len(data))
	}
}

// Move copies size bytes from src to dst, which may overlap, as memmove does.
func (s *Space) Move(dst, src, size uint64) {
	if size == 0 {
		return
	}
	from, to := s.cached(src, Read), s.cached(dst, Write)
	if size <= uint64(min(len(from), len(to))) {
		copy(to, from[:size])
		return
	}
	// The source is read whole before the first store, which may overlap it, or let another ECB change it.
	var small [256]byte
	s.Write(dst, append(small[:0], s.View(src, size)...))
}

// Load returns the big-endian number in the size bytes at addr. size is 1 to 8.
func (s *Space) Load(addr uint64, size int) uint64 {
	if data := s.cached(addr, Read); len(data) >= 8 {
		return binary.BigEndian.Uint64(data) >> (64 - 8*size)
	}
	var b [8]byte
	s.Read(addr, b[8-size:])
	return binary.BigEndian.Uint64(b[:])
}

// Store puts the low size bytes of v at addr, big-endian. size is 1 to 8.
func (s *Space) Store(addr uint64, size int, v uint64) {
	switch data := s.cached(addr, Write); {
	case size == 8 && len(data) >= 8:
		binary.BigEndian.PutUint64(data, v)
		return
	case size == 4 && len(data) >= 4:
		binary.BigEndian.PutUint32(data, uint32(v))
		return
	}
	var b [8]byte
	binary.BigEndian.PutUint64(b[:], v)
	s.Write(addr, b[8-size:])
}

// Update has change make an interlocked update of the real bytes at addr. A watcher is told of ReadWrite before, and of Updated after.
// The bytes must be aligned to their size, so they span no pages; if they span two objects, it is a fault.
func (s *Space) Update(addr, size uint64, change func(data []byte)) {
	var watch Watcher
	data := s.cached(addr, Write)
	if data == nil {
		data = s.resolve(addr, size, ReadWrite)
		watch = s.Find(addr).watch
	}
	if n := uint64(len(data)); n < size {
		panic(&Fault{Addr: addr + n, Access: Write, Cause: Unmapped, Object: s.Find(addr)})
	}
	change(data[:size])
	if watch != nil {
		watch(addr, size, Updated)
	}
}
