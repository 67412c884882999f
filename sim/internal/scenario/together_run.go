package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// maxPrefixes bounds the orders of earlier blocks after which a block is explored.
const maxPrefixes = 100_000

// An exploration is what exploring a file's blocks came to.
type exploration struct {
	report Report
	// shown has an order worth showing for each block, up to the first that fails.
	shown    []*explore.Schedule
	found    []*explore.Failure // for each block, if it had a finding
	failure  *Failure
	setUpErr error  // why the next block could not be explored
	story    string // of the last order shown, if it is that of an outcome that was asked for
}

// exploreBlocks explores each block after every order of those before it. A prefix is one
// order for each of those. It may have more, of blocks that a walk has already passed.
func (f *File) exploreBlocks(o Options) (x exploration, err error) {
	if len(f.Blocks) == 0 {
		if o.Outcome > 0 {
			err = &text.Error{File: f.Path, Err: errors.New("it has no together block, and so no outcomes")}
		}
		return x, err
	}
	stage, err := f.Stage()
	if err != nil {
		return x, err
	}
	if o.Progress != nil {
		var done func()
		stage.progress, done = o.Progress(f.Path)
		defer done()
	}
	prefixes := [][]*explore.Schedule{nil}
	for i := 0; i < len(stage.Blocks) && err == nil && x.failure == nil; i++ {
		if i > 0 {
			prefixes, err = stage.extend(prefixes, i-1)
		}
		switch {
		case err != nil:
		case o.Outcomes || o.Outcome > 0:
			err = x.list(stage, stage.Blocks[i], prefixes)
		default:
			err = stage.walkAll(prefixes, i)
		}
		if err == nil {
			err = x.explore(stage, i, prefixes)
		}
	}
	if errors.Is(err, ErrSetUp) {
		x.setUpErr = err // taking the steps will say more
		return x, nil
	}
	if err == nil && o.Outcome > 0 {
		err = x.show(stage, o.Outcome)
	}
	return x, err
}

// walkAll walks on from each prefix that ends at a block.
func (s *Stage) walkAll(prefixes [][]*explore.Schedule, block int) (err error) {
	for i := 0; i < len(prefixes) && err == nil; i++ {
		if len(prefixes[i]) == block {
			prefixes[i], err = s.walk(prefixes[i])
		}
	}
	return err
}

// extend lengthens each prefix with every order of a block.
func (s *Stage) extend(prefixes [][]*explore.Schedule, block int) (longer [][]*explore.Schedule, err error) {
	t := s.Blocks[block]
	tooMany := &text.Error{File: s.Path, Line: t.Line,
		Err: fmt.Errorf("up to here there are too many orders to run another block after each; the bound is %s", text.Number(maxPrefixes))}
	for _, prefix := range prefixes {
		if len(prefix) > block {
			longer = append(longer, prefix)
			continue
		}
		o := s.optionsOf(t)
		o.Want = []explore.Kind{"none"}
		o.Each = func(order *explore.Schedule) error {
			longer = append(longer, append(slices.Clone(prefix), order))
			if len(longer) > maxPrefixes {
				return tooMany
			}
			return nil
		}
		if result, err := explore.Exhaust(s.Subject(t, prefix...), o); err != nil {
			return nil, err
		} else if !endedClean(result) {
			return nil, tooMany
		}
	}
	return longer, nil
}

// endedClean reports whether a search came to its end, with no finding.
func endedClean(r *explore.Result) bool { return r.Complete || r.Sampled }

func (x *exploration) explore(stage *Stage, block int, prefixes [][]*explore.Schedule) (err error) {
	t, result := stage.Blocks[block], &explore.Result{Complete: true}
	var prefix []*explore.Schedule
	caveat := ""
	for i := 0; i < len(prefixes) && endedClean(result); i++ {
		prefix, result = prefixes[i][:block], &explore.Result{Complete: true, Orders: 1}
		if len(prefixes[i]) == block {
			result, err = stage.search(t, prefix)
		}
		if err != nil {
			return err
		}
		x.report.Covered.Add(result)
		if result.Sampled {
			caveat = fmt.Sprintf("%s:%d: nothing was found in %v", stage.Path, t.Line, result)
		}
		if result.TimersWaited {
			caveat += "; `together timers` lets timers fire at any point"
		}
	}
	found, expects := result.Failure, len(t.Options.Want) > 0
	if expects && endedClean(result) {
		o := stage.optionsOf(t)
		o.Want = nil
		instead, err := stage.exhaust(t, prefix, o)
		if err != nil {
			return err
		}
		found = instead.Failure
	}
	if expects != (result.Failure != nil) || !endedClean(result) && result.Failure == nil {
		x.failure = t.failure(stage.Path, result, found)
	} else if caveat != "" && !expects {
		x.report.Caveats = append(x.report.Caveats, caveat)
	}
	order := new(explore.Schedule)
	if found != nil {
		order = found.Schedule
	}
	x.shown, x.found = append(append(x.shown[:0], prefix...), order), append(x.found, found)
	return nil
}

// search is exhaustive. If a bound stops it, it also runs some random orders, since
// those that it had come to all start alike.
func (s *Stage) search(t *Together, prefix []*explore.Schedule) (*explore.Result, error) {
	o := s.optionsOf(t)
	result, err := s.exhaust(t, prefix, o)
	if err != nil || endedClean(result) || result.Failure != nil {
		return result, err
	}
	o.Runs, o.Jobs = result.Orders/50+1, 1
	sampled, err := explore.Search(s.Subject(t, prefix...), o)
	if err == nil {
		result.Failure = sampled.Failure
	}
	return result, err
}

func (x *exploration) countOutcomes() (n int) {
	for _, l := range x.report.Listings {
		n += len(l.outcomes)
	}
	return n
}

// show picks an order that leads to an outcome, for the transcript and the timeline.
func (x *exploration) show(stage *Stage, number int) (err error) {
	for block, l := range x.report.Listings {
		if i := number - l.first; i < len(l.outcomes) {
			order := l.outcomes[i].Schedule
			x.shown, x.found = append(slices.Clone(l.prefixes[order]), order), make([]*explore.Failure, block+1)
			x.story, err = explore.Tell(stage.Subject(stage.Blocks[block], l.prefixes[order]...), order)
			return err
		}
	}
	return &text.Error{File: stage.Path, Err: fmt.Errorf("there is no outcome %d; the file has %s", number, text.Count(x.countOutcomes(), "outcome"))}
}

func (t *Together) failure(path string, result *explore.Result, found *explore.Failure) *Failure {
	f := &Failure{File: path, Line: t.EndLine, Step: "end", Want: t.wanted()}
	switch {
	case found == nil && !endedClean(result):
		f.Details = []string{fmt.Sprintf("ran %v", result), adviceFor(result)}
	case found == nil:
		f.Got, f.Details = "ok", []string{cmp.Or(t.whyUnfindable(), fmt.Sprintf("there is no finding in %v", result))}
	default:
		f.Details = []string{strings.TrimRight(found.String(), "\n")}
		// A step that fails is to be mended itself, and not expected at the end.
		if found.Kind != explore.Check || len(t.Options.Want) > 0 {
			f.Got = string(found.Kind)
		}
	}
	if len(t.Options.Want) > 0 { // otherwise, to expect a finding would excuse it, and the steps after the block
		f.replacement = f.Got
	}
	return f
}

// adviceFor says what to do about the bound that stopped a search.
func adviceFor(result *explore.Result) string {
	if result.TooLong {
		return "make the programs shorter, give up control with defrc in a loop that waits, or use explore"
	}
	return "make the block smaller, raise the bound with `together runs=N`, or use explore"
}
