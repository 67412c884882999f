package system

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Errors of giving a system time. Their text goes on to name the ECBs in use.
var (
	ErrStuck   = errors.New("nothing can run, and no timer is due")
	ErrRunaway = errors.New("the system does not come to rest")
)

const (
	noTimers = -1
	noLimit  = 1<<64 - 1
)

// Now returns the virtual time since the system was started.
func (s *System) Now() time.Duration { return s.Kernel.Now() }

// Settle lets I/O end and ECBs go as far as they can.
func (s *System) Settle() error { return s.run(noTimers, s.options.EventLimit, nil) }

// Advance lets time pass, so that the timers due in it fire, and then settles.
func (s *System) Advance(d time.Duration) error {
	then := s.Kernel.Later(d)
	err := s.run(then, s.options.EventLimit, nil)
	if err == nil {
		s.Kernel.AdvanceTo(then)
	}
	return err
}

// Step makes the next thing happen, which may be a timer, and reports whether there was one.
func (s *System) Step() bool {
	steps := 0
	_ = s.run(kernel.Forever, noLimit, func() bool { steps++; return steps > 1 }) // the next call that can return the error does
	return steps > 1
}

// Run steps until done, which it asks before each step, returns true.
func (s *System) Run(done func() bool) error { return s.runUntil(noLimit, done) }

func (s *System) runUntil(limit uint64, done func() bool) error {
	if err := s.run(kernel.Forever, limit, done); err != nil || done() {
		return err
	}
	return s.explain(ErrStuck)
}

func (s *System) run(horizon time.Duration, limit uint64, done func() bool) error {
	k, stored := s.Kernel, s.options.Dir != ""
	former := k.SetHorizon(horizon)
	var next uint64 // the number of the event to come, from 1
	k.Run(func() bool {
		next++
		if next > 1 && stored && s.Store.Due() {
			s.store(false)
		}
		return s.err == nil && next <= limit && (done == nil || !done())
	})
	k.SetHorizon(former)
	if s.Machine != nil {
		s.Machine.Rest()
	}
	if next > limit && s.err == nil {
		return s.explain(fmt.Errorf("%w within the limit of %s events", ErrRunaway, text.Number(limit)))
	}
	return s.err
}

// explain adds to an error who holds and waits for what.
func (s *System) explain(err error) error {
	const shown = 20
	var ecbs []string
	for _, status := range s.Statuses() {
		ecbs = append(ecbs, status.String())
	}
	if more := len(ecbs) - shown; more > 0 {
		ecbs = append(ecbs[:shown], "and "+text.Count(more, "more ECB"))
	}
	if n := s.backlog.Len(); n > 0 {
		ecbs = append(ecbs, fmt.Sprintf("the system is in %v state, and keeps %s waiting for NORM", s.State(), text.Count(n, "message")))
	}
	if len(ecbs) == 0 {
		return err
	}
	return fmt.Errorf("%w:\n  %s", err, strings.Join(ecbs, "\n  "))
}
