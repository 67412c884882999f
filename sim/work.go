package sim

import (
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Message is Data for a Program. Done, if set, hears how it ended.
type Message = system.Message

// An Entry is work that was given to a system. It has an Outcome once it is Done.
type Entry = system.Entry

// An Outcome is how an ECB ended: its Err, its Replies and its Response time.
type Outcome = event.Outcome

// A Timer calls a function at a virtual time, once it has been Set.
type Timer = system.Timer

// Errors of work, and of giving a system time.
var (
	ErrRestricted = system.ErrRestricted // the state does not allow the message
	ErrStuck      = system.ErrStuck      // nothing can run, and no timer is due
	ErrRunaway    = system.ErrRunaway    // Options.EventLimit was reached
)

// Do runs a program in a new ECB, lets time pass until that has ended, and
// settles. It returns the ECB's error, or [ErrStuck] if it can never end.
func (s *System) Do(program ecb.Program) error { return system.Of(s).Do(program) }

// Start puts an ECB on the ready list of the least busy I-stream, in any state.
// It runs once the system is given time.
func (s *System) Start(name string, program ecb.Program) *Entry {
	return system.Of(s).Start(name, program)
}

// Send is [System.Post] for a caller that looks at the outcome afterwards.
func (s *System) Send(program string, data []byte) *Entry { return system.Of(s).Send(program, data) }

// SendFrom is [System.Send] for any origin; Send's own is [keypoint.LowPriority],
// which is queued until NORM. Other input that the state does not accept, or that
// comes during a cycle, ends at once with [ErrRestricted] and the reply SYSTEM
// RESTRICTED (KP-2 to KP-7).
func (s *System) SendFrom(from keypoint.Origin, program string, data []byte) *Entry {
	return system.Of(s).SendFrom(from, program, data)
}

// Post puts a message on the input list. It runs once the system is given time,
// in a state that takes input.
func (s *System) Post(m Message) error { return system.Of(s).Post(m) }

// Settle lets I/O end and ECBs go as far as they can. No timer fires.
func (s *System) Settle() error { return system.Of(s).Settle() }

// Advance lets time pass, so that the timers due in it fire, and then settles.
func (s *System) Advance(d time.Duration) error { return system.Of(s).Advance(d) }

// Run steps until done, which it asks before each step, returns true. If
// nothing is left to happen before then, the error is [ErrStuck].
func (s *System) Run(done func() bool) error { return system.Of(s).Run(done) }

// Await is [System.Run] and then [System.Settle], each within Options.EventLimit.
func (s *System) Await(done func() bool) error { return system.Of(s).Await(done) }

// Step makes the next thing happen, which may be a timer, and reports whether
// there was one. Between any two steps the power can fail.
func (s *System) Step() bool { return system.Of(s).Step() }

// Now returns the virtual time since the system was started.
func (s *System) Now() time.Duration { return system.Of(s).Now() }

// NewTimer returns a timer that is not yet set. It stands outside the system, as a
// terminal does, so an IPL does not stop it. Fire may post messages and set
// timers, but must not give the system time.
func (s *System) NewTimer(fire func()) *Timer { return system.Of(s).NewTimer(fire) }
