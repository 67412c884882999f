package commit

import (
	"fmt"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
)

// An EventKind says what an [Event] tells of, and so which of its fields are set.
type EventKind uint8

// The kinds of event. A root commit goes through Logged, Committed and Freed, in
// that order, and its records land afterwards, in any order.
const (
	Begun      EventKind = iota + 1 // a scope opened: Depth
	Suspended                       // a root and its nested scopes were set aside
	Resumed                         // they became active again
	Logged                          // a root's work is in the recovery log, and will outlive any IPL: Number, Work
	Committed                       // a scope ended and kept its work, a nested one in its parent: Depth
	Freed                           // a commit let go of the holds that its scope had kept: Records
	Landed                          // a committed record reached its home on DASD: Number, one of Records
	RolledBack                      // a scope ended and dropped its work: Depth
	Dropped                         // an IPL took a root that was not in the log: Work
	LogRead                         // restart read the recovery log: Log
	Redone                          // restart did again what had not landed of a commit: Number, Work
)

var eventKindNames = [...]string{"", "begun", "suspended", "resumed", "logged", "committed", "freed", "landed", "rolled back", "dropped", "log read", "redone"}

func (k EventKind) String() string {
	if k < Begun || k > Redone {
		return fmt.Sprintf("EventKind(%d)", uint8(k))
	}
	return eventKindNames[k]
}

// An Event is one step in the life of a commit scope, or of recovery. The
// WatchCommits method of a sim.System reports them.
type Event struct {
	Kind EventKind
	At   time.Duration
	// ECB is the ID of the scope's ECB. It is zero for what restart does.
	ECB uint64
	// Depth is 1 for a root, and one more for each nested scope.
	Depth int
	// Number is the commit's place in the recovery log, from 1.
	Number uint64
	Work
	Log LogContents
}

// Work is what a commit changes.
type Work struct {
	// Records are those that it filed, in the order of their first file.
	Records []dasd.Address
	// Got and Released are the pool addresses that it took and gave up.
	Got, Released []dasd.Address
}

// LogContents is what restart found in the recovery log.
type LogContents struct {
	// Whole counts the commits that are there in full. The log keeps a commit until
	// it needs the room, so most have long since landed.
	Whole int
	// ToRedo counts those of them that restart has work to do for.
	ToRedo int
	// Torn counts the commits of a last write that landed only in part. They are dropped.
	Torn int
}

// String is [Event.Describe] with file addresses for names.
func (e Event) String() string { return e.Describe(dasd.Address.String) }

// Describe says what happened, such as "commit 3 is in the recovery log: #ACCT 0",
// given a way to name records. It does not name the ECB.
func (e Event) Describe(name func(dasd.Address) string) string {
	switch e.Kind {
	case Begun, Committed, RolledBack:
		if e.Depth > 1 {
			return fmt.Sprintf("a nested scope is %v, at depth %d", e.Kind, e.Depth)
		}
		return fmt.Sprintf("a root scope is %v", e.Kind)
	case Logged:
		return fmt.Sprintf("commit %d is in the recovery log: %s", e.Number, e.describe(name))
	case Freed:
		return "the commit frees " + e.describe(name)
	case Landed:
		return fmt.Sprintf("%s of commit %d has landed", e.describe(name), e.Number)
	case Dropped:
		return "a scope that is not in the log is dropped: " + e.describe(name)
	case LogRead:
		return "restart finds " + e.Log.String()
	case Redone:
		return fmt.Sprintf("restart redoes commit %d: %s", e.Number, e.describe(name))
	default:
		return fmt.Sprintf("the scopes are %v", e.Kind)
	}
}

func (w Work) describe(name func(dasd.Address) string) string {
	const maxNamed = 8
	var parts []string
	list := func(verb string, addresses []dasd.Address) {
		for _, a := range addresses[:min(len(addresses), maxNamed)] {
			parts = append(parts, verb+name(a))
		}
		if more := len(addresses) - maxNamed; more > 0 {
			parts = append(parts, fmt.Sprint(more, " more"))
		}
	}
	list("", w.Records)
	list("the get of ", w.Got)
	list("the release of ", w.Released)
	return strings.Join(parts, ", ")
}

// String returns "2 commits in the log, 1 to redo" and the like.
func (c LogContents) String() string {
	var found string
	switch {
	case c.Whole == 0:
		found = "no commit in the log"
	case c.ToRedo == 0:
		found = commits(c.Whole) + " in the log, and nothing to redo"
	default:
		found = fmt.Sprintf("%s in the log, %d to redo", commits(c.Whole), c.ToRedo)
	}
	if c.Torn > 0 {
		found += fmt.Sprintf("; it drops %s whose write was cut short", commits(c.Torn))
	}
	return found
}

func commits(n int) string {
	if n == 1 {
		return "1 commit"
	}
	return fmt.Sprint(n, " commits")
}
