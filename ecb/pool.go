package ecb

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Errors of [ECB.Getfc] under [ErrorReturn].
var (
	ErrPoolEmpty = errors.New("the pool has no address available")
	ErrNoPool    = errors.New("the RIAT gives it no such pool")
)

// releasedID marks a record that was released under multiple release detection (DASD-36).
const releasedID dasd.RecordID = 0xFC38

const getfcFlags = WithBlock | ErrorReturn | NoRecycle

// Getfc takes an address from the pool that the RIAT gives a record ID, puts it
// and the ID in a level's FARW, and returns it. The program puts the ID in the
// record (DASD-26). It takes [WithBlock], [NoRecycle], [PoolChoice] and
// [ErrorReturn]; without the last, a failure is a system error (DASD-24).
func (e *ECB) Getfc(ref Ref, id dasd.RecordID, flags ...Flag) (dasd.Address, error) {
	e.enter("getfc")
	options := e.options(flags, getfcFlags|poolChoiceMask)
	pool := e.poolFor(id, int(options>>poolChoiceShift))
	if pool == 0 {
		e.checkPoolsActive()
		return 0, e.getfcFailed(options, badRecordID, fmt.Errorf("record ID %s: %w", e.machine.parts.Layout.IDName(id), ErrNoPool))
	}
	return e.getfc(ref, pool, id, options)
}

// GetfcFrom is [ECB.Getfc] from a pool that the caller names.
func (e *ECB) GetfcFrom(ref Ref, pool dasd.Pool, id dasd.RecordID, flags ...Flag) (dasd.Address, error) {
	e.enter("getfc")
	if pool < dasd.SST || pool > dasd.ST6 {
		e.fail(badParameter, "there is no pool %d", uint8(pool))
	}
	return e.getfc(ref, pool, id, e.options(flags, getfcFlags))
}

func (e *ECB) poolFor(id dasd.RecordID, choice int) dasd.Pool {
	if a := e.machine.parts.Layout.Attributes(id); a != nil && choice < len(a.Pools) {
		return a.Pools[choice]
	}
	return 0
}

func (e *ECB) checkPoolsActive() {
	if state := e.machine.parts.Cycle.State(); !state.PoolsActive() {
		e.fail(poolsInactive, "pools are not active in %v state; cycle to CRAS or above", state)
	}
}

func (e *ECB) getfc(ref Ref, pool dasd.Pool, id dasd.RecordID, options Flag) (dasd.Address, error) {
	m, s := e.machine, e.slot(ref)
	e.checkPoolsActive()
	if options.has(WithBlock) {
		e.emptySlot(ref, getccOccupied)
	}
	if !s.fits(m.parts.Layout.Pool(pool).Base) {
		e.fail(wideAddress, "pool %v has 8-byte addresses, which need a DECB, not %v", pool, ref)
	}
	a := m.parts.Pools.Get(pool, e.entry.ID, e.scopes.Active(), !options.has(NoRecycle))
	if a == 0 {
		return 0, e.getfcFailed(options, poolEmpty, fmt.Errorf("%v: %w", pool, ErrPoolEmpty))
	}
	e.noteAddress(a)
	if e.scopes.Active() {
		e.scopes.Got(a)
	}
	s.farw.Address, s.farw.ID = a, id
	e.unfiled = FARW{Address: a, ID: id}
	if options.has(WithBlock) {
		e.attachZeroed(s, pool.Size())
	}
	return a, nil
}

func (e *ECB) getfcFailed(options Flag, cause Cause, err error) error {
	if !options.has(ErrorReturn) {
		e.fail(cause, "%v", err)
	}
	return err
}

// Relfc releases the pool address in a level's FARW. A long-term address can be
// dispensed again only after a directory update (DASD-30). In a commit scope the
// release waits for the commit (TX-45).
func (e *ECB) Relfc(ref Ref) {
	e.enter("relfc")
	e.relfc(e.slot(ref))
}

// Rcrfc is tpf_rcrfc: [ECB.Relfc] that also releases the level's block (DASD-32).
func (e *ECB) Rcrfc(ref Ref) {
	e.enter("tpf_rcrfc")
	s := e.occupiedSlot(ref, releaseEmpty)
	e.relfc(s)
	s.release()
}

