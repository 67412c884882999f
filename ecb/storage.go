package ecb

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/freelist"
)

// What things other than blocks count towards an ECB's storage, in bytes.
const (
	decbCost     = 256
	detachedCost = 64
)

var blockSizes = [...]dasd.Size{dasd.L0, dasd.L1, dasd.L2, dasd.L4}

// Getcc attaches to an empty level the smallest block of at least a size, and
// returns it. The block is zeroed (ECB-27, ECB-28).
func (e *ECB) Getcc(ref Ref, size dasd.Size) Block {
	e.enter("getcc")
	const l0Type = 128 // what programs ask for, though one byte is not theirs
	if size == l0Type {
		size = dasd.L0
	}
	if size <= 0 || size > dasd.L4 {
		e.fail(badSize, "no block has %d bytes; the largest has %d", size, dasd.L4)
	}
	return e.attachZeroed(e.emptySlot(ref, getccOccupied), blockSizes[sizeClass(size)])
}

// GetccID is [ECB.Getcc] with the size of a record ID's pool or fixed type.
func (e *ECB) GetccID(ref Ref, id dasd.RecordID) Block {
	e.checkRunning()
	if pool := e.poolFor(id, 0); pool != 0 {
		return e.Getcc(ref, pool.Size())
	}
	for _, s := range e.machine.parts.Layout.Fixed {
		if s.ID == id {
			return e.Getcc(ref, s.Size)
		}
	}
	e.enter("getcc")
	e.fail(badRecordID, "record ID %s has no pool and no fixed type", e.machine.parts.Layout.IDName(id))
	return nil
}

// Relcc releases the block on a level (ECB-31).
func (e *ECB) Relcc(ref Ref) {
	e.enter("relcc")
	e.occupiedSlot(ref, releaseEmpty).release()
}

// Crusa releases the blocks on those of some levels that have one (ECB-32).
func (e *ECB) Crusa(refs ...Ref) {
	e.enter("crusa")
	for _, ref := range refs {
		e.idleSlot(ref).release()
	}
}

func (e *ECB) charge(bytes int) {
	e.storage += bytes
	if e.storage > e.machine.parts.ECBStorage {
		e.fail(outOfStorage, "the ECB has more than its %d bytes of storage; release blocks, or raise ecb_storage", e.machine.parts.ECBStorage)
	}
}

func (e *ECB) attachZeroed(s *slot, size dasd.Size) Block {
	e.attach(s, size)
	clear(s.block)
	return s.block
}

// attach puts a block with any contents on a slot.
func (e *ECB) attach(s *slot, size dasd.Size) {
	e.charge(int(size))
	s.block = e.machine.blocks.get(size)
}

// A retiredBlock is one that the program should no longer use. No other ECB
// gets it while this one lives, so a stale slice can harm nobody.
type retiredBlock struct {
	block Block
	was   *retirement // under strict checking
}

type retirement struct {
	image []byte
	ref   Ref
	call  string
}

const maxRetired = 16

func (s *slot) release() {
	if s.block == nil {
		return
	}
	e := s.ecb
	if len(e.retired) == maxRetired {
		e.retired = slices.Delete(e.retired, 0, 1)
	}
	e.retired = append(e.retired, retiredBlock{block: s.block})
	if e.machine.parts.Strict {
		e.retired[len(e.retired)-1].was = &retirement{bytes.Clone(s.block), s.ref, e.entry.Call}
	}
	s.drop()
}

func (e *ECB) checkRetired() {
	for _, r := range e.retired {
		if !bytes.Equal(r.block, r.was.image) {
			e.fail(releasedBlock, "the program wrote to the block that %s had taken from %v", r.was.call, r.was.ref)
		}
	}
}

// freeStorage empties every level and DECB at exit (ECB-66, ECB-67).
func (e *ECB) freeStorage() {
	blocks := &e.machine.blocks
	for _, s := range e.levels {
		if s != nil {
			blocks.put(s.block)
			s.contents, s.detached, s.busy = contents{}, nil, false
		}
	}
	for _, d := range e.decbs {
		blocks.put(d.slot.block)
		d.retire()
	}
	for _, r := range e.retired {
		blocks.put(r.block)
	}
	e.retired, e.unwaited, e.decbs = e.retired[:0], e.unwaited[:0], e.decbs[:0]
	clear(e.attachments)
	e.attachments = e.attachments[:0]
}

// A blockPool keeps the blocks of ECBs that have ended.
type blockPool struct {
	free [len(blockSizes)]freelist.List[Block]
	off  bool // under strict checking, no block is used twice
}

// sizeClass returns the index in blockSizes of the smallest block of at least a size, or else
// of the largest.
func sizeClass(size dasd.Size) (class int) {
	for class < len(blockSizes)-1 && blockSizes[class] < size {
		class++
	}
	return class
}

func (p *blockPool) get(size dasd.Size) Block {
	if b, ok := p.free[sizeClass(size)].Take(); ok {
		return b
	}
	return make(Block, size)
}

func (p *blockPool) put(b Block) {
	if b == nil || p.off {
		return
	}
	// The bound matters to ECBs that were passed blocks, or that outlive many.
	const most = 1 << 16
	p.free[sizeClass(dasd.Size(len(b)))].PutUpTo(b, most)
}
