package airline

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// Every program takes its holds in one order, so that none can deadlock: the
// passenger record, the indexes, and then the flights by number. The flights are
// the busiest, so they are held for the shortest time.

// applicationTime stands for a message's own instructions.
const applicationTime = 100 * time.Microsecond

// A refusal is an answer to the customer, and no failure of the message.
type refusal string

func (r refusal) Error() string { return string(r) }

const (
	errSoldOut  refusal = "SOLD OUT"
	errBooked   refusal = "ALREADY BOOKED"
	errNoRecord refusal = "NO SUCH RECORD"
)

// answer sends a reply, or the reason for a refusal.
func answer(e *ecb.ECB, reply string, err error) error {
	if errors.Is(err, tpfdf.ErrNoSubfile) {
		err = errNoRecord
	}
	if r, refused := errors.AsType[refusal](err); refused {
		reply, err = string(r), nil
	}
	if err == nil {
		e.Routc(e.Encode(reply))
	}
	return err
}

// transact does some work in a commit scope, and then answers.
func transact(e *ecb.ECB, reply string, work func() error) error {
	e.CPU(applicationTime)
	return answer(e, reply, commit.Do(e, work))
}

func availability(e *ecb.ECB) error {
	const flightsShown = 3
	e.CPU(applicationTime)
	free := 0
	err := tpfdf.Use(e, inventoryFile, func(inventory *tpfdf.File) error {
		for range flightsShown {
			free += int(cabinSeats[0] + cabinSeats[1])
			for l, err := range inventory.LRECs(tpfdf.Ord(drawSegment(e).flight)) {
				if err != nil {
					return err
				}
				free -= int(ecb.Block(l).Uint16(soldAt))
			}
		}
		return nil
	})
	return answer(e, strconv.Itoa(free)+" SEATS", err)
}

// book makes a passenger record with one flight or two.
func book(e *ecb.ECB) error {
	segments := []segment{drawSegment(e), drawSegment(e)}[:1+e.Rand().IntN(2)]
	p := passengerOf(e, nextSerial(e))
	return transact(e, "BOOKED "+e.Decode(p), func() error {
		err := tpfdf.Use(e, recordFile, func(record *tpfdf.File) error {
			_, err := record.Dfcre(tpfdf.Index|tpfdf.PathAll, tpfdf.Alg(p))
			if err == nil {
				err = record.Dfadd(lrecOf(passengerID, p))
			}
			for i := 0; i < len(segments) && err == nil; i++ {
				err = record.Dfadd(segments[i].lrec(segmentID))
			}
			return err
		})
		if err != nil {
			return err
		}
		return moveSeats(e, p, nil, segments)
	})
}

func retrieveByLocator(e *ecb.ECB) error { return retrieve(e, byLocator) }

// retrieveByName reads the records of all the passengers with a name.
func retrieveByName(e *ecb.ECB) error { return retrieve(e, byName) }

func retrieve(e *ecb.ECB, path tpfdf.Pth) error {
	e.CPU(applicationTime)
	var segments []segment
	err := tpfdf.Use(e, recordFile, func(record *tpfdf.File) (err error) {
		segments, err = readSegments(record)
		return err
	}, tpfdf.Alg(drawPassenger(e)), path)
	return answer(e, strconv.Itoa(len(segments))+" SEGMENTS", err)
}

func readSegments(record *tpfdf.File) (segments []segment, err error) {
	for l, err := range record.LRECs() {
		if err != nil {
			return nil, err
		}
		if l.ID() == segmentID {
			segments = append(segments, segmentIn(l))
		}
	}
	return segments, nil
}

// changeFlight moves a passenger's first segment to another flight, and notes the old one.
func changeFlight(e *ecb.ECB) error {
	p, wanted := drawPassenger(e), drawSegment(e)
	return transact(e, "CHANGED "+e.Decode(p), func() error {
		var old segment
		err := tpfdf.Use(e, recordFile, func(record *tpfdf.File) error {
			if err := record.Dfkey(tpfdf.Key{At: dataAt - 1, Value: []byte{segmentID}, Order: tpfdf.Up}); err != nil {
				return err
			}
			l, err := record.Dfred()
			if err != nil {
				return err
			}
			old = segmentIn(l)
			if err := record.Dfrep(wanted.lrec(segmentID)); err != nil {
				return err
			}
			return record.Dfadd(old.lrec(historyLRECID))
		}, tpfdf.Hold, tpfdf.Alg(p), byLocator)
		if err != nil {
			return err
		}
		return moveSeats(e, p, []segment{old}, []segment{wanted})
	})
}

func cancel(e *ecb.ECB) error {
	p := drawPassenger(e)
	return transact(e, "CANCELLED "+e.Decode(p), func() error {
		var segments []segment
		err := tpfdf.Use(e, recordFile, func(record *tpfdf.File) (err error) {
			segments, err = readSegments(record)
			if err != nil {
				return err
			}
			return record.Dfcls(tpfdf.Relfc | tpfdf.PathAll)
		}, tpfdf.Hold, tpfdf.Alg(p), byLocator)
		if err != nil {
			return err
		}
		return moveSeats(e, p, segments, nil)
	})
}

// moveSeats releases some of a passenger's seats, and sells some others.
func moveSeats(e *ecb.ECB, p passenger, returned, sold []segment) error {
	type move struct {
		segment
		seats int16
	}
	var moves []move
	for _, s := range returned {
		moves = append(moves, move{s, -1})
	}
	for _, s := range sold {
		moves = append(moves, move{s, +1})
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.flight, b.flight) })
	for _, m := range moves {
		flight := tpfdf.Ord(m.flight)
		err := tpfdf.Use(e, inventoryFile, func(f *tpfdf.File) error { return count(f, m.cabin, m.seats) }, tpfdf.Hold, flight)
		if err == nil {
			err = tpfdf.Use(e, listFile, func(f *tpfdf.File) error { return list(f, p, m.cabin, m.seats > 0) }, tpfdf.Hold, flight)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// count changes the number of seats sold in a cabin, whose LREC the first sale adds.
func count(inventory *tpfdf.File, c cabin, seats int16) error {
	unsold := ecb.Block{cabinID, byte(c), 0, 0, 0, 0}
	unsold.SetUint16(seatsAt, cabinSeats[c])
	if err := inventory.Dfadd(tpfdf.LREC(unsold)); err != nil && !errors.Is(err, tpfdf.ErrDuplicate) {
		return err
	}
	l := ecb.Block(inventory.Rec())
	l.SetInt16(soldAt, l.Int16(soldAt)+seats)
	if l.Int16(soldAt) > l.Int16(seatsAt) {
		return errSoldOut
	}
	return inventory.Dfmod()
}

// list puts a passenger on a flight's list, or takes one off.
func list(passengers *tpfdf.File, p passenger, c cabin, on bool) error {
	if on {
		err := passengers.Dfadd(lrecOf(listedID, p, byte(c)))
		if errors.Is(err, tpfdf.ErrDuplicate) {
			return errBooked
		}
		return err
	}
	if err := passengers.Dfkey(tpfdf.Key{At: dataAt, Value: p, Order: tpfdf.Up}); err != nil {
		return err
	}
	return passengers.Dfdel(tpfdf.Next)
}
