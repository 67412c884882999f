package airline

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A Checker reads airline's files through TPFDF, in an ECB of its own.
type Checker struct {
	*ecb.ECB
	// filed has, for each fixed file, the subfiles that were ever written. The
	// others are empty, and reading them would take most of a short run's time.
	filed map[string][]uint64
}

// InECB returns a function that runs a check on a system.
func InECB(check func(*Checker) error) func(*sim.System) error {
	return func(sys *sim.System) error {
		s := &Checker{filed: map[string][]uint64{}}
		for _, d := range files() {
			if d.Type == "" {
				continue
			}
			if err := sys.Scan(d.Type, func(ordinal uint64, _ ecb.Block) { s.filed[d.Name] = append(s.filed[d.Name], ordinal) }); err != nil {
				return err
			}
		}
		return sys.Do(func(e *ecb.ECB) error {
			s.ECB = e
			return check(s)
		})
	}
}

// each visits the LRECs of a fixed file, which must all have one length.
func (s *Checker) each(file string, length int, visit func(ordinal uint32, l tpfdf.LREC) error) error {
	return tpfdf.Use(s.ECB, file, func(f *tpfdf.File) error {
		for _, ordinal := range s.filed[file] {
			for l, err := range f.LRECs(tpfdf.Ord(ordinal)) {
				if err == nil && len(l) != length {
					err = fmt.Errorf("subfile %d of %s has an LREC of %d bytes, not %d", ordinal, file, len(l), length)
				}
				if err == nil {
					err = visit(uint32(ordinal), l)
				}
				if err != nil {
					return err
				}
			}
		}
		return nil
	}, tpfdf.NoDump)
}

func (s *Checker) eachCabin(visit func(at segment, seats, sold int) error) error {
	return s.each(inventoryFile, soldAt+2, func(flight uint32, l tpfdf.LREC) error {
		return visit(segment{flight, cabin(l[1])}, int(ecb.Block(l).Int16(seatsAt)), int(ecb.Block(l).Int16(soldAt)))
	})
}

func (s *Checker) eachListed(visit func(passenger, segment)) error {
	return s.each(listFile, 1+passengerLen+1, func(flight uint32, l tpfdf.LREC) error {
		visit(passenger(l[1:1+passengerLen]), segment{flight, cabin(l[1+passengerLen])})
		return nil
	})
}

// CheckCapacity fails if a flight is oversold.
func CheckCapacity(s *Checker) error {
	return s.eachCabin(func(at segment, seats, sold int) error {
		if sold > seats {
			return fmt.Errorf("%v has sold %d of its %d seats", at, sold, seats)
		}
		return nil
	})
}

// CheckSeats fails unless each list has as many passengers as the inventory has sold seats.
func CheckSeats(s *Checker) error {
	listed := map[segment]int{}
	if err := s.eachListed(func(_ passenger, at segment) { listed[at]++ }); err != nil {
		return err
	}
	differ := func(at segment, sold int) error {
		return fmt.Errorf("%v has sold %d seats, but lists %d passengers", at, sold, listed[at])
	}
	err := s.eachCabin(func(at segment, _, sold int) error {
		if sold != listed[at] {
			return differ(at, sold)
		}
		delete(listed, at)
		return nil
	})
	if err == nil && len(listed) > 0 {
		err = differ(slices.MinFunc(slices.Collect(maps.Keys(listed)), compareSegments), 0)
	}
	return err
}

func compareSegments(a, b segment) int {
	return cmp.Or(cmp.Compare(a.flight, b.flight), cmp.Compare(a.cabin, b.cabin))
}

// CheckIndexes follows every entry of both indexes. Each must lead to the record
// with its key, and the records and the lists must agree on who flies where.
func CheckIndexes(s *Checker) error {
	flights := map[string][]segment{}
	if err := s.eachListed(func(p passenger, at segment) { flights[string(p)] = append(flights[string(p)], at) }); err != nil {
		return err
	}
	for _, index := range []struct {
		file  string
		path  tpfdf.Pth
		keyAt int
	}{{locatorIndex, byLocator, nameLen}, {nameIndex, byNameAndLocator, 0}} {
		entries := 0
		err := s.each(index.file, entryKeyAt+passengerLen-index.keyAt, func(_ uint32, entry tpfdf.LREC) error {
			entries++
			return s.follow(index.path, index.keyAt, entry[entryKeyAt:], flights)
		})
		if err != nil {
			return fmt.Errorf("%s: %w", index.file, err)
		}
		if entries != len(flights) {
			return fmt.Errorf("%s has %d entries, but the flights list %d passengers", index.file, entries, len(flights))
		}
	}
	return nil
}

// follow reads the record to which an index key leads.
func (s *Checker) follow(path tpfdf.Pth, keyAt int, key []byte, flights map[string][]segment) error {
	return tpfdf.Use(s.ECB, recordFile, func(record *tpfdf.File) error {
		first, err := record.Dfred()
		if err != nil {
			return fmt.Errorf("the entry for %s: %w", s.Decode(key), err)
		}
		if len(first) != 1+passengerLen || !bytes.Equal(first[1+keyAt:], key) {
			return fmt.Errorf("the entry for %s leads to the record of %s", s.Decode(key), s.Decode(first[1:]))
		}
		segments, err := readSegments(record)
		slices.SortFunc(segments, compareSegments)
		if listed := flights[string(first[1:])]; err == nil && !slices.Equal(segments, listed) {
			return fmt.Errorf("the record of %s has %q, but the flights list the passenger on %q", s.Decode(first[1:]), segments, listed)
		}
		return err
	}, tpfdf.NoDump, tpfdf.Alg(append(make([]byte, keyAt), key...)), path)
}

// CheckLocators fails if a locator in use is past the keypointed counter.
func CheckLocators(s *Checker) error {
	last := s.Glob(lastLocator).Uint32(0)
	return s.each(locatorIndex, entryKeyAt+locatorLen, func(_ uint32, entry tpfdf.LREC) error {
		serial, err := passenger(append(make([]byte, nameLen), entry[entryKeyAt:]...)).serial(s.ECB)
		if err == nil && serial > last {
			err = fmt.Errorf("booking %d exists, but the counter is at %d and would give its locator again", serial, last)
		}
		return err
	})
}
