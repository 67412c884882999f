package tpfdf

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// Most subfiles are open for a few calls, so the memory that they need is used
// again. A call may still look at a subfile that it has left, so nothing is given
// back until the ECB's next call, or its end. The bounds leave whatever is unusually
// large to the garbage collector.
const (
	maxRecycled = 16   // of one kind, for one call or one subfile
	maxSpares   = 4096 // of one kind, in a system
)

// A freeList holds values to use again.
type freeList[T any] []*T

func (l *freeList[T]) get() *T {
	n := len(*l)
	if n == 0 {
		return new(T)
	}
	value := (*l)[n-1]
	*l = (*l)[:n-1]
	return value
}

// add keeps a value, unless the list has a limit's worth already.
func (l *freeList[T]) add(value *T, limit int) {
	if len(*l) < limit {
		*l = append(*l, value)
	}
}

// spares is the memory that the ECBs of one system have given back.
type spares struct {
	small, large, fourK freeList[buffer]
	subfiles            freeList[subfile]
	slots               freeList[File]
	workspaces          freeList[workspace]
}

func (sp *spares) buffers(size dasd.Size) *freeList[buffer] {
	switch size {
	case dasd.L1:
		return &sp.small
	case dasd.L2:
		return &sp.large
	}
	return &sp.fourK
}

// newBuffer gives a buffer for a record, whose block has any contents.
func (s *subfile) newBuffer(a dasd.Address, size dasd.Size) *buffer {
	b := s.slot.db.spares.buffers(size).get()
	b.address, b.dirty, b.early, b.unused = a, false, false, false
	if b.Bytes() == nil {
		b.SetBytes(make([]byte, size))
	}
	s.buffers.add(b, maxRecycled)
	return b
}

// newBlock gives a buffer with an empty block.
func (s *subfile) newBlock(a dasd.Address, format *block.Format, size dasd.Size, role block.Role, id dasd.RecordID, rcc dasd.RCC) *buffer {
	b := s.newBuffer(a, size)
	b.Reset(format, role, id, rcc)
	return b
}

// newSubfile gives a subfile that has no blocks yet.
func (f *File) newSubfile(def *definition) *subfile {
	s := f.db.spares.subfiles.get()
	s.slot, s.def = f, def
	return s
}

// recycle gives back the subfiles and index slots that earlier calls are done with.
func (db *dbifb) recycle() {
	sp := db.spares
	for _, s := range db.left {
		for _, b := range s.buffers {
			sp.buffers(b.Size()).add(b, maxSpares)
		}
		s.reset()
		sp.subfiles.add(s, maxSpares)
	}
	for _, x := range db.indexSlots {
		sp.slots.add(x, maxSpares)
	}
	db.left, db.indexSlots = db.left[:0], db.indexSlots[:0]
}

// reset makes a subfile like a new one, but for the room in its lists.
func (s *subfile) reset() {
	blocks, nodes, sparse := emptied(s.blocks), emptied(s.nodes), emptied(s.sparse)
	buffers, dirty, obtained, scratch, sought := s.buffers[:0], s.dirty[:0], s.obtained[:0], s.scratch, s.sought
	*s = subfile{}
	s.blocks, s.nodes, s.sparse = blocks, nodes, sparse
	s.buffers, s.dirty, s.obtained, s.scratch, s.sought = buffers, dirty, obtained, scratch, sought
}

func emptied[V any](m map[dasd.Address]V) map[dasd.Address]V {
	if len(m) > maxRecycled {
		return nil
	}
	if len(m) > 0 {
		clear(m)
	}
	return m
}
