package scope

import (
	"errors"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/hold"
)

func TestWaiterSeesTheWholeCommit(t *testing.T) {
	r := newRig(t, 1, 4)
	c, waiter := r.begin(), r.client()
	c.hold(0)
	c.file(0, "new")
	c.unhold(0)
	c.file(1, "new")
	c.get(dasd.SLT)
	waiter.granted = func() {
		r.wantAccounts("new", "new") // TX-34
		r.wantInUse("SLT 0")
	}
	if waiter.hold(0) {
		t.Fatal("a record unheld in a scope was free to another") // TX-32
	}
	c.commit()
	waiter.wantLevels(hold.ECBLevel) // TX-33
}

func TestHoldsAtTheEndOfAScope(t *testing.T) {
	// Account 0 is held before the scope and unheld in it, 1 is held and unheld in it, and 2 is only held.
	start := func(depth int) *client {
		c := newRig(t, 1, 4).client()
		c.hold(0)
		for range depth {
			c.rig.must(c.Begin())
		}
		c.unhold(0)
		c.hold(1)
		c.unhold(1)
		c.hold(2)
		c.wantLevels(hold.CommitLevel, hold.CommitLevel, hold.ECBLevel) // TX-26
		return c
	}
	c := start(2)
	c.commit()
	c.wantLevels(hold.CommitLevel, hold.CommitLevel, hold.ECBLevel) // TX-35
	c.commit()
	c.wantLevels(hold.NotHeld, hold.NotHeld, hold.ECBLevel) // TX-33, TX-36
	c.unhold(2)
	c.wantLevels(hold.NotHeld, hold.NotHeld, hold.NotHeld) // TX-25

	c = start(1)
	c.rig.must(c.Rollback())
	c.wantLevels(hold.ECBLevel, hold.NotHeld, hold.NotHeld) // TX-37, TX-39, TX-40
}

func TestRollbackWithdrawsAQueuedRequest(t *testing.T) {
	r := newRig(t, 1, 4)
	holder, c := r.client(), r.begin()
	holder.hold(0)
	c.hold(0)
	r.must(c.Rollback())
	holder.unhold(0)
	c.wantLevels(hold.NotHeld) // TX-40
}

func TestNestedRollbackKeepsTheParentsWork(t *testing.T) {
	r := newRig(t, 1, 4)
	c := r.begin()
	c.file(0, "parent")
	kept := c.get(dasd.SST)
	r.must(c.Begin())
	c.file(0, "child")
	c.file(1, "child")
	c.get(dasd.SST)
	c.Release(kept)
	r.must(c.Rollback())
	if image, _ := c.Find(r.account(0)); string(image) != "parent" { // TX-14
		t.Errorf("the parent finds %q, want its own image", image)
	}
	r.wantAccounts("", "") // TX-13
	c.commit()
	r.wantAccounts("parent", "")
	r.wantInUse("SST 0")                                                   // TX-46
	if got := r.pools.Available(dasd.SST); got != dasd.DefaultPoolSize-1 { // TX-43
		t.Errorf("%d addresses are available, want all but one", got)
	}
}

func TestSuspendedSetStandsApart(t *testing.T) {
	r := newRig(t, 1, 4)
	c := r.client()
	c.hold(2)
	r.must(c.Begin())
	c.file(0, "suspended")
	c.hold(1)
	r.must(c.Suspend())
	var owned []bool
	for n := range accounts {
		owned = append(owned, c.Suspended(r.account(n)))
	}
	if want := []bool{true, true, false, false}; !slices.Equal(owned, want) { // TX-57
		t.Errorf("the suspended set owns %v, want %v", owned, want)
	}
	r.must(c.Begin())
	c.file(3, "independent")
	c.commit() // TX-51
	if c.Active() {
		t.Error("the older set became active without a resume") // TX-54
	}
	c.RollbackAll()
	c.wantLevels(hold.NotHeld, hold.NotHeld, hold.ECBLevel) // TX-63
	r.wantAccounts("", "", "", "independent")
	if err := c.Resume(); !errors.Is(err, ErrNoScope) {
		t.Errorf("a resume with no set gave %v, want %v", err, ErrNoScope)
	}
}
