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

// maxLeads bounds the orders of earlier blocks after which a block is explored.
const maxLeads = 100_000

// An exploration is what exploring a file's blocks came to.
type exploration struct {
	covered  explore.Result // of all the blocks
	caveats  []string       // for each block that passed, but not as a proof
	listings []*Listing
	// shown has an order worth showing for each block, up to the first that fails.
	shown   []*explore.Schedule
	found   []*explore.Failure // for each block, if it had a finding
	failure *Failure
	unready error  // why the next block could not be explored
	story   string // of the last order shown, if it is that of an outcome that was asked for
}

// exploreBlocks explores each block after every order of those before it. A lead is one
// order for each of those. It may have more, of blocks that a walk has already passed.
func (f *File) exploreBlocks(o Options) (q exploration, err error) {
	if len(f.Blocks()) == 0 {
		if o.Outcome > 0 {
			err = &text.Error{File: f.Path, Err: errors.New("it has no together block, and so no outcomes")}
		}
		return q, err
	}
	stage, err := f.Stage()
	if err != nil {
		return q, err
	}
	if o.Progress != nil {
		var done func()
		stage.progress, done = o.Progress(f.Path)
		defer done()
	}
	leads := [][]*explore.Schedule{nil}
	for i := 0; i < len(stage.blocks) && err == nil && q.failure == nil; i++ {
		if i > 0 {
			leads, err = stage.extend(leads, i-1)
		}
		switch {
		case err != nil:
		case o.Outcomes || o.Outcome > 0:
			err = q.list(stage, stage.blocks[i], leads)
		default:
			err = stage.walkAll(leads, i)
		}
		if err == nil {
			err = q.explore(stage, i, leads)
		}
	}
	if errors.Is(err, ErrSetUp) {
		q.unready = err // taking the steps will say more
		return q, nil
	}
	if err == nil && o.Outcome > 0 {
		err = q.show(stage, o.Outcome)
	}
	return q, err
}

// walkAll walks on from each lead that ends at a block.
func (s *Stage) walkAll(leads [][]*explore.Schedule, block int) (err error) {
	for i := 0; i < len(leads) && err == nil; i++ {
		if len(leads[i]) == block {
			leads[i], err = s.walk(leads[i])
		}
	}
	return err
}

// extend follows each lead with every order of a block.
func (s *Stage) extend(leads [][]*explore.Schedule, block int) (longer [][]*explore.Schedule, err error) {
	t := s.blocks[block]
	tooMany := &text.Error{File: s.Path, Line: t.Line,
		Err: fmt.Errorf("up to here there are too many orders to run another block after each; the bound is %s", text.Number(maxLeads))}
	for _, lead := range leads {
		if len(lead) > block {
			longer = append(longer, lead)
			continue
		}
		o := s.optionsOf(t)
		o.Want = []explore.Kind{"none"}
		o.Each = func(order *explore.Schedule) error {
			longer = append(longer, append(slices.Clone(lead), order))
			if len(longer) > maxLeads {
				return tooMany
			}
			return nil
		}
		if result, err := explore.Exhaust(s.Subject(t, lead...), o); err != nil {
			return nil, err
		} else if !isThrough(result) {
			return nil, tooMany
		}
	}
	return longer, nil
}

// isThrough reports whether a search came to its end, with no finding.
func isThrough(r *explore.Result) bool { return r.Complete || r.Sampled }

func (q *exploration) explore(stage *Stage, block int, leads [][]*explore.Schedule) (err error) {
	t, result := stage.blocks[block], &explore.Result{Complete: true}
	var lead []*explore.Schedule
	caveat := ""
	for i := 0; i < len(leads) && isThrough(result); i++ {
		lead, result = leads[i][:block], &explore.Result{Complete: true, Orders: 1}
		if len(leads[i]) == block {
			result, err = stage.search(t, lead)
		}
		if err != nil {
			return err
		}
		q.covered.Add(result)
		if result.Sampled {
			caveat = fmt.Sprintf("%s:%d: nothing was found in %v", stage.Path, t.Line, result)
		}
		if result.TimersWaited {
			caveat += "; `together timers` lets timers fire at any point"
		}
	}
	found, expects := result.Failure, len(t.Options.Want) > 0
	if expects && isThrough(result) {
		o := stage.optionsOf(t)
		o.Want = nil
		instead, err := stage.exhaust(t, lead, o)
		if err != nil {
			return err
		}
		found = instead.Failure
	}
	if expects != (result.Failure != nil) || !isThrough(result) && result.Failure == nil {
		q.failure = t.failure(stage.Path, result, found)
	} else if caveat != "" && !expects {
		q.caveats = append(q.caveats, caveat)
	}
	order := new(explore.Schedule)
	if found != nil {
		order = found.Schedule
	}
	q.shown, q.found = append(append(q.shown[:0], lead...), order), append(q.found, found)
	return nil
}

// search is exhaustive. If a bound stops it, it tries its luck, since the orders
// that it had come to all start alike.
func (s *Stage) search(t *Together, lead []*explore.Schedule) (*explore.Result, error) {
	o := s.optionsOf(t)
	result, err := s.exhaust(t, lead, o)
	if err != nil || isThrough(result) || result.Failure != nil {
		return result, err
	}
	o.Runs, o.Jobs = result.Orders/50+1, 1
	lucky, err := explore.Search(s.Subject(t, lead...), o)
	if err == nil {
		result.Failure = lucky.Failure
	}
	return result, err
}

func (q *exploration) list(stage *Stage, t *Together, leads [][]*explore.Schedule) error {
	l, err := stage.list(t, leads, q.countOutcomes()+1)
	if err == nil {
		q.listings = append(q.listings, l)
	}
	return err
}

func (q *exploration) countOutcomes() (n int) {
	for _, l := range q.listings {
		n += len(l.outcomes)
	}
	return n
}

// show makes the order that is shown one that leads to an outcome.
func (q *exploration) show(stage *Stage, number int) (err error) {
	for block, l := range q.listings {
		if i := number - l.first; i < len(l.outcomes) {
			order := l.outcomes[i].Schedule
			q.shown, q.found = append(slices.Clone(l.leads[order]), order), make([]*explore.Failure, block+1)
			q.story, err = explore.Tell(stage.Subject(stage.blocks[block], l.leads[order]...), order)
			return err
		}
	}
	return &text.Error{File: stage.Path, Err: fmt.Errorf("there is no outcome %d; the file has %s", number, text.Count(q.countOutcomes(), "outcome"))}
}

func (t *Together) failure(path string, result *explore.Result, found *explore.Failure) *Failure {
	f := &Failure{File: path, Line: t.EndLine, Step: "end", Want: t.wanted()}
	switch {
	case found == nil && !isThrough(result):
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
	return f
}

// adviceFor says what to do about the bound that stopped a search.
func adviceFor(result *explore.Result) string {
	if result.TooLong {
		return "make the programs shorter, give up control with defrc in a loop that waits, or use explore"
	}
	return "make the block smaller, raise the bound with `together runs=N`, or use explore"
}
