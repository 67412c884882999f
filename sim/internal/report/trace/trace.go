// Package trace streams a window of a run as Chrome trace-event JSON, which
// Perfetto and chrome://tracing open.
package trace

import (
	"io"
	"maps"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Window is the part of a run to trace, from its start. Whatever overlaps it
// is cut to fit.
type Window struct{ From, For time.Duration }

// A Tracer writes each slice as it ends, and keeps only the ECBs in use.
type Tracer struct {
	out    writer
	system *system.System
	layout *layout.Map
	stop   func()

	ecbs  map[event.ECB]*ecb
	spare freelist.List[*ecb] // with their tracks, so that there are only as many as were in use at once
}

type ecb struct {
	track   int
	program string
	started time.Duration
	phase   event.Phase
	since   time.Duration
	istream int
	scopes  []time.Duration // when each began
}

// Start begins to trace a system.
func Start(w io.Writer, sys *system.System, window Window) *Tracer {
	t := &Tracer{system: sys, layout: sys.Layout, ecbs: map[event.ECB]*ecb{}}
	t.out.start(w, sys.Now(), window)
	t.stop = sys.Kernel.Listen(t)
	return t
}

// Close ends the trace, with the ECBs that are still in use.
func (t *Tracer) Close() error {
	t.stop()
	t.endAll(t.system.Now())
	return t.out.close()
}

// Hear implements [event.Listener].
func (t *Tracer) Hear(e *event.Event) {
	switch e.Kind {
	case event.Start:
		t.start(e)
	case event.Read, event.Write:
		if t.out.shows(e.At-e.Span, e.At) {
			t.out.slice(t.moduleTrack(int(e.Unit)), e.Kind.String()+" "+t.layout.Name(e.Address), e.At-e.Span, e.At, e.ECB)
		}
	case event.HoldFree:
		if t.out.shows(e.At-e.Span, e.At) {
			t.out.span(holds, t.layout.Name(e.Address), e.At-e.Span, e.At, e.ECB)
		}
	case event.IPL, event.Fault, event.State, event.Deadlock, event.Dump:
		if t.out.shows(e.At, e.At) {
			t.out.mark(e.Kind.String(), e.Note.String(), e.At)
		}
	default:
		if running := t.ecbs[e.ECB]; running != nil {
			t.hearECB(running, e)
		}
	}
}

func (t *Tracer) start(e *event.Event) {
	if e.At > t.out.to {
		return
	}
	started, ok := t.spare.Take()
	if !ok {
		started = &ecb{track: len(t.ecbs)}
	}
	*started = ecb{track: started.track, program: e.Entry.Program, started: e.At, since: e.At, phase: event.Parked, scopes: started.scopes[:0]}
	t.ecbs[e.ECB] = started
	t.count(e.At)
}

func (t *Tracer) hearECB(c *ecb, e *event.Event) {
	switch e.Kind {
	case event.Enter:
		t.endPhase(c, e.ECB, e.At)
		c.phase, c.since, c.istream = e.Phase, e.At, e.Entry.IStream
	case event.Called:
		if t.out.shows(e.At, e.At) {
			t.out.instant(c.ownTrack(), e.Entry.Call, e.At)
		}
	case event.Begin:
		c.scopes = append(c.scopes, e.At)
	case event.Commit, event.Rollback:
		if n := len(c.scopes) - 1; n >= 0 {
			t.out.span(scopes, c.program+" "+e.Kind.String(), c.scopes[n], e.At, e.ECB)
			c.scopes = c.scopes[:n]
		}
	case event.Exit, event.Lost:
		t.end(e.ECB, e.At)
	}
}

func (t *Tracer) endPhase(c *ecb, id event.ECB, at time.Duration) {
	if c.phase == event.Parked || at == c.since {
		return
	}
	t.out.slice(c.ownTrack(), c.phase.String(), c.since, at, id)
	if c.phase == event.CPU {
		t.out.slice(track{istreams, c.istream + 1}, c.program, c.since, at, id)
	}
}

func (t *Tracer) end(id event.ECB, at time.Duration) {
	c := t.ecbs[id]
	t.out.slice(c.ownTrack(), c.program, c.started, at, id)
	delete(t.ecbs, id)
	t.spare.Put(c)
	t.count(at)
}

func (t *Tracer) endAll(at time.Duration) {
	for _, id := range slices.Sorted(maps.Keys(t.ecbs)) {
		t.endPhase(t.ecbs[id], id, at)
		t.end(id, at)
	}
}

func (t *Tracer) count(at time.Duration) {
	if t.out.shows(at, at) {
		t.out.counter("ECBs in use", at, len(t.ecbs))
		t.out.counter("input list", at, t.system.Queued())
	}
}

func (c *ecb) ownTrack() track { return track{ecbs, c.track + 1} }

func (t *Tracer) moduleTrack(module int) track {
	if module == t.system.Hardware.Modules {
		return track{recoveryLog, 0}
	}
	return track{modules, module}
}
