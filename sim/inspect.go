package sim

import (
	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/recoup"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A Check is the verdict on one part of a system: its Name, and an Err unless all is well.
type Check = system.Check

// A Holder is an ECB that holds a record, with its Program.
type Holder = system.Holder

// Address returns the file address of a record of a fixed type, or of a pool.
func (s *System) Address(recordType string, ordinal uint64) (dasd.Address, error) {
	return system.Of(s).Address(recordType, ordinal)
}

// Peek returns a copy of what a plain find outside any scope would, and takes no time.
func (s *System) Peek(recordType string, ordinal uint64) (ecb.Block, error) {
	return system.Of(s).Peek(recordType, ordinal)
}

// PeekAddress is [System.Peek] for a file address.
func (s *System) PeekAddress(a dasd.Address) (ecb.Block, error) { return system.Of(s).PeekAddress(a) }

// Scan is [System.Peek] for each record of a type that was ever filed, in order.
// The record is valid until visit returns, and visit may only peek.
func (s *System) Scan(recordType string, visit func(ordinal uint64, record ecb.Block)) error {
	return system.Of(s).Scan(recordType, visit)
}

// RecordID returns the record ID that a name spells in the system's code page.
func (s *System) RecordID(name dasd.IDName) (dasd.RecordID, error) {
	return system.Of(s).RecordID(name)
}

// DBDef returns the definition, with its defaults filled in, of the TPFDF file with
// a name or a file ID. If there is none, the error is [tpfdf.ErrUnknownFile].
func (s *System) DBDef(nameOrID string) (tpfdf.DBDef, error) { return system.Of(s).DBDef(nameOrID) }

// Fields returns the named fields: the configuration's, and those that a stored
// system remembers.
func (s *System) Fields() *dsect.Table { return system.Of(s).Fields() }

// Holder returns the ECB that holds a record, if one does. A record that was unheld
// in a scope is held until the scope ends.
func (s *System) Holder(a dasd.Address) (Holder, bool) { return system.Of(s).Holder(a) }

// Statuses describes each ECB in use, oldest first: where it stands, and what it
// holds and waits for.
func (s *System) Statuses() []ecb.Status { return system.Of(s).Statuses() }

// Available counts the addresses that a pool can dispense.
func (s *System) Available(p dasd.Pool) uint64 { return system.Of(s).Available(p) }

// Counters returns the counts of I/O since the system was started.
func (s *System) Counters() disk.Counters { return system.Of(s).Counters() }

// Dumps returns the system errors so far, oldest first: at most the latest 1,000.
func (s *System) Dumps() []*ecb.Dump { return system.Of(s).Dumps() }

// Deadlocks returns a report of each cycle that the detector has found, oldest
// first: at most the latest 1,000.
func (s *System) Deadlocks() []string { return system.Of(s).Deadlocks() }

// WatchCommits calls watch for each step in the life of every commit scope, and for
// what each restart finds and redoes, until stop is called. Watch must not call
// into the system. It may keep the events.
func (s *System) WatchCommits(watch func(commit.Event)) (stop func()) {
	return system.Of(s).WatchCommits(watch)
}

// Audit verifies what the system has stored: "pools" by recoup, and the chains
// and indexes of the TPFDF files and VSAM data sets that it has. It changes
// nothing, and is meant for a system at rest.
func (s *System) Audit() []Check { return system.Of(s).Audit() }

// Recoup follows the references that the RIAT and the DBDEFs describe, and the
// standard forward chain of other records. It takes no time and changes nothing.
// An address that a running ECB has got outside a scope, and not yet chained,
// counts as lost.
func (s *System) Recoup() (*recoup.Findings, error) { return system.Of(s).Recoup() }

// Repair acts on a recoup that has just been made: it takes the erroneously
// available addresses out of their pools, and returns the lost ones. If a chain
// is broken it keeps the lost ones, since they may be the rest of that chain.
func (s *System) Repair(r *recoup.Findings) { system.Of(s).Repair(r) }

// UpdatePools is a pool directory update: it makes the long-term addresses that
// were released available again, and counts them (DASD-30).
func (s *System) UpdatePools() uint64 { return system.Of(s).UpdatePools() }
