package poll

import (
	"hash/maphash"
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A tracker finds the loops of one kind.
type tracker struct {
	// spins makes each step a turn, and finds only the loops that keep their I-stream.
	spins bool

	verdicts map[uint64]Verdict // by loop
	probed   map[uint64]Verdict // by loop and what it saw
	seed     maphash.Seed

	// These are of the present run.
	step    int
	threads map[event.ECB]*thread
	looping []*thread      // those that have been seen to repeat themselves
	known   map[uint64]int // for the hash of a turn, or of its start, the latest such turn
	changes map[kernel.Resource]change
}

// A change is the latest write to a resource.
type change struct {
	version int // counts the writes that may have left something new
	step    int
	by      event.ECB
}

func newTracker(spins bool) *tracker {
	return &tracker{spins: spins, verdicts: map[uint64]Verdict{}, probed: map[uint64]Verdict{}, seed: maphash.MakeSeed(),
		threads: map[event.ECB]*thread{}, known: map[uint64]int{}, changes: map[kernel.Resource]change{}}
}

func (w *tracker) begin() {
	w.step, w.looping = 0, w.looping[:0]
	for _, t := range w.threads {
		t.reset()
	}
	clear(w.known)
	clear(w.changes)
}

func (w *tracker) thread(id event.ECB) *thread {
	t := w.threads[id]
	if t == nil {
		t = &thread{id: id}
		t.reset()
		w.threads[id] = t
	}
	return t
}

// observe reads a step, and reports whether it is part of a loop that is known to be endless.
func (w *tracker) observe(ran event.ECB, entries []trace.Entry) (repeats bool) {
	w.step++
	t := w.thread(ran)
	t.paused = false
	gaveUp := w.readCalls(t, entries)
	repeats = t.endless && t.strayed < t.turn
	for i := range entries {
		switch e := &entries[i]; {
		case e.Kind == trace.Touched:
			w.touch(t, kernel.Resource{Kind: e.Resource, ID: uint64(e.Address)}, e.Flag, repeats && t.varied < t.turn)
		case e.Kind == event.Find && e.ECB != ran: // it has been granted a hold
			w.touch(w.thread(e.ECB), kernel.Resource{Kind: kernel.RecordResource, ID: uint64(e.Address)}, false, false)
		}
	}
	if gaveUp || w.spins && ran != 0 {
		w.endTurn(t)
	}
	return repeats
}

// readCalls follows the calls of the ECB that ran, and reports whether it gave up control.
func (w *tracker) readCalls(t *thread, entries []trace.Entry) (gaveUp bool) {
	for i := range entries {
		e := &entries[i]
		if e.ECB != t.id || t.id == 0 {
			continue
		}
		switch e.Kind {
		case event.Called:
			if e.Name == SpendCPU {
				continue
			}
			t.call, t.calls = e.Name, trace.Mix(t.calls, maphash.String(w.seed, e.Name), uint64(e.Place.Line), e.Content)
			if w.isNew(t.calls) {
				t.strayed = t.turn
			}
		case event.GlobalLoad, event.GlobalSlice:
			if w.spins && w.isNew(trace.Mix(uint64(t.id), uint64(e.Address), uint64(e.Offset))) { // as in a scan of a table
				t.strayed = t.turn
			}
		case event.File, event.GlobalStore, event.GlobalChange:
			t.contents = trace.Mix(t.contents, t.calls, e.Content)
			if w.isNew(t.contents) {
				t.varied = t.turn
			}
		case event.Exit:
			t.strayed = t.turn
		case event.Enter:
			t.istream = int(e.Unit)
			gaveUp = gaveUp || t.endsTurn(e.Phase)
			if e.Phase != event.CPU && e.Phase != event.Parked {
				t.left = w.step
			}
			if w.spins {
				t.strayed = t.turn
			}
		}
	}
	return gaveUp
}

func (w *tracker) isNew(hash uint64) bool {
	_, known := w.known[hash]
	if !known {
		w.known[hash] = none
	}
	return !known
}

// touch notes an ECB's use of a resource. A write that only repeats the last round's
// leaves nothing new, or two loops that share a lock would keep each other going.
func (w *tracker) touch(t *thread, r kernel.Resource, write, repeats bool) {
	switch r.Kind {
	case kernel.IStreamResource, kernel.LogResource, kernel.LineResource, kernel.IdentityResource, kernel.OrderResource:
		return
	}
	c, v := w.changes[r], t.viewOf(r)
	if !write || r.Kind != kernel.SavedResource { // a step saves without looking
		v.turn = t.turn
		if v.version != c.version {
			t.informed = t.turn
		}
		if c.step > v.step && c.by != t.id {
			t.disturbed = t.turn
		}
	}
	if write {
		if r.Kind == kernel.ProgramResource {
			t.wroteMemory = t.turn
		}
		if !repeats && r.Kind != kernel.HoldResource { // a hold only delays others
			c.version++
		}
		c.step, c.by = w.step, t.id
		w.changes[r] = c
	}
	v.version, v.step = c.version, w.step
}

// endTurn looks for an earlier turn with the same calls, and nothing but old ones since.
func (w *tracker) endTurn(t *thread) {
	ended := ^t.calls
	earlier, seen := w.known[ended]
	w.known[ended] = t.turn
	t.since, t.endless = none, false
	if seen && t.strayed <= earlier {
		t.since, t.loop = earlier, t.calls
		for v := range t.round() {
			t.loop += trace.Mix(uint64(v.Kind), v.ID)
		}
		t.paused = !w.spins || t.loop != t.calls // a spin that looks at nothing waits for nobody
		t.endless = w.verdicts[t.loop] == Endless && w.probed[t.loopState()] != Ends
		if !slices.Contains(w.looping, t) {
			w.looping = append(w.looping, t)
		}
	}
	t.nextTurn()
}

// idle reports whether an ECB has just been round a loop that showed it nothing new,
// and would see nothing new in the next round.
func (w *tracker) idle(t *thread) bool {
	if !t.paused || t.informed > t.since {
		return false
	}
	for v := range t.round() {
		if w.changes[v.Resource].version != v.version {
			return false
		}
	}
	return true
}

// spinsOnWaiter reports whether an ECB's loop reads what another wrote before it gave up control.
func (w *tracker) spinsOnWaiter(t *thread) bool {
	for v := range t.round() {
		if c := w.changes[v.Resource]; c.by != 0 && w.threads[c.by].left >= c.step {
			return true
		}
	}
	return false
}
