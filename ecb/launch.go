package ecb

import (
	"math/rand/v2"
	"time"

	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
)

// A Launch asks a [Machine] for a new ECB.
type Launch struct {
	ECB     event.ECB
	Name    string
	Program Program
	IStream IStream // or LeastBusy
	// Message puts it on the input list, with Data as its input message.
	// Otherwise it goes on the ready list.
	Message bool
	Data    []byte
	Arrived time.Duration
	Seed    uint64 // with the system's seed, decides the ECB's draws
	Done    func(event.Outcome)
}

// A request is an ECB that is yet to be built (ECB-45).
type request struct {
	Launch
	machine    *Machine
	created    bool
	parameters []byte
	block      Block
	generation int // how many ECBs created one another, without a pause, to make it
}

// Launch puts work from outside the system on a list.
func (m *Machine) Launch(l Launch) {
	list := cpu.Ready
	if l.Message {
		list = cpu.Input
		m.messages++
		m.untimedCalls = 0
	}
	m.istream(l.IStream).Arrive(list, m.newRequest(l))
}

func (m *Machine) istream(n IStream) *cpu.IStream {
	switch {
	case n != LeastBusy:
		return m.dispatcher.IStream(int(n) - 1)
	case m.parts.Untimed:
		return m.dispatcher.IStream(0)
	}
	return m.dispatcher.LeastBusy()
}

func (m *Machine) newRequest(l Launch) *request {
	r := freelist.TakeOrNew(&m.spareRequests)
	*r = request{Launch: l, machine: m}
	return r
}

func (r *request) ID() event.ECB { return r.ECB }

// Start builds the ECB.
func (r *request) Start(on *cpu.IStream) *cpu.Thread {
	m := r.machine
	e := m.newECB()
	e.life = life{}
	e.request, e.program, e.phase, e.phaseStart = r, r.Name, event.Input, r.Arrived
	e.entry.ID, e.entry.Program, e.entry.Message, e.entry.IStream, e.entry.Arrived = r.ECB, r.Name, r.Message, on.Index(), r.Arrived
	e.entry.Data = r.Data
	e.thread.Begin(r.ECB, r.Name, on)
	e.owner.ECB, e.owner.Program = r.ECB, r.Name
	e.scopes.Reset(m.parts.Log, &e.owner)
	e.source.Seed(scramble(m.parts.Kernel.Seed()), scramble(r.Seed))
	copy(e.EBW(), r.parameters)
	if r.block != nil {
		D0.slotIn(e).block, e.storage = r.block, len(r.block)
	}
	m.link(e)
	if r.Message {
		m.messages--
	} else if r.created {
		m.creates--
	}
	e.announce(event.Start)
	return &e.thread
}

// scramble is SplitMix64's finalizer: it makes neighbouring seeds unrelated.
func scramble(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

func (m *Machine) newECB() *ECB {
	if e, ok := m.spareECBs.Take(); ok {
		return e
	}
	e := &ECB{machine: m}
	e.rand = rand.New((*drawSource)(e))
	e.thread.Init(m.dispatcher, (*threadOwner)(e))
	return e
}

// threadOwner has the methods by which the dispatcher calls an ECB.
type threadOwner ECB

func (o *threadOwner) Dispatched() { (*ECB)(o).setPhase(event.CPU) }
func (o *threadOwner) Run()        { (*ECB)(o).runToEnd() }
func (o *threadOwner) Finished()   { o.machine.retire((*ECB)(o)) }

func (m *Machine) retire(e *ECB) {
	k := m.parts.Kernel
	e.setPhase(event.Parked)
	if k.Heard(event.Exit) {
		ev := k.Event(event.Exit, e.entry.ID)
		ev.Entry, ev.Failed = &e.entry, e.err != nil
		if ev.Failed {
			ev.Note = event.Failure{Err: e.err}
		}
		k.Send()
	}
	m.unlink(e)
	e.thread.End()
	m.storageFreed()

	done, outcome := e.request.Done, event.Outcome{Err: e.err, Replies: e.replies, Response: k.Now() - e.entry.Arrived}
	m.spareRequests.Put(e.request)
	m.spareECBs.Put(e)
	if done != nil {
		done(outcome)
	}
}

// link adds an ECB to those in use.
func (m *Machine) link(e *ECB) {
	e.older = m.newest
	if m.newest == nil {
		m.oldest = e
	} else {
		m.newest.newer = e
	}
	m.newest = e
}

func (m *Machine) unlink(e *ECB) {
	if e.older == nil {
		m.oldest = e.newer
	} else {
		e.older.newer = e.newer
	}
	if e.newer == nil {
		m.newest = e.older
	} else {
		e.newer.older = e.older
	}
}
