package tpfdf

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// A buffer is a block in the ECB's memory. There is at most one for an address
// in a subfile, so code that lets the cursor move keeps addresses, not buffers.
type buffer struct {
	block.Block
	address dasd.Address
	dirty   bool
	early   bool // it must land before the blocks that point at it
	unused  bool // it is a prime block that has never been filed
}

// A subfile is the chain that a slot is working on, and what the slot has of it
// in memory.
type subfile struct {
	slot  *File
	def   *definition
	prime *buffer
	// blocks has the other data blocks: in detac mode all that were read, and
	// otherwise, between calls, only the cursor's.
	blocks map[dasd.Address]*buffer
	nodes  map[dasd.Address]*buffer
	cursor
	buffers freelist.List[*buffer] // that it has had, to recycle

	held     bool // the slot holds the prime block, and must unhold it
	borrowed bool // the ECB holds it by other means, on the slot's behalf
	private  bool // the slot made it, so it may change it with no hold
	stale    bool // the blocks in memory must be read again before use
	wasRead  bool // a read has ended in it, so the cursor's gap is one that the program chose

	dirty    []*buffer
	obtained []dasd.Address // taken from pool since the last write
	freed    []dasd.Address // to release after the next write
	spare    []dasd.Address // to use for overflow before asking the pool

	// The sequence counter advances in memory. It goes to DASD with the first
	// write, and again at a checkpoint or close.
	advanced, sequenceFiled bool
	awaited                 bool // the write in progress must land before the call goes on

	shrunk bool                  // an LREC was deleted
	sparse map[dasd.Address]bool // the blocks seen that are below the packing threshold

	via      access // the index argument that led to it, if one did
	unlanded bool   // the slot made it, and has not yet waited for it to land
	isCopy   bool
	copiedAt Seq // the original's sequence counter
}

// open reads the prime block that a reference names.
func (f *File) open(def *definition, ref reference, hold bool) (*subfile, error) {
	s := f.newSubfile(def)
	s.held, s.private = hold, def.Kind != realFile
	if hold && f.isIndexSlot && f.db.e.Holds(ref.address) {
		s.held, s.borrowed = false, true
		f.db.flushAt(ref.address)
	}
	b, err := s.find(ref.address, s.held)
	if err != nil {
		return nil, err
	}
	s.prime, err = s.decodePrime(ref, b)
	if err != nil {
		if s.held {
			f.db.unhold(ref.address)
		}
		return nil, err
	}
	s.rewind()
	return s, nil
}

// nowhere stands for the address of a T file's LREC, which is never filed.
const nowhere = ^dasd.Address(0)

// create starts an empty subfile in a new pool block, which is not yet filed.
func (f *File) create(def *definition, pool dasd.Pool) (*subfile, error) {
	s := f.newSubfile(def)
	s.private, s.held, s.unlanded = true, f.mode&Hold != 0, true
	address := nowhere
	if def.Kind != temporaryFile {
		address = s.obtain(pool, def.id)
	}
	if s.held {
		if _, err := s.find(address, true); err != nil {
			f.db.release(address)
			return nil, err
		}
	}
	// The ECB's number keeps an old reference from fitting an address that is reused.
	s.prime = s.emptyPrime(address, pool.Size(), rccFrom(uint64(address)+f.db.e.ID()))
	s.markDirty(s.prime)
	s.rewind()
	return s, nil
}

func (s *subfile) emptyPrime(a dasd.Address, size dasd.Size, rcc dasd.RCC) *buffer {
	b := s.newBlock(a, &s.def.format, size, block.Prime, s.def.id, cmp.Or(rcc, rccFrom(uint64(a))))
	b.unused = true
	return b
}

// rccFrom returns an RCC that is never 0, which would check nothing.
func rccFrom(n uint64) dasd.RCC { return dasd.RCC(1 + n%255) }

func (s *subfile) decodePrime(ref reference, b *buffer) (*buffer, error) {
	record := b.Bytes()
	format, id := &s.def.format, record.ID()
	at := s.slot.db.catalog.locate(ref.address)
	_, ours := s.def.ordinalAt(at)
	switch {
	case format.Capacity(at.Size, block.Prime) < 0:
		return nil, fmt.Errorf("%w: %v is too small for a prime block of %s", ErrFace, at, s.def.Name)
	case format.Unused(record) && (id == s.def.id || ours && id == at.ID):
		return s.emptyPrime(ref.address, at.Size, record.RCC()), nil
	case id == s.def.id && format.RoleOf(record) != block.Prime:
		return nil, fmt.Errorf("%w: %v is %v", ErrNoSubfile, at, format.RoleOf(record))
	}
	return s.decode(ref, b, block.Prime)
}

