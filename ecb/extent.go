package ecb

import (
	"iter"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
)

// An Extent is a general data set that an access method manages for itself.
// It needs no declaration, its blocks have any size, and a block that was never
// filed reads as zeros. Like every general data set it is outside commit scopes.
//
// There are 2^20 extents of 2^36 blocks. Package vsam has its catalog in extent 0, and
// takes four for each data set from 4 up, so use high numbers. It refuses to take one
// that has blocks. Exports have the blocks of all that it does not use.
type Extent uint32

func (e *ECB) extentAddress(x Extent, block uint64) dasd.Address {
	if x >= layout.MaxExtents || block >= layout.MaxExtentBlocks {
		e.fail(badParameter, "there is no block %d of extent %d", block, x)
	}
	a := layout.ExtentAddress(uint32(x), block)
	e.noteAddress(a)
	return a
}

// NameExtent sets what reports, traces and dumps call the blocks of an extent.
// It takes no time.
func (e Internals) NameExtent(x Extent, name func(block uint64) string) {
	e.machine.parts.Layout.NameExtent(uint32(x), name)
}

// extentWaiter returns the slot for I/O and holds on extents, which have no level.
func (e *ECB) extentWaiter() *slot {
	if e.extents == nil {
		e.extents = newSlot(e, nil)
	}
	return e.extents
}

// FindBlock reads a block of an extent, and waits for all the ECB's I/O.
func (e Internals) FindBlock(x Extent, block uint64, into []byte) error {
	_, err := e.RefindBlock(x, block, nil, into)
	return err
}

// RefindBlock is [Internals.FindBlock] for a caller that may have seen the block earlier. If
// it is still the same, the read takes its time but copies nothing.
func (e Internals) RefindBlock(x Extent, block uint64, earlier *disk.CachedImage, into []byte) (same bool, err error) {
	e.enter("finwc")
	a, records := e.extentAddress(x, block), e.machine.parts.Disk
	if same = earlier != nil && records.IsCurrent(a, earlier); same {
		into = earlier.Image
	}
	e.noteExtentIO(a, records.Read(disk.Request{Address: a, ECB: e.entry.ID, Done: e.extentWaiter(), Filled: same}, into))
	return same, e.awaitIO()
}

// FileBlock writes a copy of data to a block of an extent. Finds see it at once,
// and the next wait lasts until it has landed.
func (e Internals) FileBlock(x Extent, block uint64, data []byte) {
	e.enter("filnc")
	a := e.extentAddress(x, block)
	e.announceRecord(event.File, a, 0)
	e.noteExtentIO(a, e.machine.parts.Disk.Write(disk.Request{Address: a, ECB: e.entry.ID, Done: e.extentWaiter()}, data))
}

func (e *ECB) noteExtentIO(a dasd.Address, result disk.Result) {
	switch result {
	case disk.Started:
		e.expectIO()
	case disk.Failed:
		e.extentStatus |= ErrHardware
		e.warnHardware(a)
	case disk.Finished:
	}
}

// HoldBlock holds a block of an extent without reading it. If it must queue, it
// waits for all the ECB's I/O, and may end with [ErrDeadlock].
func (e Internals) HoldBlock(x Extent, block uint64) error {
	e.enter("hold")
	a := e.extentAddress(x, block)
	e.checkNotHeld(a)
	earlier := e.extentStatus // which is for the next wait to report
	err := e.holdUnread(e.extentWaiter(), a)
	e.extentStatus = earlier
	return err
}

// UnholdBlock frees a block that [Internals.HoldBlock] held.
func (e Internals) UnholdBlock(x Extent, block uint64) {
	e.enter("unfrc")
	a := e.extentAddress(x, block)
	e.checkHeld(a, notHeld)
	e.unhold(a)
}

// EraseExtent makes every block of an extent zeros, durably and at once.
func (e Internals) EraseExtent(x Extent) {
	e.enter("erase")
	e.machine.parts.Disk.Erase(e.extentAddress(x, 0), layout.ExtentAddress(uint32(x), layout.MaxExtentBlocks-1))
}

// FiledBlocks yields the numbers and contents of the blocks that have been filed in an
// extent, from some block on. It takes no time. Contents lack their trailing zeros, and are
// valid until the next.
func (e Internals) FiledBlocks(x Extent, from uint64) iter.Seq2[uint64, []byte] {
	return func(yield func(uint64, []byte) bool) {
		start, last := layout.ExtentAddress(uint32(x), 0), layout.ExtentAddress(uint32(x), layout.MaxExtentBlocks-1)
		e.machine.parts.Disk.Scan(start+dasd.Address(from), last, func(a dasd.Address, r store.Record) bool {
			return yield(uint64(a-start), store.Trim(r.Data))
		})
	}
}
