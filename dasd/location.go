package dasd

import "fmt"

// A Location is the record type or pool, and the ordinal, of a file address (DASD-8).
type Location struct {
	// Type is the fixed record type, or the name of the pool or data set.
	Type    string
	Pool    Pool // zero unless this is a pool record
	Ordinal uint64
	Size    Size
	// ID is what a fixed record's ID starts as.
	ID RecordID
}

// String returns the type and ordinal, such as "#ACCT 7".
func (l Location) String() string { return fmt.Sprintf("%s %d", l.Type, l.Ordinal) }
