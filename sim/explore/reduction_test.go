package explore

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// On random programs, the reduced search must reach exactly the end states and
// findings of one that tries every task at every step, the end of each I/O too,
// and a power failure after each with every set of writes landed. That one tries
// each draw where it is made, and knows nothing of fairness: it lets a polling loop
// fail in every order up to three times, and only then runs the ECBs in turn.
func TestExhaust_ReachesWhatEveryOrderDoes(t *testing.T) {
	programs, budget := 160, 500
	if os.Getenv("TPFSIM_LONG") != "" {
		programs, budget = 4000, 4000
	}
	var compared, reduced, unreduced, polled int
	for seed := range programs {
		p := randomPuzzle(rand.New(rand.NewPCG(uint64(seed), 7)), 6, seed%2 == 1)
		if seed%4 == 2 {
			p = featurePuzzle(seed / 4)
			p.earlyTimers = seed%3 == 0
		}
		want, runs := p.everyOrder(t, budget)
		if want == nil {
			continue
		}
		got, result := p.exhaust(t)
		if result.Fair {
			polled++
		}
		if !maps.Equal(got, want) || !result.Complete && !result.TimersWaited {
			t.Errorf("puzzle %d: %v\nran %v\nmissed: %s\ninvented: %s", seed, p, result, without(want, got), without(got, want))
		}
		compared, reduced, unreduced = compared+1, reduced+result.Orders+result.Crashes, unreduced+runs
	}
	t.Logf("%d of %d puzzles were small enough, %d with polling: %d runs with reduction, %d without", compared, programs, polled, reduced, unreduced)
	if compared < programs/3 || polled < programs/50 || reduced*5 > unreduced {
		t.Error("too few were compared, or too little was reduced")
	}
}

// Larger programs have too many orders to list, but no random run of one may
// reach what the reduced search does not.
func TestExhaust_ReachesWhatRandomRunsDo(t *testing.T) {
	programs, runs := 30, 100
	if os.Getenv("TPFSIM_LONG") != "" {
		programs, runs = 1500, 400
	}
	for seed := range programs {
		p := randomPuzzle(rand.New(rand.NewPCG(uint64(seed), 8)), 9, seed%2 == 1)
		got, result := p.exhaust(t)
		if !result.Complete {
			continue
		}
		sampled, r := endings{}, newRunner(p.subject(t))
		for number := range runs {
			// Its priorities must lapse in time, or a poller would starve the others for the whole run.
			g := newRandomRun(1, number, min(len(r.schedule.choices), puzzleSteps/6), &Options{Crash: p.crash})
			findings, err := r.run(&Schedule{rules: p.rules(), chance: uint64(number), limit: puzzleSteps}, func() error { return r.steerRandomly(g) })
			if err != nil {
				t.Fatal(err)
			}
			sampled.note(r.ending, r.schedule.crashes(), findings)
		}
		if missed := without(sampled, got); missed != "" {
			t.Errorf("puzzle %d: %v\nmissed: %s", seed, p, missed)
		}
	}
}

// puzzleSteps is far more than a puzzle takes, if it ends.
const puzzleSteps = 600

type endings map[string]bool

func without(all, some endings) string {
	return strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(e string) bool { return some[e] }), "\n  ")
}

// note keeps a run's findings with its end state. Runs that a power failure
// leaves in one state count as one, so there the findings are kept apart.
func (e endings) note(state string, crashed bool, findings []Finding) {
	var kinds []Kind
	for _, f := range findings {
		e[string(f.Kind)] = true
		if !crashed && !slices.Contains(kinds, f.Kind) {
			kinds = append(kinds, f.Kind)
		}
	}
	slices.Sort(kinds)
	e[fmt.Sprint(state, crashed, kinds)] = true
}

func (p *puzzle) exhaust(t *testing.T) (endings, *Result) {
	found, again := endings{}, newRunner(p.subject(t))
	result, err := Exhaust(p.subject(t), Options{Rules: p.rules(), Crash: p.crash, Runs: 5000, Want: []Kind{"none"},
		Each: func(s *Schedule) error {
			findings, err := again.replay(s)
			found.note(again.ending, s.crashes(), findings)
			return err
		}})
	if err != nil {
		t.Fatalf("%v: %v, %v", p, result, err)
	}
	return found, result
}

