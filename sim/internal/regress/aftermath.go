package regress

import (
	"cmp"
	"context"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
)

// A timer that sets itself again would go on for good. So the time after the last message
// is bounded by a count of waits: of timers set, and of ECBs that block, as in a sleep.
const (
	// waitsEach are allowed for each timer and ECB that the messages left, once those timers have fired.
	waitsEach = 100
	// waitsMeanwhile are allowed until then: two days of a timer that fires each second.
	waitsMeanwhile = 200_000
	// lastInstant keeps the clock from the end of its range.
	lastInstant = 100 * 365 * 24 * time.Hour
)

const timersLeft = "timers are still set"

// pending is the work that has begun or been asked for, and has not ended.
type pending struct {
	timers  map[event.ECB]time.Duration // when each timed create is due
	created map[event.ECB]string        // the programs of the ECBs in use that are no messages
	waits   int                         // ever begun
}

func newPending() pending {
	return pending{timers: map[event.ECB]time.Duration{}, created: map[event.ECB]string{}}
}

func (p *pending) hear(e *event.Event) {
	switch e.Kind {
	case event.TimedCreate:
		p.timers[e.Other] = e.At + e.Span
		p.waits++
	case event.Enter:
		if e.Phase == event.Blocked {
			p.waits++
		}
	case event.Start:
		delete(p.timers, e.ECB)
		if !e.Entry.Message {
			p.created[e.ECB] = e.Entry.Program
		}
	case event.Exit:
		delete(p.created, e.ECB)
	case event.IPL:
		clear(p.timers)
		clear(p.created)
	default:
	}
}

// finish lets the timers that the messages left fire, and returns what they did.
func (r *recorder) finish(ctx context.Context) (*message, error) {
	if r.format == timedFormat {
		return new(message), nil
	}
	r.own = 0
	p := &r.pending
	var lastDue time.Duration
	for _, due := range p.timers {
		lastDue = max(lastDue, due)
	}
	allowed := waitsEach * (1 + len(p.timers) + r.system.Machine.InUse())
	limit := p.waits + waitsMeanwhile + allowed
	for r.system.Step() { // which goes to the next timer
		if p.waits > limit || r.system.Now() > lastInstant {
			r.first = append(r.first, timersLeft)
			break
		}
		if err := cmp.Or(r.advanceToMultipleOf(turn, firstTurn), context.Cause(ctx)); err != nil {
			return nil, err
		}
		if r.system.Now() >= lastDue {
			limit = min(limit, p.waits+allowed)
		}
	}
	for id, program := range p.created {
		r.others, r.failed = append(r.others, note{id, program, neverEnds}), true
	}
	return r.take(""), nil
}
