package scope

import (
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
)

// This file tells listeners of the stages of commits. None of it runs unless
// someone listens.

var scopeEvents = map[event.Kind]commit.EventKind{
	event.Begin: commit.Begun, event.Suspend: commit.Suspended, event.Resume: commit.Resumed,
	event.Commit: commit.Committed, event.Rollback: commit.RolledBack,
}

// EventOf returns an event of the stream as users see it, if it is one of scopes or recovery.
func EventOf(e *event.Event) (commit.Event, bool) {
	if e.Kind == event.CommitStage {
		stage, ok := e.Note.(commit.Event)
		return stage, ok
	}
	kind, ok := scopeEvents[e.Kind]
	return commit.Event{Kind: kind, At: e.At, ECB: uint64(e.ECB), Depth: int(e.Unit)}, ok
}

func (l *Log) watched() bool { return l.kernel.Heard(event.CommitStage) }

func (l *Log) tell(e commit.Event) {
	e.At = l.kernel.Now()
	l.kernel.Announce(event.CommitStage, event.ECB(e.ECB), e)
}

// tell announces a stage that concerns all of a set's work.
func (t *set) tell(kind commit.EventKind, number store.Stamp) {
	if log := t.scopes.log; log.watched() {
		log.tell(commit.Event{Kind: kind, ECB: uint64(t.scopes.owner.ECB), Number: uint64(number), Work: t.work()})
	}
}

func (t *set) work() commit.Work {
	w := commit.Work{Got: append([]dasd.Address(nil), t.got...), Released: append([]dasd.Address(nil), t.released...)}
	for _, b := range t.filed {
		w.Records = append(w.Records, b.address)
	}
	return w
}

// tellFreed announces the holds that the set's commit is about to free.
func (t *set) tellFreed() {
	s := t.scopes
	freed := slices.DeleteFunc(s.log.holds.Covered(s.owner, &t.holds), func(a dasd.Address) bool {
		return s.log.holds.Level(s.owner, a) != hold.CommitLevel
	})
	if len(freed) > 0 {
		s.log.tell(commit.Event{Kind: commit.Freed, ECB: uint64(s.owner.ECB), Work: commit.Work{Records: freed}})
	}
}

// watchLanding returns the completion of a committed record's write, which announces the
// landing and then passes it on to the group.
func (l *Log) watchLanding(t *set, a dasd.Address, stamp store.Stamp, g *group) disk.Completion {
	landed := commit.Event{Kind: commit.Landed, ECB: uint64(t.scopes.owner.ECB), Number: uint64(stamp), Work: commit.Work{Records: []dasd.Address{a}}}
	l.landings[a] = append(l.landings[a], landed)
	return disk.CompletionFunc(func() {
		l.tellLanded(a)
		g.Complete()
	})
}

// tellLanded announces the commits whose images of a record are now on DASD. VFA
// can make one write of several.
func (l *Log) tellLanded(a dasd.Address) {
	stored, _ := l.disk.Stored(a)
	pending := l.landings[a]
	for len(pending) > 0 && pending[0].Number <= uint64(stored.Stamp) {
		l.tell(pending[0])
		pending = pending[1:]
	}
	if len(pending) == 0 {
		delete(l.landings, a)
	} else {
		l.landings[a] = pending
	}
}

// Lose announces that an IPL has taken the scopes that are open.
func (s *Scopes) Lose() {
	for _, t := range s.sets {
		if !t.readOnly() {
			t.tell(commit.Dropped, 0)
		}
	}
}

// Stop announces what an IPL has made of the commits that were on their way to the
// log. The disk must have been stopped.
func (l *Log) Stop() {
	if !l.watched() {
		return
	}
	whole := l.inFlight > 0 && l.lastGroupLanded()
	for i, t := range l.writing {
		if whole {
			t.tell(commit.Logged, l.last-store.Stamp(len(l.writing)-1-i))
		} else if l.inFlight > 0 {
			t.tell(commit.Dropped, 0)
		}
	}
	for _, t := range slices.Concat(slices.Collect(l.waiting.Iter()), l.arriving) {
		t.tell(commit.Dropped, 0)
	}
}

func (l *Log) lastGroupLanded() bool {
	first := l.nextBlock - uint64(l.needed.Back().blocks)
	for n := first; n < l.nextBlock; n++ {
		block, found := l.disk.Stored(layout.LogArea.Address(n % uint64(l.config.LogBlocks)))
		d := decoder{data: block.Data}
		if !found || d.header().first != first {
			return false
		}
	}
	return true
}

// tellRedo announces what restart found, and then what it does for each commit.
func (l *Log) tellRedo(r *redo, stale []dasd.Address) {
	work := r.poolWork
	for _, a := range stale {
		w := work[r.latest[a].Stamp]
		w.Records = append(w.Records, a)
		work[r.latest[a].Stamp] = w
	}
	r.found.ToRedo = len(work)
	l.tell(commit.Event{Kind: commit.LogRead, Log: r.found})
	for _, stamp := range slices.Sorted(maps.Keys(work)) {
		l.tell(commit.Event{Kind: commit.Redone, Number: uint64(stamp), Work: work[stamp]})
	}
}
