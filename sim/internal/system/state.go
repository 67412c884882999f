package system

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
)

// State returns the state that the system is in.
func (s *System) State() keypoint.State { return s.Control.State() }

// Cycle takes the system to another state, as ZCYCL does.
func (s *System) Cycle(to keypoint.State) error {
	if s.err != nil {
		return s.err
	}
	return s.Control.Cycle(to, s.Settle)
}

// resumeInput lets in the work that waited, if the state now allows it.
func (s *System) resumeInput() {
	s.Machine.StartOverdue()
	for range s.backlog.Len() {
		s.admit(s.backlog.PopFront())
	}
}

// admit hands work to the machine, or keeps it until the state allows it.
func (s *System) admit(l ecb.Launch) {
	if s.State() == keypoint.Restart || l.Message && !s.Control.Accepts(keypoint.LowPriority) {
		s.backlog.PushBack(l)
		return
	}
	s.Machine.Launch(l)
}

// ErrRestricted is the outcome of a message that the system's state does not allow.
var ErrRestricted = errors.New("SYSTEM RESTRICTED")

// SendFrom is [System.Send] for any origin; Send's own is [keypoint.LowPriority], which is
// queued until NORM.
func (s *System) SendFrom(from keypoint.Origin, program string, data []byte) *Entry {
	if from == keypoint.LowPriority {
		return s.Send(program, data)
	}
	if !s.Control.Accepts(from) {
		reply, _ := s.layout.Page.Encode(ErrRestricted.Error()) // every page has these letters
		return &Entry{Done: true, Outcome: event.Outcome{Err: fmt.Errorf("%w in %v state", ErrRestricted, s.State()), Replies: [][]byte{reply}}}
	}
	queued := s.backlog.Len()
	entry := s.Send(program, data)
	if s.backlog.Len() > queued {
		s.Machine.Launch(s.backlog.PopBack())
	}
	return entry
}
