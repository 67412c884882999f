package regress

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/diff"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// Messages start at fixed times, so that a timer fires during the same message however
// long others take. A turn is no whole number of seconds, so that timers seldom fire
// just as a message starts.
const (
	firstTurn = time.Hour // leaves room for the set-up
	turn      = 61371 * time.Millisecond
	maxTurns  = 1500 // for one message: over a day
)

// A recorder sends messages one at a time, and says what each did.
type recorder struct {
	system   *system.System
	format   int
	page     codepage.Page
	tracker  *data.Tracker
	comparer *diff.Comparer
	patterns []*regexp.Regexp

	keypoints func() []data.Change // of the globals' copies on DASD, which a restart would load
	pending   pending

	// What the message in progress has done, with the ECBs that it has created.
	own    uint64   // its ECB
	first  []string // that ECB's replies and dumps
	others []note   // theirs
	io     IO
	failed bool
	filed  bool // some global has been keypointed
}

const neverEnds = "does not end"

func newRecorder(sys *system.System, h heading) (*recorder, error) {
	contents := sys.Data()
	r := &recorder{system: sys, format: h.format, page: contents.Layout.Page, pending: newPending()}
	var things []string
	for _, thing := range h.ignore {
		if len(thing) < 3 || thing[0] != '/' || thing[len(thing)-1] != '/' {
			things = append(things, thing)
			continue
		}
		pattern, err := regexp.Compile(thing[1 : len(thing)-1])
		if err != nil {
			return nil, fmt.Errorf("cannot ignore %s: %w", thing, err)
		}
		r.patterns = append(r.patterns, pattern)
	}
	var err error
	r.comparer, err = diff.Between(contents, contents, nil, things)
	if err == nil {
		err = r.advanceToMultipleOf(firstTurn, 0)
	}
	r.tracker = contents.NewTracker()
	if r.format == timedFormat {
		sys.Kernel.Listen(r)
		return r, err
	}
	r.keypoints = contents.WatchGlobals(func(g *global.Record) []byte { return sys.Globals.FileCopy(g) })
	sys.Kernel.ListenClosely(r)
	return r, err
}

// advanceToMultipleOf advances the clock to the next whole number of periods after an origin.
func (r *recorder) advanceToMultipleOf(period, origin time.Duration) error {
	for {
		err := r.system.Advance(period - (r.system.Now()-origin)%period)
		if err != nil || (r.system.Now()-origin)%period == 0 {
			return err
		}
	}
}

// Hear implements [event.Listener].
func (r *recorder) Hear(e *event.Event) {
	r.tracker.Hear(e)
	r.pending.hear(e)
	switch e.Kind {
	case event.Keypoint:
		r.filed = true
	case event.TimedCreate:
		r.note(e, "timer "+e.Note.String())
	case event.Find:
		r.io.Finds++
	case event.File:
		r.io.Files++
	case event.Reply:
		r.note(e, "reply "+r.spell(r.mask(e.Entry.Reply)))
	case event.Dump:
		if dump, ok := e.Note.(*ecb.Dump); ok {
			r.note(e, describeDump(dump))
			r.failed = true
		}
	case event.Exit:
		failure, failed := e.Note.(event.Failure)
		if _, dumped := errors.AsType[*ecb.Dump](failure.Err); failed && !dumped {
			r.note(e, "failed: "+r.describeError(failure.Err))
			r.failed = true
		}
	case event.IPL:
		r.first = append(r.first, "IPL")
	default:
	}
}

func (r *recorder) note(e *event.Event, what string) {
	if uint64(e.ECB) == r.own {
		r.first = append(r.first, what)
	} else {
		r.others = append(r.others, note{e.ECB, e.Entry.Program, what})
	}
}

// describeDump leaves out the line, and the message with its ECB numbers and times.
func describeDump(d *ecb.Dump) string {
	description := "dump " + strings.TrimSpace(d.Name+" "+d.Number) + " in " + d.Program
	if !d.Exited {
		return description + ", with return"
	}
	return description
}

// sourcePlace matches the file and line with which the error of a step starts.
var sourcePlace = regexp.MustCompile(`^\S[^:]*:\d+: `)

func (r *recorder) describeError(err error) string {
	said := sourcePlace.ReplaceAllString(err.Error(), "")
	for _, pattern := range r.patterns {
		said = pattern.ReplaceAllLiteralString(said, masked)
	}
	return text.Visible(strings.Join(strings.Fields(said), " "))
}

const masked = "***"

// mask replaces what the ignored patterns match.
func (r *recorder) mask(reply []byte) []byte {
	if len(r.patterns) == 0 {
		return reply
	}
	decoded := r.page.Decode(reply)
	for _, pattern := range r.patterns {
		decoded = pattern.ReplaceAllLiteralString(decoded, masked)
	}
	var encoded []byte
	for _, character := range decoded {
		b, _ := r.page.EncodeRune(character) // it came from a byte, so it always encodes
		encoded = append(encoded, b)
	}
	return encoded
}

func (r *recorder) spell(contents []byte) string {
	if constant := dc.Show(r.page, contents); constant[0] == 'C' {
		return constant
	}
	return strings.TrimSpace(fmt.Sprintf("of %s %s", text.Count(len(contents), "byte"), data.Disassemble(r.page, contents, 0)))
}

// send sends a message, and lets whole turns pass until it has ended.
func (r *recorder) send(a workload.Arrival) (*message, error) {
	entry := r.system.Send(a.Program, a.Data)
	r.own = entry.ECB
	for turns := 0; turns == 0 || !entry.Done && turns < maxTurns; turns++ {
		if err := r.advanceToMultipleOf(turn, firstTurn); err != nil {
			return nil, err
		}
	}
	if !entry.Done {
		r.first, r.failed = append(r.first, neverEnds), true
	}
	input := a.Program
	if len(a.Data) > 0 {
		input += " " + r.spell(a.Data)
	}
	return r.take(input), nil
}

// take returns all that has happened since it was last called.
func (r *recorder) take(input string) *message {
	m := &message{input: input, io: r.io, failed: r.failed}
	if r.format == timedFormat {
		m.effects = slices.Concat(r.first, sortedNotes(r.others))
	} else {
		m.effects = slices.Concat(foldRuns(r.first), foldedNotes(r.others))
	}
	r.first, r.others, r.io, r.failed = nil, nil, IO{}, false
	changes, faults := r.tracker.Take()
	m.effects = append(m.effects, faults...)
	for _, change := range changes {
		m.effects = append(m.effects, r.comparer.Compare(change)...)
	}
	if r.format == timedFormat {
		return m
	}
	if r.filed {
		r.filed = false
		for _, change := range r.keypoints() {
			for _, line := range r.comparer.Compare(change) {
				m.effects = append(m.effects, "keypoint of "+line)
			}
		}
	}
	m.input = text.Visible(m.input) // a name may hold control characters
	for i, effect := range m.effects {
		m.effects[i] = text.Visible(effect)
	}
	return m
}
