package explore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/explore/internal/dpor"
	"github.com/tpfsim/tpfsim/sim/explore/internal/poll"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// maxOrderedSteps bounds a run whose steps are all compared with one another.
const maxOrderedSteps = poll.MaxSpinSteps

var (
	errTooLong     = errors.New("a run is too long")
	errTooManyRuns = errors.New("there are too many runs")
	errFound       = errors.New("a run has failed")
)

// Exhaust runs every order of a subject's work until one fails. Orders that
// differ only in independent steps count as one. It does so for every value of the
// programs' draws, if there are not too many. With [Options.Crash] it also
// runs every state that a power failure can leave.
//
// An ECB that polls is scheduled fairly: once a round of its loop has shown it
// nothing new, it waits until something changes.
//
// Only a [Result] that is complete is a proof. The error is for a subject that
// cannot be run, such as one that is [ErrNondeterministic].
func Exhaust(s Subject, o Options) (*Result, error) {
	o.Runs = cmp.Or(o.Runs, 250_000)
	if o.Timers > 0 || o.Faults || o.Shards > 1 {
		return nil, errors.New("timers, faults and shards are for a random search")
	}
	x, draws, total := newExhaustiveSearch(s, o), new(combinations), new(Result)
	defer x.pool.stop()
	err := x.everyDraw(draws, total)
	total.Failure = x.result.Failure
	reasons := x.gaps.reasons()
	if draws.sampled != "" {
		reasons = slices.Insert(reasons, 0, "it tried only some values of the "+draws.sampled)
	}
	switch {
	case err == nil && len(reasons) > 0:
		total.Sampled, total.TimersWaited, total.coverage = true, x.gaps&(untriedTimeout|lateTimer) != 0, noProof(reasons)
	case err == nil:
		total.Complete = true
	case errors.Is(err, errTooLong):
		total.TooLong, total.coverage = true, ", but not all: a run went on for more than "+text.Count(maxOrderedSteps, "step")
	case errors.Is(err, errTooManyRuns):
		total.coverage = ", but not all: it stopped at the bound of " + text.Count(o.Runs, "run")
	case !errors.Is(err, errFound):
		return nil, err
	}
	return total, nil
}

// An exhaustiveSearch is the state of one exhaustive search.
type exhaustiveSearch struct {
	Options
	*runner
	blank    *Schedule
	observer *dpor.Observer
	polls    *poll.Watch
	pool     runPool
	runs     int // concluded
	// orders and crashes count those that were run or handed out, concluded or not.
	orders, crashes int
	earlier         int  // orders and crashes, with other draws
	fair            bool // a poller has been held back
	gaps            gaps

	// These are of the present combination of draws.
	tree    *dpor.Tree
	cuts    *dpor.Cuts      // nil unless the power may fail
	unclear map[uint64]bool // the paths after which a probe showed nothing
	result  Result

	// These are of the present run.
	steps    []int // for each step of the tree, its first choice
	ordered  int   // choices that those steps made
	path     uint64
	releases int // steps given to pollers since anything else happened
	actors   []kernel.Actor
	// armed has the timed creates, and passings those for which time passed.
	armed, passings []timerStep
}

func newExhaustiveSearch(s Subject, o Options) *exhaustiveSearch {
	return &exhaustiveSearch{Options: o, runner: newRunner(s), blank: &Schedule{rules: o.Rules, seed: o.Seed}, observer: dpor.NewObserver(), polls: poll.New()}
}

// everyDraw searches the orders once for each combination of draws, and a few more
// times if some draws are left to chance.
func (x *exhaustiveSearch) everyDraw(draws *combinations, total *Result) error {
	x.combinations = draws
	for searches := 1; ; searches++ {
		err := x.everyOrder()
		total.Add(&x.result)
		x.earlier = total.Orders + total.Crashes
		samples := draws.sampled != ""
		if err != nil || !draws.next() && (!samples || searches >= maxSamples || x.runs >= min(maxSampleRuns, x.Runs/2)) {
			return err
		}
		if samples {
			x.blank.chance = trace.Mix(x.Seed, uint64(searches))
		}
	}
}

func (x *exhaustiveSearch) begin() {
	x.tree, x.unclear, x.result = new(dpor.Tree), map[uint64]bool{}, Result{}
	if x.Crash {
		x.cuts = dpor.NewCuts(x.Hash)
	}
}

func (x *exhaustiveSearch) everyOrder() error {
	for {
		x.begin()
		err := x.searchTree()
		if err = cmp.Or(x.pool.drain(0, x.conclude), err); !errors.Is(err, errSearchAgain) {
			return err
		}
	}
}