// decode checks that a record is a sound block of this subfile.
func (s *subfile) decode(ref reference, b *buffer, role block.Role) (*buffer, error) {
	format, id, corrupt := &s.def.format, s.def.id, ErrCorrupt
	if role == block.Node {
		format, id, corrupt = &s.def.tree.format, s.def.tree.file.id, ErrBTree
	}
	db := s.slot.db
	if err := db.checkHeader(ref, id, b.Bytes()); err != nil {
		return nil, err
	}
	err := b.Decode(format)
	if err == nil && b.Role() != role {
		err = fmt.Errorf("it is %v, not %v", b.Role(), role)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: block %s: %w", corrupt, db.name(ref.address), err)
	}
	return b, nil
}

// read finds an overflow block or a node on DASD.
func (s *subfile) read(a dasd.Address, role block.Role) (*buffer, error) {
	b, err := s.find(a, false)
	if errors.Is(err, ErrFace) {
		return nil, fmt.Errorf("%w: %s points at %v, which is no file address", ErrCorrupt, s.name(), a)
	} else if err != nil {
		return nil, err
	}
	return s.decode(reference{a, s.prime.RCC()}, b, role)
}

// getUncached returns a data block without keeping it in memory.
func (s *subfile) getUncached(a dasd.Address) (*buffer, error) {
	if a == s.prime.address {
		return s.prime, nil
	}
	if b := s.blocks[a]; b != nil {
		return b, nil
	}
	return s.read(a, block.Overflow)
}

// get returns a data block, and keeps it in memory until the next writeAndEvict.
func (s *subfile) get(a dasd.Address) (*buffer, error) {
	b, err := s.getUncached(a)
	if err == nil && b != s.prime {
		cacheBlock(&s.blocks, b)
		s.noteIfSparse(b)
	}
	return b, err
}

func cacheBlock(cache *map[dasd.Address]*buffer, b *buffer) {
	if *cache == nil {
		*cache = map[dasd.Address]*buffer{}
	}
	(*cache)[b.address] = b
}

// noteIfSparse notes whether a data block is below the packing threshold.
func (s *subfile) noteIfSparse(b *buffer) {
	switch {
	case s.def.tree != nil || !s.mayChange():
	case !b.Below(s.def.PackThreshold):
		delete(s.sparse, b.address)
	case s.sparse == nil:
		s.sparse = map[dasd.Address]bool{b.address: true}
	default:
		s.sparse[b.address] = true
	}
}

func (s *subfile) name() string { return "the subfile at " + s.slot.db.name(s.prime.address) }

func (s *subfile) empty() bool { return s.prime.Len() == 0 && s.prime.Forward() == 0 }

// obtain takes a pool address. An empty pool is a system error.
func (s *subfile) obtain(pool dasd.Pool, id dasd.RecordID) dasd.Address {
	db := s.slot.db
	a, _ := db.e.GetfcFrom(db.decb(0, 0, 0), pool, id)
	s.obtained = append(s.obtained, a)
	return a
}

// newOverflow returns an empty overflow block that is on no chain yet.
func (s *subfile) newOverflow() *buffer {
	b := s.newBlock(0, &s.def.format, s.def.OverflowSize, block.Overflow, s.def.id, s.prime.RCC())
	b.early = true
	if len(s.spare) > 0 {
		b.address, s.spare = s.spare[0], s.spare[1:]
	} else {
		b.address = s.obtain(s.def.OverflowPool, s.def.id)
	}
	cacheBlock(&s.blocks, b)
	s.markChanged(b)
	return b
}

// forget drops a block from memory, written or not.
func (s *subfile) forget(a dasd.Address) {
	for _, cache := range []map[dasd.Address]*buffer{s.blocks, s.nodes} {
		if b := cache[a]; b != nil {
			b.dirty = false
			delete(cache, a)
		}
	}
	delete(s.sparse, a)
	delete(s.seen, a)
}

// free releases a block once nothing on DASD points at it.
func (s *subfile) free(a dasd.Address) {
	s.forget(a)
	s.freed = append(s.freed, a)
}

// markChanged notes that a block is being changed.
func (s *subfile) markChanged(b *buffer) {
	s.slot.db.changing = true
	s.markDirty(b)
}

// markDirty notes that a block is to be written.
func (s *subfile) markDirty(b *buffer) {
	db := s.slot.db
	if s.def.Trailer {
		b.Stamp(db.e.Encode(db.call), db.e.Now())
	}
	if !b.dirty {
		b.dirty = true
		s.dirty = append(s.dirty, b)
	}
}

// advanceSequence counts a change to the subfile (DF-9).
func (s *subfile) advanceSequence() {
	s.prime.SetSequence(s.prime.Sequence() + 1)
	s.advanced = true
	s.slot.epoch++
}

// mayChange reports whether the slot has the right to change the subfile.
func (s *subfile) mayChange() bool {
	return s.held || s.private || s.def.UpdateUnheld || s.borrowed
}

func (s *subfile) checkHeld() {
	if f := s.slot; !s.mayChange() {
		f.db.e.Fail(DumpNotHeld, "%s would change %s, which %s does not hold; open it with hold", f.db.call, s.name(), f.name)
	}
}
