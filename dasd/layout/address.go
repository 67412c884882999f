package layout

import "github.com/tpfsim/tpfsim/dasd"

// The address space. It is part of the stored format.
//
//	00010000..7FFFFFFF  fixed types, end to end in the order they were declared
//	80000000..          pools, 2^27 addresses apart
//	01pp...             FARF6 pools
//	02tttt...           FARF6 fixed types
//	80dddd...           general data sets; from here on no program sees an address
//	A0xxxxx...          extents of access methods
//	E0aaaa...           the system's own records
//	F0...               the store's undo log, while data is being loaded
const (
	firstFixed dasd.Address = 0x0001_0000
	firstPool  dasd.Address = 0x8000_0000
	widePools  dasd.Address = 0x01 << 56
	wideFixed  dasd.Address = 0x02 << 56
	dataSets   dasd.Address = 0x80 << 56
	extents    dasd.Address = 0xA0 << 56
	system     dasd.Address = 0xE0 << 56

	fixedBits  = 16 // a type starts at a multiple, so that an ordinal can be read off a hex address
	poolBits   = 27
	wideBits   = 40
	extentBits = 36
)

// Limits of a layout.
const (
	maxTypes        = 4096            // fixed types, and also data sets
	maxPoolSize     = 1 << poolBits   // addresses in a pool with 4-byte addresses
	maxWideOrdinals = 1 << wideBits   // records of a FARF6 type or pool, or of a data set
	MaxExtents      = 1 << 20         // extents of access methods
	MaxExtentBlocks = 1 << extentBits // blocks in one
)

// An Area is a kind of record that the system keeps for itself.
type Area uint8

// The areas.
const (
	ManifestArea  Area = iota // the configuration that the system was stored with
	LogArea                   // the recovery log
	PoolStateArea             // where each pool dispenses next
	DirectoryArea             // pool directories
	KeypointArea              // system keypoints
	GlobalArea                // the file copies of globals
)

var areaNames = [...]string{"manifest", "log", "pool state", "pool directory", "keypoint", "global"}

// Address returns the address of the area's nth record.
func (a Area) Address(n uint64) dasd.Address {
	return system | dasd.Address(a)<<wideBits | dasd.Address(n)
}

// Last returns the area's highest address.
func (a Area) Last() dasd.Address { return a.Address(maxWideOrdinals - 1) }

// Has reports whether an address lies in the area.
func (a Area) Has(address dasd.Address) bool { return address>>wideBits == a.Address(0)>>wideBits }

// ExtentAddress returns the address of a block of an access method's extent.
func ExtentAddress(extent uint32, block uint64) dasd.Address {
	return extents | dasd.Address(extent)<<extentBits | dasd.Address(block)
}

// Online reports whether an address lies in the online database, and so can be
// part of a commit scope.
func Online(a dasd.Address) bool { return a < dataSets }

func poolBase(p dasd.Pool) dasd.Address {
	if p.Wide() {
		return widePools | dasd.Address(p)<<wideBits
	}
	return firstPool + dasd.Address(p-1)<<poolBits
}
