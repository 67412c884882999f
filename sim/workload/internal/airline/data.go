package airline

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// The LRECs of airline, and what follows each ID.
const (
	cabinID       = 0x80 // in the inventory: cabin (1), seats (2), seats sold (2)
	listedID      = 0x80 // on a list: passenger, cabin (1)
	passengerID   = 0x80 // in a record: passenger
	segmentID     = 0x90 // in a record: segment
	historyLRECID = 0xA0 // in a record: a segment that was given up
	entryID       = 0x80 // in an index: address (4), RCC (1), key

	dataAt     = 3 // the displacement of what follows the ID, for keys
	seatsAt    = 2 // in a cabin's LREC, from its ID
	soldAt     = 4
	entryKeyAt = 6 // in an index LREC, from its ID

	nameLen      = 16
	locatorLen   = 6
	passengerLen = nameLen + locatorLen
	segmentLen   = 5
)

// A passenger is a name and a record locator, in the system's code page.
type passenger []byte

// passengerOf returns the passenger of the booking with a serial number. The name
// follows from the number, so a message can ask for one that was booked earlier.
func passengerOf(e *ecb.ECB, serial uint32) passenger {
	const syllables = "BACHDEFOGUHAJIKOLEMANOPIRUSATEVIWOYAZEBRSTALMOEN"
	draw := rand.NewPCG(uint64(serial), 0).Uint64()
	name := make([]byte, 0, passengerLen+1)
	for range 4 {
		at := draw % uint64(len(syllables)/2) * 2
		name, draw = append(name, syllables[at:at+2]...), draw>>8
	}
	name = append(name, '/', 'A'+byte(draw%4))
	for len(name) < nameLen {
		name = append(name, ' ')
	}
	return e.Encode(string(appendLocator(name, serial)))
}

// appendLocator appends a serial number in base 36, with at least locatorLen digits.
func appendLocator(text []byte, serial uint32) []byte {
	const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	start := len(text)
	for ; serial > 0 || len(text) < start+locatorLen; serial /= 36 {
		text = append(text, digits[serial%36])
	}
	slices.Reverse(text[start:])
	return text
}

func (p passenger) serial(e *ecb.ECB) (uint32, error) {
	n, err := strconv.ParseUint(e.Decode(p[nameLen:]), 36, 32)
	return uint32(n), err
}

// nextSerial takes a number from a global. The number is keypointed before it is
// used, so no IPL can make the system give it out again.
func nextSerial(e *ecb.ECB) uint32 {
	last := e.Glob(lastLocator)
	e.Glmod(ecb.Global1)
	e.GlobLoaded(last) // which spares the explorer a second run
	serial := last.Uint32(0) + 1
	last.SetUint32(0, serial)
	e.Filkw(ecb.FilkwRestore+ecb.FilkwField, lastLocator)
	return serial
}

// drawPassenger picks one of the latest bookings. It may have been refused or cancelled.
func drawPassenger(e *ecb.ECB) passenger {
	const latest = 10_000
	counter := e.Glob(lastLocator)
	e.GlobLoaded(counter)
	last := counter.Uint32(0)
	return passengerOf(e, last-e.Rand().Uint32N(max(min(last, latest), 1)))
}

// A cabin is an index of cabinSeats.
type cabin byte

var cabinSeats = [...]uint16{20, 280}

// A segment is a seat on one flight.
type segment struct {
	flight uint32
	cabin  cabin
}

// drawSegment sends one booking in five to one of a few hot flights.
func drawSegment(e *ecb.ECB) segment {
	const hotFlights = 4
	draw, flights := e.Rand(), uint32(min(e.Ordinals(inventoryType), e.Ordinals(listType), 1<<31))
	if draw.IntN(5) == 0 {
		flights = min(flights, hotFlights)
	}
	return segment{flight: draw.Uint32N(flights), cabin: cabin(min(draw.IntN(12), 1))}
}

func segmentIn(l tpfdf.LREC) segment {
	return segment{binary.BigEndian.Uint32(l[1:]), cabin(l[segmentLen])}
}

func (s segment) lrec(id byte) tpfdf.LREC {
	return append(binary.BigEndian.AppendUint32([]byte{id}, s.flight), byte(s.cabin))
}

func (s segment) String() string { return fmt.Sprintf("flight %d, cabin %d", s.flight, s.cabin) }

func lrecOf(id byte, data []byte, more ...byte) tpfdf.LREC {
	return slices.Concat([]byte{id}, data, more)
}
