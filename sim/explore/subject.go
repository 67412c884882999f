package explore

import (
	"errors"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// A Subject is what to explore. Its functions are called for every run, and on
// several goroutines at once if there are several [Options.Jobs].
type Subject struct {
	// System starts a system with the options given. [sim.Snapshot.Start] is the
	// quickest way. The explorer closes it.
	System func(sim.Options) (*sim.System, error)
	// Trial sets the system up, and says what to run on it.
	Trial func(*sim.System) (Trial, error)
	// Source, if set, gives the text of a line for explanations. If it gives none,
	// the line is read from its file.
	Source func(file string, line int) string
}

// A Trial is the work of one run, and what must hold after it.
type Trial struct {
	// Work starts in any order, spread over the I-streams.
	Work []Work
	// Begin, if set, starts or wakes other work, which shrinking leaves alone.
	Begin func()
	// End, if set, is called when the work can go no further, before anything is checked.
	End func()
	// Expected, if set, picks out the system errors that are no finding.
	Expected func(*ecb.Dump) bool
	// Check, if set, runs once nothing else can, and after the restart if the power failed.
	// Timed creates that come due in it are part of the work. It gets an outcome for each
	// piece of work: [ecb.ErrIPL] for one that was lost, [ErrLeftOut] for one that shrinking
	// dropped, and [sim.ErrStuck] for one that never ended.
	Check func([]sim.Outcome) error
	// Outcome, if set, is called after Check, and says what the run came to; see
	// [Options.Outcomes].
	Outcome func() string
	// IgnoresOutcomes promises that neither looks at the work's outcomes. That spares
	// [Exhaust] the power failures that differ in nothing else.
	IgnoresOutcomes bool
	// LeavesTimers leaves pending the timed creates that are not due by the end of the
	// check, for a later trial. Otherwise they run after it.
	LeavesTimers bool
}

// Work is one ECB to start.
type Work struct {
	Name string
	// Program is what it runs. If it is nil, the ECB is a message for the
	// system's program of that name.
	Program ecb.Program
	Data    []byte // what [ecb.ECB.Message] gives
	// IStream is where it starts. By default the pieces take turns.
	IStream ecb.IStream
	// Class, unless empty, promises that the pieces which share it are interchangeable: they
	// do the same, share an I-stream only if there is just one, and nothing tells which
	// is which. [Exhaust] then runs one of the orders that differ only in that.
	Class string
	// Done, if set, hears how it ended.
	Done func(sim.Outcome)
}

// ErrLeftOut is the outcome of work that shrinking did not start.
var ErrLeftOut = errors.New("left out of this run")

// Options say how far to look, and for what.
type Options struct {
	Rules
	// Runs is how many runs [Search] makes, 1,000 by default. It is also where
	// [Exhaust] gives up, by default at 250,000.
	Runs int
	// Seed decides the systems' draws, and the schedules of [Search].
	Seed uint64
	// Crash makes the power fail, with any of the writes in flight landed. The
	// system restarts, and cycles back up before the check.
	Crash bool
	// Want lists the findings that end the search. By default all do.
	Want []Kind
	// Progress, if set, is called after each run, on any goroutine.
	Progress func()

	// Jobs counts the runs made at once. By default that is one a core for [Search], and one
	// for [Exhaust], which gives the others only its runs with power failures.
	Jobs int

	// These are for [Search] alone.

	// Faults takes modules down for a time.
	Faults bool
	// Shard, from 1 to Shards, picks a share of the runs.
	Shard, Shards int

	// These are for [Exhaust] alone.

	// Outcomes lists in the result each way that a run can end. No finding then ends
	// the search.
	Outcomes bool
	// Each, if set, is given the schedule of every run that does not
	// end the search. Its error does.
	Each func(*Schedule) error
}

// Rules say what counts as a finding, beyond what always does.
type Rules struct {
	// Serializable looks for [ReadSkew], [WriteSkew] and [Cycle].
	Serializable bool `json:"serializable,omitempty"`
	// Audit runs [sim.System.Audit] after each run, and looks for [Pool].
	Audit bool `json:"audit,omitempty"`
	// Timers is how much time may pass for timers, which fire only when nothing
	// else can run. With enough for the deadlock detector, a deadlock that the
	// programs recover from is no finding. [Exhaust] takes none.
	Timers time.Duration `json:"timers,omitempty"`
	// EarlyTimers lets timeouts, timed creates and the deadlock detector fire at any point.
	EarlyTimers bool `json:"early_timers,omitempty"`
}
