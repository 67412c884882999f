package tpfdf

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/freelist"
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

// spares is the memory that the ECBs of one system have given back.
type spares struct {
	small, large, fourK freelist.List[*buffer]
	subfiles            freelist.List[*subfile]
	slots               freelist.List[*File]
	workspaces          freelist.List[*workspace]
}

func (sp *spares) buffers(size dasd.Size) *freelist.List[*buffer] {
	switch size {
	case dasd.L1:
		return &sp.small
	case dasd.L2:
		return &sp.large
	}
	return &sp.fourK
}

// newBuffer returns a buffer for a record, whose block has any contents.
func (s *subfile) newBuffer(a dasd.Address, size dasd.Size) *buffer {
	b := freelist.TakeOrNew(s.slot.db.spares.buffers(size))
	b.address, b.dirty, b.early, b.unused = a, false, false, false
	if b.Bytes() == nil {
		b.SetBytes(make([]byte, size))
	}
	s.buffers.PutUpTo(b, maxRecycled)
	return b
}

// newBlock returns a buffer with an empty block.
func (s *subfile) newBlock(a dasd.Address, format *block.Format, size dasd.Size, role block.Role, id dasd.RecordID, rcc dasd.RCC) *buffer {
	b := s.newBuffer(a, size)
	b.Reset(format, role, id, rcc)
	return b
}

// newSubfile returns a subfile that has no blocks yet.
func (f *File) newSubfile(def *definition) *subfile {
	s := freelist.TakeOrNew(&f.db.spares.subfiles)
	s.slot, s.def = f, def
	return s
}

// recycle gives back the subfiles and index slots that earlier calls are done with.
func (db *dbifb) recycle() {
	sp := db.spares
	for _, s := range db.left {
		for _, b := range s.buffers {
			sp.buffers(b.Size()).PutUpTo(b, maxSpares)
		}
		s.reset()
		sp.subfiles.PutUpTo(s, maxSpares)
	}
	for _, x := range db.indexSlots {
		sp.slots.PutUpTo(x, maxSpares)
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
