package workload

import (
	"fmt"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
)

const (
	// stepsPerCheck is how often a drive checks its context and its limits.
	stepsPerCheck = 1 << 12
	// Past these a load can never end, and would fill the memory or spin for good.
	maxWaiting   = 10_000_000
	maxJobs      = 1_000_000
	maxIdleSteps = 50_000_000
	maxAtOnce    = 20_000_000 // messages of a timed load, at one instant
)

// A guard stops a load that can never end.
type guard struct {
	*driver
	seen       uint64 // arrivals and ends
	idleSteps  int
	instant    time.Duration
	sentBefore uint64 // that instant
}

func (g *guard) check() error {
	g.idleSteps += stepsPerCheck
	if seen := g.Sent + g.Completed + g.Failed; seen != g.seen {
		g.seen, g.idleSteps = seen, 0
	}
	if now := g.system.Now(); now != g.instant {
		g.instant, g.sentBefore = now, g.Sent
	}
	dumps := g.system.Dumps()
	endless := slices.IndexFunc(dumps, func(d *ecb.Dump) bool { return d.Name == "create_limit" })
	switch {
	case endless >= 0: // and so would every later message
		return fmt.Errorf("%w: %w", sim.ErrRunaway, dumps[endless])
	case g.waiting() > maxWaiting:
		return fmt.Errorf("%w: over the limit of %s messages are waiting; lower the rate", sim.ErrRunaway, text.Number(maxWaiting))
	case g.runningJobs() > maxJobs:
		return fmt.Errorf("%w: background work has started over %s times since one began that has not ended", sim.ErrRunaway, text.Number(maxJobs))
	case g.idleSteps > maxIdleSteps:
		return fmt.Errorf("%w: no message has arrived or ended in %s events", sim.ErrRunaway, text.Number(maxIdleSteps))
	case g.load.Messages == 0 && g.load.Traffic == "" && g.Sent-g.sentBefore > maxAtOnce:
		return fmt.Errorf("%w: the messages take no time, so the duration never passes; give a think time or a cost", sim.ErrRunaway)
	}
	return g.checkClock()
}

// checkClock stops a run before the clock overflows, after which every time would
// be wrong. The margin is for a load that chance has made longer than its mean.
func (d *driver) checkClock() error {
	if d.system.Now() > 2*maxLength {
		return fmt.Errorf("the run is over the limit of %d years of virtual time; send fewer messages, or give shorter times", 2*maxYears)
	}
	return nil
}
