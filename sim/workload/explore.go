package workload

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// maxExploredRows is how much of recorded traffic is kept to explore.
const maxExploredRows = 100_000

// Subject sets the workload's system up once, and returns it as a subject to explore. In each run
// some messages arrive together, beside one ECB of each job, and the checks follow.
// The run's seed draws the messages from the mix, or picks neighbours in the traffic.
// Times and faults play no part.
func (w *Workload) Subject(messages int) (explore.Subject, error) {
	sys, err := w.Start(sim.Options{})
	if err != nil {
		return explore.Subject{}, err
	}
	var snapshot *sim.Snapshot
	sample, err := w.sampler(sys, messages)
	if err == nil {
		snapshot, err = sys.Snapshot()
	}
	if err := errors.Join(err, sys.Close()); err != nil {
		return explore.Subject{}, err
	}
	return explore.Subject{System: snapshot.Start, Trial: func(s *sim.System) (explore.Trial, error) {
		arrivals, err := sample(s)
		var work []explore.Work
		for _, a := range arrivals {
			work = append(work, explore.Work{Name: a.Program, Data: a.Data})
		}
		for _, job := range w.Load.Start {
			work = append(work, explore.Work{Name: job.Program, Program: s.Config().Programs[job.Program]})
		}
		return explore.Trial{Work: work, Check: func([]sim.Outcome) error { return w.check(s) }}, err
	}}, nil
}

// A sampler returns the messages of an explored run. Runs call it concurrently.
type sampler func(*sim.System) ([]Arrival, error)

func (w *Workload) sampler(sys *sim.System, messages int) (sampler, error) {
	if w.Load.Traffic != "" {
		return w.trafficSampler(sys, messages)
	}
	shared, err := newMixer(sys.Config(), w.Load.WithDefaults(sys.Config().Programs).Mix)
	return func(s *sim.System) (_ []Arrival, err error) {
		m, picks := shared, draws(s, trialDraws)
		m.textRand = draws(s, textDraws)
		arrivals := make([]Arrival, messages)
		for i := 0; i < messages && err == nil; i++ {
			arrivals[i], err = m.pick(picks.Float64())
		}
		return arrivals, err
	}, err
}

func (w *Workload) trafficSampler(sys *sim.System, messages int) (sampler, error) {
	var rows []Arrival
	for a, err := range w.Arrivals(sys) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, a)
		if len(rows) == maxExploredRows {
			break
		}
	}
	messages = min(messages, len(rows))
	return func(s *sim.System) ([]Arrival, error) {
		return rows[draws(s, trialDraws).IntN(len(rows)-messages+1):][:messages], nil
	}, nil
}

func (w *Workload) check(s *sim.System) (all error) {
	for _, check := range w.checks() {
		if err := check.Run(s); err != nil {
			all = errors.Join(all, fmt.Errorf("%s: %w", check.Name, err))
		}
	}
	return all
}
