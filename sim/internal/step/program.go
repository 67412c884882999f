package step

import (
	"errors"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
)

// A program of steps has no error path but the one that its outcomes allow. With
// any other error it does what a TPF program does: it dumps and exits.
var unexpectedOutcome = ecb.Cause{Name: "unexpected_outcome"} //nolint:errname // a cause of dumps, and never returned

// A FailError is how the step `fail` ends a program: as failed, with no dump.
type FailError struct{ Text string }

func (e *FailError) Error() string { return e.Text }

// Loops are charged CPU time in batches, so that one with no calls meets the
// application timeout, and a short one costs nothing.
const (
	turnsInBatch = 1000
	turnCost     = 100 * time.Nanosecond
)

// errBreak takes a program out of its innermost loop.
var errBreak = errors.New("break")

// A statement is a step, or a whole if or loop. An error ends the block that it is in.
type statement func(*Exec) error

type block []statement

func (b block) run(x *Exec) error {
	for _, s := range b {
		if err := s(x); err != nil {
			return err
		}
	}
	return nil
}

func (p *Parser) callStatement(s *Step) statement {
	return func(x *Exec) error {
		var r Result
		s.run(x, &r)
		if r.Err == nil && s.Want.Text == "" || s.Want.Holds(r, x) {
			return nil
		}
		// This also carries a failure out through the programs that entered this one.
		if _, failed := errors.AsType[*FailError](r.Err); failed {
			return r.Err
		}
		ecb.Internal(x.ECB).Fail(unexpectedOutcome, "%s: wanted %v, got %s", s.Text, s.Want, p.describe(r, x))
		return nil
	}
}

func (p *Parser) describe(r Result, x *Exec) string {
	outcome := p.table.Outcome(r, p.Page)
	if r.Err != nil {
		return outcome + ": " + r.Err.Error()
	}
	if fields := x.lastRead.describe(); fields != "" {
		return outcome + "; " + fields
	}
	return outcome
}

// A head is the line that opens an if or a loop, with its condition or count.
type head struct {
	file    string
	line    int
	number  Operand[int64]
	counter *variable
}

func (h head) evaluate(x *Exec) int64 {
	ecb.Internal(x.ECB).SetPlace(h.file, h.line)
	return h.number(x)
}

func (h head) ifStatement(then, otherwise block) statement {
	return func(x *Exec) error {
		if h.evaluate(x) != 0 {
			return then.run(x)
		}
		return otherwise.run(x)
	}
}

func (h head) whileStatement(body block) statement {
	return func(x *Exec) (err error) {
		for err == nil && h.evaluate(x) != 0 {
			err = h.turn(x, body)
		}
		return afterLoop(err)
	}
}

func (h head) repeatStatement(body block) statement {
	return func(x *Exec) (err error) {
		count := h.evaluate(x)
		if count < 0 {
			x.Failf("repeat cannot run %d times", count)
		}
		for i := int64(0); i < count && err == nil; i++ {
			if h.counter != nil {
				x.save(*h.counter, Count(i))
			}
			err = h.turn(x, body)
		}
		return afterLoop(err)
	}
}

func (h head) turn(x *Exec, body block) error {
	x.turns++
	if x.turns%turnsInBatch == 0 {
		ecb.Internal(x.ECB).SetPlace(h.file, h.line)
		x.ECB.CPU(turnsInBatch * turnCost)
	}
	return body.run(x)
}

func afterLoop(err error) error {
	if errors.Is(err, errBreak) {
		return nil
	}
	return err
}
