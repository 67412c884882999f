package hold

import (
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
)

// begin gives owner A a list of changes, as a commit scope does.
func (r *rig) begin() (*Owner, *Changes) {
	o := r.owner("A")
	o.Changes = new(Changes)
	return o, o.Changes
}

func TestCommitLevelIsFreeOnlyToItsOwner(t *testing.T) {
	r := newRig(t)
	o, j := r.begin()
	r.ask(1, "A")
	r.wantLevel("A", 1, ECBLevel) // TX-24
	r.Unhold(o, 1)
	r.ask(1, "B")
	r.wantLevel("A", 1, CommitLevel) // TX-26
	r.wantLevel("B", 1, NotHeld)     // TX-32
	r.ask(1, "A")
	r.Commit(o, j)
	r.wantLevel("A", 1, ECBLevel) // TX-28, TX-36
	r.Unhold(o, 1)
	r.wantHeard()
	r.Commit(o, j)
	r.wantHeard("B granted") // TX-33
}

func TestUndoGoesBackToAMark(t *testing.T) {
	r := newRig(t)
	r.ask(1, "A")
	r.ask(3, "B")
	o, j := r.begin()
	r.Unhold(o, 1)
	nested := j.Mark()
	r.ask(1, "A")
	r.ask(2, "A")
	r.Unhold(o, 2)
	r.ask(3, "A")
	if got := r.Covered(o, j); !slices.Equal(got, []dasd.Address{1, 2}) || !r.Covers(o, j, 3) {
		t.Errorf("the changes cover holds on %v, want 1 and 2, and the request for 3", got)
	}
	r.Undo(o, j, nested)
	r.wantLevel("A", 1, CommitLevel)
	r.wantLevel("A", 2, NotHeld) // TX-39
	r.wantHeard("A withdrawn")   // TX-40
	r.Undo(o, j, 0)
	r.wantLevel("A", 1, ECBLevel) // TX-37
}

// A request that came to nothing must not make a later hold, taken while the scope is suspended, the scope's.
func TestChangesForgetAFailedRequest(t *testing.T) {
	for name, fail := range map[string]func(*rig, *Request){
		"withdrawn":  func(r *rig, request *Request) { r.Withdraw(request); r.drain(1) },
		"taken back": func(r *rig, request *Request) { r.FreeAll(r.owner("B")); r.TakeBack(request) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			o, j := r.begin()
			r.ask(1, "B", "A")
			nested := j.Mark()
			fail(r, o.Requests()[0])
			r.wantLevel("A", 1, NotHeld)
			r.ask(2, "A")
			o.Changes = nil
			r.ask(1, "A")
			if r.Covers(o, j, 1) { // TX-57
				t.Error("the changes cover a hold that was taken outside it")
			}
			r.Undo(o, j, nested)
			r.wantLevel("A", 2, NotHeld)
			r.Undo(o, j, 0)
			r.wantLevel("A", 1, ECBLevel)
		})
	}
}

func TestTakeBackRestoresCommitLevel(t *testing.T) {
	r := newRig(t)
	o, j := r.begin()
	r.ask(1, "A", "B")
	r.Unhold(o, 1)
	var again Request
	r.Acquire(o, 1, &again)
	r.TakeBack(&again)
	r.wantLevel("A", 1, CommitLevel)
	r.Commit(o, j)
	r.wantHeard("B granted")
}

func TestGlobalsAreOutsideEveryScope(t *testing.T) {
	r := newRig(t)
	o, j := r.begin()
	a := layout.GlobalArea.Address(0)
	r.ask(a, "A")
	r.Undo(o, j, 0)
	r.wantLevel("A", a, ECBLevel) // TX-67
	r.Unhold(o, a)
	r.wantLevel("A", a, NotHeld)
}
