package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/dpor"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// pctDepth is how many orderings a bug may need for PCT to find it with the
// chance that the method promises.
const pctDepth = 3

const never = -1

// A randomRun makes the choices of one random run. Half of the runs pick any task
// at each step. The others are PCT (Burckhardt, Kothari, Musuvathi and Nagarakatte,
// 2010): the actor of highest priority runs, and at a few steps it loses that.
type randomRun struct {
	rand    *rand.Rand
	length  int // of a typical run, in steps
	pct     bool
	salt    uint64
	changes [pctDepth - 1]int
	demoted [pctDepth - 1]uint64

	crashAt, downAt, upAt int
}

func newRandomRun(seed uint64, number, length int, o *Options) *randomRun {
	g := &randomRun{rand: rand.New(rand.NewPCG(seed, uint64(number))), length: length, crashAt: never, downAt: never, upAt: never}
	g.pct, g.salt = number%2 == 0, g.rand.Uint64()
	for i := range g.changes {
		g.changes[i] = g.step()
	}
	// Some runs are spared, since a fault cuts short or hides what would follow.
	if o.Crash && g.rand.IntN(4) > 0 {
		g.crashAt = g.step()
	}
	if o.Faults && g.rand.IntN(4) > 0 {
		g.downAt = g.step()
		g.upAt = g.downAt + 1 + g.step()/2
	}
	return g
}

func (g *randomRun) step() int { return g.rand.IntN(g.length + 1) }

// steerRandomly steers a run by chance.
func (r *runner) steerRandomly(g *randomRun) error {
	for step := 0; ; step++ {
		tasks := r.orClock(r.enabled())
		switch {
		case step == g.crashAt || len(tasks) == 0 && g.crashAt > step && r.system.Machine.InUse() == 0:
			g.afterCrash(step)
			r.crash(func(_ dasd.Address, images int) int { return g.rand.IntN(images + 1) })
		case len(tasks) == 0:
			return nil
		case step == g.downAt:
			r.takeDown(g.rand.Uint64() | g.rand.Uint64())
		case step == g.upAt:
			r.takeDown(0)
		default:
			if step+1 == g.crashAt || slices.ContainsFunc(tasks, interrupts) {
				r.pauseAt = int(trace.Mix(g.salt, uint64(step)) % pauseRange)
			}
			if _, err := r.fire(g.pick(tasks, step)); err != nil {
				return err
			}
		}
	}
}

// A power failure, a commit or a timeout can come between two calls of an ECB that keeps
// its I-stream. So a step before one may end early, at a call that is picked from so many.
const pauseRange = 12

func interrupts(t *kernel.Task) bool { return dpor.Interrupts(t.Actor) || isLogWrite(t.Actor) }

// afterCrash may have the power fail again, while redo is writing.
func (g *randomRun) afterCrash(step int) {
	const restartSteps = 6
	g.crashAt, g.downAt, g.upAt = never, never, never
	if g.rand.IntN(8) == 0 {
		g.crashAt = step + 2 + g.rand.IntN(restartSteps)
	}
}

func (g *randomRun) pick(tasks []*kernel.Task, step int) *kernel.Task {
	// Under priorities, an ECB that polls would starve the one that it waits for.
	if !g.pct || step > 2*g.length {
		return tasks[g.rand.IntN(len(tasks))]
	}
	best := tasks[0]
	for _, t := range tasks[1:] {
		if g.priority(t.Actor) > g.priority(best.Actor) {
			best = t
		}
	}
	for i, at := range g.changes {
		if at == step {
			g.demoted[i] = g.rank(best.Actor)
		}
	}
	return best
}

// rank is an actor's first priority, which is above any that it can be given later.
func (g *randomRun) rank(a kernel.Actor) uint64 {
	switch a.Kind {
	case kernel.CommitActor:
		a.Kind = kernel.ECBActor
	case kernel.LandingActor:
		a.Kind = kernel.IOActor
	}
	return trace.Mix(g.salt, uint64(a.Kind), a.ID) | 1<<63
}

func (g *randomRun) priority(a kernel.Actor) uint64 {
	rank := g.rank(a)
	for i, demoted := range g.demoted {
		if demoted == rank {
			return uint64(i)
		}
	}
	return rank
}
