package scenario

import (
	"maps"

	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A frozenSetUp is a system and its session after the first steps of a file, which each
// run then need not take again.
type frozenSetUp struct {
	steps   int
	system  *system.Frozen
	session *Session
}

// freezeSetUp takes as many of the steps before the first block as leave a system that
// can be copied whole. It returns nil if none do.
func (s *Stage) freezeSetUp() (*frozenSetUp, error) {
	steps := 0
	for s.hermetic && s.Items[steps].Step != nil && s.Items[steps].Step.Name != "" { // the operator's terminal is not copied
		steps++
	}
	for steps > 0 {
		sys, err := s.fresh()
		if err != nil {
			return nil, err
		}
		session, err := open(sys)
		last := 0
		for i := 0; i < steps && err == nil; i++ {
			if err = s.takeUpTo(session, s.Items[i:i+1], nil); err == nil && sys.CanFreeze() {
				last = i + 1
			}
		}
		if last == steps {
			frozen, err := sys.Freeze()
			return &frozenSetUp{steps: steps, system: frozen, session: session}, err
		}
		if err := session.Discard(); err != nil {
			return nil, err
		}
		steps = last // a step that failed is reported when a run takes it
	}
	return nil, nil
}

// start starts the system of a run.
func (s *Stage) start() (*system.System, error) {
	if s.frozen != nil {
		return s.frozen.system.Start()
	}
	return s.fresh()
}

// sessionAt takes a system from [Stage.start] up to a block, with the earlier ones in some orders.
func (s *Stage) sessionAt(sys *system.System, t *Together, earlier []*explore.Schedule) (*Session, error) {
	if s.frozen == nil {
		session, err := open(sys)
		if err != nil {
			return nil, err
		}
		return session, s.takeUpTo(session, s.Items[:t.index], earlier)
	}
	session, was := NewSession(sys), s.frozen.session
	session.started = was.started
	maps.Copy(session.sys.Saved, was.sys.Saved)
	for name, l := range was.labels {
		session.labels[name] = new(*l)
	}
	return session, s.takeUpTo(session, s.Items[s.frozen.steps:t.index], earlier)
}
