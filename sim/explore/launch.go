package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// launch gives the system the trial's work.
func (r *runner) launch() error {
	r.outcomes = make([]sim.Outcome, len(r.trial.Work))
	istreams := r.system.Config().IStreams
	r.classes = classesOf(r.trial.Work, r.schedule.base)
	for i, w := range r.trial.Work {
		// Work that is left out keeps its number, so that the rest keep theirs.
		l := ecb.Launch{ECB: r.system.Kernel.NewECB(), Name: w.Name, Program: w.Program, IStream: ecb.IStream(i%istreams + 1),
			Message: w.Program == nil, Data: w.Data, Arrived: r.system.Now(), Seed: uint64(i + 1)}
		if w.IStream > 0 {
			l.IStream = (w.IStream-1)%ecb.IStream(istreams) + 1
		}
		if l.Message {
			l.Program = r.system.Config().Programs[w.Name]
			if l.Program == nil {
				return fmt.Errorf("the system has no program named %s", w.Name)
			}
		}
		r.outcomes[i].Err = ErrLeftOut
		if slices.Contains(r.schedule.leftOut, i) {
			continue
		}
		r.outcomes[i].Err, l.Done = sim.ErrStuck, r.noteOutcome(l.ECB, &r.outcomes[i], w.Done)
		if l.Message {
			r.system.Kernel.Announce(event.Arrive, l.ECB, nil)
		}
		r.system.Machine.Launch(l)
	}
	if r.trial.Begin != nil {
		r.trial.Begin()
	}
	return nil
}

func (r *runner) noteOutcome(id event.ECB, into *sim.Outcome, done func(sim.Outcome)) func(sim.Outcome) {
	return func(o sim.Outcome) {
		*into = o
		if done != nil {
			done(*into)
		}
		if r.trial.IgnoresOutcomes || errors.Is(o.Err, ecb.ErrIPL) {
			return
		}
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.Ended, ECB: id, Content: r.hashOutcome(o)})
	}
}

func (r *runner) hashOutcome(o sim.Outcome) uint64 {
	sum := uint64(1)
	if o.Err != nil {
		sum = r.Hash([]byte(o.Err.Error()))
	}
	for _, reply := range o.Replies {
		sum = trace.Mix(sum, r.Hash(reply))
	}
	return sum
}

// classesOf groups the ECBs of the work that is interchangeable.
func classesOf(work []Work, base event.ECB) (classes [][]event.ECB) {
	var names []string
	for i, w := range work {
		if w.Class == "" {
			continue
		}
		class := slices.Index(names, w.Class)
		if class < 0 {
			class, names, classes = len(names), append(names, w.Class), append(classes, nil)
		}
		classes[class] = append(classes[class], base+event.ECB(i+1))
	}
	return slices.DeleteFunc(classes, func(class []event.ECB) bool { return len(class) < 2 })
}
