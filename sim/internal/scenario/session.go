package scenario

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Session takes steps on a system, one at a time, and lets it settle after each.
type Session struct {
	System   *system.System
	Terminal *operator.Terminal

	sys     step.Exec
	labels  map[string]*label
	living  map[event.ECB]*label
	block   *blockRun // the together block that is running, if any
	started uint64    // ECBs of labels
}

// A label is an ECB that takes its calls from the session.
type label struct {
	name    string
	istream ecb.IStream
	ecb     *ecb.ECB // nil until its ECB runs, and after that has ended

	step    *step.Step // its latest call
	result  step.Result
	running bool // that call has not ended
	waited  bool // it was left waiting, and no step has yet asked how it ended

	rest ecb.Program         // its steps in a together block, after which it exits
	done func(event.Outcome) // is called when it has exited
}

// NewSession starts a session. Its caller still has to close the system.
func NewSession(sys *system.System) *Session {
	s := &Session{System: sys, Terminal: operator.NewTerminal(sys), labels: map[string]*label{}, living: map[event.ECB]*label{}}
	s.sys = step.Exec{System: sys, Operator: s.Terminal.Execute, Saved: step.Saved{}}
	sys.Share(s.sys.Saved)
	sys.Kernel.Listen(event.ListenerFunc(s.hear))
	return s
}

// hear notes a dump with return, which the call that took it does not show.
func (s *Session) hear(e *event.Event) {
	if s.block != nil && (e.Kind == event.Dump || e.Kind == event.Exit) {
		s.block.hear(e)
	}
	if e.Kind != event.Dump {
		return
	}
	if l := s.living[e.ECB]; l != nil && l.running {
		l.result.Dump, _ = e.Note.(*ecb.Dump)
	}
}

// A NotTakenError says that a step does not fit what its label is doing. The step
// was not taken.
type NotTakenError string

func (e NotTakenError) Error() string { return string(e) }

// Take takes a step. An error other than a [NotTakenError] means that the system
// cannot go on.
func (s *Session) Take(st *step.Step) (step.Result, error) {
	if st.Who == step.Sys {
		return s.takeSystem(st)
	}
	l := s.labels[st.Who]
	switch {
	case st.Name == "send":
		return step.Result{}, NotTakenError("a label can be a message only in a together block; here, write sys: send")
	case st.Kind != step.CallStep && (l == nil || !l.waited):
		return step.Result{}, NotTakenError(st.Who + " has no call that was left waiting")
	case st.Kind != step.CallStep:
		l.waited = l.running || st.Kind == step.Waiting
		st.Keep(l.outcome(), &s.sys)
		return l.outcome(), nil
	case l == nil:
		l = s.label(st.Who)
	case l.running:
		return step.Result{}, NotTakenError(fmt.Sprintf("%s cannot make a call while it still waits in %s (line %d)", st.Who, l.step.Text, l.step.Line))
	}
	s.call(l, st)
	err := s.System.Settle()
	l.waited = l.running
	return l.outcome(), err
}

// label returns the label with a name. New ones take the I-streams in turn.
func (s *Session) label(name string) *label {
	if s.labels[name] == nil {
		s.labels[name] = &label{name: name, istream: ecb.IStream(len(s.labels)%s.System.Config().IStreams + 1)}
	}
	return s.labels[name]
}

func (s *Session) takeSystem(st *step.Step) (step.Result, error) {
	result := st.Run(&s.sys)
	switch dump, dumped := errors.AsType[*ecb.Dump](result.Err); {
	case errors.Is(result.Err, system.ErrRunaway):
		return result, result.Err
	case errors.Is(result.Err, step.ErrWaits):
		result = step.Result{Waits: true}
	case dumped:
		result = step.Result{Dump: dump}
	}
	return result, s.System.Settle()
}

// Meets reports whether a result is what a step expects.
func (s *Session) Meets(st *step.Step, r step.Result) bool {
	if st.Kind == step.Waiting {
		return r.Waits
	}
	return st.Want.Holds(r, &s.sys)
}

// Outcome returns a result as a scenario would write it after =>.
func (s *Session) Outcome(r step.Result) string {
	return calls.Table().Outcome(r, s.System.Layout.Page)
}

func (l *label) outcome() step.Result {
	if l.running {
		return step.Result{Waits: true}
	}
	return l.result
}

// call hands a label its next call, in a new ECB if it has none.
func (s *Session) call(l *label, st *step.Step) {
	l.step, l.result, l.running = st, step.Result{}, true
	if l.ecb != nil {
		s.System.Machine.Unpark(l.ecb)
		return
	}
	program := func(e *ecb.ECB) error {
		l.ecb = e
		for x := step.Label(e, s.sys.Saved); l.rest == nil; {
			result := l.step.Run(x)
			l.result.Value, l.result.Err, l.result.Fields = result.Value, result.Err, result.Fields
			l.running = false
			s.System.Machine.Park(e)
		}
		return l.rest(e)
	}
	var id event.ECB
	done := func(o event.Outcome) {
		delete(s.living, id)
		if l.done != nil {
			l.done(o)
		}
		l.end(o.Err)
	}
	s.started++
	id = s.System.StartOn(l.istream, l.name, ^s.started, program, done)
	s.living[id] = l
}

// end hears how a label's ECB ended. A dump just after a call has returned, as
// for a store into protected storage, is that call's.
func (l *label) end(err error) {
	if dump, dumped := errors.AsType[*ecb.Dump](err); dumped {
		l.result = step.Result{Dump: dump}
	} else if l.running {
		l.result.Err = err
	}
	l.ecb, l.running, l.rest, l.done = nil, false, nil, nil
}
