package explore

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// The other tests share the explorer's model of what can happen. This one runs random
// programs in the ordinary simulator, where time decides: with random costs, arrivals and
// slow modules, and the power failing after a random event. A search that claims a proof
// must have reached every state that those runs end in.
func TestExhaust_ReachesWhatTheTimedSimulatorDoes(t *testing.T) {
	const parts = 4
	programs, first := 320, 0
	if os.Getenv("TPFSIM_LONG") != "" {
		programs = 6400
	}
	if only, err := strconv.Atoi(os.Getenv("TPFSIM_PUZZLE")); err == nil {
		programs, first = only+1, only
	}
	var compared, early, whole atomic.Int64
	t.Run("part", func(t *testing.T) {
		for part := range parts {
			t.Run(strconv.Itoa(part), func(t *testing.T) {
				t.Parallel()
				for seed := first + part; seed < programs; seed += parts {
					p := featurePuzzle(seed)
					proved, result := p.prove(t)
					if proved == nil {
						continue
					}
					timed := p.timedEndings(t, rand.New(rand.NewPCG(uint64(seed), 12)))
					if missed := without(timed, proved); missed != "" {
						t.Errorf("TPFSIM_PUZZLE=%d: %v\nran %v\nmissed: %s", seed, p, result, missed)
					}
					compared.Add(1)
					if len(timed) == len(proved) {
						whole.Add(1)
					}
					if p.earlyTimers {
						early.Add(1)
					}
				}
			})
		}
	})
	t.Logf("%d of %d puzzles were proved, %d of them with early timers; in %d, the timed runs reached every end state",
		compared.Load(), programs-first, early.Load(), whole.Load())
	if compared.Load() < int64(programs-first)*4/5 || whole.Load() < compared.Load()/3 {
		t.Error("too few were compared, or the timed runs reached too little")
	}
}

// prove returns the end states of a search that is complete, or nil. Where the plain
// search says that it left timers out, or finds a deadlock, it lets them fire.
func (p *puzzle) prove(t *testing.T) (endings, *Result) {
	subject := p.subject(t)
	result, err := Exhaust(subject, Options{Rules: p.rules(), Crash: p.crash, Outcomes: true, Runs: 6000})
	if err != nil {
		t.Fatalf("%v: %v", p, err)
	}
	found, deadlocks := endings{}, false
	for _, o := range result.Outcomes {
		deadlocks = deadlocks || slices.Contains(o.Findings, Deadlock)
		for crashed, runs := range map[bool]int{false: o.Orders, true: o.Crashes} {
			if runs > 0 {
				found[fmt.Sprint(o.Text, crashed)] = true
			}
		}
	}
	switch {
	case (result.TimersWaited || deadlocks) && !p.earlyTimers:
		p.earlyTimers = true
		return p.prove(t)
	case !result.Complete:
		return nil, result
	}
	return found, result
}

func (p *puzzle) timedEndings(t *testing.T, r *rand.Rand) endings {
	const machines, runsEach = 6, 10
	found := endings{}
	for range machines {
		c, scale := p.config(), between(r, time.Microsecond, 2*time.Second)
		c.CallCost, c.VFA.Age = sim.Exponential(between(r, scale/1000, scale)), sim.Constant(between(r, scale/10, scale*10))
		c.DASD.Modules, c.DASD.Service, c.DASD.Log = 1+r.IntN(4), sim.Exponential(scale), sim.Exponential(between(r, scale/10, scale*10))
		snapshot := snapshotOf(t, c)
		for range runsEach {
			seed := r.Uint64()
			state, events := p.runTimed(t, snapshot, seed, scale, maxTimedEvents)
			if events < maxTimedEvents {
				found[fmt.Sprint(state, false)] = true
			}
			for i := 0; i < 3 && p.crash; i++ {
				state, _ := p.runTimed(t, snapshot, seed, scale, r.IntN(min(events, maxTimedEvents/10)+1))
				found[fmt.Sprint(state, true)] = true
			}
		}
	}
	return found
}

// maxTimedEvents is far more than a puzzle takes, unless it polls.
const maxTimedEvents = 2000

// between draws a time whose logarithm is uniform.
func between(r *rand.Rand, low, high time.Duration) time.Duration {
	return time.Duration(float64(low+1) * math.Pow(float64(high)/float64(low+1), r.Float64()))
}

// runTimed runs the programs until nothing is left to happen, or fails the power after
// some events. It gives the end state, and counts the events.
func (p *puzzle) runTimed(t *testing.T, snapshot *sim.Snapshot, seed uint64, scale time.Duration, failAt int) (state string, events int) {
	s, err := snapshot.Start(sim.Options{Seed: seed, Strict: true})
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(seed, 0))
	system.Of(s).Machine.SkipPlaces()
	for module := range s.Config().DASD.Modules {
		if r.IntN(3) == 0 {
			err = errors.Join(err, s.Inject(sim.Fault{Kind: sim.ModuleSlow, Module: module, Factor: 1 + 100*r.Float64()}))
		}
	}
	outcomes, arrivals := make([]sim.Outcome, len(p.programs)), make([]*sim.Timer, len(p.programs))
	for i, moves := range p.programs {
		outcomes[i].Err = ecb.ErrIPL
		arrivals[i] = s.NewTimer(func() {
			outcomes[i].Err = sim.ErrStuck
			program := func(e *ecb.ECB) error { return p.play(e, i, moves) }
			system.Of(s).StartOn(ecb.IStream(i%p.istreams+1), nameOf(i), uint64(i+1), program, func(o sim.Outcome) { outcomes[i] = o })
		})
		arrivals[i].Set(between(r, scale/100, scale*10))
	}
	for events < failAt && s.Step() {
		events++
	}
	if events == failAt {
		for _, arrival := range arrivals {
			arrival.Stop()
		}
		system.Of(s).Heal()
		err = errors.Join(err, s.IPL(), s.Cycle(keypoint.Norm))
	}
	if err = errors.Join(err, p.noteState(s, outcomes), s.Close()); err != nil {
		t.Fatalf("%v: %v", p, err)
	}
	return p.state, events
}
