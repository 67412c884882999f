package ecb_test

import (
	"errors"
	"testing"

	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

func TestExtentsAreOutsideScopes(t *testing.T) {
	system := boot(t, sim.Config{})
	read := func(e *ecb.ECB, x ecb.Extent) string {
		block := make([]byte, 5)
		mustOK(ecb.Internal(e).FindBlock(x, 9, block))
		return string(block)
	}
	run(t, system, func(e *ecb.ECB) {
		mustOK(errors.Join(e.TxBegin(), ecb.Internal(e).HoldBlock(1, 9)))
		ecb.Internal(e).FileBlock(1, 9, []byte("kept"))
		ecb.Internal(e).FileBlock(2, 9, []byte("gone"))
		ecb.Internal(e).EraseExtent(2) // while its write is in flight
		mustOK(errors.Join(e.Waitc(), e.TxRollback()))
		ecb.Internal(e).UnholdBlock(1, 9)
	})
	check(t, system.IPL())
	run(t, system, func(e *ecb.ECB) {
		equal(t, "filed", read(e, 1), "kept\x00")
		equal(t, "erased", read(e, 2), "\x00\x00\x00\x00\x00")
	})
}

func TestExtentHoldsCanDeadlock(t *testing.T) {
	system := boot(t, sim.Config{})
	cross := func(own uint64) ecb.Program {
		return func(e *ecb.ECB) error {
			mustOK(ecb.Internal(e).HoldBlock(1, own))
			defer ecb.Internal(e).UnholdBlock(1, own)
			e.Dlayc()
			err := ecb.Internal(e).HoldBlock(1, 1-own)
			if err == nil {
				ecb.Internal(e).UnholdBlock(1, 1-own)
			}
			return err
		}
	}
	first := system.Start("FIRST", cross(0))
	equal(t, "deadlocked", errors.Is(system.Do(cross(1)), ecb.ErrDeadlock), true)
	equal(t, "the other ended well", first.Done && first.Err == nil, true)
}

func TestRefindBlockCopiesOnlyWhatHasChanged(t *testing.T) {
	system := boot(t, sim.Config{})
	run(t, system, func(e *ecb.ECB) {
		seen := &disk.CachedImage{Image: []byte("old\x00")}
		refind := func() string {
			into, reads := []byte("same"), system.Counters().Reads
			same, err := ecb.Internal(e).RefindBlock(1, 9, seen, into)
			mustOK(err)
			equal(t, "reported as the same", same, string(into) == "same")
			equal(t, "reads of a module", system.Counters().Reads-reads, 1)
			return string(into)
		}
		ecb.Internal(e).FileBlock(1, 9, []byte("old"))
		equal(t, "at first", refind(), "same")
		equal(t, "with no file since", refind(), "same")
		ecb.Internal(e).FileBlock(1, 8, []byte("next"))
		equal(t, "after a file of its neighbour", refind(), "same")
		ecb.Internal(e).FileBlock(1, 9, []byte("new"))
		equal(t, "after a file", refind(), "new\x00")
		ecb.Internal(e).FileBlock(1, 9, []byte("old"))
		equal(t, "once it is put back", refind(), "same")
		ecb.Internal(e).EraseExtent(1)
		equal(t, "after an erasure", refind(), "\x00\x00\x00\x00")
	})
}