func (e *ECB) relfc(s *slot) {
	e.checkPoolsActive()
	a, section := e.target(s, 0)
	if section == nil || section.Pool == 0 {
		e.fail(releaseInvalid, "the FARW of %v names %s, which is not a pool record", s.ref, e.name(a))
	}
	if !e.machine.parts.Layout.DetectsRelease || e.markReleased(a, section, s.farw.ID) {
		e.scopes.Release(a)
	}
}

// markReleased is multiple release detection. It reports whether the release may go ahead.
func (e *ECB) markReleased(a dasd.Address, section *layout.Section, named dasd.RecordID) bool {
	m, record := e.machine, make(Block, section.Size)
	if image, buffered := e.scopes.Find(a); buffered {
		copy(record, image)
	} else {
		m.parts.Disk.Peek(a, record)
	}
	// The mark outlasts the release, so it says nothing once another ID has the address.
	if record.ID() == releasedID && (named == 0 || e.detectsRelease(named)) {
		e.warn(doubleRelease, "%s was already released; it is left as it is", e.name(a))
		return false
	}
	if e.detectsRelease(named) || e.detectsRelease(record.ID()) {
		record.SetID(releasedID)
		e.stamp(record)
		e.write(disk.Request{Address: a, ECB: e.entry.ID}, record)
	}
	return true
}

func (e *ECB) detectsRelease(id dasd.RecordID) bool {
	attributes := e.machine.parts.Layout.Attributes(id)
	return attributes != nil && attributes.DetectRelease
}

// Rlcha releases the pool records chained forward from a header, in another ECB.
// That one takes a system error at an invalid address, or at a record whose ID or
// RCC is not the header's. In a commit scope it starts at the commit (DASD-38 to DASD-41). It takes [Header8].
func (e *ECB) Rlcha(header Block, flags ...Flag) {
	e.enter("rlcha")
	e.checkPoolsActive()
	format := dasd.Header4
	if e.options(flags, Header8).has(Header8) {
		format = dasd.Header8
	}
	if len(header) < format.Len() {
		e.fail(badParameter, "rlcha needs a header of %d bytes, but was given %d", format.Len(), len(header))
	}
	first := FARW{Address: header.Forward(format), ID: header.ID(), RCC: header.RCC()}
	if first.Address == 0 {
		return
	}
	e.scopes.AtCommit(func() {
		r := e.newRequest("RLCH", func(e *ECB) error { return e.releaseChain(first, format) }, nil, nil)
		e.istream().Send(e.istream(), cpu.Ready, r)
	})
}

func (e *ECB) releaseChain(next FARW, format dasd.Header) error {
	d, err := e.CreateDECB("")
	for err == nil && next.Address != 0 && e.State().PoolsActive() {
		e.checkLink(next.Address)
		var record Block
		record, err = e.FindRecord(d, FARW{Address: next.Address})
		if err != nil {
			break // the find has taken the system error (DASD-58)
		}
		ids := e.machine.parts.Layout
		switch {
		case record.ID() != next.ID:
			e.fail(chainRecordID, "rlcha came to %s, which has record ID %s, not %s; it and the rest of the chain stay in use",
				e.name(next.Address), ids.IDName(record.ID()), ids.IDName(next.ID))
		case record.RCC() != next.RCC:
			e.fail(chainRCC, "rlcha came to %s, which has RCC %d, not %d; it and the rest of the chain stay in use",
				e.name(next.Address), record.RCC(), next.RCC)
		}
		next.Address = record.Forward(format)
		e.Rcrfc(d)
	}
	return err
}

// checkLink checks that a chain leads to a pool record that is in use (DASD-39).
func (e *ECB) checkLink(a dasd.Address) {
	m := &e.machine.parts
	section := m.Layout.Section(a)
	if section == nil || section.Pool == 0 {
		e.fail(chainInvalid, "rlcha came to %s, which is not a pool record", e.name(a))
	}
	m.Kernel.Touch(kernel.PoolResource, uint64(section.Pool), false)
	if !m.Pools.InUse(a) {
		e.fail(chainReleased, "rlcha came to %s, which is not in use; the chain loops, or was already released", e.name(a))
	}
}
