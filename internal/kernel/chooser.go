package kernel

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
)

// A Chooser makes the choices that a real system leaves open. Without one, the
// kernel makes them by time and seed.
//
// Under a chooser time decides nothing. Its owner takes any task from
// [Kernel.Enabled] and passes it to [Kernel.Fire]. The chooser's Touch is called for
// each resource that the task uses.
type Chooser interface {
	// Landed says how many images of a record, oldest first, had landed when the power
	// failed: of those in flight, and then of those that VFA had delayed.
	Landed(address dasd.Address, inFlight, delayed int) int
	// Pause reports whether the running task must end before the call that its ECB is
	// about to make. It is asked only when there is one I-stream, where the power could fail there
	// but nothing else could run.
	Pause() bool
	Witness
	// UseBlock passes the bytes that the next event reads or writes.
	UseBlock(block []byte)
	// Vary returns the random bits that a program gets in place of those of its own
	// generator. inRange says that they will be turned into a [Draw].
	Vary(bits uint64, inRange bool) uint64
	// Draw returns the number that the program gets, from d.Low to d.High.
	Draw(d Draw) int64
}

// A Witness hears that the running task read or changed something shared.
type Witness interface {
	Touch(r Resource, write bool)
}

// A Draw is a program's request for a random number in a known range.
type Draw struct {
	ECB   event.ECB
	Place event.Place // if an interpreter has set one
	// Key is the same for this draw in every order, and tells it from the ECB's others.
	Key       uint64
	Low, High int64
	Value     int64 // what the program's own generator drew
}

// An Actor is something that takes steps, one after another.
type Actor struct {
	Kind ActorKind
	ID   uint64
}

// An ActorKind says what an actor's ID means.
type ActorKind uint8

// The kinds of actor.
const (
	SystemActor        ActorKind = iota
	ECBActor                     // ID is the ECB
	IStreamActor                 // ID is the I-stream whose lists it serves
	CommitActor                  // ID is the ECB whose commit goes to the log
	IOActor                      // ID is the address whose oldest I/O, a read, ends
	LandingActor                 // ID is the address whose oldest I/O, a write, ends
	TimeoutActor                 // ID is the ECB whose wait set the timer, or 0 for the deadlock detector
	TimedActor                   // ID is the ECB that a timed create, made under a chooser, starts
	ClockActor                   // lets time pass, up to the next of those
	OrdinaryTimedActor           // is as TimedActor, for a timed create made with no chooser
)

// A Resource is shared state. Two steps that touch none in common, or only
// read them, give the same result in either order.
type Resource struct {
	Kind ResourceKind
	ID   uint64
}

// A ResourceKind says what a resource's ID means.
type ResourceKind uint8

// The kinds of resource.
const (
	RecordResource   ResourceKind = iota // the visible image at an address
	HoldResource                         // the hold on an address
	PoolResource                         // a pool's directory
	LogResource                          // the recovery log
	NamedResource                        // an event, or a corhc or enqc resource, by a hash of its name
	IStreamResource                      // an I-stream's lists
	GlobalResource                       // a global record
	CrashResource                        // the crash point that is set, if any
	EveryResource                        // for what is too rare to be worth saying exactly
	IdentityResource                     // read by an ECB that learns its own number or I-stream, or names one
	// OrderResource is an order that is written often, and matters only if it is ever read.
	OrderResource

	// These are Go memory, which is shared without the kernel's knowing.
	ProgramResource     // whatever a program declares with Touch, by its key
	SavedResource       // a result that a step saved, by a hash of its name
	LineResource        // a saved result that outlives an IPL, by its line in the scenario
	VSAMCatalogResource // VSAM's catalog
	VSAMRecordsResource // a sphere's records, by the catalog slot of its base
	VSAMOpensResource   // a sphere's open handles, likewise
	VSAMStreamResource  // a stream, by the block of its lock
)

// The IDs of an [OrderResource].
const (
	BufferOrder  = iota // in which VFA's buffers were used
	RequestOrder        // in which holds were asked for
)

// SetChooser hands the open choices to c, or back to time and seed if c is
// nil. No work may be pending.
func (k *Kernel) SetChooser(c Chooser) {
	k.chooser, k.witness = c, c
	if c == nil {
		k.witness = k.timedWitness
	}
}

// SetWitness tells w, unless it is nil, what is touched while there is no chooser.
func (k *Kernel) SetWitness(w Witness) { k.witness, k.timedWitness = w, w }

// Choosing reports whether a chooser, and not time, decides the order.
func (k *Kernel) Choosing() bool { return k.chooser != nil }

// Touch tells the chooser that the running task used a resource.
func (k *Kernel) Touch(kind ResourceKind, id uint64, write bool) {
	if k.witness != nil {
		k.witness.Touch(Resource{kind, id}, write)
	}
}

// Chooser returns the chooser, or nil.
func (k *Kernel) Chooser() Chooser { return k.chooser }

// UseBlock is [Chooser.UseBlock].
func (k *Kernel) UseBlock(block []byte) {
	if k.chooser != nil {
		k.chooser.UseBlock(block)
	}
}

// Landed is [Chooser.Landed]. Without a chooser, what VFA had delayed is lost.
func (k *Kernel) Landed(address dasd.Address, inFlight, delayed int) int {
	switch {
	case k.chooser != nil:
		return k.chooser.Landed(address, inFlight, delayed)
	case inFlight == 0:
		return 0
	}
	return k.rand.IntN(inFlight + 1)
}

// Enabled returns the work that may go next, in the order it was scheduled. The
// slice is valid until the next call.
func (k *Kernel) Enabled() []*Task {
	k.enabled = k.enabled[:0]
	for _, t := range k.work {
		if t.Enabled == nil || t.Enabled() {
			k.enabled = append(k.enabled, t)
		}
	}
	slices.SortFunc(k.enabled, func(a, b *Task) int { return cmp.Compare(a.order, b.order) })
	return k.enabled
}

// Due returns the time at which a timer that is set will fire.
func (k *Kernel) Due(timer *Task) time.Duration { return timer.at }

// Timers yields the timers that are set, in no order.
func (k *Kernel) Timers() iter.Seq[*Task] { return slices.Values(k.timers) }

// Fire runs work that is enabled, or a timer.
func (k *Kernel) Fire(t *Task) {
	k.Cancel(t)
	k.fire(t)
	k.takeTurn()
}

// InterceptTimedCreates makes the kernel call f, in place of firing the timer, when that
// of a [TimedActor] comes due and there is no chooser. f must fire the timer, or end the
// interception, which a nil f does.
func (k *Kernel) InterceptTimedCreates(f func(*Task)) { k.intercept = f }

// fireChosen fires the oldest enabled work, or a timer if there is none.
func (k *Kernel) fireChosen() bool {
	switch enabled := k.Enabled(); {
	case len(enabled) > 0:
		k.fire(k.work.remove(enabled[0]))
	case k.timerDue():
		k.fire(k.timers.remove(k.timers[0]))
	default:
		return false
	}
	return true
}
