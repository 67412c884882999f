package history

import (
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A transaction is a root scope, or a stretch of an ECB's work between scopes.
type transaction struct {
	counts bool // a scope does once it has committed
	ended  bool
	under  int // the suspended scope that it was begun under, or none
}

// A thread is where one ECB stands.
type thread struct {
	scope     int // its newest root, or none
	suspended bool
	stretch   int // or none, until it next reads or writes
}

type transactions struct {
	all     []transaction
	threads map[event.ECB]thread
}

func (t *transactions) reset() {
	t.all = t.all[:0]
	clear(t.threads)
}

func (t *transactions) forgetEnded() {
	for i := range t.all {
		t.all[i].counts = t.all[i].counts && !t.all[i].ended
	}
}

func (t *transactions) thread(id event.ECB) thread {
	if th, ok := t.threads[id]; ok {
		return th
	}
	return thread{scope: none, stretch: none}
}

func (t *transactions) add(tx transaction) int {
	t.all = append(t.all, tx)
	return len(t.all) - 1
}

// txOf returns the transaction that an ECB's reads and writes now belong to.
func (t *transactions) txOf(id event.ECB) int {
	th := t.thread(id)
	if th.scope != none && !th.suspended {
		return th.scope
	}
	if th.stretch == none {
		th.stretch = t.add(transaction{counts: true})
		t.threads[id] = th
	}
	return th.stretch
}

func (t *transactions) note(e *trace.Entry) {
	switch e.Kind {
	case event.Begin, event.Commit, event.Rollback:
		if e.Unit == 1 {
			t.cross(e)
		}
	case event.Suspend, event.Resume, event.Exit, event.Lost:
		t.cross(e)
	}
}

// cross takes an ECB over the edge of a transaction.
func (t *transactions) cross(e *trace.Entry) {
	th := t.thread(e.ECB)
	if th.stretch != none {
		t.all[th.stretch].ended, th.stretch = true, none
	}
	switch e.Kind {
	case event.Begin:
		th.scope, th.suspended = t.add(transaction{under: th.scope}), false
	case event.Suspend, event.Resume:
		th.suspended = e.Kind == event.Suspend
	case event.Commit, event.Rollback:
		if th.scope != none {
			tx := &t.all[th.scope]
			tx.counts, tx.ended = e.Kind == event.Commit, true
			th.scope, th.suspended = tx.under, true
		}
	}
	t.threads[e.ECB] = th
}
