package dpor

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// An Observer turns each stretch of a trace into a [Step].
type Observer struct {
	holds
	parallel     bool // there are several I-streams
	index        int  // of the step being read
	step         Step
	threads      map[event.ECB]*thread
	spare        freelist.List[*thread]
	latest       map[kernel.Actor]int // for actors that are not ECBs
	istreamTaken map[int]int          // by I-stream
	waited       int                  // the latest step in which time passed, or none
	// ordered has the IDs of each [kernel.OrderResource] that some run has read. Until one
	// does, writes of it conflict with nothing.
	ordered map[uint64]bool
	twins   twins
	splits  splits
}

// A thread is what the observer knows of one ECB.
type thread struct {
	last, woken int // steps, or none
	istream     int
	// The ECB goes on from a wait only once it has its holds, and its I/O has ended.
	waited   bool
	grants   []int
	requests []kernel.Resource
	owed     []need
	// onGlobal says that its wait is only for the I/O of a global.
	onGlobal bool
	// unqueued is a record that it has just got with no wait, after a filuc.
	unqueued dasd.Address
	armed    int // the step that set the timer that starts it, or none
}

// NewObserver returns an observer for all the runs of one search.
func NewObserver() *Observer {
	return &Observer{holds: newHolds(), threads: map[event.ECB]*thread{}, latest: map[kernel.Actor]int{}, istreamTaken: map[int]int{},
		ordered: map[uint64]bool{}, splits: splits{before: map[site]bool{}}}
}

// Begin starts a run, in which each class of ECBs is interchangeable.
func (o *Observer) Begin(istreams int, classes [][]event.ECB) {
	o.parallel, o.index, o.waited = istreams > 1, 0, none
	o.twins.begin(classes)
	o.splits.calls = o.splits.calls[:0]
	for _, t := range o.threads {
		o.spare.Put(t)
	}
	clear(o.threads)
	clear(o.latest)
	clear(o.istreamTaken)
	clear(o.freed)
}

func (o *Observer) thread(id event.ECB) *thread {
	t := o.threads[id]
	if t != nil {
		return t
	}
	t = freelist.TakeOrNew(&o.spare)
	*t = thread{last: none, woken: none, istream: none, armed: none, grants: t.grants[:0], requests: t.requests[:0], owed: t.owed[:0]}
	o.threads[id] = t
	return t
}

// Taken is a step as a run saw it.
type Taken struct {
	Actor   kernel.Actor
	Enabled []kernel.Actor // from which it was chosen
	Ran     event.ECB      // in it, if any did
	Entries []trace.Entry
}

// Observe tells a tree of a step. If cuts is not nil, it hears of it too.
func (o *Observer) Observe(taken Taken, tree *Tree, cuts *Cuts) {
	s, actor, ran, entries := &o.step, taken.Actor, taken.Ran, taken.Entries
	s.reset()
	o.splits.beginStep(!o.parallel && !Interrupts(actor), o.index)
	s.everything = actor.Kind == kernel.SystemActor
	if actor.Kind == kernel.IStreamActor || actor.Kind == kernel.SystemActor {
		if i, ok := o.latest[actor]; ok {
			s.needs = append(s.needs, i)
		}
		o.latest[actor] = o.index
	}
	o.followTime(actor)
	if actor.Kind == kernel.IStreamActor {
		o.occupy(int(actor.ID))
	}
	if ran != 0 {
		o.resume(o.thread(ran), actor.Kind, cuts)
	}
	for i := range entries {
		o.read(entries, i, ran)
	}
	if cuts != nil {
		cuts.current().read(o, actor, entries)
	}
	if ran != 0 {
		o.thread(ran).unqueued = 0
	}
	o.mustRestart = !o.parallel && o.splits.endStep(taken, s, tree) || o.mustRestart
	o.mustRestart = o.twins.took(ran, s, o.index, entries) || o.mustRestart
	tree.took(s)
	o.index++
}

// followTime orders a step with the timers. Time passes only when nothing else can
// run, so all that comes before that is needed by all that comes after.
func (o *Observer) followTime(actor kernel.Actor) {
	s, first := &o.step, o.waited
	switch actor.Kind {
	case kernel.ClockActor:
		for i := o.index - 1; i > o.waited; i-- {
			s.needs = append(s.needs, i)
		}
		o.waited = o.index
	case kernel.TimeoutActor:
		first = max(first, o.thread(event.ECB(actor.ID)).last)
	case kernel.TimedActor:
		t := o.thread(event.ECB(actor.ID))
		first, t.woken = max(first, t.armed), o.index
	default:
	}
	if first != none {
		s.needs = append(s.needs, first)
	}
}

