// Package scope is transaction services: commit scopes, the recovery log, and
// redo after an IPL. It knows an ECB only as the owner of holds.
package scope

import (
	"errors"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/internal/event"
)

// MaxDepth bounds the scopes that one owner has open, nested and suspended.
const MaxDepth = 10_000

// Why a request was refused.
var (
	ErrNoScope      = errors.New("no commit scope is active (TX_PROTOCOL_ERROR)")
	ErrNotSuspended = errors.New("the transaction is not suspended (TX_FATAL)")
	errTooDeep      = errors.New("too many scopes are open")
	errBuffers      = errors.New("too many records are filed in open scopes")
	ErrTooLarge     = errors.New("the commit is larger than the recovery log")
)

// An ID tells one owner's scopes apart. Zero is no scope.
type ID uint64

// Scopes is one owner's commit scopes: a stack of scope sets, of which only the
// newest can be active (TX-53).
type Scopes struct {
	log     *Log
	owner   *hold.Owner
	sets    []*set // beyond its length are sets to reuse
	active  *set   // nil if there is none, or the newest is suspended
	lastID  ID
	open    int
	buffers int
}

// Reset readies the scopes of a new owner. None may be open.
func (s *Scopes) Reset(log *Log, owner *hold.Owner) { s.log, s.owner, s.lastID = log, owner, 0 }

// Active reports whether finds and files now belong to a scope.
func (s *Scopes) Active() bool { return s.active != nil }

// Open counts the scopes that are open, suspended ones included.
func (s *Scopes) Open() int { return s.open }

// Current returns the innermost active scope.
func (s *Scopes) Current() ID {
	if s.active == nil {
		return 0
	}
	return s.active.current().id
}

// activate makes a set, or none, the one that files and holds belong to.
func (s *Scopes) activate(t *set) {
	s.active, s.owner.Changes = t, nil
	if t != nil {
		s.owner.Changes = &t.holds
	}
}

func (s *Scopes) announce(kind event.Kind, depth int) {
	if k := s.log.kernel; k.Heard(kind) {
		k.Event(kind, s.owner.ECB).Unit = int16(depth)
		k.Send()
	}
}

// Begin opens a nested scope, or a root if no scope is active (TX-1, TX-2, TX-51).
func (s *Scopes) Begin() error {
	if s.open == MaxDepth {
		return errTooDeep
	}
	if s.active == nil {
		n := len(s.sets)
		if n < cap(s.sets) && s.sets[:n+1][n] != nil {
			s.sets = s.sets[:n+1]
		} else {
			s.sets = append(s.sets, &set{scopes: s})
		}
		s.activate(s.sets[n])
	}
	s.open++
	s.lastID++
	s.active.push(s.lastID)
	s.announce(event.Begin, len(s.active.nest))
	return nil
}

// Commit ends the current scope and keeps its work. If it returns true, the
// commit is on its way to the log, and the owner must do nothing until done
// is called, once it has been applied.
func (s *Scopes) Commit(done disk.Completion) (logging bool, err error) {
	t := s.active
	switch {
	case t == nil:
		return false, ErrNoScope
	case len(t.nest) > 1:
		s.announce(event.Commit, len(t.nest))
		s.open--
		t.mergeIntoParent()
		return false, nil
	case t.readOnly():
		s.close()
		t.finish()
		return false, nil
	case t.encodedLen() > s.log.capacity():
		return false, ErrTooLarge
	}
	s.close()
	t.done = done
	s.log.append(t)
	return true, nil
}

// close takes the newest set off the stack.
func (s *Scopes) close() {
	t := s.sets[len(s.sets)-1]
	s.open -= len(t.nest)
	s.buffers -= len(t.filed)
	s.sets = s.sets[:len(s.sets)-1]
	s.activate(nil)
}

// Rollback ends the current scope and drops its work.
func (s *Scopes) Rollback() error {
	t := s.active
	if t == nil {
		return ErrNoScope
	}
	s.announce(event.Rollback, len(t.nest))
	s.open--
	s.buffers -= t.undo()
	if len(t.nest) == 0 {
		s.close()
		t.reset()
	}
	return nil
}

// RollbackAll rolls back every set from its root, suspended or not (TX-62, TX-63).
func (s *Scopes) RollbackAll() {
	for len(s.sets) > 0 {
		s.activate(s.sets[len(s.sets)-1])
		_ = s.Rollback() // cannot fail: a scope is active
	}
}

// Suspend sets the newest set aside, or adds to its count of suspends (TX-49, TX-52).
func (s *Scopes) Suspend() error {
	if len(s.sets) == 0 {
		return ErrNoScope
	}
	s.sets[len(s.sets)-1].suspends++
	if s.active != nil {
		s.activate(nil)
		s.announce(event.Suspend, 0)
	}
	return nil
}

// Resume undoes one suspend of the newest set.
func (s *Scopes) Resume() error {
	switch {
	case len(s.sets) == 0:
		return ErrNoScope
	case s.active != nil:
		return ErrNotSuspended
	}
	t := s.sets[len(s.sets)-1]
	t.suspends--
	if t.suspends == 0 {
		s.activate(t)
		s.announce(event.Resume, 0)
	}
	return nil
}

// Suspended reports whether a suspended set has filed or holds a record (TX-57).
func (s *Scopes) Suspended(a dasd.Address) bool {
	for _, t := range s.sets {
		if t != s.active && t.owns(a) {
			return true
		}
	}
	return false
}

// Find returns the trimmed image that the active set last filed at an address (TX-14).
func (s *Scopes) Find(a dasd.Address) ([]byte, bool) {
	if s.active != nil {
		if b := s.active.buffer(a); b != nil {
			return b.image, true
		}
	}
	return nil, false
}

// File copies an image to a buffer of the active set (TX-13).
func (s *Scopes) File(a dasd.Address, image []byte) error {
	b := s.active.buffer(a)
	if b == nil {
		if s.buffers >= s.log.config.Buffers {
			return errBuffers
		}
		s.buffers++
		b = s.active.newBuffer(a)
	}
	s.active.overwrite(b, image)
	return nil
}

// Got notes a pool address that was tentatively dispensed to the active set.
func (s *Scopes) Got(a dasd.Address) { s.active.got = append(s.active.got, a) }

// Release releases a pool address: at once outside a scope, and otherwise when
// the root commits (TX-45).
func (s *Scopes) Release(a dasd.Address) {
	if s.active == nil {
		s.log.pools.Release(a, s.owner.ECB)
		return
	}
	s.active.released = append(s.active.released, a)
}

// AtCommit runs an action at once outside a scope, and otherwise when the root
// commits. It is not logged, so an IPL can lose it.
func (s *Scopes) AtCommit(action func()) {
	if s.active == nil {
		action()
		return
	}
	s.active.actions = append(s.active.actions, action)
}

// Describe returns a view of each set, oldest first.
func (s *Scopes) Describe() []commit.Scope {
	views := make([]commit.Scope, len(s.sets))
	for i, t := range s.sets {
		w := t.work()
		views[i] = commit.Scope{
			Depth:     len(t.nest),
			Suspended: t != s.active,
			Filed:     w.Records,
			Held:      s.log.holds.Covered(s.owner, &t.holds),
			Got:       w.Got,
			Released:  w.Released,
		}
	}
	return views
}
