package access

import (
	"encoding/binary"
	"math"

	"github.com/tpfsim/tpfsim/ecb"
)

// The blocks of a control component. Only a base cluster has an intent record.
const (
	controlBlock = iota // holding the base's is the sphere's latch
	intentHeaderBlock
	intentBodyBlock // and those after it

	controlSize = 512
)

// Shape says where a cluster's records are. It is stored with each change to it.
type Shape struct {
	Areas uint64 // control areas in use; 0 if the cluster was never loaded
	// First and End bound the control intervals of an ESDS or a fixed RRDS.
	First, End uint64

	Levels       uint32
	Root         uint32
	IndexRecords uint32

	// Built says that BLDINDEX has filled an alternate index (VS-110).
	Built bool
	// Partial says that an alternate index is known not to match its base:
	// BLDINDEX left records out, or a change passed it by (VS-108).
	Partial bool
}

// Statistics is what LISTCAT counts (VS-158). As on z/OS, it is stored at close.
// After an IPL, Records and Intervals are counted afresh and the rest may lag.
type Statistics struct {
	Records   uint64
	Intervals uint64 // those in use

	Inserted, Updated, Deleted uint64
	CISplits, CASplits         uint64
}

// State is what a change to a cluster can alter, apart from its records.
type State struct {
	Shape
	Statistics
}

// A Description is a cluster's state as LISTCAT shows it.
type Description struct {
	State
	Retrieved uint64
}

// control is a cluster's control block, in its stored order. Zeros are an empty
// cluster.
type control struct {
	Description
	// Unclosed says that the stored statistics may be behind the records.
	Unclosed bool
}

func (c control) encode() []byte {
	block := make([]byte, controlSize)
	if _, err := binary.Encode(block, binary.BigEndian, c); err != nil {
		panic(err) // the size is fixed, and fits
	}
	return block
}

func (it *item) fileControl(e *ecb.ECB) {
	ecb.Internal(e).FileBlock(it.extent(controlComponent), controlBlock, it.encode())
}

func (it *item) findControl(e *ecb.ECB) error {
	block := make([]byte, controlSize)
	if err := ecb.Internal(e).FindBlock(it.extent(controlComponent), controlBlock, block); err != nil {
		return err
	}
	_, err := binary.Decode(block, binary.BigEndian, &it.control)
	if err == nil && !it.plausible() {
		it.control, err = control{}, damaged(it.Name, "its control block gives a shape that it cannot have")
	}
	return err
}

func (it *item) plausible() bool {
	return it.Areas <= it.MaxAreas() && it.First <= it.End && it.End <= it.MaxAreas()*uint64(it.Space.PerArea) &&
		it.Levels <= min(it.IndexRecords, math.MaxUint8) && (it.Levels > 0) == (it.Kind.Indexed() && it.Areas > 0)
}

// Describe returns the state of a cluster or an alternate index, whoever has it
// open.
func (c *Catalog) Describe(e *ecb.ECB, name string) (Description, error) {
	h, err := c.open(e, name, observer)
	if err != nil {
		return Description{}, err
	}
	defer h.Abandon(e)
	return h.target.Description, nil
}
