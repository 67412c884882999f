package process

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

const (
	// heapName marks the objects of the heap.
	heapName = "heap"
	// heapOverhead is what each allocation counts towards the ECB's storage, besides its bytes.
	heapOverhead = 32
	// maxOverdraft lets C++ make the exception that says that storage has run out.
	maxOverdraft = 16 << 10
)

type heap struct {
	// overdrawn is what is in use beyond the ECB's storage.
	overdrawn int
	refused   uint64 // the size of the last request that failed
}

// Malloc returns the address of size zeroed bytes, aligned to 1,024. It returns 0 if the
// ECB's storage has no room for them.
func (p *Process) Malloc(size uint64) uint64 {
	if size >= memory.Limit || !p.reserve(int(size)+heapOverhead) {
		p.heap.refused = size
		return 0
	}
	o := p.Mem.Map(heapName, make([]byte, size), memory.ReadWrite)
	if o == nil {
		p.unreserve(int(size) + heapOverhead)
		p.heap.refused = size
		return 0
	}
	const bytesPerInstruction = 256 // to clear them
	p.Charge(int(size / bytesPerInstruction))
	o.MadeAt = p.UsersSite()
	return o.Addr()
}

func (p *Process) reserve(bytes int) bool {
	if ecb.Internal(p.ECB).Reserve(bytes) {
		return true
	}
	if bytes > maxOverdraft-p.heap.overdrawn || p.image.symbolAt(p.site) != "__cxa_allocate_exception" {
		return false
	}
	p.heap.overdrawn += bytes
	return true
}

func (p *Process) unreserve(bytes int) {
	repaid := min(bytes, p.heap.overdrawn)
	p.heap.overdrawn -= repaid
	ecb.Internal(p.ECB).Reserve(repaid - bytes)
}

// Free releases storage that [Process.Malloc] returned, and ignores 0. Any other address is a dump.
func (p *Process) Free(address uint64) {
	if address != 0 {
		p.release(p.allocation("free", address))
	}
}

func (p *Process) release(o *memory.Object) {
	o.ReleasedAt = p.UsersSite()
	p.unreserve(int(o.Size()) + heapOverhead)
	p.Mem.Unmap(o)
}

// Realloc is C's realloc. It always moves the bytes, so a stale pointer is always caught.
func (p *Process) Realloc(address, size uint64) uint64 {
	if address == 0 {
		return p.Malloc(size)
	}
	old := p.allocation("realloc", address)
	if size == 0 {
		p.release(old)
		return 0
	}
	// Only the growth needs room.
	held := int(old.Size()) + heapOverhead
	ecb.Internal(p.ECB).Reserve(-held)
	moved := p.Malloc(size)
	if moved == 0 {
		ecb.Internal(p.ECB).Reserve(held)
		return 0
	}
	const bytesPerInstruction = 32
	p.Charge(copy(p.Mem.Find(moved).Data(), old.Data()) / bytesPerInstruction)
	old.ReleasedAt = p.UsersSite()
	p.Mem.Unmap(old)
	return moved
}

// AllocationSize returns the size of storage that [Process.Malloc] returned. Any other address is a dump.
func (p *Process) AllocationSize(call string, address uint64) uint64 {
	return p.allocation(call, address).Size()
}

// allocation returns the live object of the heap that starts at an address.
func (p *Process) allocation(call string, address uint64) *memory.Object {
	o := p.Mem.Find(address)
	switch {
	case o == nil || o.Name != heapName:
		p.Fail(ecb.DumpHeap, "%s was given %s, which malloc did not give", call, p.describeAddress(address))
	case o.Addr() != address:
		p.Fail(ecb.DumpHeap, "%s was given an address %s into %s", call, bytesText(address-o.Addr()), p.describeObject(o))
	case o.Released():
		p.Fail(ecb.DumpHeap, "%s was given %s, and that were already freed%s", call, p.describeObject(o), p.At(o.ReleasedAt))
	}
	return o
}

// Map returns a new object for data, outside the heap. A full address space is a system error.
func (p *Process) Map(name string, data []byte) *memory.Object {
	o := p.Mem.Map(name, data, memory.ReadWrite)
	if o == nil {
		p.Fail(ecb.DumpOutOfStorage, "the ECB's address space has no room for %s", name)
	}
	return o
}

// Unmap undoes [Process.Map], and notes the call in progress for the dump of any later use.
func (p *Process) Unmap(o *memory.Object) {
	o.ReleasedAt = p.Site()
	p.Mem.Unmap(o)
}
