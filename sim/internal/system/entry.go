package system

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// An Entry is work that was given to a system.
type Entry struct {
	ECB  uint64 // its ECB's ID
	Done bool
	// Outcome is set once it is done.
	event.Outcome
}

func (e *Entry) end(o event.Outcome) { e.Done, e.Outcome = true, o }

// Do runs a program in a new ECB, lets time pass until that has ended, and settles.
func (s *System) Do(program ecb.Program) error { return s.do("MAIN", program) }

// DoProgram is [System.Do] for the system's program with a name.
func (s *System) DoProgram(name string) error {
	program := s.programs[name]
	if program == nil {
		return s.unknownProgram(name)
	}
	return s.do(name, program)
}

func (s *System) unknownProgram(name string) error {
	return fmt.Errorf("no program is named %s%s", name, text.DidYouMean(name, slices.Sorted(maps.Keys(s.programs))))
}

func (s *System) do(name string, program ecb.Program) error {
	entry := s.Start(name, program)
	if err := s.Await(func() bool { return entry.Done }); err != nil {
		return errors.Join(entry.Err, err)
	}
	return entry.Err
}

// Await is [System.Run] and then [System.Settle], each within Options.EventLimit.
func (s *System) Await(done func() bool) error {
	if err := s.runUntil(s.options.EventLimit, done); err != nil {
		return err
	}
	return s.Settle()
}

// Start puts an ECB on the ready list of the least busy I-stream, in any state.
func (s *System) Start(name string, program ecb.Program) *Entry {
	id := s.Kernel.NewECB()
	entry := &Entry{ECB: uint64(id)}
	s.admit(ecb.Launch{ECB: id, Name: name, Program: program, IStream: ecb.LeastBusy, Arrived: s.Now(), Seed: ^uint64(id), Done: entry.end})
	return entry
}

// StartOn puts an ECB on the ready list of an I-stream, and returns its ID. The seed, with
// the system's, decides its draws. Done hears how it ended.
func (s *System) StartOn(on ecb.IStream, name string, seed uint64, program ecb.Program, done func(event.Outcome)) event.ECB {
	id := s.Kernel.NewECB()
	s.Machine.Launch(ecb.Launch{ECB: id, Name: name, Program: program, IStream: on, Arrived: s.Now(), Seed: seed, Done: done})
	return id
}

// Send is [System.Post] for a caller that looks at the outcome afterwards.
func (s *System) Send(program string, data []byte) *Entry {
	entry := new(Entry)
	id, err := s.post(Message{Program: program, Data: data, Done: entry.end})
	entry.ECB = uint64(id)
	if err != nil {
		entry.end(event.Outcome{Err: err})
	}
	return entry
}

// A Message is input for a program.
type Message struct {
	Program string
	Data    []byte // what [ecb.ECB.Message] gives; it must not change until the message has ended
	// Seed, with the system's, decides the ECB's draws. The default is the
	// message's number, counted from 1.
	Seed uint64
	// Done, if set, hears how the message ended. It may post another.
	Done func(event.Outcome)
}

// Post puts a message on the input list.
func (s *System) Post(m Message) error {
	_, err := s.post(m)
	return err
}

func (s *System) post(m Message) (event.ECB, error) {
	program, k := s.programs[m.Program], s.Kernel
	if program == nil {
		return 0, s.unknownProgram(m.Program)
	}
	s.messages++
	l := ecb.Launch{ECB: k.NewECB(), Name: m.Program, Program: program, IStream: ecb.LeastBusy, Message: true, Data: m.Data,
		Arrived: k.Now(), Seed: m.Seed, Done: m.Done}
	if l.Seed == 0 {
		l.Seed = s.messages
	}
	k.Announce(event.Arrive, l.ECB, nil)
	s.admit(l)
	return l.ECB, nil
}

// Queued counts the messages that have arrived and have no ECB yet.
func (s *System) Queued() int { return s.backlog.Len() + s.Machine.Queued() }
