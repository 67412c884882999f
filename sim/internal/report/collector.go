package report

import (
	"math"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A collector gathers statistics from a system's events. Its memory does not
// grow with the number of messages, and it allocates only when it first meets a
// program, a record ID or a fault.
type collector struct {
	system *system.System
	stop   func()
	warmup Warmup
	digest event.Digest

	origin      time.Duration // when it began to listen
	lastArrival time.Duration
	backlog     int64 // messages without an ECB, at the last arrival
	messages    Messages
	arrivals    float64 // sum of the arrival times of the messages in the system

	inSystem, input, ready, ecbs listLength
	running                      []event.ECB        // on each I-stream
	starting                     bool               // the next dispatch is a new ECB's first
	background                   map[event.ECB]bool // the ECBs in use that are not messages
	tailECBs                     int64              // those when the load ended

	window    // what the end of the warm-up clears
	series    series
	incidents incidents
	errors    errorTable
}

// collect starts to listen to a system.
func collect(sys *system.System, warmup Warmup) *collector {
	c := newCollector(sys, warmup)
	c.stop = sys.Kernel.Listen(c, event.Called, event.Publish)
	return c
}

func newCollector(sys *system.System, warmup Warmup) *collector {
	now := sys.Now()
	c := &collector{system: sys, warmup: warmup, origin: now, lastArrival: now,
		running: make([]event.ECB, sys.Config().IStreams), background: map[event.ECB]bool{}, series: newSeries()}
	c.closed = math.MaxInt64
	c.openWindow(now)
	return c
}

// endLoad says that the last message has ended. Rates are measured up to now, and
// what follows is the tail.
func (c *collector) endLoad() {
	c.closeWindow(c.system.Now())
	c.tailECBs = int64(len(c.background))
}

// Hear implements [event.Listener]. It must be quick, since it runs some 40 times a message.
func (c *collector) Hear(e *event.Event) {
	c.digest.Hear(e)
	if c.warmup.Time > 0 && min(e.At, c.closed)-c.origin >= c.warmup.Time {
		c.endWarmup(c.origin + c.warmup.Time)
	}
	switch e.Kind {
	case event.Enter:
		c.enter(e)
	case event.Arrive:
		c.arrive(e.At)
	case event.Start:
		c.start(e)
	case event.Exit:
		c.exit(e)
	case event.Lost:
		c.lose(e)
	case event.Find, event.File:
		c.recordIDs.of(e).count(e)
	case event.Read, event.Write:
		c.countIO(e)
	case event.HoldGrant, event.HoldCancel:
		if e.Span > 0 {
			c.hot.addWait(e.Address, c.within(e.At, e.Span))
		}
	case event.HoldFree:
		c.hot.addHold(e.Address, c.within(e.At, e.Span))
	case event.Commit:
		if e.Unit > 1 {
			return
		}
	case event.PoolGet, event.PoolRelease:
		c.countPool(e)
	case event.Dump:
		c.errors.add(e)
	case event.IPL, event.Fault, event.State:
		c.hearIncident(e)
	}
	c.counts[e.Kind]++
}

func (c *collector) enter(e *event.Event) {
	index := e.Entry.IStream
	s := &c.istreams[index]
	if c.running[index] == e.ECB {
		c.running[index] = 0
		s.busy += c.within(e.At, e.Span)
		s.work += c.sinceOpened(e.At, e.Span)
	}
	switch e.Phase {
	case event.Ready:
		c.ready.add(e.At, 1)
	case event.CPU:
		c.running[index] = e.ECB
		s.dispatches++
		waited := float64(c.within(e.At, e.Span))
		switch {
		case !c.starting:
			c.ready.add(e.At, -1)
			s.readyWait += waited
		case e.Entry.Message:
			s.inputWait += waited
		}
		c.starting = false
	}
}

func (c *collector) arrive(at time.Duration) {
	c.lastArrival, c.backlog = at, c.input.level
	c.messages.Arrived++
	c.arrivals += float64(at - c.origin)
	c.inSystem.add(at, 1)
	c.input.add(at, 1)
	c.series.at(at - c.origin).arrive(c.inSystem.level)
	c.incidents.tally().arrive(c.inSystem.level)
}

func (c *collector) start(e *event.Event) {
	c.starting = true
	c.ecbs.add(e.At, 1)
	if e.Entry.Message {
		c.input.add(e.At, -1)
	} else {
		c.background[e.ECB] = true
	}
}

func (c *collector) exit(e *event.Event) {
	response := e.At - e.Entry.Arrived
	c.ecbs.add(e.At, -1)
	c.programs.of(e.Entry).add(e, response)
	if e.Failed {
		c.errors.add(e)
	}
	if !e.Entry.Message {
		delete(c.background, e.ECB)
		return
	}
	if e.Failed {
		c.messages.Failed++
	} else {
		c.messages.Completed++
	}
	c.leave(e.At, response)
	c.series.at(e.At-c.origin).exit(response, e.Failed)
	c.incidents.exit(e, response, c.inSystem.level)
	if n := c.warmup.Messages; n > 0 && c.messages.Completed+c.messages.Failed >= n {
		c.endWarmup(e.At)
	}
}

func (c *collector) lose(e *event.Event) {
	age := e.Span
	if e.Entry == nil {
		c.input.add(e.At, -1)
	} else {
		age = e.At - e.Entry.Arrived
		c.ecbs.add(e.At, -1)
		if !e.Entry.Message {
			delete(c.background, e.ECB)
			return
		}
		c.programs.of(e.Entry).lost++
	}
	c.messages.Failed++
	c.messages.Lost++
	c.edges += float64(age)
	c.leave(e.At, age)
	c.series.at(e.At-c.origin).lost++
	c.incidents.lose()
}

func (c *collector) leave(at, age time.Duration) {
	c.inSystem.add(at, -1)
	c.arrivals -= float64(at - age - c.origin)
	if c.inSystem.level == 0 {
		c.arrivals = 0 // sheds the rounding errors
	}
}

// ages sums how long each message in the system has been there.
func (c *collector) ages(at time.Duration) float64 {
	return float64(c.inSystem.level)*float64(at-c.origin) - c.arrivals
}
