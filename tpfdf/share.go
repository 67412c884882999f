package tpfdf

import "github.com/tpfsim/tpfsim/dasd"

// eachTwin visits this subfile's twins: other slots' views of it, which share its hold.
func (s *subfile) eachTwin(visit func(*subfile)) {
	for _, f := range s.slot.db.slots {
		if t := f.sub; t != nil && t != s && (s.borrowed || t.borrowed) && t.prime.address == s.prime.address && t.mayChange() {
			visit(t)
		}
	}
}

// flushTwins must be called before anything that a slot does to the subfile, its close
// included, so that only one view of it ever has unwritten changes.
func (s *subfile) flushTwins() {
	s.eachTwin(func(twin *subfile) {
		if twin.unwritten() {
			twin.flush()
		}
	})
}

// flushAt writes what any slot has changed in a subfile whose hold is to be borrowed.
func (db *dbifb) flushAt(a dasd.Address) {
	for _, f := range db.slots {
		if s := f.sub; s != nil && s.prime.address == a && s.unwritten() {
			s.flush()
		}
	}
}

// refresh catches up with what has happened since the slot's last call: a rollback
// or another slot may have ended the hold, and a twin may have made changes.
func (s *subfile) refresh() error {
	if (s.held || s.borrowed) && !s.slot.db.e.Holds(s.prime.address) {
		s.held, s.borrowed = false, false
	}
	s.flushTwins()
	if s.stale {
		return s.reload()
	}
	return nil
}

// reload reads the prime block again, and goes to the top.
func (s *subfile) reload() error {
	b, err := s.find(s.prime.address, false)
	if err != nil {
		return err
	}
	prime, err := s.decodePrime(reference{address: s.prime.address}, b)
	if err != nil {
		return err
	}
	if prime.Sequence() != s.prime.Sequence() {
		s.moveMarks(nil, true)
		s.slot.epoch++
	}
	s.prime, s.blocks, s.nodes, s.sparse, s.stale = prime, nil, nil, nil, false
	s.rewind()
	return nil
}

// unhold ends the slot's hold, if it has one.
func (s *subfile) unhold() {
	if s.held && s.slot.db.e.Holds(s.prime.address) {
		s.slot.db.unhold(s.prime.address)
	}
	s.held = false
}
