package system

import (
	"fmt"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/internal/event"
)

// CrashAt makes the power fail at a point inside the next root commit that has something to
// log.
func (s *System) CrashAt(point commit.CrashPoint) error {
	switch {
	case point < commit.BeforeLog || point > commit.AfterWrite:
		return fmt.Errorf("%v is not one of the crash points of package commit", point)
	case s.crash.Point != 0:
		return fmt.Errorf("the crash point %v is still set, and no commit has reached it", s.crash.Point)
	}
	fired := s.plan(PlannedFault{Point: point})
	s.crash = scope.Crash{Point: point, PowerFail: func() {
		s.crash.Point = 0
		fired()
		s.PowerFail()
	}}
	return nil
}

// WatchCommits calls watch for each step in the life of every commit scope, and for what each
// restart finds and redoes, until stop is called.
func (s *System) WatchCommits(watch func(commit.Event)) (stop func()) {
	return s.Kernel.ListenClosely(event.ListenerFunc(func(e *event.Event) {
		if told, ok := scope.EventOf(e); ok {
			watch(told)
		}
	}))
}
