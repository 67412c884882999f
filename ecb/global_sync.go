package ecb

import (
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// GlobLock holds the file copy of a synchronizable format-1 record, or of a
// field's record, and reloads the memory copy from it. It waits as [ECB.Waitc]
// does, and sets no key: call [ECB.Glmod] afterwards (KP-59 to KP-63). Its only
// error is [ErrDeadlock], and then the ECB does not have the lock.
func (e *ECB) GlobLock(tag string) error {
	e.enter("glob_lock")
	g := e.globals()
	return g.lock(g.tag(tag).Record)
}

// GlobSync restores protection, files a record that the ECB has locked, in any
// state, and unlocks it (KP-64, KP-65).
func (e *ECB) GlobSync(tag string) {
	e.enter("glob_sync")
	g := e.globals()
	r := g.tag(tag).Record
	g.checkLocked(r)
	g.Key = global.WorkingStorage
	_ = e.awaitIO() // KP-63; how the ECB's own I/O ended is in its detail bytes
	g.synchronize(r)
}

// GlobUnlock gives up the lock, and files nothing (KP-66).
func (e *ECB) GlobUnlock(tag string) {
	e.enter("glob_unlock")
	g := e.globals()
	g.unlock(g.tag(tag).Record)
}

func (g *globalAccess) lock(r *global.Record) error {
	e := g.ecb
	g.checkSynchronizable(r)
	g.checkUnlocked(r)
	e.giveUpControl()
	_ = e.awaitIO() // KP-63; how the ECB's own I/O ended is in its detail bytes
	if err := g.hold(r); err != nil {
		return err
	}
	read := &globalIO{ecb: e, left: 1}
	e.machine.parts.Disk.TimeRead(disk.Request{Address: r.Address, ECB: e.entry.ID, Done: read})
	read.await()
	g.Reload(r)
	return nil
}

// hold takes the hold on a record's file copy, so that the hold table shows the
// lock and the deadlock detector sees it. Commit scopes do not.
func (g *globalAccess) hold(r *global.Record) error {
	return g.ecb.holdUnread(newSlot(g.ecb, nil), r.Address)
}

func (g *globalAccess) release(r *global.Record) { g.ecb.unhold(r.Address) }

func (g *globalAccess) synchronize(r *global.Record) {
	g.file(r)
	g.release(r)
}

func (g *globalAccess) unlock(r *global.Record) {
	g.checkLocked(r)
	g.release(r)
}

func (g *globalAccess) checkSynchronizable(r *global.Record) {
	if !r.Synchronizable {
		g.ecb.fail(notSynchronized, "%s is not declared with synchronizable = true", r.Name)
	}
}

func (g *globalAccess) checkLocked(r *global.Record) {
	g.checkSynchronizable(r)
	if !g.ecb.Holds(r.Address) {
		g.ecb.fail(globalNotLocked, "this ECB has not locked %s; call glob_lock first", r.Name)
	}
}

func (g *globalAccess) checkUnlocked(r *global.Record) {
	if g.ecb.Holds(r.Address) {
		g.ecb.fail(globalLocked, "this ECB has already locked %s, and locks do not nest", r.Name)
	}
}
