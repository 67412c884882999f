package poll

import (
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// How long a loop must go on to count as endless.
const (
	maxRounds = 1000
	// suspectTurns is how long one that has been seen to end may go on before it is probed
	// again. Two loops of a Go program can make the same calls.
	suspectTurns = 50
	// MaxSpinSteps is for one that keeps its I-stream, which may just be a long piece of
	// work. No search could order more steps than these.
	MaxSpinSteps = 10_000
)

// A Verdict says what a loop does when it is left to itself.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Endless
	Ends    // with no help from another ECB
	Unclear // it ended, but another ECB may have been the cause
)

// A Probe follows an ECB that is left to go round its loop.
type Probe struct {
	ECB event.ECB

	watch           *tracker
	thread          *thread
	loop, loopState uint64
	since, turn     int
}

// Probe returns a probe of the loop that an ECB has just been round, or nil if there is
// none or enough is known of it. An endless loop is probed again for each new state of
// what it reads, since that may decide whether it counts its tries.
func (w *Watch) Probe(id event.ECB) (p *Probe) {
	for i := 0; i < len(w.trackers) && p == nil; i++ {
		p = w.trackers[i].probe(id)
	}
	return p
}

func (w *tracker) probe(id event.ECB) *Probe {
	t := w.thread(id)
	if !t.paused || w.verdicts[t.loop] == Ends && t.turn-t.strayed < suspectTurns || t.endless && (!w.idle(t) || t.disturbed > t.since) {
		return nil
	}
	loopState := t.loopState()
	if w.probed[loopState] != Undecided {
		return nil
	}
	return &Probe{ECB: id, watch: w, thread: t, loop: t.loop, loopState: loopState, since: t.since, turn: t.turn}
}

// Spins reports whether the loop keeps its I-stream.
func (p *Probe) Spins() bool { return p.watch.spins }

// IStream returns the index of the ECB's I-stream.
func (p *Probe) IStream() int { return p.thread.istream }

// Verdict says what the steps that the watch has observed since show.
func (p *Probe) Verdict() Verdict {
	switch t, round := p.thread, p.turn-1-p.since; {
	case t.strayed >= p.turn && t.disturbed > p.since:
		return Unclear
	case t.strayed >= p.turn:
		return Ends
	case p.watch.spins && t.turn >= p.turn+MaxSpinSteps, !p.watch.spins && t.turn >= p.turn+maxRounds*round:
		return Endless
	}
	return Undecided
}

// Learn keeps a verdict, and reports whether that changes which ECBs are held back.
func (p *Probe) Learn(v Verdict) (changed bool) {
	if v != Endless && v != Ends {
		return false
	}
	w := p.watch
	wasEndless := w.verdicts[p.loop] == Endless
	w.probed[p.loopState] = v
	if !wasEndless {
		w.verdicts[p.loop] = v
	}
	return (v == Endless) != wasEndless
}

// loopState returns a hash of the loop that an ECB has just been round, and of what it saw.
func (t *thread) loopState() uint64 {
	loopState := t.loop
	for v := range t.round() {
		loopState += trace.Mix(uint64(v.Kind), v.ID, uint64(v.version))
	}
	return loopState
}
