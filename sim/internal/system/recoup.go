package system

import (
	"github.com/tpfsim/tpfsim/dasd/recoup"
)

// Recoup follows the references that the RIAT and the DBDEFs describe, and the standard
// forward chain of other records.
func (s *System) Recoup() (*recoup.Findings, error) {
	if s.err != nil {
		return nil, s.err
	}
	db := recoup.Database{Layout: s.layout, Disk: s.Disk, Pools: s.Pools}
	for _, h := range s.hooks {
		if h.references != nil {
			db.Descriptors = append(db.Descriptors, h.references)
		}
	}
	return recoup.Run(db), s.Store.Err()
}

// Repair acts on a recoup that has just been made: it takes the erroneously available
// addresses out of their pools, and returns the lost ones.
func (s *System) Repair(r *recoup.Findings) {
	for _, a := range r.ErroneouslyAvailable {
		s.Pools.Take(a)
	}
	if len(r.Broken) == 0 {
		for _, a := range r.Lost {
			s.Pools.Free(a)
		}
	}
}

// UpdatePools is a pool directory update: it makes the long-term addresses that
// were released available again, and counts them (DASD-30).
func (s *System) UpdatePools() uint64 { return s.Pools.Update() }