// everyOrder returns nil if there are more runs than the budget.
func (p *puzzle) everyOrder(t *testing.T, budget int) (endings, int) {
	found, r, tree := endings{}, newRunner(p.subject(t)), odometer{}
	defer func() { p.pick = nil }()
	for runs := 1; runs <= budget; runs++ {
		p.pick = tree.pick
		findings, err := r.run(&Schedule{rules: p.rules(), limit: puzzleSteps}, func() error {
			defer p.repeatPicks()()
			fails, interruptible := false, false
			r.splits = func(*trace.Entry) bool {
				fails = p.crash && tree.pick(2) == 1
				return fails || interruptible
			}
			defer func() { r.splits = nil }()
			for {
				tasks := r.enabled()
				interruptible = slices.ContainsFunc(tasks, interrupts)
				if fails || p.crash && tree.pick(2) == 1 {
					r.crash(func(_ dasd.Address, images int) int { return tree.pick(images + 1) })
					return r.runOut()
				}
				if len(tasks) == 0 || p.rounds > 3 {
					r.splits = nil
					return r.runOut()
				}
				if _, err := r.fire(tasks[tree.pick(len(tasks))]); err != nil {
					return err
				}
			}
		})
		if err != nil {
			t.Fatalf("%v: %v", p, err)
		}
		found.note(r.ending, r.schedule.crashes(), findings)
		if !tree.turn() {
			return found, runs
		}
	}
	return nil, 0
}

// repeatPicks notes a run's picks of draws. What it gives makes them again for each run after that.
func (p *puzzle) repeatPicks() (ended func()) {
	var made []int
	pick := p.pick
	p.pick = func(n int) int {
		made = append(made, pick(n))
		return made[len(made)-1]
	}
	return func() {
		p.pick = func(int) int {
			p.picked++
			return made[(p.picked-1)%len(made)]
		}
	}
}

// An odometer goes through every sequence of picks.
type odometer struct {
	picks, limits []int
	at            int
}

func (o *odometer) pick(n int) int {
	if o.at == len(o.picks) {
		o.picks, o.limits = append(o.picks, 0), append(o.limits, n)
	}
	o.at++
	return o.picks[o.at-1]
}

func (o *odometer) turn() bool {
	for i := len(o.picks) - 1; i >= 0; i-- {
		o.picks[i]++
		if o.picks[i] < o.limits[i] {
			o.picks, o.limits, o.at = o.picks[:i+1], o.limits[:i+1], 0
			return true
		}
	}
	return false
}

func snapshotOf(t *testing.T, c sim.Config) *sim.Snapshot {
	first, err := sim.New(c, sim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	snapshot, err := first.Snapshot()
	if err = errors.Join(err, first.Close()); err != nil {
		t.Fatal(err)
	}
	return snapshot
}

func (p *puzzle) subject(t *testing.T) Subject {
	return Subject{System: snapshotOf(t, p.config()).Start, Trial: func(s *sim.System) (Trial, error) {
		p.rounds, p.picked = 0, 0
		trial := Trial{Outcome: func() string { return p.state }, Check: func(outcomes []sim.Outcome) error {
			if system.Of(s).Machine.InUse() == 0 { // or timeouts and the detector would end the waits
				if err := s.Advance(3 * time.Second); err != nil {
					return err
				}
			}
			return p.noteState(s, outcomes)
		}}
		for i, moves := range p.programs {
			trial.Work = append(trial.Work, Work{Name: nameOf(i), Program: func(e *ecb.ECB) error { return p.play(e, i, moves) }})
		}
		return trial, nil
	}}
}

func nameOfError(err error) string {
	if dump, ok := errors.AsType[*ecb.Dump](err); ok {
		return dump.Name
	}
	return fmt.Sprint(err)
}

func (p *puzzle) noteState(s *sim.System, outcomes []sim.Outcome) error {
	var state []any
	for _, o := range outcomes {
		state = append(state, nameOfError(o.Err))
	}
	for ordinal := range uint64(puzzleRecords) {
		record, err := s.Peek("#REC", ordinal)
		if err != nil {
			return err
		}
		state = append(state, record.Uint32(valueAt))
	}
	err := s.Do(func(e *ecb.ECB) error {
		state = append(state, e.Glob("_word").Uint32(0))
		for _, f := range p.features {
			if f.state != nil && system.Of(s).Machine.InUse() == 1 { // or it might wait for one that is stuck
				state = append(state, f.state(e)...)
			}
		}
		return nil
	})
	p.state = fmt.Sprint(state, s.Available(dasd.SST))
	return err
}

// Three loads can fall anywhere among the three changes of a word: to 1, back to 0 by a
// plain store, and to 1 again by an update that follows that store.
func TestExhaust_OrdersAnUpdateThatFollowsAStore(t *testing.T) {
	load, add := move{name: "load word"}, move{name: "add to word"}
	p := &puzzle{istreams: 2, programs: [][]move{{add, {name: "store word"}, add}, {load, load, load}}}
	if seen, result := p.prove(t); len(seen) != 8 {
		t.Errorf("%v gave %d of the 8 ways to read it", result, len(seen))
	}
}

// The second loop ends at once, and looks like one more round of the first, which does not.
func TestExhaust_TellsTwoLikeLoopsApart(t *testing.T) {
	until := move{name: "find until"}
	p := &puzzle{istreams: 1, programs: [][]move{{{name: "write"}}, {{name: "store"}, until, until}}}
	want, _ := p.everyOrder(t, 4000)
	if got, result := p.exhaust(t); !maps.Equal(got, want) || !result.Complete {
		t.Errorf("ran %v, and missed %s", result, without(want, got))
	}
}
