// Package poll tells when an ECB is polling: going round a loop, in which others can
// run, with nothing new to see. Such a loop has no end of orders, since it can go
// round any number of times before another ECB moves. A fair search holds the ECB
// back until something changes (Musuvathi and Qadeer, "Fair Stateless Model Checking",
// 2008).
//
// A loop that counts its tries looks the same from outside, and to hold that back would
// hide the order in which it gives up. So a loop is held only after a [Probe] has let it
// run by itself, and it has not ended.
package poll

import (
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A Watch follows the runs of one search.
type Watch struct {
	// Inexact says that a loop was held back although its rounds changed something, as
	// a count of tries does. Not every state has then been reached.
	Inexact bool
	// SpunOnWaiter says that an ECB spun on what another had left when it gave up control. That
	// can take any time, and so end in the application timeout.
	SpunOnWaiter bool

	// The first is for loops that give up control. The second, on several I-streams, is for
	// those that spin on one of them.
	trackers []*tracker
}

// New returns a watch.
func New() *Watch { return &Watch{trackers: []*tracker{newTracker(false), newTracker(true)}} }

// Begin starts a run.
func (w *Watch) Begin(istreams int) {
	w.trackers = w.trackers[:min(istreams, 2)]
	for _, t := range w.trackers {
		t.begin()
	}
}

// Observe reads a step, in which an ECB, if any, ran. It reports whether that was
// progress, and not one more piece of a loop that is known to be endless.
func (w *Watch) Observe(ran event.ECB, entries []trace.Entry) (progress bool) {
	progress = ran != 0
	for _, t := range w.trackers {
		progress = !t.observe(ran, entries) && progress
	}
	return progress
}

// A Poller is an ECB that a fair search holds back.
type Poller struct {
	ECB     event.ECB
	IStream int
	Call    string // in which it is
	// Settled says that its rounds change nothing, and that a probe has seen it go on
	// for good with things as they are.
	Settled bool
}

// Pollers lists the ECBs that are idle in an endless loop.
func (w *Watch) Pollers() (pollers []Poller) {
	for _, k := range w.trackers {
		for _, t := range k.looping {
			if t.endless && k.idle(t) {
				changes := max(t.varied, t.wroteMemory) > t.since
				pollers = append(pollers, Poller{ECB: t.id, IStream: t.istream, Call: t.call, Settled: !changes && k.probed[t.loopState()] == Endless})
				w.Inexact, w.SpunOnWaiter = w.Inexact || changes, w.SpunOnWaiter || k.spins && k.spinsOnWaiter(t)
			}
		}
	}
	return pollers
}
