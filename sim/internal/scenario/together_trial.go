package scenario

import (
	"errors"
	"fmt"
	"math"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// A blockRun is one run of a block. It judges each step as it ends.
type blockRun struct {
	*Session
	blockOptions
	outlives     map[*step.Step]bool // the steps whose results are used after the block
	participants []participant
	expected     map[*ecb.Dump]bool
	failures     []error
	results      []step.Result // of the steps after the block, for a listing
}

// A participant is a label's ECB in a block.
type participant struct {
	id    event.ECB
	step  *step.Step     // the one that has not ended, if any
	dump  *ecb.Dump      // with return, in that step
	ended *event.Outcome // nil until it has
}

// newBlockRun returns a run of a block, and its work. A label that already has an
// ECB goes on in it. A run that tries no power failures needs no outlives.
func (s *Session) newBlockRun(t *Together, outlives map[*step.Step]bool) (*blockRun, explore.Trial, error) {
	p := &blockRun{Session: s, outlives: outlives, participants: make([]participant, len(t.labels)), expected: map[*ecb.Dump]bool{}}
	trial := explore.Trial{Work: make([]explore.Work, 0, len(t.labels)), IgnoresOutcomes: true,
		Expected: func(d *ecb.Dump) bool { return p.expected[d] }}
	var parked []*label
	for i, script := range t.labels {
		me := &p.participants[i]
		program := func(e *ecb.ECB) error { return p.runSteps(e, me, script.steps) }
		done := func(o event.Outcome) { p.end(me, script, o) }
		switch l := s.label(script.label); {
		case l.running:
			return nil, trial, NotTakenError(fmt.Sprintf("%s cannot take part while it still waits in %s (line %d)", l.name, l.step.Text, l.step.Line))
		case l.ecb != nil && script.sends():
			return nil, trial, NotTakenError(l.name + " still has an ECB, so it cannot be a new message; use another label")
		case l.ecb != nil:
			l.rest, l.done = program, done
			parked = append(parked, l)
		default:
			trial.Work = append(trial.Work, explore.Work{Name: l.name, Program: program, IStream: l.istream, Done: done})
		}
		if script.sends() && script.steps[0].Save != "" {
			trial.IgnoresOutcomes = false
		}
	}
	trial.Begin = func() {
		s.block = p
		for _, l := range parked {
			s.System.Machine.Unpark(l.ecb)
		}
	}
	return p, trial, nil
}

func (p *blockRun) runSteps(e *ecb.ECB, me *participant, steps []*step.Step) error {
	me.id = event.ECB(e.ID())
	x := &step.Exec{ECB: e, Saved: p.sys.Saved} // a message's program keeps its results to itself
	if steps[0].Name != "send" {
		x = step.Label(e, p.sys.Saved)
	}
	for _, me.step = range steps {
		me.dump = nil
		result := me.step.Run(x)
		if me.step.Save != "" && p.outlives[me.step] {
			ecb.Internal(e).TouchLayer(kernel.LineResource, uint64(me.step.Line), true) // so that an IPL is tried both before and after
		}
		result.Dump = me.dump
		p.judge(me, result, x)
	}
	if p.listing {
		ecb.Internal(e).TouchLayer(kernel.LineResource, uint64(me.step.Line), true) // likewise, for the replies
	}
	me.step = nil
	return nil
}

// end hears how a label's ECB ended. That is the result of a send.
func (p *blockRun) end(me *participant, script script, o event.Outcome) {
	me.ended = &o
	if !script.sends() || errors.Is(o.Err, ecb.ErrIPL) || me.step == nil {
		return
	}
	result := repliesOf(o)
	me.step.Keep(result, &p.sys)
	p.judge(me, result, &p.sys)
}

// hear judges the steps that do not return.
func (p *blockRun) hear(e *event.Event) {
	dump, _ := e.Note.(*ecb.Dump)
	for i := range p.participants {
		switch me := &p.participants[i]; {
		case me.id != e.ECB || me.step == nil:
		case e.Kind == event.Exit && me.step.Name == "send":
		case e.Kind == event.Exit:
			p.judge(me, step.Result{}, &p.sys)
			me.step = nil
		case e.Failed:
			p.judge(me, step.Result{Dump: dump}, &p.sys)
			me.step = nil
		default: // an IPL may come before the step can be judged
			me.dump = dump
			p.expected[dump] = me.step.Want.Allows("dump") || me.step.Want.Allows("error")
		}
	}
	if dump != nil && dump.Name == "unexpected_outcome" { // of a [[program]]
		err := fmt.Errorf("line %d: %s: %s", dump.Line, dump.Program, dump.Message)
		p.failures = append(p.failures, &explore.CheckError{Err: err, ECB: uint64(e.ECB), Line: dump.Line})
	}
}

func (p *blockRun) judge(me *participant, r step.Result, x *step.Exec) {
	p.symmetry.checkResult(r)
	holds := me.step.Want.Holds(r, x)
	if r.Dump != nil {
		p.expected[r.Dump] = holds
	}
	if holds {
		return
	}
	if err := p.mismatch(me.step, r); err != nil {
		line := me.step.Line
		if me.step.Name == "send" {
			line = math.MaxInt // it rests on the whole program
		}
		p.failures = append(p.failures, &explore.CheckError{Err: err, ECB: uint64(me.id), Line: line})
	}
}

// mismatch describes a step's failure. It returns nil for a dump where no outcome was
// written, which is a finding of its own.
func (s *Session) mismatch(st *step.Step, r step.Result) error {
	if r.Dump != nil && st.Want.Text == "" {
		return nil
	}
	want, got := st.Want.String(), s.Outcome(r)
	if saved, ok := s.sys.Saved[want]; ok {
		want += " (" + saved.Format(s.System.Layout.Page) + ")"
	}
	if r.Err != nil && r.Dump == nil {
		got += " (" + r.Err.Error() + ")"
	}
	return fmt.Errorf("line %d: %v: wanted %s, got %s", st.Line, st, want, got)
}

// finish takes the steps after a block, up to the first that fails. For a listing it
// takes them all.
func (p *blockRun) finish(after []Item) error {
	p.block = nil
	var read []dasd.Address
	defer p.System.WatchReads(func(a dasd.Address) { read = append(read, a) })()
	for _, item := range after {
		earlier := len(read)
		result, err := p.Take(item.Step)
		if err != nil {
			return errors.Join(append(p.failures, fmt.Errorf("line %d: %v: %w", item.Step.Line, item.Step, err))...)
		}
		p.symmetry.checkResult(result)
		if p.listing {
			p.results = append(p.results, result)
		}
		if p.Meets(item.Step, result) {
			continue
		}
		// A step that read nothing itself looks at what those before it read.
		if len(read) > earlier {
			read = read[earlier:]
		}
		if err := p.mismatch(item.Step, result); err != nil {
			p.failures = append(p.failures, &explore.CheckError{Err: err, Records: read})
		}
		if result.Dump != nil {
			p.failures = append(p.failures, result.Dump)
		}
		if !p.listing {
			break
		}
	}
	return errors.Join(p.failures...)
}
