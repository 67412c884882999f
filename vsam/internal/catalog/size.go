package catalog

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// A Unit is what DEFINE counts space in.
type Unit uint8

// The units (VS-131).
const (
	Tracks Unit = iota
	Cylinders
	Records
	Kilobytes
	Megabytes
)

// MaxQuantity is the largest primary or secondary quantity.
const MaxQuantity = 1<<24 - 1

// A Request is what DEFINE asks for that the system may adjust.
type Request struct {
	Unit               Unit
	Primary, Secondary int
	// CISize is the size given for the cluster as a whole, or 0.
	CISize int
}

// Size works out what DEFINE leaves to the system: the record sizes if they are
// zero, both control interval sizes, and the space. It returns an error if the
// parameters cannot be met.
func (e *Entry) Size(r Request) error {
	defaulted := e.MaxLen == 0
	if defaulted { // VS-134
		e.AverageLen, e.MaxLen = 4089, 4089
		if e.Spanned {
			e.AverageLen, e.MaxLen = 4086, 32600
		}
	}
	if e.Kind == RRDS && e.AverageLen != e.MaxLen {
		e.Kind = VariableRRDS
	}
	if err := errors.Join(e.checkRecords(), e.sizeInterval()); err != nil {
		return err
	}
	if r.Primary == 0 {
		return errors.New("the primary space quantity is 0")
	}
	e.Space = e.space(r)
	if maxLen := e.Space.PerArea * (e.CISize - ci.SegmentOverhead); e.Spanned && e.MaxLen > maxLen {
		if !defaulted {
			return fmt.Errorf("a spanned record of %d bytes does not fit a control area, which holds %d; ask for more space", e.MaxLen, maxLen)
		}
		e.MaxLen = maxLen
	}
	if e.Kind.Indexed() {
		if err := e.sizeIndex(r.CISize); err != nil {
			return err
		}
	}
	e.BufferSpace = max(e.BufferSpace, 2*e.CISize+e.IndexCISize)
	return nil
}

func (e *Entry) checkRecords() error {
	switch {
	case e.AverageLen < 1 || e.AverageLen > e.MaxLen:
		return fmt.Errorf("the average record size, %d, is not between 1 and the maximum, %d", e.AverageLen, e.MaxLen)
	case e.Spanned && e.Kind.Numbered():
		return errors.New("a NUMBERED cluster cannot be SPANNED")
	case e.Kind != KSDS && e.Kind != AlternateIndex:
		return nil
	case e.KeyLen < 1 || e.KeyLen > ci.MaxKeyLen: // VS-135
		return fmt.Errorf("the key length, %d, is not between 1 and %d", e.KeyLen, ci.MaxKeyLen)
	case e.Kind == KSDS && e.KeyOffset+e.KeyLen > e.MaxLen:
		return fmt.Errorf("a key of %d bytes at offset %d does not lie inside a record of %d bytes", e.KeyLen, e.KeyOffset, e.MaxLen)
	}
	return nil
}

// sizeInterval rounds the size asked for up to a legal one that holds the
// longest record (VS-4, VS-7), or picks one (VS-136).
func (e *Entry) sizeInterval() error {
	const thirdOfTrack = 18432
	if e.CISize == 0 {
		e.CISize = thirdOfTrack
	}
	if e.CISize > ci.MaxSize {
		return fmt.Errorf("the control interval size, %d, is over %d", e.CISize, ci.MaxSize)
	}
	need := e.StoredMaxLen() + ci.Overhead
	if e.Spanned { // only the key need lie in the first segment
		offset, length := e.StoredKey()
		need = offset + length + ci.SegmentOverhead
	}
	if need > ci.MaxSize {
		return fmt.Errorf("a record of %d bytes needs a control interval of %d, and the largest is %d", e.MaxLen, need, ci.MaxSize)
	}
	e.CISize = ci.RoundSize(max(e.CISize, need))
	return nil
}

// sizeIndex defaults the index's control interval size to the cluster's, unless that
// is too small to index a whole control area (VS-132).
func (e *Entry) sizeIndex(clusterSize int) error {
	_, keyLen := e.StoredKey()
	minSize, usual := ci.IndexSizes(keyLen, e.Space.PerArea, ci.Span(e.StoredMaxLen(), e.CISize))
	switch {
	case e.IndexCISize == 0:
		e.IndexCISize = max(usual, clusterSize)
	case e.IndexCISize > ci.MaxSize:
		return fmt.Errorf("the index control interval size, %d, is over %d", e.IndexCISize, ci.MaxSize)
	}
	e.IndexCISize = max(ci.RoundSize(e.IndexCISize), minSize)
	return nil
}

// space turns a request into whole control areas (VS-14).
func (e *Entry) space(r Request) Space {
	track := ci.TrackFor(e.CISize)
	tracks := func(quantity int) int {
		switch r.Unit {
		case Cylinders:
			return quantity * ci.TracksPerCylinder
		case Records:
			intervals := quantity * ci.Span(e.AverageLen, e.CISize)
			if perInterval := (e.CISize - ci.SegmentOverhead) / e.AverageLen; e.Kind == RRDS {
				intervals = divideUp(quantity, ci.Slots(e.MaxLen, e.CISize))
			} else if perInterval > 0 {
				intervals = divideUp(quantity, perInterval)
			}
			return divideUp(intervals*e.CISize, track.Bytes())
		case Kilobytes:
			return divideUp(quantity<<10, track.Bytes())
		case Megabytes:
			return divideUp(quantity<<20, track.Bytes())
		}
		return quantity
	}
	primary, secondary := tracks(r.Primary), tracks(r.Secondary)
	area := min(primary, ci.TracksPerCylinder)
	if secondary > 0 {
		area = min(area, secondary)
	}
	return Space{
		Primary:    divideUp(primary, area) * area,
		Secondary:  divideUp(secondary, area) * area,
		Cylinders:  area == ci.TracksPerCylinder,
		AreaTracks: area,
		PerArea:    track.Intervals(area),
	}
}

func divideUp(a, b int) int { return (a + b - 1) / b }

// CheckBase returns an error if the alternate index e cannot be defined over base
// (VS-101, VS-138).
func (e *Entry) CheckBase(base *Entry) error {
	switch minSize := AIXHeaderLen + e.KeyLen + base.PointerLen(); {
	case base.Kind != KSDS && base.Kind != ESDS:
		return fmt.Errorf("%s is not a KSDS or an ESDS", base.Name)
	case base.Reuse:
		return fmt.Errorf("%s was defined with REUSE", base.Name)
	case base.Kind == ESDS && base.Extended:
		return fmt.Errorf("%s is an ESDS with extended addressability", base.Name)
	case e.KeyOffset+e.KeyLen > base.MaxLen:
		return fmt.Errorf("a key of %d bytes at offset %d does not lie inside the %d-byte records of %s", e.KeyLen, e.KeyOffset, base.MaxLen, base.Name)
	case e.MaxLen < minSize:
		return fmt.Errorf("a header, a key and one pointer take %d bytes, and RECORDSIZE allows %d", minSize, e.MaxLen)
	}
	return nil
}
