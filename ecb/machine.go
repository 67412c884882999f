package ecb

import (
	"errors"
	"iter"
	"time"

	"github.com/gammazero/deque"

	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint/cycle"
)

// ErrIPL is the outcome of a message that an IPL took. Its work may or may not
// have been committed.
var ErrIPL = errors.New("lost in an IPL")

// MachineParts are what a [Machine] runs on, and its settings.
type MachineParts struct {
	Kernel   *kernel.Kernel
	Layout   *layout.Map
	Disk     *disk.Disk
	Holds    *hold.Table
	Pools    *pool.Directories
	Log      *scope.Log
	Cycle    *cycle.Control
	Programs map[string]Program

	CPU           cpu.Config
	CallCost      kernel.Delay
	Timeout       time.Duration
	ECBStorage    int // bytes of blocks that one ECB may have
	Deadlock      hold.Answer
	DeadlockScan  time.Duration
	DeadlockQueue int // waiters for one record that set off a scan
	Strict        bool
	// Untimed keeps CPU time off the clock, but for whole time slices, and makes the main
	// I-stream the least busy. CPU time still counts toward the timeout.
	Untimed bool

	// These are called with what the machine would tell the console.
	Dumped     func(*Dump)
	Deadlocked func(report string)
	// Catastrophe asks for a software IPL, once the running task has ended.
	Catastrophe func()
}

// A Machine is the ECBs of a system and all that they share, from one IPL to the
// next. Package sim builds one for each system; programs have no use for it.
type Machine struct {
	parts      MachineParts
	dispatcher *cpu.Dispatcher

	oldest, newest *ECB
	messages       int // on input lists
	creates        int // on any list
	timed          int // creates that are not yet due
	untimedCalls   int // since the latest message or timed create

	spareECBs     freelist.List[*ECB]
	spareRequests freelist.List[*request]
	blocks        blockPool

	storageWaiters deque.Deque[*ECB]
	overdue        []*request    // timed creates that wait for a state above 1052
	overdueEvents  []*namedEvent // whose timeouts wait for NORM state
	events         map[string]*namedEvent
	resources      map[resourceName]*resource
	handingOver    dasd.Address // the record that a filuc is unholding
	skipPlaces     bool
	drawingInRange bool // the running program is in DrawBy
	detector       detector
	shared         []any
	hasSharedState bool // a program has added to those something other than a cache
	locator        locator
}

// NewMachine returns a machine with no ECBs.
func NewMachine(parts MachineParts) *Machine {
	return &Machine{
		parts:      parts,
		dispatcher: cpu.New(parts.CPU, parts.Kernel),
		blocks:     blockPool{off: parts.Strict},
		events:     map[string]*namedEvent{},
		resources:  map[resourceName]*resource{},
		locator:    locator{},
	}
}

// Blank reports whether the machine has no ECBs, timers, events or shared state, so that
// [Machine.CopyFrom] can copy it.
func (m *Machine) Blank() bool {
	return m.InUse()+m.messages+m.creates+m.timed+len(m.events)+len(m.resources) == 0 && !m.hasSharedState
}

// CopyFrom makes a new machine continue as o would. o must be [Machine.Blank].
func (m *Machine) CopyFrom(o *Machine) {
	m.dispatcher.CopyFrom(o.dispatcher)
	m.detector.off = o.detector.off
}

// all yields the ECBs in use, oldest first.
func (m *Machine) all() iter.Seq[*ECB] {
	return func(yield func(*ECB) bool) {
		for e := m.oldest; e != nil && yield(e); {
			e = e.newer
		}
	}
}

// Share makes a value available to programs, by its type. See [Shared].
func (m *Machine) Share(value any) { m.shared = append(m.shared, value) }

// Park takes the running ECB off its I-stream until [Machine.Unpark], without its
// giving up control.
func (m *Machine) Park(e *ECB) {
	e.checkRunning()
	e.checkMemory()
	e.wait(event.Parked)
}

// Unpark puts a parked ECB on the ready list.
func (m *Machine) Unpark(e *ECB) { e.wake() }

// SkipPlaces stops strict checking from noting the source line of each call,
// which is most of its cost.
func (m *Machine) SkipPlaces() { m.skipPlaces = true }

// InUse counts the ECBs that exist.
func (m *Machine) InUse() int { return m.dispatcher.InUse() }

// Queued counts the messages that wait for an ECB.
func (m *Machine) Queued() int { return m.messages }

// IStreams describes each I-stream.
func (m *Machine) IStreams() []cpu.IStreamStatus {
	all := make([]cpu.IStreamStatus, m.parts.CPU.IStreams)
	for i := range all {
		all[i] = m.dispatcher.IStream(i).Status()
	}
	return all
}

// Rest tells the watchdog that no program is running.
func (m *Machine) Rest() { m.dispatcher.NoteIdle() }

// Stop unwinds every ECB, and ends those that wait to be built. The machine
// cannot be used afterwards.
func (m *Machine) Stop() {
	k := m.parts.Kernel
	var taken []*request
	for e := range m.all() {
		e.setPhase(event.Parked)
		e.scopes.Lose()
		e.announce(event.Lost)
		e.closed, e.lost = true, true
		e.thread.Stop()
		taken = append(taken, e.request)
	}
	for _, e := range m.spareECBs {
		e.thread.Stop()
	}
	m.dispatcher.Stop()
	for _, unstarted := range m.dispatcher.Unstarted() {
		r := unstarted.(*request)
		if r.Message && k.Heard(event.Lost) {
			k.Event(event.Lost, r.ECB).Span = k.Now() - r.Arrived
			k.Send()
		}
		taken = append(taken, r)
	}
	m.oldest, m.newest, m.spareECBs, m.messages = nil, nil, nil, 0
	for _, r := range taken {
		if r.Done != nil {
			r.Done(event.Outcome{Err: ErrIPL, Response: k.Now() - r.Arrived})
		}
	}
}
