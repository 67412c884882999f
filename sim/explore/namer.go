package explore

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// A namer names the ECBs and places of one trace.
type namer struct {
	entries []trace.Entry
	names   map[event.ECB]string
}

// namer numbers the ECBs that share a name, unless all but one ended in the set-up.
func (r *runner) namer() namer {
	c := namer{entries: r.Entries, names: map[event.ECB]string{}}
	for i := range r.Entries {
		if e := &r.Entries[i]; e.Kind == event.Start {
			c.names[e.ECB] = e.Name
		} else if i < r.start && (e.Kind == event.Exit || e.Kind == event.Lost) {
			delete(c.names, e.ECB)
		}
	}
	sharing := map[string][]event.ECB{}
	for _, id := range slices.Sorted(maps.Keys(c.names)) {
		sharing[c.names[id]] = append(sharing[c.names[id]], id)
	}
	for name, ids := range sharing {
		for i := 0; i < len(ids) && len(ids) > 1; i++ {
			c.names[ids[i]] = fmt.Sprintf("%s#%d", name, i+1)
		}
	}
	return c
}

func (c namer) name(id event.ECB) string {
	if name, ok := c.names[id]; ok {
		return name
	}
	for i := range c.entries {
		if e := &c.entries[i]; e.Kind == event.Start && e.ECB == id {
			return e.Name
		}
	}
	return fmt.Sprintf("ECB %d", id)
}

// call returns the entry of the call that another entry came of, or -1.
func (c namer) call(entry int) int {
	for i := entry; i >= 0; i-- {
		if e := &c.entries[i]; e.Kind == event.Called && e.ECB == c.entries[entry].ECB {
			return i
		}
	}
	return -1
}

// at words the place of an entry, such as " at line 9" or " at bank.go:42".
func (c namer) at(entry int) string {
	call := c.call(entry)
	if call < 0 {
		return ""
	}
	switch place := c.entries[call].Place; {
	case place.Line == 0:
		return " in " + c.entries[call].Name
	case isCompiled(place.File):
		return " at " + place.String()
	default:
		return fmt.Sprintf(" at line %d", place.Line)
	}
}

// lastEntry returns an ECB's latest entry, or -1.
func (c namer) lastEntry(id event.ECB) int {
	i := len(c.entries) - 1
	for i >= 0 && c.entries[i].ECB != id {
		i--
	}
	return i
}

// last returns the latest entry before another of some kind and address, or -1.
func (c namer) last(before int, kind event.Kind, a dasd.Address) int {
	i := before - 1
	for i >= 0 && (c.entries[i].Kind != kind || c.entries[i].Address != a) {
		i--
	}
	return i
}

// isCompiled reports whether a file is of Go, C or C++, and not the user's one file of steps.
func isCompiled(file string) bool {
	return filepath.Ext(file) == ".go" || narrate.IsC(file)
}
