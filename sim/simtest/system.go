package simtest

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A System is a simulated system that belongs to one test.
type System struct {
	// Sim is the system itself, for whatever the methods here leave out.
	Sim *sim.System

	t        testing.TB
	reported []*ecb.Dump // that the test has been given
	races    int
}

// New starts a system in memory, with strict checking and seed 1.
func New(t testing.TB, c sim.Config) *System {
	t.Helper()
	sys, err := sim.New(c, sim.Options{Seed: 1, Strict: true})
	if err != nil {
		t.Fatal(err)
	}
	s := &System{Sim: sys, t: t}
	t.Cleanup(s.finish)
	return s
}

// Do runs a program in a new ECB, and fails the test unless it ends well.
func (s *System) Do(program ecb.Program) {
	s.t.Helper()
	s.must(s.Try(program))
}

// Try is [System.Do] for a program that may fail. It returns the program's error,
// or its *[ecb.Dump], which then counts as expected.
func (s *System) Try(program ecb.Program) error { return s.note(s.Sim.Do(program)) }

// Send sends a message to a program, and returns its replies, joined. It fails the
// test unless the message ends well.
func (s *System) Send(program, message string) string {
	s.t.Helper()
	reply, err := s.TrySend(program, message)
	s.must(err)
	return reply
}

// TrySend is [System.Send] for a message that may fail.
func (s *System) TrySend(program, message string) (reply string, err error) {
	entry := s.Sim.Send(program, []byte(message))
	if err = s.Sim.Run(func() bool { return entry.Done }); err == nil {
		err = s.Sim.Settle()
	}
	return string(bytes.Join(entry.Replies, nil)), errors.Join(s.note(entry.Err), err)
}

// Record returns a copy of a record, as a plain find would see it.
func (s *System) Record(recordType string, ordinal uint64) ecb.Block {
	s.t.Helper()
	record, err := s.Sim.Peek(recordType, ordinal)
	s.must(err)
	return record
}

// IPL makes the power fail, and brings the system back to the state that it was in.
func (s *System) IPL() {
	s.t.Helper()
	state := s.Sim.State()
	s.must(s.Sim.IPL())
	if state != s.Sim.State() {
		s.must(s.Sim.Cycle(state))
	}
}

// Dumps returns the system errors so far, such as those of created ECBs, which
// then count as expected.
func (s *System) Dumps() []*ecb.Dump {
	s.reported = s.Sim.Dumps()
	return slices.Clone(s.reported)
}

func (s *System) note(err error) error {
	if dump, ok := errors.AsType[*ecb.Dump](err); ok {
		s.reported = append(s.reported, dump)
	}
	return err
}

func (s *System) must(err error) {
	s.t.Helper()
	if dump, ok := errors.AsType[*ecb.Dump](err); ok {
		s.t.Fatal(dump.String())
	} else if err != nil {
		s.t.Fatal(err)
	}
}

// finish looks for what the test left behind. After a failure that would be noise.
func (s *System) finish() {
	s.t.Helper()
	if !s.t.Failed() {
		for _, leftover := range s.leftovers() {
			s.t.Error("at the end of the test, " + leftover)
		}
	}
	if err := s.Sim.Close(); err != nil {
		s.t.Error(err)
	}
}

func (s *System) leftovers() (found []string) {
	if err := s.Sim.Settle(); errors.Is(err, sim.ErrClosed) {
		return nil
	} else if err != nil {
		return []string{err.Error()}
	}
	for _, dump := range s.Sim.Dumps() {
		if !slices.Contains(s.reported, dump) {
			found = append(found, "nothing had expected this "+dump.String())
		}
	}
	for _, status := range s.Sim.Statuses() {
		found = append(found, "an ECB has not ended: "+status.String())
	}
	system.Of(s.Sim).Heal()
	for _, check := range s.Sim.Audit() {
		if check.Err != nil {
			found = append(found, "the audit of "+check.Name+" finds "+check.Err.Error())
		}
	}
	return found
}
