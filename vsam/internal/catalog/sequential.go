package catalog

import (
	"cmp"
	"fmt"
	"strings"
)

const (
	maxLRECL = 32760
	rdwLen   = 4 // which the LRECL of variable records counts
)

// NewSequential returns the entry of a sequential data set. With no LRECL it takes
// records of any length, as RECFM=U does. It grows without regard to SPACE.
func NewSequential(name, recordFormat string, lrecl int) (*Entry, error) {
	e := &Entry{Kind: ESDS, Name: name, DataName: name, RecordFormat: cmp.Or(recordFormat, "U"),
		AverageLen: 1, MaxLen: cmp.Or(lrecl, maxLRECL), Reuse: true, Extended: true, Share: 1}
	minLRECL := 1
	switch {
	case lrecl == 0:
		e.RecordFormat = "U"
	case strings.HasPrefix(recordFormat, "F"):
		e.AverageLen = lrecl
	case strings.HasPrefix(recordFormat, "V"):
		e.MaxLen, minLRECL = lrecl-rdwLen, rdwLen+1
	}
	if e.MaxLen < 1 || e.MaxLen > maxLRECL {
		return nil, fmt.Errorf("LRECL=%d is not between %d and %d", lrecl, minLRECL, maxLRECL)
	}
	return e, e.Size(Request{Unit: Cylinders, Primary: 1, Secondary: 1})
}

// Sequential reports whether the entry is a sequential data set.
func (e *Entry) Sequential() bool { return e.RecordFormat != "" }

// LRECL returns the record length of a sequential data set as JCL counts it.
func (e *Entry) LRECL() int {
	if strings.HasPrefix(e.RecordFormat, "V") {
		return e.MaxLen + rdwLen
	}
	return e.MaxLen
}
