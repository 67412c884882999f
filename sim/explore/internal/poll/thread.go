package poll

import (
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

const none = -1

// A thread is what is known of one ECB. Its work is cut into turns, each of which ends
// where it gives up control. A round of a loop is one turn or several.
type thread struct {
	id      event.ECB
	istream int
	left    int // the latest step in which it gave up control
	views   []view

	turn     int    // the number of the present one
	call     string // its latest
	calls    uint64 // a hash of those of this turn
	contents uint64 // and one of what they stored

	// Each of these is the latest turn in which the ECB:
	strayed     int // made a new call, or used a new resource
	varied      int // stored something new
	wroteMemory int // changed Go memory, where nobody can tell whether that was new
	informed    int // saw a resource that had changed
	disturbed   int // saw one that another had written, if only to put it back

	// These are set when a turn that it has had before ends.
	since   int    // that earlier turn, or none
	loop    uint64 // a hash of the calls and resources of the round
	endless bool
	paused  bool // it has not run since
}

// A view is what an ECB last saw of a resource.
type view struct {
	kernel.Resource
	version, step, turn int
}

func (t *thread) reset() {
	*t = thread{id: t.id, views: t.views[:0], turn: none, varied: none, wroteMemory: none, informed: none, disturbed: none, since: none}
	t.nextTurn()
}

func (t *thread) nextTurn() {
	t.turn++
	t.calls = trace.Mix(uint64(t.id))
	t.contents = trace.Mix(t.calls)
}

// endsTurn reports whether entering a phase ends the turn. The waits that depend on other
// ECBs do not, so that a loop has the same turns whether or not it meets them.
func (t *thread) endsTurn(phase event.Phase) bool {
	switch phase {
	case event.IO, event.Hold, event.Committing:
		return true
	case event.Ready:
		return t.call == Defer || t.call == Delay || t.call == "sleep"
	default:
		return false
	}
}

// The calls that put an ECB at the bottom of one of its I-stream's lists.
const (
	Defer = "defrc"
	Delay = "dlayc"
)

// SpendCPU is the call by which interpreters charge their time. They do so in batches, so
// it is no part of a loop's rounds.
const SpendCPU = "cpu"

func (t *thread) viewOf(r kernel.Resource) *view {
	i := slices.IndexFunc(t.views, func(v view) bool { return v.Resource == r })
	if i < 0 {
		i, t.views = len(t.views), append(t.views, view{Resource: r, turn: none})
		t.strayed = t.turn
	}
	return &t.views[i]
}

// round yields what the ECB has looked at in its latest round.
func (t *thread) round() iter.Seq[*view] {
	return func(yield func(*view) bool) {
		for i := range t.views {
			if t.views[i].turn > t.since && !yield(&t.views[i]) {
				return
			}
		}
	}
}
