// Package event is the one stream of typed events that feeds statistics,
// traces, timelines and checkers.
package event

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
)

// An ECB identifies one ECB for the life of a system. Zero is the system itself.
type ECB uint64

// Name says who an ECB is, such as "BOOK (ECB 12)".
func (id ECB) Name(program string) string { return fmt.Sprintf("%s (ECB %d)", program, id) }

// A Kind says what happened, and so which fields of an [Event] are set.
type Kind uint8

// The kinds of event. Every event has At, and ECB if an ECB caused it.
const (
	Arrive      Kind = iota + 1 // a message arrived; its ECB does not exist yet
	Start                       // an ECB was built: Entry
	Enter                       // an ECB entered a Phase: Entry, and Span for the one it left
	Called                      // an ECB made a Call: Entry
	Exit                        // an ECB ended: Entry, and if it Failed a Failure as its Note
	Lost                        // an IPL took an ECB, or a message that had none yet: Entry if it had, else Span waited
	Find                        // a record was read: Address, ID, Source
	File                        // a record was filed, perhaps into a scope: Address, ID
	Publish                     // a filed image became visible to others: Address
	Read                        // a module finished a read: Address, Unit, Queued, Span
	Write                       // a module finished a write: Address, Unit, Queued, Span, Bytes
	HoldWait                    // a hold request queued: Address, Other is the holder
	HoldGrant                   // a hold was granted: Address, Span waited
	HoldCancel                  // a queued request was withdrawn: Address, Span waited
	HoldFree                    // a hold was freed for others: Address, Span held
	Begin                       // a scope opened: Unit is its depth, 1 for a root
	Commit                      // a scope committed (a root: durably): Unit is its depth
	Rollback                    // a scope rolled back: Unit is its depth
	Suspend                     // a scope set was suspended
	Resume                      // a scope set became active again
	PoolGet                     // an address was dispensed: Address
	PoolRelease                 // an address went back, by release or rollback: Address
	Deadlock                    // the detector found a cycle: ECB is the victim, Note the report
	Dump                        // a system error: Entry, Note is the dump, Failed if the ECB exits
	Reply                       // an ECB sent a reply: Entry
	Keypoint                    // a global was filed: Address
	IPL                         // the power failed
	State                       // the system reached a state: Note
	Fault                       // a fault was injected: Note

	// These are details, which only [Stream.ListenClosely] hears.
	CommitStage  // a commit, or its recovery, came one stage further: Note is a commit.Event
	GlobalSlice  // a program got a slice of a global, and may have read it: Address, Offset, Bytes
	GlobalLoad   // it read part of a global: Address, Offset, Bytes
	GlobalStore  // it stored into one: Address, Offset, Bytes
	GlobalChange // it was found to have stored through a slice: Address, Offset, Bytes
	TimedCreate  // an ECB set a timer that will start ECB Other: Entry, Span until then, Note

	firstDetail = CommitStage
)

var kindNames = [...]string{"", "arrive", "start", "enter", "call", "exit", "lost", "find", "file", "publish", "read", "write",
	"hold wait", "hold", "hold cancel", "unhold", "begin", "commit", "rollback", "suspend", "resume", "pool get", "pool release",
	"deadlock", "dump", "reply", "keypoint", "ipl", "state", "fault",
	"commit stage", "global slice", "global load", "global store", "global change", "timed create"}

func (k Kind) String() string { return kindNames[k] }

// A Source says where a find got its record.
type Source uint8

// The sources.
const (
	FromModule    Source = iota // a record that VFA does not keep
	FromCandidate               // a VFA candidate that was not in VFA
	FromVFA
	FromHolder // the ECB that filed and unheld it, by a copy in memory
	FromScope  // the ECB's own commit scope buffer
)

// An Event is something that happened. It is valid only until Hear returns.
type Event struct {
	Kind   Kind
	Phase  Phase
	Source Source
	Failed bool
	ID     dasd.RecordID
	// Unit is a module or a scope's depth. The recovery log has the module
	// after the last.
	Unit    int16
	Bytes   int32 // of an image, without its trailing zeros
	Offset  int32 // in a global
	At      time.Duration
	ECB     ECB
	Other   ECB
	Address dasd.Address
	Span    time.Duration
	Queued  time.Duration
	Entry   *Entry
	Note    Note
}

// A Note is the detail of a rare event, such as a dump.
type Note interface{ String() string }

// A Text is a note that is only words.
type Text string

func (t Text) String() string { return string(t) }

// A Phase is what an ECB is spending time on.
type Phase uint8

// The phases. Together they make up a message's response time.
const (
	Input      Phase = iota // waiting to be built, or for the system to take input
	Ready                   // on a list, waiting for its I-stream
	CPU                     // running
	IO                      // waiting for DASD
	Hold                    // waiting for a record hold
	Committing              // waiting for the recovery log
	Blocked                 // waiting for an event, a resource or storage
	Parked                  // between the steps of a scenario
	Phases                  // how many there are
)

var phaseNames = [Phases]string{"input", "ready", "cpu", "io", "hold", "commit", "blocked", "parked"}

func (p Phase) String() string { return phaseNames[p] }

// A Place is a line of a program's source.
type Place struct {
	File string
	Line int
}

// String returns "file:line", without the file's folder.
func (p Place) String() string { return fmt.Sprintf("%s:%d", filepath.Base(p.File), p.Line) }

// An Entry is what listeners may know of an ECB. It is reused once the ECB has ended.
type Entry struct {
	ID      ECB
	Program string // the program that it started in
	Message bool   // it came as an input message, and was not created or started by hand
	Data    []byte // its input message
	Reply   []byte // its latest
	IStream int    // counts from 0
	Arrived time.Duration
	Spent   [Phases]time.Duration // in phases that it has left
	Call    string                // its latest call
	Place   Place                 // of that call; known for steps, and for Go under strict checking
	Site    uint64                // tells that call from others on its line, if the explorer needs that
	// Instructions counts those that its C programs have run, with those that library calls stand for.
	Instructions int64
}

// A Failure is the note of an ECB that ended with an error, or a dump.
type Failure struct{ Err error }

func (f Failure) String() string { return f.Err.Error() }
