// Package store keeps what has landed on the simulated DASD, in memory or in a
// folder.
package store

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/tpfsim/tpfsim/dasd"
)

// A Stamp is the number of the latest commit that had been applied when a
// record was filed. Redo puts a logged image only over a lower stamp, so it
// never undoes a later file.
type Stamp uint64

// A Record is a stored image. Trailing zeros are left out of Data.
type Record struct {
	Stamp Stamp
	Data  []byte
}

// A Store maps addresses to records.
//
// Changes are visible at once, and outlive the process only from a Commit on.
// After a failure of the host, Err is set and nothing more is ever committed,
// so a caller need check only before it trusts what it has read.
type Store interface {
	// Get returns the record at an address, if one was ever put there. Its Data
	// is valid until the next call.
	Get(dasd.Address) (Record, bool)
	// Put stores a copy of a record.
	Put(dasd.Address, Record)
	// Erase removes the records from first to last, both included.
	Erase(first, last dasd.Address)
	// Scan visits the records from first to last in order, until visit returns
	// false. Visit may call Get, and nothing else.
	Scan(first, last dasd.Address, visit func(dasd.Address, Record) bool)
	// Due reports whether it is time to Commit: enough has gathered, or there
	// is an error to report.
	Due() bool
	// Commit makes the changes so far one atomic batch. With sync, it returns
	// only once they would survive a failure of the host.
	Commit(sync bool) error
	Err() error
	// Close drops what was not committed.
	Close() error
}

var zeros [dasd.L4]byte

// Trim returns data without its trailing zeros.
func Trim(data []byte) []byte {
	n := len(data)
	// Most of a record is often unused, and one long comparison is the quickest way to tell.
	for n > 2*inlineLen && n <= len(zeros) && bytes.Equal(data[n/8:n], zeros[n/8:n]) {
		n /= 8
	}
	for n >= 32 && [32]byte(data[n-32:n]) == [32]byte{} {
		n -= 32
	}
	for ; n >= 8; n -= 8 {
		if word := binary.LittleEndian.Uint64(data[n-8 : n]); word != 0 {
			return data[:n-bits.LeadingZeros64(word)/8]
		}
	}
	for n > 0 && data[n-1] == 0 {
		n--
	}
	return data[:n]
}

// Expand fills a block with trimmed data and then zeros.
func Expand(into, data []byte) { clear(into[copy(into, data):]) }
