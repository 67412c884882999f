package ecb

import (
	"fmt"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Phase is what an ECB is spending its time on.
type Phase uint8

// The phases of an ECB that exists.
const (
	Ready          = Phase(event.Ready) // on a list, waiting for its I-stream
	Running        = Phase(event.CPU)
	AwaitingIO     = Phase(event.IO)
	AwaitingHold   = Phase(event.Hold)
	AwaitingCommit = Phase(event.Committing) // waiting for the recovery log
	Blocked        = Phase(event.Blocked)    // waiting for an event, a resource or storage
	Parked         = Phase(event.Parked)     // between the steps of a scenario
)

func (p Phase) String() string { return event.Phase(p).String() }

// A Status describes an ECB at one moment.
type Status struct {
	ECB       uint64
	Program   string // that it started in
	File      string // with Line, where it stands; empty if that is not known
	Line      int
	Call      string // its latest
	Phase     Phase
	IStream   IStream
	Age       time.Duration // since its arrival
	PendingIO int
	Holds     []HeldRecord
	Wants     []WantedRecord
	Resources []string // those of corhc and enqc that it holds
	Awaits    string   // the event, resource or storage that it is blocked on
	Scopes    []commit.Scope
}

// A HeldRecord is a record that an ECB holds.
type HeldRecord struct {
	Address dasd.Address
	Record  string // its name, such as "#ACCT 7"
	// CommitLevel says that it was unheld in a scope, and is held until that ends.
	CommitLevel bool
}

func (h HeldRecord) String() string {
	if h.CommitLevel {
		return h.Record + " (until its scope ends)"
	}
	return h.Record
}

// A WantedRecord is a record that an ECB has queued for.
type WantedRecord struct {
	Address       dasd.Address
	Record        string
	Holder        uint64 // the ECB that has it
	HolderProgram string
}

func (w WantedRecord) holder() string { return event.ECB(w.Holder).Name(w.HolderProgram) }

// Name says who the ECB is, such as "BOOK (ECB 12)".
func (s Status) Name() string { return event.ECB(s.ECB).Name(s.Program) }

// Involved reports whether the ECB holds or waits for anything.
func (s Status) Involved() bool {
	return len(s.Holds)+len(s.Wants)+len(s.Resources)+len(s.Scopes) > 0 || s.Awaits != ""
}

// String says in a sentence what the ECB holds and waits for.
func (s Status) String() string {
	who := s.Name()
	if s.Line > 0 {
		who += " at " + event.Place{File: s.File, Line: s.Line}.String()
	}
	var facts, held []string
	for _, h := range s.Holds {
		held = append(held, h.String())
	}
	held = append(held, s.Resources...)
	if len(held) > 0 {
		facts = append(facts, "holds "+text.Some(held))
	}
	for _, scope := range s.Scopes {
		facts = append(facts, "has "+scope.String())
	}
	for _, w := range s.Wants {
		facts = append(facts, fmt.Sprintf("waits for %s, held by %s", w.Record, w.holder()))
	}
	if s.Awaits != "" {
		facts = append(facts, "waits for "+s.Awaits)
	}
	if len(facts) == 0 {
		return who + " holds nothing"
	}
	return who + " " + strings.Join(facts, "; ")
}

// ECBs describes the ECBs in use, oldest first.
func (m *Machine) ECBs() (all []Status) {
	for e := range m.all() {
		all = append(all, e.placedStatus())
	}
	return all
}

// placedStatus asks the ECB's goroutine where it stands. Asking only when someone
// wants to know keeps stack walks off the hot path.
func (e *ECB) placedStatus() Status {
	s := e.status()
	e.thread.Ask(func() {
		place := e.where()
		s.File, s.Line = place.File, place.Line
	})
	return s
}

func (e *ECB) status() Status {
	s := Status{ECB: e.ID(), Program: e.entry.Program, Call: e.entry.Call, Phase: Phase(e.phase), IStream: e.IStream(),
		Age: e.Now() - e.entry.Arrived, PendingIO: e.pendingIO, Awaits: e.awaits, Scopes: e.Scopes()}
	for _, a := range e.owner.Held() {
		level := e.machine.parts.Holds.Level(&e.owner, a)
		s.Holds = append(s.Holds, HeldRecord{Address: a, Record: e.name(a), CommitLevel: level == hold.CommitLevel})
	}
	for _, r := range e.owner.Requests() {
		holder := r.Holder()
		s.Wants = append(s.Wants, WantedRecord{Address: r.Address(), Record: e.name(r.Address()), Holder: uint64(holder.ECB), HolderProgram: holder.Program})
	}
	for _, r := range e.resources {
		s.Resources = append(s.Resources, r.name.String())
	}
	if r := e.queuedFor; r != nil && e.phase == event.Blocked {
		s.Awaits += ", held by " + r.holder.entry.ID.Name(r.holder.entry.Program)
	}
	return s
}
