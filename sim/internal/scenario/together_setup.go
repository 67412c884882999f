package scenario

import (
	"maps"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// A headStart is a system and its session after the first steps of a file, which each
// run then need not take again.
type headStart struct {
	steps   int
	system  *sim.Frozen
	session *Session
}

// findHeadStart takes as many of the steps before the first block as leave a system that
// can be copied whole. It gives nil if none do.
func (s *Stage) findHeadStart() (*headStart, error) {
	steps := 0
	for s.hermetic && s.Items[steps].Step != nil && s.Items[steps].Step.Name != "" { // the operator's terminal is not copied
		steps++
	}
	for steps > 0 {
		system, err := s.fresh()
		if err != nil {
			return nil, err
		}
		session, err := open(system)
		last := 0
		for i := 0; i < steps && err == nil; i++ {
			if err = s.lead(session, s.Items[i:i+1], nil); err == nil && system.CanFreeze() {
				last = i + 1
			}
		}
		if last == steps {
			frozen, err := system.Freeze()
			return &headStart{steps: steps, system: frozen, session: session}, err
		}
		if err := session.Discard(); err != nil {
			return nil, err
		}
		steps = last // a step that failed is reported when a run takes it
	}
	return nil, nil
}

// start starts the system of a run.
func (s *Stage) start() (*sim.System, error) {
	if s.ahead != nil {
		return s.ahead.system.Start()
	}
	return s.fresh()
}

// sessionAt takes a system from [Stage.start] up to a block, with the earlier ones in some orders.
func (s *Stage) sessionAt(system *sim.System, t *Together, earlier []*explore.Schedule) (*Session, error) {
	if s.ahead == nil {
		session, err := open(system)
		if err != nil {
			return nil, err
		}
		return session, s.lead(session, s.Items[:t.index], earlier)
	}
	session, was := NewSession(system), s.ahead.session
	session.started = was.started
	maps.Copy(session.sys.Saved, was.sys.Saved)
	for name, l := range was.labels {
		session.labels[name] = new(*l)
	}
	return session, s.lead(session, s.Items[s.ahead.steps:t.index], earlier)
}
