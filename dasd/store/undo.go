package store

import (
	"encoding/binary"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
)

// The undo log lies above every address of a system. Each of its records is a run of
// entries: an address, then 0 if that held nothing, or else its record's length plus
// one, its stamp and its data. All numbers are varints. A record with no entries says
// that the store was empty.
const (
	undoFirst dasd.Address = 0xF0 << 56
	undoLast               = undoFirst + 1<<40 - 1

	undoRecordLen = 256 << 10
)

// Undoable is a store whose changes count only once they are kept, however often they
// are committed meanwhile. Each commit carries what [Undo] needs to take it back, so a
// change of any size is whole or not at all, in bounded memory.
type Undoable struct {
	Store
	logging bool
	entries []byte
	next    dasd.Address
}

// NewUndoable starts a change to a store.
func NewUndoable(s Store) *Undoable {
	u := &Undoable{Store: s, logging: !isEmpty(s), next: undoFirst}
	if !u.logging {
		s.Put(undoFirst, Record{})
	}
	return u
}

// Put implements [Store].
func (u *Undoable) Put(a dasd.Address, r Record) {
	if u.logging {
		old, found := u.Get(a)
		u.note(a, old, found)
		if len(u.entries) >= undoRecordLen {
			u.flush()
		}
	}
	u.Store.Put(a, r)
}

// Erase implements [Store].
func (u *Undoable) Erase(first, last dasd.Address) {
	if u.logging {
		u.Scan(first, last, func(a dasd.Address, old Record) bool {
			u.note(a, old, true)
			return true
		})
	}
	u.Store.Erase(first, last)
}

// Commit implements [Store].
func (u *Undoable) Commit(sync bool) error {
	u.flush()
	return u.Store.Commit(sync)
}

// Keep ends the change, which stands from the next commit on.
func (u *Undoable) Keep() {
	u.logging, u.entries = false, nil
	u.Store.Erase(undoFirst, undoLast)
}

func (u *Undoable) note(a dasd.Address, old Record, found bool) {
	u.entries = binary.AppendUvarint(u.entries, uint64(a))
	if !found {
		u.entries = append(u.entries, 0)
		return
	}
	u.entries = binary.AppendUvarint(u.entries, uint64(len(old.Data))+1)
	u.entries = binary.AppendUvarint(u.entries, uint64(old.Stamp))
	u.entries = append(u.entries, old.Data...)
}

func (u *Undoable) flush() {
	if len(u.entries) > 0 {
		u.Store.Put(u.next, Record{Data: u.entries})
		u.entries = u.entries[:0]
		u.next++
	}
}

// Undo takes back a change that was never kept, if the store has one. If it is itself
// cut short, it can be run again.
func Undo(s Store) error {
	end := undoFirst
	s.Scan(undoFirst, undoLast, func(a dasd.Address, _ Record) bool {
		end = a + 1
		return true
	})
	if end == undoFirst {
		return s.Err()
	}
	for a := end - 1; a >= undoFirst; a-- {
		r, found := s.Get(a)
		if !found {
			continue // salvage has lost it
		}
		if err := restore(s, slices.Clone(r.Data)); err != nil {
			return err
		}
	}
	s.Erase(undoFirst, undoLast)
	return s.Commit(true)
}

// restore applies one record of the undo log.
func restore(s Store, entries []byte) error {
	if len(entries) == 0 {
		s.Erase(0, undoFirst-1)
		return nil
	}
	oldest, err := readUndo(entries)
	addresses := slices.Sorted(maps.Keys(oldest))
	for len(addresses) > 0 && err == nil {
		first, n := addresses[0], 1
		if old := oldest[first]; old != nil {
			s.Put(first, *old)
		} else {
			// To erase a run costs no more than to erase one record.
			for n < len(addresses) && addresses[n] == first+dasd.Address(n) && oldest[addresses[n]] == nil {
				n++
			}
			s.Erase(first, addresses[n-1])
		}
		addresses = addresses[n:]
		if s.Due() {
			err = s.Commit(false)
		}
	}
	return err
}

// readUndo returns the first entry for each address: nil if it held nothing.
func readUndo(entries []byte) (map[dasd.Address]*Record, error) {
	oldest := map[dasd.Address]*Record{}
	for f := (fields{rest: entries}); len(f.rest) > 0; {
		var old *Record
		a := dasd.Address(f.number())
		if length := f.number(); length > 0 {
			old = &Record{Stamp: Stamp(f.number()), Data: f.take(length - 1)}
		}
		if f.bad {
			return nil, damaged(errors.New("the undo log of an unfinished import cannot be read"))
		}
		if _, seen := oldest[a]; !seen {
			oldest[a] = old
		}
	}
	return oldest, nil
}

// RemoveEmpty removes the folder of a system that has no records, as one has whose first
// load failed. It leaves any other folder.
func RemoveEmpty(dir string) error {
	p, err := OpenPebble(dir, PebbleOptions{})
	if err != nil {
		return err
	}
	err = Undo(p)
	empty := isEmpty(p)
	if err := errors.Join(err, p.Err(), p.Close()); err != nil || !empty {
		return err
	}
	for _, name := range []string{databaseName, progressName, labelName} {
		err = errors.Join(err, os.RemoveAll(filepath.Join(dir, name)))
	}
	return errors.Join(err, os.Remove(dir))
}

func isEmpty(s Store) bool {
	empty := true
	s.Scan(0, undoFirst-1, func(dasd.Address, Record) bool {
		empty = false
		return false
	})
	return empty
}
