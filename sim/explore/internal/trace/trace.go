// Package trace records what happens in one explored run. Findings, reduction
// and explanations are all worked out from that record.
package trace

import (
	"hash/maphash"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Kinds of entry that are not events.
const (
	Touched  event.Kind = 200 + iota // a step used a resource: Resource, Address as its ID, Flag for a write
	Ended                            // a piece of work has an outcome: Content
	Stepped                          // a running ECB, of several, goes on to the effect of its call
	Crashed                          // the power failed on writes to Address: Flag if all had landed
	Drew                             // an ECB made a draw: Place, Content is its value
	Between                          // the running ECB is between two calls, on a lone I-stream
	Pooled                           // a pool changed: Address is the pool, Content a hash of what is durable of it
	TimedOut                         // the timeout fired that the wait of the ECB Other had set
	Waited                           // time passed for the timer of the ECB Other
)

// An Entry is an event, kept.
type Entry struct {
	Kind     event.Kind
	Phase    event.Phase
	Source   event.Source
	Resource kernel.ResourceKind
	// Flag says of a Find or Publish that the ECB held the record, of a File that the
	// record is a pool address which is not in use, and of a HoldFree that a filuc did it.
	Flag bool
	Unit int16 // as in the event; for Enter, the I-stream
	// Offset and Bytes give the part of a global. For a Write, Bytes counts the images
	// that it puts behind the record.
	Offset, Bytes int32
	ECB           event.ECB
	Other         event.ECB
	Address       dasd.Address
	Content       uint64 // a hash of what was filed or stored; for Called, the site
	Block         *byte  // which core block was found or filed, if that is known
	Name          string // of the call; for Start, of the program; for GlobalSlice and GlobalChange, the bytes
	Place         event.Place
	Note          event.Note
}

// A Log listens to one system at a time.
type Log struct {
	Entries []Entry
	// Touches says whether to keep what steps touch.
	Touches bool
	// Durable says whether to keep, with that, what a power failure would leave.
	Durable bool
	// Messages, unless nil, gets the input message of each ECB that has one.
	Messages map[event.ECB][]byte

	system *system.System
	seed   maphash.Seed
	block  []byte
	pools  []dasd.Pool // that have changed since the last entry of kind Pooled
}

// New returns a log. Hashes can be compared only between logs with one seed.
func New(seed maphash.Seed) *Log { return &Log{seed: seed} }

// WithSameSeed returns an empty log whose hashes can be compared with this one's.
func (l *Log) WithSameSeed() *Log { return New(l.seed) }

// Reset empties the log, to listen to another system.
func (l *Log) Reset(s *system.System) {
	l.Entries, l.system, l.block, l.pools = l.Entries[:0], s, nil, l.pools[:0]
}

// Hear implements [event.Listener].
func (l *Log) Hear(e *event.Event) {
	l.Entries = append(l.Entries, Entry{Kind: e.Kind, Phase: e.Phase, Source: e.Source, Unit: e.Unit,
		ECB: e.ECB, Other: e.Other, Address: e.Address, Note: e.Note})
	kept := &l.Entries[len(l.Entries)-1]
	if l.Messages != nil && e.Entry != nil && len(e.Entry.Data) > 0 {
		l.Messages[e.ECB] = e.Entry.Data
	}
	switch e.Kind {
	case event.GlobalSlice, event.GlobalLoad, event.GlobalStore, event.GlobalChange:
		kept.Offset, kept.Bytes, kept.Content = e.Offset, e.Bytes, l.Hash(l.block)
		if e.Kind == event.GlobalChange || e.Kind == event.GlobalSlice {
			kept.Name = string(l.block)
		}
		l.block = nil
	case event.Start:
		kept.Name = e.Entry.Program
	case event.Enter:
		kept.Unit = int16(e.Entry.IStream)
	case event.Called:
		kept.Name, kept.Place, kept.Content = e.Entry.Call, e.Entry.Place, e.Entry.Site
	case event.Find:
		kept.Flag = l.holds(e)
		l.takeBlock(kept)
	case event.File:
		section := l.system.Layout.Section(e.Address)
		kept.Flag = section != nil && section.Pool != 0 && !l.system.Pools.InUse(e.Address)
		kept.Content = l.Hash(store.Trim(l.block))
		l.takeBlock(kept)
	case event.Publish:
		kept.Flag = l.holds(e)
		if l.Durable {
			kept.Content = l.Hash(l.block)
		}
		l.block = nil
	case event.Write:
		if l.Durable {
			kept.Bytes = int32(l.system.Disk.NextLanding(e.Address))
		}
	case event.HoldFree:
		kept.Flag = l.system.Machine.HandsOver(e.Address)
	}
}

func (l *Log) holds(e *event.Event) bool {
	holder := l.system.Holds.Holder(e.Address)
	return holder != nil && holder.ECB == e.ECB
}

// takeBlock notes only a block of the online database. Access methods copy
// between the buffers of their extents, so there a buffer proves nothing.
func (l *Log) takeBlock(kept *Entry) {
	if len(l.block) > 0 && layout.Online(kept.Address) {
		kept.Block = &l.block[0]
	}
	l.block = nil
}

// UseBlock implements part of [kernel.Chooser].
func (l *Log) UseBlock(block []byte) { l.block = block }

// Touch implements part of [kernel.Chooser].
func (l *Log) Touch(r kernel.Resource, write bool) {
	if l.Touches {
		l.Entries = append(l.Entries, Entry{Kind: Touched, Resource: r.Kind, Address: dasd.Address(r.ID), Flag: write})
	}
	if l.Durable && r.Kind == kernel.PoolResource && write && !slices.Contains(l.pools, dasd.Pool(r.ID)) {
		l.pools = append(l.pools, dasd.Pool(r.ID))
	}
}

// NotePools adds an entry for each pool that has changed since it was last called.
func (l *Log) NotePools() {
	for _, p := range l.pools {
		l.Entries = append(l.Entries, Entry{Kind: Pooled, Address: dasd.Address(p), Content: l.system.Pools.Digest(p, l.seed)})
	}
	l.pools = l.pools[:0]
}

// Between notes that the running ECB has made one call, and not yet the next.
func (l *Log) Between() {
	if l.Durable {
		l.NotePools()
		l.Entries = append(l.Entries, Entry{Kind: Between})
	}
}

// Hash returns a hash of some bytes.
func (l *Log) Hash(data []byte) uint64 { return maphash.Bytes(l.seed, data) }

// Same reports whether two entries of different runs tell of the same thing.
func (e *Entry) Same(o *Entry) bool {
	return e.Kind == o.Kind && e.ECB == o.ECB && e.Address == o.Address && e.Content == o.Content && e.Name == o.Name && e.Place == o.Place
}

// Mix returns a hash of some numbers.
func Mix(numbers ...uint64) (h uint64) {
	for _, n := range numbers {
		h = (h ^ n) + 0x9E3779B97F4A7C15
		h = (h ^ h>>30) * 0xBF58476D1CE4E5B9
		h = (h ^ h>>27) * 0x94D049BB133111EB
		h ^= h >> 31
	}
	return h
}
