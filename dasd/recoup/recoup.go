// Package recoup follows every reference from the fixed records, and compares
// what it reaches with the pool directories (DASD-45).
package recoup

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Reference is a file address in a record, and what must be found there.
type Reference struct {
	Address dasd.Address
	ID      dasd.RecordID // that the target must have; zero for any
	RCC     dasd.RCC      // likewise
	// Chain says that this is the only way into the target along a chain, so a
	// second one is a loop or a block in two chains.
	Chain bool
}

// A Descriptor knows the records of one access method. If the record is one of
// them, it calls follow for each reference in it and returns true.
type Descriptor func(record []byte, follow func(Reference)) (known bool)

// A Database is what recoup reads.
type Database struct {
	Layout *layout.Map
	Disk   *disk.Disk
	Pools  *pool.Directories
	// A record that no descriptor knows has the references of its RIAT entry, or
	// else the standard forward chain.
	Descriptors []Descriptor
}

// Findings are the result of a run.
type Findings struct {
	// Reached counts the pool records that something points at.
	Reached uint64
	// Lost addresses are marked in use, but nothing points at them (DASD-46).
	Lost []dasd.Address
	// ErroneouslyAvailable ones are pointed at, but were released (DASD-47).
	ErroneouslyAvailable []dasd.Address
	Broken               []BrokenChain

	layout *layout.Map
}

// A BrokenChain is a reference that does not lead to the record that it should.
type BrokenChain struct {
	From, To dasd.Address
	Reason   string // such as "has record ID XX, not HI"
}

// Err describes all that recoup found. It returns nil if it found nothing.
func (f *Findings) Err() error {
	var findings []string
	add := func(noun string, addresses []dasd.Address) {
		var names []string
		for _, a := range addresses {
			names = append(names, f.layout.Name(a))
		}
		if len(names) > 0 {
			findings = append(findings, fmt.Sprintf("%s (%s)", text.Count(len(names), noun), text.Some(names)))
		}
	}
	add("lost record", f.Lost)
	add("erroneously available record", f.ErroneouslyAvailable)
	if len(f.Broken) > 0 {
		first := f.Broken[0]
		findings = append(findings, fmt.Sprintf("%s (%s points at %s, which %s)",
			text.Count(len(f.Broken), "broken chain"), f.layout.Name(first.From), f.layout.Name(first.To), first.Reason))
	}
	if len(findings) == 0 {
		return nil
	}
	return errors.New(strings.Join(findings, "; "))
}

// Run examines a database. It takes no simulated time, and changes nothing.
func Run(db Database) *Findings {
	w := newWalk(db)
	w.followAll()
	for a := range db.Pools.Committed() {
		if w.isLost(a) {
			w.found.Lost = append(w.found.Lost, a)
		}
	}
	w.found.layout = db.Layout
	return &w.found
}
