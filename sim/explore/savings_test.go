package explore

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// A search that takes equal programs to be interchangeable must reach the end states and
// findings of one that does not, but for which program had which outcome.
func TestExhaust_TwinsReachWhatAllOrdersDo(t *testing.T) {
	programs := 150
	if os.Getenv("TPFSIM_LONG") != "" {
		programs = 4000
	}
	var compared, fewer, all int
	for seed := range programs {
		p := featurePuzzle(seed)
		p.twins, p.programs = true, [][]move{p.programs[0], p.programs[0], p.programs[seed%7%2]}[:2+seed%3%2]
		p.istreams = min(p.istreams*p.istreams, len(p.programs)) // one each
		want, whole := p.exhaustAlike(t, false)
		if !whole.Complete {
			continue
		}
		got, result := p.exhaustAlike(t, true)
		if !maps.Equal(got, want) {
			t.Errorf("puzzle %d: %v\nran %v\nmissed: %s\ninvented: %s", seed, p, result, without(want, got), without(got, want))
		}
		compared, fewer, all = compared+1, fewer+result.Orders, all+whole.Orders
	}
	t.Logf("%d of %d puzzles were compared: %d orders with twins, %d without", compared, programs, fewer, all)
	if compared < programs/2 || fewer*3 > all*2 {
		t.Error("too few were compared, or too little was saved")
	}
}

func (p *puzzle) exhaustAlike(t *testing.T, alike bool) (endings, *Result) {
	subject := p.subject(t)
	plain := subject.Trial
	subject.Trial = func(s *sim.System) (Trial, error) {
		trial, err := plain(s)
		check := trial.Check
		trial.Check = func(outcomes []sim.Outcome) error {
			return check(slices.SortedFunc(slices.Values(outcomes), func(a, b sim.Outcome) int { return strings.Compare(nameOfError(a.Err), nameOfError(b.Err)) }))
		}
		for i := 0; i < len(trial.Work) && alike; i++ {
			trial.Work[i].Class = fmt.Sprint(p.programs[i])
		}
		return trial, err
	}
	result, err := Exhaust(subject, Options{Rules: p.rules(), Crash: p.crash, Outcomes: true, Runs: 1500})
	if err != nil {
		t.Fatalf("%v: %v", p, err)
	}
	found := endings{}
	for _, o := range result.Outcomes {
		found[o.Text] = true
		for _, kind := range o.Findings {
			found[string(kind)] = true
		}
	}
	return found, result
}

// The search runs one power failure for each set of commits, whichever of their records
// had landed. That rests on redo. So here the power fails after each step of some commits
// that overlap, with every set of their writes landed, and the sets must not differ.
func TestRedoMakesUpForEveryPartlyLandedCommit(t *testing.T) {
	partial := 0
	for seed := range 40 {
		r := rand.New(rand.NewPCG(uint64(seed), 14))
		p := &puzzle{istreams: 1, vfa: dasd.VFA(r.IntN(3))}
		for range 3 {
			other := move{[]string{"write", "held", "getfc"}[r.IntN(3)], 1}
			p.programs = append(p.programs, []move{{name: "scope"}, {"write", 0}, other})
		}
		subject := p.subject(t)
		for steps, more := 0, true; more; steps++ {
			states := map[string]bool{}
			for tree, turned := (odometer{}), true; turned; turned = tree.turn() {
				run, order := newRunner(subject), rand.New(rand.NewPCG(uint64(seed), 15))
				_, err := run.run(&Schedule{}, func() (err error) {
					for i := 0; i < steps && err == nil; i++ {
						tasks := run.enabled()
						if more = len(tasks) > 0; more { // the newest is the likeliest, so that writes stay in flight
							_, err = run.fire(tasks[max(order.IntN(len(tasks)), order.IntN(len(tasks)))])
						}
					}
					run.crash(func(a dasd.Address, images int) int {
						if layout.LogArea.Has(a) {
							return images
						}
						return tree.pick(images + 1)
					})
					return cmp.Or(err, run.runOut())
				})
				if err != nil {
					t.Fatal(err)
				}
				states[run.ending] = true
				partial += min(len(tree.picks), 1)
			}
			if len(states) != 1 {
				t.Fatalf("%v\nafter %d steps, restart gave %q", p, steps, slices.Sorted(maps.Keys(states)))
			}
		}
	}
	if partial < 1000 {
		t.Errorf("only %d power failures had a write in flight", partial)
	}
}

func TestExhaust_SameForAnyJobs(t *testing.T) {
	found := 0
	for seed := range 12 {
		p := featurePuzzle(seed)
		p.programs = append(p.programs, []move{{"held", 0}, {"write", 1}, {"held", 1}})
		snapshot := snapshotOf(t, p.config())
		subject := Subject{System: snapshot.Start, Trial: func(s *sim.System) (Trial, error) {
			own := &puzzle{cached: p.cached}
			trial := Trial{Check: func(outcomes []sim.Outcome) error {
				first, err := s.Peek("#REC", 0)
				if err == nil && errors.Is(outcomes[0].Err, ecb.ErrIPL) && first.Uint32(valueAt) > 5000<<(seed%8) {
					return fmt.Errorf("it is %d", first.Uint32(valueAt))
				}
				return err
			}}
			for i, moves := range p.programs {
				trial.Work = append(trial.Work, Work{Name: nameOf(i), Program: func(e *ecb.ECB) error { return own.play(e, i, moves) }})
			}
			return trial, nil
		}}
		var told []string
		for _, jobs := range []int{1, 5} {
			result, err := Exhaust(subject, Options{Crash: true, Want: []Kind{Check}, Jobs: jobs, Runs: 700})
			if err != nil {
				t.Fatal(err)
			}
			told = append(told, fmt.Sprint(result, result.Failure))
			if result.Failure != nil && result.Crashes > batchRuns {
				found++
			}
		}
		if told[0] != told[1] {
			t.Errorf("one job gave %s\nand five %s", told[0], told[1])
		}
	}
	if found == 0 {
		t.Error("no other job found anything")
	}
}
