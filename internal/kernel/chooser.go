package kernel

import (
	"cmp"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
)

// A Chooser makes the choices that a real system leaves open. Without one, the
// kernel makes them by time and seed.
//
// Under a chooser time decides nothing. Its owner takes any task from
// [Kernel.Enabled] and gives it to [Kernel.Fire], and hears meanwhile what that
// task touches.
type Chooser interface {
	// Landed says how many of the writes in flight to an address, oldest first,
	// had landed when the power failed.
	Landed(address dasd.Address, inFlight int) int
	Witness
	// UseBlock names the core block of the Find or File event that comes next.
	UseBlock(block []byte)
	// Vary gives the random bits that a program gets in place of those of its own
	// generator. If they are in range, they go to make a [Draw].
	Vary(bits uint64, inRange bool) uint64
	// Draw gives the value of a draw.
	Draw(d Draw) int64
}

// A Witness hears that the running task read or changed something shared.
type Witness interface {
	Touch(r Resource, write bool)
}

// A Draw is a program's taking a number from a known range.
type Draw struct {
	ECB   event.ECB
	Place event.Place // if an interpreter has set one
	// Key is the same for this draw in every order, and tells it from the ECB's others.
	Key       uint64
	Low, High int64
	Value     int64 // that chance gave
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
	SystemActor  ActorKind = iota
	ECBActor               // ID is the ECB
	IStreamActor           // ID is the I-stream whose lists it serves
	CommitActor            // ID is the ECB whose commit goes to the log
	IOActor                // ID is the address whose oldest I/O, a read, ends
	LandingActor           // ID is the address whose oldest I/O, a write, ends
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
	RecordResource  ResourceKind = iota // the visible image at an address
	HoldResource                        // the hold on an address
	PoolResource                        // a pool's directory
	LogResource                         // the recovery log
	NamedResource                       // an event, or a corhc or enqc resource, by a hash of its name
	IStreamResource                     // an I-stream's lists
	GlobalResource                      // a global record
	CrashResource                       // the crash point that is set, if any
	EveryResource                       // for what is too rare to be worth saying exactly

	// These are Go memory, which is shared without the kernel's knowing.
	ProgramResource     // whatever a program declares with Touch, by its key
	SavedResource       // a result that a step saved, by a hash of its name
	LineResource        // a saved result that outlives an IPL, by its line in the scenario
	VSAMCatalogResource // VSAM's catalog
	VSAMRecordsResource // a sphere's records, by the catalog slot of its base
	VSAMOpensResource   // a sphere's open handles, likewise
	VSAMStreamResource  // a stream, by the block of its lock
)

// SetChooser hands the open choices to c, or back to time and seed if c is
// nil. No work may be pending.
func (k *Kernel) SetChooser(c Chooser) { k.chooser, k.witness = c, c }

// SetWitness tells w, unless it is nil, what is touched while there is no chooser.
func (k *Kernel) SetWitness(w Witness) { k.witness = w }

// Choosing reports whether a chooser, and not time, decides the order.
func (k *Kernel) Choosing() bool { return k.chooser != nil }

// Touch tells the chooser that the running task used a resource.
func (k *Kernel) Touch(kind ResourceKind, id uint64, write bool) {
	if k.witness != nil {
		k.witness.Touch(Resource{kind, id}, write)
	}
}

// Vary is [Chooser.Vary]. There must be a chooser.
func (k *Kernel) Vary(bits uint64, inRange bool) uint64 { return k.chooser.Vary(bits, inRange) }

// Draw is [Chooser.Draw]. There must be a chooser.
func (k *Kernel) Draw(d Draw) int64 { return k.chooser.Draw(d) }

// UseBlock tells the chooser which core block is about to be found or filed.
func (k *Kernel) UseBlock(block []byte) {
	if k.chooser != nil {
		k.chooser.UseBlock(block)
	}
}

// Landed decides how many of the writes in flight to an address had landed.
func (k *Kernel) Landed(address dasd.Address, inFlight int) int {
	if k.chooser != nil {
		return k.chooser.Landed(address, inFlight)
	}
	return k.rand.IntN(inFlight + 1)
}

// Enabled gives the work that may go next, in the order it was scheduled. The
// slice is valid until the next call.
func (k *Kernel) Enabled() []*Task {
	k.enabled = k.enabled[:0]
	for _, it := range k.work {
		if it.task.Enabled == nil || it.task.Enabled() {
			k.enabled = append(k.enabled, it.task)
		}
	}
	slices.SortFunc(k.enabled, func(a, b *Task) int { return cmp.Compare(a.order, b.order) })
	return k.enabled
}

// Fire runs a task that is enabled.
func (k *Kernel) Fire(t *Task) {
	k.fire(k.work.remove(t))
	k.takeTurn()
}

// fireChosen fires the oldest enabled work, or a timer if there is none.
func (k *Kernel) fireChosen() bool {
	switch enabled := k.Enabled(); {
	case len(enabled) > 0:
		k.fire(k.work.remove(enabled[0]))
	case k.timerDue():
		k.fire(k.timers.remove(0))
	default:
		return false
	}
	return true
}
