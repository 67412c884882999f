package explore

import (
	"iter"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// An inspection is the audit and the check that follow a run's work.
//
// A check may let time pass, and the timed creates that then come due are part of the
// work. So if any are pending, it runs as a coroutine, and pauses while they are steered.
type inspection struct {
	resume  func() (*kernel.Task, bool) // nil unless it is a coroutine
	stop    func()
	horizon time.Duration // up to which it was letting time pass, when it paused
	done    bool

	audited, checked []Finding
	err              error
}

// abandoned is the panic that takes a paused check out of a run that has been given up.
type abandoned struct{}

func (in *inspection) abandon() {
	if in.stop != nil {
		in.stop()
	}
}

// inspect makes the whole inspection.
func (r *runner) inspect() {
	in := &r.inspection
	if in.err = r.recover(); in.err == nil {
		in.audited = r.audit()
		if r.trial.Check != nil {
			in.checked = r.check()
		}
	}
	in.done = true
}

// inspectUntilTimer goes on with the inspection until a timed create comes due in it,
// and returns its timer and the time that the check is waiting for. If the inspection
// ends first, the timer is nil.
func (r *runner) inspectUntilTimer() (*kernel.Task, time.Duration) {
	in, k := &r.inspection, r.system.Kernel
	if in.done {
		return nil, 0
	}
	r.releaseControl()
	defer r.takeControl()
	if in.resume == nil {
		r.endWork()
		in.resume, in.stop = iter.Pull(func(yield func(*kernel.Task) bool) {
			defer func() {
				if p := recover(); p != nil && p != (abandoned{}) {
					panic(p)
				}
			}()
			k.InterceptTimedCreates(func(timer *kernel.Task) {
				horizon, ok := r.takeOver(timer)
				if in.horizon = horizon; ok && !yield(timer) {
					panic(abandoned{})
				}
				k.SetHorizon(horizon)
			})
			r.inspect()
		})
	}
	return r.resumeInspection(), in.horizon
}

// resumeInspection goes on with an inspection that is a coroutine. Timed work that was left
// waiting may then go on too, outside the search.
func (r *runner) resumeInspection() *kernel.Task {
	if waiting := r.waitingECBs(); len(waiting) > 0 {
		defer r.system.Kernel.Listen(event.ListenerFunc(func(e *event.Event) {
			if e.Kind == event.Enter && indexOf(waiting, uint64(e.ECB)) >= 0 {
				r.timers.gaps |= unorderedTimer
			}
		}))()
	}
	timer, _ := r.inspection.resume()
	return timer
}

// endWork tells the trial, once, that its work can go no further for now.
func (r *runner) endWork() {
	if end := r.trial.End; end != nil {
		r.trial.End = nil
		end()
	}
}

// finishInspection returns the findings of the inspection, once the work is over.
func (r *runner) finishInspection() (audited, checked []Finding, err error) {
	in := &r.inspection
	r.system.Kernel.InterceptTimedCreates(nil)
	if in.resume == nil {
		r.inspect()
		return in.audited, in.checked, in.err
	}
	if err := r.restart(); err != nil {
		return nil, nil, err
	}
	if len(in.audited) == 0 {
		in.audited = r.audit() // of what the timed work has left
	}
	r.resumeInspection()
	return in.audited, in.checked, in.err
}
