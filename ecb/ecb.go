package ecb

import (
	"math/rand/v2"
	"time"

	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
)

// A Program is the code that an ECB runs. Returning from the first program is
// an exitc, and from one that was entered, a backc. An error marks the message
// as failed, but is no system error.
type Program func(*ECB) error

const (
	workAreaLen = 104
	switchesLen = 8
)

// An ECB is one unit of work: a message, or an entry that another created. It
// is valid only inside its own program, and its storage is reused after it ends.
type ECB struct {
	// These outlive one unit of work, so that the next allocates nothing.
	machine     *Machine
	thread      cpu.Thread
	levels      [levelCount]*slot
	extents     *slot
	owner       hold.Owner
	scopes      scope.Scopes
	unwaited    []*slot // with I/O that still needs a waitc
	retired     []retiredBlock
	decbs       []*DECB
	attachments []Attachment
	source      rand.PCG
	rand        *rand.Rand
	recent      [recentCalls]pastCall // life.calls says how many are valid
	tag         programTag

	life
}

// life is the state of one unit of work.
type life struct {
	request      *request
	entry        event.Entry
	older, newer *ECB // the machine's list of ECBs in use

	phase      event.Phase
	phaseStart time.Duration
	awaits     string // what it is blocked on
	unwait     func() // takes it out of the queue that it is blocked in
	busy       time.Duration
	busyCalls  int
	extraTime  int // timeout periods granted by setoc
	slice      TimeSlice

	pendingIO    int
	startedIO    bool      // since the last wait
	ioCall       uint      // the latest call to start any
	ioCause      cpu.Cause // of being woken from the present wait
	committing   bool
	gross        IOStatus
	extentStatus IOStatus // of files to extents, which have no level
	// unfiled is the latest pool address that the ECB got, until it files there. A find
	// of it is counted under this ID, since the record still has none or its last owner's.
	unfiled FARW

	workAreas    [2][workAreaLen + switchesLen]byte
	dataSets     []int // opened by gdsnc
	storage      int
	resources    []*resource
	queuedFor    *resource
	globalAccess *globalAccess // nil until it uses a global

	program  string // the one now running
	depth    int    // return points
	transfer *transfer
	created  uint64

	replies [][]byte
	place   event.Place // set by a program of steps
	calls   uint

	interpreter   Interpreter
	blockReleased func(Block)
	site          Site          // 0 unless the running program is the interpreter's
	owed          time.Duration // for instructions, and not yet spent

	forced *pendingDump // a system error that something else has decided on
	closed bool         // no further call takes effect
	lost   bool         // to an IPL
	ended  bool
	err    error
}

// ID returns a number that no other ECB of the system has had.
func (e *ECB) ID() uint64 { return uint64(e.entry.ID) }

// Program returns the name of the program that is running.
func (e *ECB) Program() string { return e.program }

// IStream returns the I-stream that the ECB runs on.
func (e *ECB) IStream() IStream { return IStream(e.istream().Index() + 1) }

// State returns the state of the system.
func (e *ECB) State() keypoint.State { return e.machine.parts.Cycle.State() }

// Now returns the virtual time since the system was started.
func (e *ECB) Now() time.Duration { return e.machine.parts.Kernel.Now() }

// Rand returns the ECB's own random number generator. Its numbers depend only on the
// system's seed and the message, whatever other ECBs do.
func (e *ECB) Rand() *rand.Rand { return e.rand }

// EBW returns the first work area, EBW000 to EBW103 (ECB-1). A creator's
// parameters arrive at its start.
func (e *ECB) EBW() Block { return e.workAreas[0][:workAreaLen:workAreaLen] }

// EBX returns the second work area, EBX000 to EBX103 (ECB-2).
func (e *ECB) EBX() Block { return e.workAreas[1][:workAreaLen:workAreaLen] }

// Switches returns the 8 bytes that follow each work area.
func (e *ECB) Switches() (first, second Block) {
	return e.workAreas[0][workAreaLen:], e.workAreas[1][workAreaLen:]
}

// Message returns the input message, or nil if the ECB has none.
func (e *ECB) Message() []byte { return e.request.Data }

// Routc sends a copy of a reply to whoever sent the message. It is a system
// error inside a commit scope (TX-69).
func (e *ECB) Routc(reply []byte) {
	e.enter("routc")
	if e.scopes.Active() {
		e.fail(routcInScope, "a message cannot be sent inside a commit scope; commit first")
	}
	e.reply(reply)
}

func (e *ECB) reply(text []byte) {
	e.replies = append(e.replies, append([]byte{}, text...))
	e.entry.Reply = e.replies[len(e.replies)-1]
	e.announce(event.Reply)
}

// Encode converts text to the system's code page. A character that the page lacks is a
// system error.
func (e *ECB) Encode(text string) []byte {
	encoded, err := e.machine.parts.Layout.Page.Encode(text)
	if err != nil {
		e.fail(badParameter, "%v", err)
	}
	return encoded
}

// Decode converts bytes in the system's code page to text.
func (e *ECB) Decode(data []byte) string { return e.machine.parts.Layout.Page.Decode(data) }

// RecordID returns the record ID for two characters, such as "AC", in the system's code
// page, or for four hex digits. Any other name is a system error.
func (e *ECB) RecordID(name dasd.IDName) dasd.RecordID {
	page := e.machine.parts.Layout.Page
	if len(name) == 2 { // the usual form, and worth not allocating for
		high, highOK := page.EncodeRune(rune(name[0]))
		low, lowOK := page.EncodeRune(rune(name[1]))
		if highOK && lowOK && name[0] < 0x80 {
			return dasd.RecordID(high)<<8 | dasd.RecordID(low)
		}
	}
	id, err := name.Resolve(page.Encode)
	if err != nil {
		e.fail(badParameter, "%v", err)
	}
	return id
}
