package scenario

import (
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/sim/explore"
)

// minWalk is the fewest blocks that are worth a walk.
const minWalk = 4

// walk follows a lead with the order of each block after it, for as long as each has
// only one, and passes. To search them one by one would take the steps before each all
// over again, and so a time that grows as the square of the file.
func (s *Stage) walk(lead []*explore.Schedule) ([]*explore.Schedule, error) {
	if next := s.blocks[len(lead):]; len(next) < minWalk || !next[0].canWalk() {
		return lead, nil
	}
	longer, err := s.walkOnce(lead)
	if err != nil || len(longer) == len(lead) {
		return lead, err
	}
	digest := s.walker.Digest
	if again, err := s.walkOnce(lead); err != nil || len(again) != len(longer) || s.walker.Digest != digest {
		return lead, err // a search will say which program is not deterministic
	}
	return longer, nil
}

func (t *Together) canWalk() bool {
	return !t.Options.Crash && !t.Options.Audit && t.Options.Want == nil
}

func (s *Stage) walkOnce(lead []*explore.Schedule) (longer []*explore.Schedule, err error) {
	system, err := s.start()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	s.walker.Start(system)
	session, err := s.sessionAt(system, s.blocks[len(lead)], lead)
	if err != nil {
		return nil, err
	}
	longer = slices.Clone(lead)
	for _, t := range s.blocks[len(lead):] {
		p, trial, misstep := session.newBlockRun(t, outlivesNothing)
		if misstep != nil || !t.canWalk() {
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
