package explore

import "slices"

// Bounds on the work of shrinking.
const (
	triesPerDrop = 40        // random runs without a piece of work, before it counts as needed
	shrinkSteps  = 2_000_000 // over all runs
)

// A shrinker cuts a failing run down to one with the same finding.
type shrinker struct {
	*runner
	options     *Options
	best        *Schedule
	target      Finding
	work        int  // pieces in the trial
	alwaysFails bool // no order of all the work was seen to escape the finding
	steps       int
}

// failure cuts down the run that ended a search, and explains it.
func (r *runner) failure(e ending, number int, o *Options) (*Failure, error) {
	s := &shrinker{runner: r, options: o, best: e.schedule, target: e.finding}
	r.combinations = nil
	s.alwaysFails = !s.canPass(s.best)
	s.work = len(r.trial.Work)
	s.dropWork(0)
	// Each run of work that never ends is long, and a random one may only seem not to end.
	for more := !e.finding.isRunaway(); more; { // with less work, a piece that was needed may no longer be
		more = s.dropWork(triesPerDrop)
	}
	s.simplify()
	limit := s.best.limit
	r.placed, s.best.limit = true, 0
	findings, err := r.replay(s.best)
	if err == nil && limit > 0 && !slices.ContainsFunc(findings, s.matches) { // a spin ends in the application timeout
		s.best.limit = limit
		findings, err = r.replay(s.best)
	}
	if err != nil {
		return nil, err
	}
	found := slices.IndexFunc(findings, s.matches)
	if found < 0 {
		return nil, ErrNondeterministic
	}
	failure := r.explain(findings, found)
	failure.Run = number
	if slices.ContainsFunc(findings, Finding.isRunaway) {
		failure.Schedule = s.best // a replay goes on from its end, as this run did
	}
	if len(s.best.leftOut) > 0 {
		// A check or an audit may fail only for want of what was left out.
		failure.Others = slices.DeleteFunc(failure.Others, func(f Finding) bool { return f.ofCheck || f.marks == nil })
	}
	return failure, nil
}

func (s *shrinker) matches(f Finding) bool {
	return f.Kind == s.target.Kind && f.cause == s.target.cause
}

// finding makes a run, and returns its finding if that is the one being kept. A run
// that cannot be made has none.
func (s *shrinker) finding(like *Schedule, steer func() error) *Finding {
	if s.steps > shrinkSteps {
		return nil
	}
	findings, _ := s.run(like, steer)
	s.steps += len(s.schedule.choices) + len(s.Entries)/4
	if i := slices.IndexFunc(findings, s.matches); i >= 0 {
		return &findings[i]
	}
	return nil
}

// dropWork leaves out what work it can, and reports whether there was any. It
// tries the same order without a piece, and then some random ones.
func (s *shrinker) dropWork(tries int) (dropped bool) {
	for i := s.work - 1; i >= 0 && len(s.best.leftOut) < s.work-1; i-- {
		if slices.Contains(s.best.leftOut, i) {
			continue
		}
		without := *s.best
		without.leftOut = append(slices.Clone(without.leftOut), i)
		slices.Sort(without.leftOut)
		if !s.stillFails(&without, tries) {
			continue
		}
		if smaller := s.schedule.clone(); s.sameFailure(smaller) {
			s.best, dropped = smaller, true
		}
	}
	return dropped
}

// sameFailure reports whether a failure with less work would be the same failure. What
// is judged at the end can fail merely for want of what was left out: a check
// may count on it, or an ECB wait for it. So the rest must be able to pass,
// unless the whole cannot either.
func (s *shrinker) sameFailure(less *Schedule) bool {
	kind := s.target.Kind
	if kind != Check && kind != Stuck && kind != Pool || s.canPass(less) {
		return true
	}
	if !s.alwaysFails || kind != Check {
		return s.alwaysFails
	}
	idle := Schedule{rules: less.rules, seed: less.seed, chance: less.chance}
	for i := range s.work {
		idle.leftOut = append(idle.leftOut, i)
	}
	f := s.finding(less, s.runOut)
	return f != nil && f.Text == s.target.Text || s.canPass(&idle)
}

func (s *shrinker) canPass(like *Schedule) bool {
	passes := s.finding(like, s.runOut) == nil
	for i := 0; i < triesPerDrop/2 && !passes; i++ {
		g := newRandomRun(like.seed, i, len(s.schedule.choices), &Options{})
		passes = s.finding(like, func() error { return s.steerRandomly(g) }) == nil
	}
	return passes && s.steps <= shrinkSteps
}

func (s *shrinker) stillFails(less *Schedule, tries int) bool {
	p := less.plan()
	if s.finding(less, func() error { return s.follow(p) }) != nil {
		return true
	}
	length := len(s.schedule.choices)
	for i := range tries {
		g := newRandomRun(less.seed, i, length, &Options{Crash: less.crashes(), Faults: s.options.Faults})
		if s.finding(less, func() error { return s.steerRandomly(g) }) != nil {
			return true
		}
	}
	return false
}

// simplify rearranges the run for as long as that makes it plainer.
func (s *shrinker) simplify() {
	for improved := true; improved; {
		improved = false
		for p := range s.best.plan().variants() {
			if s.finding(s.best, func() error { return s.follow(p) }) != nil && slices.Compare(s.schedule.cost(), s.best.cost()) < 0 {
				s.best, improved = s.schedule.clone(), true
				break
			}
			if s.steps > shrinkSteps {
				return
			}
		}
	}
}

// cost orders schedules from the plainest.
func (s *Schedule) cost() []int {
	faults, pauses := 0, 0
	for _, c := range s.choices {
		if c.fault == powerFails || c.fault == modulesDown {
			faults++
		}
		pauses += min(c.calls, 1)
	}
	return []int{faults, s.switches(), pauses, len(s.plan().moves)}
}
