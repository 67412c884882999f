package ecb

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
)

// A Level is one of an ECB's 16 data levels (ECB-4).
type Level uint8

// The data levels.
const (
	D0 Level = iota
	D1
	D2
	D3
	D4
	D5
	D6
	D7
	D8
	D9
	DA
	DB
	DC
	DD
	DE
	DF

	levelCount = 16
)

func (l Level) String() string { return fmt.Sprintf("D%X", uint8(l)) }

// A Ref is a [Level] or a *[DECB].
type Ref interface {
	fmt.Stringer
	slotIn(*ECB) *slot
}

// A FARW is a file address reference word: the record that a level's next find
// or file is for (ECB-6).
type FARW struct {
	Address dasd.Address
	ID      dasd.RecordID
	RCC     dasd.RCC
	// Extension says which general data set the address is in. Gdsnc and Gdsrc set it.
	Extension uint16
}

// A slot is the state of a level or a DECB.
type slot struct {
	ecb     *ECB
	ref     Ref
	request hold.Request

	contents
	detached []contents

	// While busy, the slot has I/O that still needs a waitc.
	busy    bool
	asked   FARW
	address dasd.Address // as the disk knows it
	copy    disk.Copy
	holding bool
}

// contents is what flipc exchanges and detac parks.
type contents struct {
	farw   FARW
	block  Block
	detail IOStatus
}

func newSlot(e *ECB, ref Ref) *slot {
	s := &slot{ecb: e, ref: ref}
	s.request.Waiter = s
	return s
}

func (l Level) slotIn(e *ECB) *slot {
	if l >= levelCount {
		e.fail(badLevel, "there is no level %d; the levels are D0 to DF", uint8(l))
	}
	if e.levels[l] == nil {
		e.levels[l] = newSlot(e, l)
	}
	return e.levels[l]
}

func (e *ECB) slot(ref Ref) *slot {
	if l, isLevel := ref.(Level); isLevel && l < levelCount && e.levels[l] != nil {
		return e.levels[l]
	}
	if ref == nil {
		e.fail(badLevel, "nil is not a level or a DECB")
	}
	return ref.slotIn(e)
}

// idleSlot returns a slot that has no I/O to wait for.
func (e *ECB) idleSlot(ref Ref) *slot {
	s := e.slot(ref)
	if s.busy {
		e.fail(ioPending, "%v has I/O that still needs a waitc", ref)
	}
	return s
}

func (e *ECB) emptySlot(ref Ref, cause Cause) *slot {
	s := e.slot(ref)
	if s.block != nil {
		e.fail(cause, "%s needs %v to be empty, but it has a block", e.entry.Call, ref)
	} else if s.busy {
		e.fail(cause, "%s needs %v to be empty, but it has a find that still needs a waitc", e.entry.Call, ref)
	}
	return s
}

func (e *ECB) occupiedSlot(ref Ref, cause Cause) *slot {
	s := e.idleSlot(ref)
	if s.block == nil {
		e.fail(cause, "%s needs a block on %v, but there is none", e.entry.Call, ref)
	}
	return s
}

// Block returns the block on a level, or nil if there is none. It is a system
// error while the level's I/O needs a waitc (DASD-51, DASD-71).
func (e *ECB) Block(ref Ref) Block {
	e.checkRunning()
	return e.idleSlot(ref).block
}

// FARW returns a level's FARW.
func (e *ECB) FARW(ref Ref) FARW {
	e.checkRunning()
	return e.slot(ref).farw
}

// SetFARW fills a level's FARW. An 8-byte address needs a DECB (DASD-9).
func (e *ECB) SetFARW(ref Ref, farw FARW) {
	e.checkRunning()
	s := e.slot(ref)
	if !s.fits(farw.Address) {
		e.fail(wideAddress, "file address %v has 8 bytes and needs a DECB, not %v", farw.Address, ref)
	}
	s.farw = farw
}

func (s *slot) fits(a dasd.Address) bool {
	_, isLevel := s.ref.(Level)
	return !isLevel || !a.Wide()
}

// Levtest returns the size of the block on a level, or 0 if there is none (ECB-33).
func (e *ECB) Levtest(ref Ref) dasd.Size {
	e.enter("levtest")
	return dasd.Size(len(e.slot(ref).block))
}

// Flipc exchanges two levels: their blocks, FARWs and detail bytes (ECB-34).
func (e *ECB) Flipc(a, b Level) {
	e.enter("flipc")
	first, second := e.idleSlot(a), e.idleSlot(b)
	first.contents, second.contents = second.contents, first.contents
}

// Detac parks a level's block and FARW on the level's own stack, and leaves
// the level empty (ECB-36). It takes [NoCheck].
func (e *ECB) Detac(ref Ref, flags ...Flag) {
	e.enter("detac")
	s := e.idleSlot(ref)
	if !e.options(flags, NoCheck).has(NoCheck) {
		e.occupiedSlot(ref, detachEmpty)
	}
	e.charge(detachedCost)
	s.detached = append(s.detached, s.contents)
	s.block = nil
}

// Attac restores what was last detached from a level, and returns the block (ECB-37).
func (e *ECB) Attac(ref Ref) Block {
	e.enter("attac")
	s := e.emptySlot(ref, attachOccupied)
	return s.reattach(len(s.detached) - 1)
}

// AttacID restores the detached block whose FARW was what the level's is now (ECB-40).
func (e *ECB) AttacID(ref Ref) Block {
	e.enter("attac_id")
	s := e.emptySlot(ref, attachOccupied)
	i := len(s.detached) - 1
	for i >= 0 && s.detached[i].farw != s.farw {
		i--
	}
	return s.reattach(i)
}

func (s *slot) reattach(i int) Block {
	if i < 0 {
		s.ecb.fail(notDetached, "no such block is detached from %v", s.ref)
	}
	s.farw, s.block = s.detached[i].farw, s.detached[i].block
	s.detached = slices.Delete(s.detached, i, i+1)
	s.ecb.storage -= detachedCost
	return s.block
}