func (x *exhaustiveSearch) searchTree() error {
	for {
		x.Touches = true
		findings, err := x.run(x.blank, x.steer)
		x.Touches = false
		switch {
		case errors.Is(err, errRunAgain):
			x.tree.Again()
			continue
		case errors.Is(err, dpor.ErrDiverged):
			return cmp.Or(x.findNondeterminism(), fmt.Errorf("%w: %w", ErrNondeterministic, err))
		case err == nil:
			err = x.finishOrder(findings)
		case errors.Is(err, dpor.ErrCovered):
			err = x.pool.add(runResult{fair: x.fair}, x.conclude)
		}
		switch {
		case err != nil:
			return err
		case x.observer.MustRestart():
			return errSearchAgain
		case !x.tree.Next():
			return nil
		}
	}
}

// finishOrder deals with a whole run, and then with the power failures in it.
func (x *exhaustiveSearch) finishOrder(findings []Finding) error {
	x.noteGaps()
	v := runResult{counted: Outcome{Orders: 1}, fair: x.fair}
	x.note(&v, x.runner, findings)
	var order *Schedule
	if x.cuts != nil {
		order = x.schedule.clone()
	}
	if err := x.verify(); err != nil {
		return err
	}
	if err := x.pool.add(v, x.conclude); err != nil || x.cuts == nil {
		return err
	}
	for cut := range x.cuts.Unseen(x.tree) {
		v := runResult{counted: Outcome{Crashes: 1}, fair: x.fair, like: order, plan: x.planOf(cut, order.choices[:x.ordered])}
		if x.crashes++; x.crashes == batchRuns && x.Jobs > 1 {
			x.pool.start(x.Jobs, func() func(*runResult) {
				r := newRunner(x.subject)
				return func(v *runResult) { x.makeRun(v, r) }
			})
		}
		if x.pool.work == nil {
			x.makeRun(&v, x.runner)
		}
		if err := x.pool.add(v, x.conclude); err != nil {
			return err
		}
	}
	return nil
}

// makeRun makes the run of a result, if that is still to do.
func (x *exhaustiveSearch) makeRun(v *runResult, r *runner) {
	if v.like == nil {
		return
	}
	findings, err := r.run(v.like, func() error { return r.follow(v.plan) })
	v.like, v.err = nil, err
	x.note(v, r, findings)
}

// note puts in a result what a runner's latest run came to.
func (o *Options) note(v *runResult, r *runner, findings []Finding) {
	v.findings, v.counted.Text = findings, r.ending
	if len(findings) > 0 || o.Outcomes || o.Each != nil {
		v.schedule = r.schedule.clone()
	}
}

func (x *exhaustiveSearch) noteGaps() {
	x.noteLateTimers()
	x.gaps |= x.timers.gaps
	if x.polls.Inexact {
		x.gaps |= changingLoop
	}
	if x.polls.SpunOnWaiter {
		x.gaps |= longSpin
	}
	if x.cuts != nil && x.cuts.Inexact {
		x.gaps |= manyDelayed
	}
}

// verify repeats the first run a few times, and a later one now and then. A
// proof is worth nothing unless the programs are deterministic.
func (x *exhaustiveSearch) verify() error {
	x.orders++
	switch {
	case x.orders == 1:
		return x.repeat(firstRepeats)
	case isRepeated(x.orders):
		return x.repeat(1)
	}
	return nil
}

func (x *exhaustiveSearch) planOf(cut dpor.Cut, ordered []choice) plan {
	p := plan{landed: cut.Landed}
	for i, step := range cut.Steps {
		end := len(ordered)
		if step+1 < len(x.steps) {
			end = x.steps[step+1]
		}
		for j, c := range ordered[x.steps[step]:end] {
			if j == 0 && i == len(cut.Steps)-1 && cut.Calls > 0 {
				c.calls = cut.Calls
			}
			if !isIO(c.actor) || isLogWrite(c.actor) {
				p.moves = append(p.moves, c)
			}
		}
		if step == cut.After {
			p.first = len(p.moves)
		}
	}
	return p
}

// conclude counts a run, and returns errFound if it ends the search.
func (x *exhaustiveSearch) conclude(v *runResult) (err error) {
	o := v.counted
	x.result.Orders, x.result.Crashes, x.result.Fair = x.result.Orders+o.Orders, x.result.Crashes+o.Crashes, v.fair
	switch found := x.wanted(v.findings); {
	case v.err != nil:
		return v.err
	case o.Orders+o.Crashes == 0:
		return x.count()
	case x.Outcomes:
		o.Findings = kindsOf(v.findings)
		x.result.addOutcome(o, v.schedule)
	case found >= 0:
		if _, err = x.replay(v.schedule); err == nil || errors.Is(err, ErrChanged) {
			err = x.repeat(1)
		}
		if err == nil {
			e := ending{schedule: v.schedule, finding: v.findings[found]}
			x.result.Failure, err = x.failure(e, x.earlier+x.result.Orders+x.result.Crashes, &x.Options)
		}
		return cmp.Or(err, errFound)
	}
	if x.Each != nil {
		err = x.Each(v.schedule)
	}
	return cmp.Or(err, x.count())
}

func (x *exhaustiveSearch) count() error {
	x.runs++
	if x.Progress != nil {
		x.Progress()
	}
	if x.runs > x.Runs {
		return errTooManyRuns
	}
	return nil
}
