package simtest

import (
	"errors"
	"os"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// A Race is work to run in many orders. Each run starts from the records that
// the system has now, in a system of its own, and is audited afterwards.
type Race struct {
	Work []explore.Work
	// Check, if set, must hold after each run: see [explore.Trial]. Without it,
	// work that returns an error is a finding.
	Check func(*sim.System, []sim.Outcome) error
	// Crash makes the power fail too.
	Crash bool
	// Options say what else to look for, and how far.
	Options explore.Options
}

// Message is work that sends a message to one of the system's programs.
func Message(program, message string) explore.Work {
	return explore.Work{Name: program, Data: []byte(message)}
}

// Exhaust runs a race in every order. It fails the test if one has a finding, or
// if there are too many to run them all. Where it must leave something untried, such as
// some values of a draw or a timeout, the test passes, and its log says that this is no proof.
func (s *System) Exhaust(r Race) {
	s.t.Helper()
	if result := s.explore(r, explore.Exhaust); result != nil && !result.Complete && !result.Sampled {
		s.t.Fatalf("ran %v; give it less work, raise Options.Runs, or use Search", result)
	}
}

// Search runs a race in random orders, 1,000 by default. It fails the test if
// one has a finding.
func (s *System) Search(r Race) {
	s.t.Helper()
	s.explore(r, explore.Search)
}

// explore returns nil if it only replayed a schedule.
func (s *System) explore(r Race, search func(explore.Subject, explore.Options) (*explore.Result, error)) *explore.Result {
	s.t.Helper()
	snapshot, err := s.Sim.Snapshot()
	s.must(err)
	subject := explore.Subject{System: snapshot.Start, Trial: r.trial}
	s.races++
	key := ticket{Test: s.t.Name(), Race: s.races}
	asked, err := readTicket(os.Getenv(replayVariable))
	s.must(err)
	if asked.Test == key.Test && asked.Race == key.Race {
		failure, err := explore.Replay(subject, asked.Schedule)
		s.must(err)
		if failure != nil {
			s.t.Fatal(failure)
		}
		s.t.Log("the schedule no longer fails")
		return nil
	}
	r.Options.Crash, r.Options.Audit = r.Options.Crash || r.Crash, true
	result, err := search(subject, r.Options)
	s.must(err)
	if result.Failure != nil {
		key.Schedule = result.Failure.Schedule
		command, err := key.command()
		s.must(err)
		s.t.Fatalf("%v\nTo run this schedule again:\n%s", result.Failure, command)
	}
	s.t.Logf("no finding in %v", result)
	return result
}

func (r Race) trial(sys *sim.System) (explore.Trial, error) {
	return explore.Trial{Work: r.Work, Check: func(outcomes []sim.Outcome) error {
		if r.Check != nil {
			return r.Check(sys, outcomes)
		}
		return r.firstError(outcomes)
	}}, nil
}

// firstError passes over those that are findings already, or none of the work's doing.
func (r Race) firstError(outcomes []sim.Outcome) error {
	for i, o := range outcomes {
		_, dumped := errors.AsType[*ecb.Dump](o.Err)
		if o.Err != nil && !dumped && !errors.Is(o.Err, ecb.ErrIPL) && !errors.Is(o.Err, explore.ErrLeftOut) && !errors.Is(o.Err, sim.ErrStuck) {
			return errors.New(r.Work[i].Name + " returned an error: " + o.Err.Error())
		}
	}
	return nil
}
