package cpu

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// unlistedWork is what comes from outside the CPUs when a chooser, and not time,
// decides the order. It is on no list, and may run whenever its I-stream is vacant.
type unlistedWork struct {
	work
	task kernel.Task
}

func (s *IStream) addUnlisted(w work) *unlistedWork {
	d := s.dispatcher
	unlisted := &unlistedWork{work: w}
	unlisted.task = kernel.Task{Enabled: s.vacant, Fire: func() {
		i := slices.Index(d.unlisted, unlisted)
		d.unlisted = slices.Delete(d.unlisted, i, i+1)
		s.assign(unlisted.work)
	}}
	unlisted.task.Actor = kernel.Actor{Kind: kernel.ECBActor, ID: uint64(w.request.ID())}
	d.unlisted = append(d.unlisted, unlisted)
	d.kernel.After(0, &unlisted.task)
	return unlisted
}

// queueBehindOwnWork keeps a thread behind what it has put on the ready list.
func (unlisted *unlistedWork) queueBehindOwnWork(t *Thread) {
	s, fire := t.istream, unlisted.task.Fire
	ready := &s.lists[Ready]
	unlisted.task.Enabled = func() bool { return s.vacant() && (ready.Len() == 0 || ready.Front().order > t.readied) }
	unlisted.task.Fire = func() {
		s.dispatcher.kernel.Touch(kernel.IStreamResource, uint64(s.index), false)
		t.readied = 0
		fire()
	}
}
