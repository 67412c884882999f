package tpfdf

import (
	"fmt"
	"slices"
)

// writeAndEvict writes the changed blocks that the cursor has left, and drops from memory
// the blocks that it does not need. A change to several blocks is written whole,
// so that what is on DASD is always a sound chain.
func (s *subfile) writeAndEvict() error {
	f := s.slot
	if f.mode&Detac != 0 || f.db.peek != nil {
		return nil
	}
	if len(s.freed) > 0 || len(s.dirty) > 1 || len(s.dirty) == 1 && s.dirty[0] != s.at {
		if f.db.e.Scope() != f.scope && !f.isIndexSlot {
			return nil // the changes belong to the scope in which they were made
		}
		if err := s.save(s.def.TM, !s.sequenceFiled); err != nil {
			return err
		}
	}
	if len(s.blocks) > 1 || len(s.blocks) == 1 && s.at == s.prime {
		clear(s.blocks)
		if s.at != s.prime {
			s.blocks[s.at.address] = s.at
		}
	}
	if !s.held && !s.private {
		clear(s.nodes) // others may change them
	}
	return nil
}

// unwritten reports whether DASD lacks any change.
func (s *subfile) unwritten() bool { return len(s.dirty) > 0 || len(s.freed) > 0 || s.advanced }

// save is write for changes that are whole, with tm in a commit scope of its own.
// If a block is damaged it files none, and they all stay in memory.
func (s *subfile) save(tm, counter bool) error {
	db := s.slot.db
	if err := s.checkNABs(counter); err != nil {
		db.changing = false // what is on DASD is still whole
		return err
	}
	db.inScope(tm, func() { s.write(counter) })
	return nil
}

// flush writes every change, for a call that cannot go on unless they are written.
func (s *subfile) flush() {
	if db, err := s.slot.db, s.checkNABs(true); err != nil {
		db.e.Fail(DumpSubfileHalfDone, "%s cannot go on: %v", db.call, err)
	}
	s.write(true)
}

// checkNABs takes DB010D, with return, if the program has damaged a block that a
// write would file (DF-185).
func (s *subfile) checkNABs(counter bool) error {
	db := s.slot.db
	if !db.exposed {
		return nil
	}
	blocks := slices.DeleteFunc(slices.Clone(s.dirty), func(b *buffer) bool { return !b.dirty })
	if counter && s.advanced && !s.prime.dirty {
		blocks = append(blocks, s.prime)
	}
	for _, b := range blocks {
		if err := b.CheckNAB(); err != nil {
			db.refusedToFile = true
			db.e.Warn(DumpBadNAB, "%s did not file block %s of %s: %v", db.call, db.name(b.address), s.slot.name, err)
			return fmt.Errorf("%w: block %s was not filed: %w", ErrCorrupt, db.name(b.address), err)
		}
	}
	return nil
}

// flushAndWait is flush that returns once the changes have landed.
func (s *subfile) flushAndWait() {
	s.awaited = true
	s.flush()
	s.awaited = false
}

// write files the changed blocks, and with counter the sequence counter too. New
// blocks land before those that point at them, and those before any is released:
// an IPL in between then loses pool records, but leaves no pointer dangling.
func (s *subfile) write(counter bool) {
	db := s.slot.db
	if counter && s.advanced && !s.prime.dirty {
		s.prime.dirty = true
		s.dirty = append(s.dirty, s.prime)
	}
	if s.prime.dirty {
		s.advanced, s.sequenceFiled = false, true
		s.unlanded = s.unlanded && !s.prime.early
	}
	for _, early := range [...]bool{true, false} {
		for _, b := range s.dirty {
			if b.dirty && b.early == early {
				db.file(b.address, b.Bytes(), early || len(s.freed) > 0 || s.awaited || s.slot.isIndexSlot)
				b.dirty, b.early, b.unused = false, false, false
			}
		}
		db.wait()
	}
	s.eachTwin(func(twin *subfile) { twin.stale = true })
	for _, a := range s.freed {
		db.release(a)
	}
	clear(s.dirty)
	s.dirty, s.obtained, s.freed = s.dirty[:0], s.obtained[:0], nil
}

// abandon drops the changes that have not been written.
func (s *subfile) abandon() {
	for _, a := range s.obtained {
		s.slot.db.release(a)
	}
	s.dirty, s.obtained, s.freed, s.advanced, s.shrunk = nil, nil, nil, false, false
}

// unfiled reports whether the subfile has never been on DASD.
func (s *subfile) unfiled() bool { return slices.Contains(s.obtained, s.prime.address) }
