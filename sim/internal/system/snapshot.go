package system

import (
	"errors"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// A Snapshot is a system's DASD at one moment. Any number of systems can start
// from it, on any goroutines, each in a few microseconds.
type Snapshot struct {
	model    *model
	declared data.Declarations
	records  *store.Memory
}

// Snapshot cycles the system down and up again, and copies its DASD in between.
func (s *System) Snapshot() (*Snapshot, error) {
	if err := s.Settle(); err != nil {
		return nil, err
	}
	state := s.State()
	if err := s.quiesce(); err != nil {
		return nil, err
	}
	if s.Machine.InUse() > 0 {
		return nil, s.explain(errors.New("a snapshot cannot hold the ECBs that are still in use"))
	}
	s.Pools.Save(s.Store)
	snapshot := &Snapshot{model: s.model, declared: s.declared, records: store.NewMemory()}
	s.Store.Scan(0, ^dasd.Address(0), func(a dasd.Address, r store.Record) bool {
		// Everything has landed, so the log is not needed, nor the stamps that refer to it.
		if !layout.LogArea.Has(a) {
			snapshot.records.Put(a, store.Record{Data: r.Data})
		}
		return true
	})
	s.fail(s.Store.Err())
	if s.err != nil || state == s.State() {
		return snapshot, s.err
	}
	return snapshot, s.Cycle(state)
}

// Start starts a system in memory with the snapshot's configuration and records.
func (s *Snapshot) Start(o Options) (*System, error) {
	if o.Dir != "" {
		return nil, errors.New("a system that starts from a snapshot lives in memory, and takes no Dir")
	}
	return start(s.model, s.records.Fork(), s.declared, o, false)
}