// resume orders a step after all that its ECB waited for. Which ECB an I-stream
// takes from its lists depends on the order, so there that is no necessity.
func (o *Observer) resume(t *thread, by kernel.ActorKind, cuts *Cuts) {
	after := &o.step.needs
	if by == kernel.IStreamActor {
		after = &o.step.follows
	}
	for _, i := range [...]int{t.last, t.woken} {
		if i != none {
			*after = append(*after, i)
		}
	}
	if t.waited {
		t.owed = slices.DeleteFunc(t.owed, func(n need) bool {
			ended := !t.onGlobal || layout.GlobalArea.Has(n.address)
			if s := cuts.current(); ended && n.step > s.after {
				n.step = o.index
				s.needs = append(s.needs, n)
			}
			return ended
		})
	}
	if t.waited && !t.onGlobal {
		*after = append(*after, t.grants...)
		t.grants, t.requests = t.grants[:0], t.requests[:0]
	}
	t.waited, t.onGlobal = false, false
	// An ECB that runs on before it waits can tell whether it has its holds yet.
	for _, r := range t.requests {
		o.touch(r, false)
	}
	t.last = o.index
	if by == kernel.ECBActor && o.parallel {
		o.step.occupies = t.istream
	}
}

func (o *Observer) occupy(istream int) {
	s := &o.step
	if !o.parallel || s.seizes != none {
		return
	}
	if i, ok := o.istreamTaken[istream]; ok {
		s.istreamTaken = i
	}
	s.seizes, s.occupies, o.istreamTaken[istream] = istream, istream, o.index
}

func (o *Observer) read(entries []trace.Entry, i int, ran event.ECB) {
	switch e := &entries[i]; e.Kind {
	case trace.Touched:
		o.touched(entries, i)
	case event.Enter:
		o.entered(e)
	case event.Publish:
		if !e.Flag {
			o.distrust(e.Address)
		}
	case event.HoldWait, event.HoldGrant, event.HoldFree, event.HoldCancel:
		o.held(entries, i, ran)
	case event.Read, event.Write:
		if e.Other != 0 && layout.GlobalArea.Has(e.Address) {
			o.thread(e.Other).onGlobal = true
		}
	case event.Called:
		o.splits.called(e)
		// The pieces of a step that is split keep other ECBs off the I-stream. It counts as such
		// whether or not there is anything to pause for, since that depends on the order.
		o.step.everything = o.step.everything || !o.parallel && o.Splits(e)
	case trace.Stepped:
		o.step.everything = o.step.everything || !o.parallel
	case event.TimedCreate:
		o.thread(e.Other).armed = o.index
	}
}

func (o *Observer) touched(entries []trace.Entry, i int) {
	switch e := &entries[i]; {
	case e.Resource == kernel.EveryResource:
		o.step.everything = true
	case e.Resource == kernel.LogResource:
		// A commit goes through the log in one step. Two that share no record give
		// logs that differ, but that redo the same.
	case e.Resource == kernel.HoldResource: // known from its event
	case e.Resource == kernel.IdentityResource: // which is no part of the state
	case e.Resource == kernel.OrderResource && !o.ordered[uint64(e.Address)]:
		if !e.Flag {
			o.ordered[uint64(e.Address)], o.mustRestart = true, true
		}
	case e.Resource == kernel.RecordResource && !e.Flag && o.orderedByHold(entries, i):
	default:
		o.touch(kernel.Resource{Kind: e.Resource, ID: uint64(e.Address)}, e.Flag)
	}
}

func (o *Observer) touch(r kernel.Resource, write bool) {
	o.step.touch(r, write)
	o.splits.touch(r, write)
}

func (o *Observer) entered(e *trace.Entry) {
	switch t := o.thread(e.ECB); e.Phase {
	case event.CPU:
		t.istream = int(e.Unit)
		o.occupy(t.istream)
	case event.Ready:
		t.woken = o.index
	case event.IO, event.Hold:
		t.waited = true
	}
}
