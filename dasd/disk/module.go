package disk

import (
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A Copy picks between the copies of a duplicated record.
type Copy uint8

// The choices.
const (
	AnyCopy Copy = iota // read from either; write to both
	PrimeCopy
	DuplicateCopy
)

const noModule = -1

// modulesOf returns the modules that hold a record. Neighbouring ordinals lie on
// neighbouring modules, and modules are paired 0 with 1, 2 with 3, and so on.
func (d *Disk) modulesOf(a dasd.Address) (prime, duplicate int) {
	if layout.LogArea.Has(a) {
		return d.Modules, noModule
	}
	s := d.layout.Section(a)
	if s == nil {
		return int(uint64(a+a>>36) % uint64(d.Modules)), noModule
	}
	// The types start on different modules, so that ordinal 0 of each is not on one.
	prime = int((s.Ordinal(a) + uint64(s.Base>>16+s.Base>>27+s.Base>>40) - 1) % uint64(d.Modules))
	if d.Modules == 1 || !layout.Online(a) || !d.Duplicate && !s.Duplicate {
		return prime, noModule
	}
	duplicate = prime ^ 1
	if duplicate == d.Modules {
		duplicate = 0
	}
	return prime, duplicate
}

// ModuleOf returns the module that holds a record's prime copy.
func (d *Disk) ModuleOf(a dasd.Address) int {
	prime, _ := d.modulesOf(a)
	return prime
}

// usable returns the modules on which the chosen copies can be reached. If there
// is one only, it comes first.
func (d *Disk) usable(a dasd.Address, c Copy) (first, second int) {
	first, second = d.modulesOf(a)
	if len(d.bad) > 0 && d.bad[a] {
		return noModule, noModule
	}
	if c == DuplicateCopy && second != noModule {
		first = second
	}
	if second != noModule && (c != AnyCopy || d.Down(second)) {
		second = noModule
	}
	if d.Down(first) {
		return second, noModule
	}
	return first, second
}

// readModule picks the module to read from: the less busy of those that are
// up and current (DASD-124).
func (d *Disk) readModule(a dasd.Address, c Copy) int {
	first, second := d.usable(a, c)
	if first == noModule {
		return noModule
	}
	if second != noModule && (d.stale(first) || !d.stale(second) && d.queues[second].length < d.queues[first].length) {
		first = second
	}
	if d.stale(first) {
		if _, duplicate := d.modulesOf(a); duplicate != noModule {
			return noModule
		}
	}
	return first
}

func (d *Disk) stale(module int) bool { return d.kernel.Now() < d.health[module].staleUntil }

// An operation is one read or write on one module.
type operation struct {
	address dasd.Address
	ecb     event.ECB
	write   *write     // nil for a read
	done    Completion // of a read
	queued  time.Duration
	next    *operation
}

// A queue serves operations first come, first served.
type queue struct {
	task       kernel.Task
	module     int
	head, tail *operation // head is in service
	length     int
	started    time.Duration
}

// addressQueue returns an address's own queue. A chooser needs these instead of the modules',
// so that I/Os end in any order except that those to one record keep theirs.
func (d *Disk) addressQueue(module int, a dasd.Address) *queue {
	q := d.addressQueues[a]
	if q == nil {
		q = &queue{module: module, task: kernel.Task{Actor: kernel.Actor{Kind: kernel.IOActor, ID: uint64(a)}}}
		d.addressQueues[a] = q
	}
	return q
}

// enqueue queues a write, or else a read that calls done when it ends.
func (d *Disk) enqueue(module int, a dasd.Address, ecb event.ECB, w *write, done Completion) {
	op := freelist.TakeOrNew(&d.spareOperations)
	op.address, op.ecb, op.write, op.done, op.queued, op.next = a, ecb, w, done, d.kernel.Now(), nil

	q := &d.queues[module]
	if d.kernel.Choosing() {
		q = d.addressQueue(module, a)
	}
	q.length++
	if q.head != nil {
		q.tail.next, q.tail = op, op
		return
	}
	q.head, q.tail = op, op
	if q.task.Fire == nil {
		q.task.Fire = func() { d.finish(q) }
	}
	d.serve(q)
}

// serviceOf returns the time that the I/O at the head of a queue takes.
func (d *Disk) serviceOf(q *queue) *kernel.Delay {
	own := d.ReadService
	if q.module == d.Modules {
		own = d.LogService
	} else if q.head.write != nil {
		own = d.WriteService
	}
	if own == nil {
		return &d.Service
	}
	return own
}

func (d *Disk) serve(q *queue) {
	service := d.serviceOf(q).Draw(d.kernel.Rand())
	if factor := d.health[q.module].slowdown; factor > 0 {
		service = time.Duration(min(float64(service)*factor, float64(kernel.MaxDelay)))
	}
	q.task.Actor.Kind = kernel.IOActor
	if q.head.write != nil {
		q.task.Actor.Kind = kernel.LandingActor
	}
	q.started = d.kernel.Now()
	d.kernel.After(service, &q.task)
}

func (d *Disk) finish(q *queue) {
	op := q.head
	kind := event.Read
	if op.write != nil {
		kind = event.Write
		d.Writes++
	} else {
		d.Reads++
	}
	if k := d.kernel; k.Heard(kind) {
		e := k.Event(kind, op.ecb)
		e.Address, e.Unit, e.Queued, e.Span = op.address, int16(q.module), q.started-op.queued, k.Now()-q.started
		if op.write != nil {
			e.Bytes = int32(len(op.write.Data))
		}
		if op.write == nil || op.write.done != nil {
			e.Other = op.ecb // who will wait for it
		}
		k.Send()
	}
	q.length--
	q.head = op.next
	if q.head != nil {
		d.serve(q)
	}
	w, done := op.write, op.done
	d.spareOperations.Put(op)
	if w != nil {
		d.copyLanded(w)
	} else {
		done.Complete()
	}
}
