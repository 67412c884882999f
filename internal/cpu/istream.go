package cpu

import (
	"time"

	"github.com/gammazero/deque"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A List is one of the lists from which an I-stream takes its work (ECB-99).
type List uint8

// The lists that work can be put on, in the order they are served.
const (
	Ready List = iota
	Input
	Deferred

	cross    // served first of all
	messages // the part of the input list that shutdown stops
	listCount
)

// work is a request to start a thread, or a [resumption]. It is small enough to be
// passed in registers.
type work struct {
	request Request
	order   uint64
	list    List // where it belongs, while it is on a cross list
}

// A resumption is the request of a thread that has begun.
type resumption Thread

func (r *resumption) ID() event.ECB          { return event.ECB(r.task.Actor.ID) }
func (r *resumption) Start(*IStream) *Thread { return (*Thread)(r) }

func (t *Thread) work() work { return work{request: (*resumption)(t)} }

func (w work) isNew() bool {
	_, resumed := w.request.(*resumption)
	return !resumed
}

// An IStream runs one thread at a time, without preemption (ECB-103).
type IStream struct {
	// Busy is its CPU time, which the owners of its threads add up.
	Busy time.Duration

	dispatcher *Dispatcher
	index      int
	running    *Thread
	lists      [listCount]deque.Deque[work]
	length     int // of all lists
	task       kernel.Task
}

func (s *IStream) init(d *Dispatcher, index int) {
	s.dispatcher, s.index = d, index
	s.task = kernel.Task{Fire: s.dispatch, Enabled: s.vacant, Actor: kernel.Actor{Kind: kernel.IStreamActor, ID: uint64(index)}}
}

// Index returns the I-stream's place among the others, from 0.
func (s *IStream) Index() int { return s.index }

// An IStreamStatus is the length of each of an I-stream's lists, and its CPU time.
type IStreamStatus struct {
	Cross, Ready, Input, Deferred int
	Busy                          time.Duration
}

// Status describes the I-stream.
func (s *IStream) Status() IStreamStatus {
	return IStreamStatus{
		Cross:    s.lists[cross].Len(),
		Ready:    s.lists[Ready].Len(),
		Input:    s.lists[Input].Len() + s.lists[messages].Len(),
		Deferred: s.lists[Deferred].Len(),
		Busy:     s.Busy,
	}
}

func (s *IStream) load() int {
	if s.running != nil {
		return s.length + 1
	}
	return s.length
}

func (s *IStream) vacant() bool { return s.running == nil }

// Arrive queues a request that comes from outside the CPUs, as a message or a timer
// does. A chooser may run it in any order with the I-stream's other work.
func (s *IStream) Arrive(list List, r Request) {
	if s.dispatcher.kernel.Choosing() {
		s.addUnlisted(work{request: r})
		return
	}
	s.add(list, work{request: r})
}

// Send puts a request that was made on s on a list of any I-stream.
func (s *IStream) Send(to *IStream, list List, r Request) { s.send(to, list, work{request: r}) }

// send goes through the cross list of another I-stream (ECB-102).
func (s *IStream) send(to *IStream, list List, w work) {
	if to != s {
		w.list, list = list, cross
	}
	to.add(list, w)
}

// add puts work at the bottom of a list.
func (s *IStream) add(list List, w work) {
	d := s.dispatcher
	d.kernel.Touch(kernel.IStreamResource, uint64(s.index), true)
	if list == Input && w.isNew() {
		list = messages
	}
	d.order++
	w.order = d.order
	if t := d.current; t != nil && t.istream == s && list == Ready {
		t.readied = w.order
	}
	s.lists[list].PushBack(w)
	s.length++
	s.scheduleDispatch()
}

func (s *IStream) vacate() {
	s.running = nil
	s.scheduleDispatch()
}

// scheduleDispatch makes sure that a vacant I-stream with work will dispatch it.
func (s *IStream) scheduleDispatch() {
	if s.length > 0 && s.running == nil && !s.task.Scheduled() && s.nextList() != listCount {
		s.dispatcher.kernel.After(0, &s.task)
	}
}

// nextList returns the list to serve, or listCount if there is none.
func (s *IStream) nextList() List {
	input, arrived := &s.lists[Input], &s.lists[messages]
	switch {
	case s.lists[cross].Len() > 0:
		return cross
	case s.lists[Ready].Len() > 0:
		return Ready
	case arrived.Len() > 0 && !s.dispatcher.inputShutDown() && (input.Len() == 0 || arrived.Front().order < input.Front().order):
		return messages
	case input.Len() > 0:
		return Input
	case s.lists[Deferred].Len() > 0:
		return Deferred
	}
	return listCount
}

// dispatch takes the next work off the lists.
func (s *IStream) dispatch() {
	s.dispatcher.kernel.Touch(kernel.IStreamResource, uint64(s.index), true)
	list := s.nextList()
	if list == listCount {
		return // another I-stream took the last storage
	}
	w := s.lists[list].PopFront()
	s.length--
	if list == cross {
		s.add(w.list, w)
		return
	}
	s.assign(w)
}

// assign gives the I-stream to the thread of some work.
func (s *IStream) assign(w work) {
	t := w.request.Start(s)
	s.running = t
	t.owner.Dispatched()
	t.resume()
}
