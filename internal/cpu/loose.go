package cpu

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// looseWork is what comes from outside the CPUs when a chooser, and not time,
// decides the order. It is on no list, and may run whenever its I-stream is vacant.
type looseWork struct {
	work
	task kernel.Task
}

func (s *IStream) addLoose(w work) *looseWork {
	d := s.dispatcher
	loose := &looseWork{work: w}
	loose.task = kernel.Task{Enabled: s.vacant, Fire: func() {
		i := slices.Index(d.loose, loose)
		d.loose = slices.Delete(d.loose, i, i+1)
		s.assign(loose.work)
	}}
	loose.task.Actor = kernel.Actor{Kind: kernel.ECBActor, ID: uint64(w.request.ID())}
	d.loose = append(d.loose, loose)
	d.kernel.After(0, &loose.task)
	return loose
}

// queueBehindOwnWork keeps a thread behind what it has put on the ready list.
func (loose *looseWork) queueBehindOwnWork(t *Thread) {
	s, fire := t.istream, loose.task.Fire
	ready := &s.lists[Ready]
	loose.task.Enabled = func() bool { return s.vacant() && (ready.Len() == 0 || ready.Front().order > t.readied) }
	loose.task.Fire = func() {
		s.dispatcher.kernel.Touch(kernel.IStreamResource, uint64(s.index), false)
		t.readied = 0
		fire()
	}
}
