// Package cpu is the dispatcher: I-streams, the lists from which they take their
// work, and the goroutines that the work runs on. It knows nothing of what an ECB
// holds or does.
package cpu

import (
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Config holds the dispatcher's settings.
type Config struct {
	IStreams   int
	MaxThreads int           // in use, at which the input list shuts down
	Watchdog   time.Duration // of wall time; 0 for none
}

// A Request is work that has no thread yet (ECB-45).
type Request interface {
	// ID returns the identity that its thread will have.
	ID() event.ECB
	// Start returns the work's thread, on which [Thread.Begin] has been called.
	Start(on *IStream) *Thread
}

// A Dispatcher is the CPU loop, from one IPL to the next.
type Dispatcher struct {
	kernel       *kernel.Kernel
	istreams     []IStream
	maxThreads   int
	inUse        int
	current      *Thread // whose goroutine is running
	order        uint64  // of the latest work to be put on a list
	lastBalanced int
	unlisted     []*unlistedWork // under a chooser
	watchdog     watchdog
	names        map[string]*string
}

// New returns a dispatcher with idle I-streams.
func New(c Config, k *kernel.Kernel) *Dispatcher {
	d := &Dispatcher{kernel: k, istreams: make([]IStream, c.IStreams), maxThreads: c.MaxThreads, names: map[string]*string{}}
	for i := range d.istreams {
		d.istreams[i].init(d, i)
	}
	d.watchdog.start(c.Watchdog)
	return d
}

// CopyFrom copies the CPU times and the balancing state from o. Neither may have work.
func (d *Dispatcher) CopyFrom(o *Dispatcher) {
	d.lastBalanced = o.lastBalanced
	for i := range d.istreams {
		d.istreams[i].Busy = o.istreams[i].Busy
	}
}

// IStream returns an I-stream by its index, which counts from 0.
func (d *Dispatcher) IStream(index int) *IStream { return &d.istreams[index] }

// LeastBusy returns the I-stream with the least work. Equals take turns.
func (d *Dispatcher) LeastBusy() *IStream {
	n := len(d.istreams)
	if n == 1 {
		return &d.istreams[0]
	}
	d.lastBalanced = (d.lastBalanced + 1) % n
	best := &d.istreams[d.lastBalanced]
	for i := 1; i < n && best.load() > 0; i++ {
		if s := &d.istreams[(d.lastBalanced+i)%n]; s.load() < best.load() {
			best = s
		}
	}
	return best
}

// InUse counts the threads that have begun and not ended.
func (d *Dispatcher) InUse() int { return d.inUse }

// inputShutDown reports whether storage is too short to start new messages (ECB-105).
func (d *Dispatcher) inputShutDown() bool { return d.inUse >= d.maxThreads }

// ResumeInput lets new messages in again, if a thread's end has just made room.
func (d *Dispatcher) ResumeInput() {
	if d.inUse == d.maxThreads-1 {
		for i := range d.istreams {
			d.istreams[i].scheduleDispatch()
		}
	}
}

// Unstarted lists the requests that are still waiting for a thread.
func (d *Dispatcher) Unstarted() (requests []Request) {
	note := func(w work) {
		if w.isNew() {
			requests = append(requests, w.request)
		}
	}
	for i := range d.istreams {
		for l := range d.istreams[i].lists {
			for w := range d.istreams[i].lists[l].Iter() {
				note(w)
			}
		}
	}
	for _, unlisted := range d.unlisted {
		note(unlisted.work)
	}
	return requests
}

// intern returns the same pointer for each thread of a program, so that a switch between
// them costs the watchdog no atomic store.
func (d *Dispatcher) intern(program string) *string {
	name := d.names[program]
	if name == nil {
		name = new(program)
		d.names[program] = name
	}
	return name
}

// NoteCall tells the watchdog that the running program has made a call.
func (d *Dispatcher) NoteCall() { d.watchdog.answer() }

// NoteIdle tells the watchdog that no program is running.
func (d *Dispatcher) NoteIdle() { d.watchdog.idle() }

// Stop stops the watchdog. The caller must have stopped the threads.
func (d *Dispatcher) Stop() {
	d.watchdog.stop()
	d.inUse = 0
}
