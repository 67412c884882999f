package explore

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Kind is a kind of finding.
type Kind string

// The kinds, in the order that one run's findings are given: causes before effects.
const (
	// LostUpdate: an ECB's image of a record became visible over another's that
	// became visible after it read the record. Or a call stored into a global over
	// another ECB's store, made since the first read those bytes.
	LostUpdate Kind = "lost_update"
	// Dump: a system error that was not expected, such as a write to a released block.
	Dump Kind = "dump"
	// Deadlock: nothing can run, and there is a cycle of record holds.
	Deadlock Kind = "deadlock"
	// Stuck: nothing can run, with no such cycle; or the work never comes to rest,
	// as when an ECB polls for what no other will do.
	Stuck Kind = "stuck"
	// ReadSkew, WriteSkew and Cycle: a dependency cycle, other than a lost update,
	// with one, several or no read-then-overwritten edges. A transaction is a
	// committed root scope, or a stretch of an ECB's work between scopes.
	ReadSkew  Kind = "read_skew"
	WriteSkew Kind = "write_skew"
	Cycle     Kind = "cycle"
	// Pool: a pool record was leaked, or was filed or pointed at after its release.
	Pool Kind = "pool"
	// Check: the trial's check, or an audit of chains and indexes, failed.
	Check Kind = "check"
)

// ParseKind returns the kind with a name, in either letter case.
func ParseKind(name string) (Kind, error) {
	var names []string
	for _, k := range [...]Kind{LostUpdate, Dump, Deadlock, Stuck, ReadSkew, WriteSkew, Cycle, Pool, Check} {
		if strings.EqualFold(name, string(k)) {
			return k, nil
		}
		names = append(names, string(k))
	}
	return "", fmt.Errorf("no finding is named %s%s\n  the findings are %s", name, text.DidYouMean(name, names), strings.Join(names, ", "))
}

// A Finding is something that went wrong in one run.
type Finding struct {
	Kind Kind
	Text string // says what happened, and where

	cause string // tells it from others of its kind, whichever ECBs took part
	marks []int  // the entries of the trace that it rests on
	// unseen, unless zero, is the global of a store that changed no byte, after the last mark.
	unseen dasd.Address
	// ofCheck says that it was found at the end, and may be due to work that was left out.
	ofCheck bool
}

func (f Finding) String() string { return string(f.Kind) + ": " + f.Text }

// wanted returns the first finding that ends a search, or -1.
func (o *Options) wanted(findings []Finding) int {
	return slices.IndexFunc(findings, func(f Finding) bool { return len(o.Want) == 0 || slices.Contains(o.Want, f.Kind) })
}

// A Failure is a run with a finding.
type Failure struct {
	Finding
	// Others are the run's other findings, which often follow from the first.
	Others []Finding
	// Run is the number, from 1, of the run that failed before it was cut down.
	Run int
	// ECBs counts those that took part, and Switches the changes from one to another.
	ECBs, Switches int
	// Story shows the run in columns, one for each ECB.
	Story    string
	Schedule *Schedule
}

// String returns the finding, and the story that leads to it.
func (f *Failure) String() string {
	var s strings.Builder
	fmt.Fprintf(&s, "%v\n\n%s", f.Finding, f.Story)
	for i, other := range f.Others {
		if i == 0 {
			s.WriteString("\n")
		}
		fmt.Fprintf(&s, "also %v\n", other)
	}
	return s.String()
}
