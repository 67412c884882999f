package scenario

import (
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// minWalk is the fewest blocks that are worth a walk.
const minWalk = 4

// walk extends a prefix with the order of each block after it, for as long as each has
// only one, and passes. To search them one by one would take the steps before each all
// over again, and so a time that grows as the square of the file.
func (s *Stage) walk(prefix []*explore.Schedule) ([]*explore.Schedule, error) {
	if next := s.Blocks[len(prefix):]; len(next) < minWalk || !next[0].canWalk() {
		return prefix, nil
	}
	longer, err := s.walkOnce(prefix)
	if err != nil || len(longer) == len(prefix) {
		return prefix, err
	}
	digest := s.walker.Digest
	if again, err := s.walkOnce(prefix); err != nil || len(again) != len(longer) || s.walker.Digest != digest {
		return prefix, err // a search will say which program is not deterministic
	}
	return longer, nil
}

func (t *Together) canWalk() bool {
	return !t.Options.Crash && !t.Options.Audit && t.Options.Want == nil
}

func (s *Stage) walkOnce(prefix []*explore.Schedule) (longer []*explore.Schedule, err error) {
	sys, err := s.start()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, sys.Close()) }()
	s.walker.Start((*sim.System)(sys.Front()))
	session, err := s.sessionAt(sys, s.Blocks[len(prefix)], prefix)
	if err != nil {
		return nil, err
	}
	longer = slices.Clone(prefix)
	for _, t := range s.Blocks[len(prefix):] {
		p, trial, notTaken := session.newBlockRun(t, nil)
		if notTaken != nil || !t.canWalk() {
			break
		}
		order := s.walker.Take(trial, t.Options.Rules)
		if order == nil || p.finish(s.stepsAfter(t)) != nil {
			break
		}
		longer = append(longer, order)
	}
	return longer, nil
}
