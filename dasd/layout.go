package dasd

import (
	"fmt"

	"github.com/tpfsim/tpfsim/internal/enum"
)

// DefaultPoolSize is the number of addresses in a pool that [Layout.Pools]
// does not name.
const DefaultPoolSize = 1_000_000

// A Layout says which records a system has. Storage is lazy: a record costs
// nothing until it is filed.
type Layout struct {
	// Fixed lists the fixed record types.
	Fixed []Fixed `toml:"fixed"`
	// Pools gives the number of addresses in each pool.
	Pools map[Pool]uint64 `toml:"pools"`
	// Fallback lists, for a pool, those to try in turn once it is empty (DASD-28).
	Fallback map[Pool][]Pool `toml:"pool_fallback"`
	// RIAT is the record ID attribute table (DASD-7).
	RIAT []Attributes `toml:"riat"`
	// GDS lists the mounted general data sets and general files.
	GDS []DataSet `toml:"gds"`
}

// Fixed declares a fixed record type. Each record starts as its ID, then zeros.
type Fixed struct {
	Type     string `toml:"type"` // up to 8 characters, such as "#ACCT"
	ID       IDName `toml:"id"`
	Size     Size   `toml:"size"`
	Ordinals uint64 `toml:"ordinals"`
	// FARF6 gives the type 8-byte addresses, which fit only in a DECB.
	FARF6 bool `toml:"farf6"`
	// Duplicate keeps two copies of each record, even in a system that is not
	// fully duplicated.
	Duplicate bool `toml:"duplicate"`
}

// Attributes is the RIAT entry of one record ID.
type Attributes struct {
	ID IDName `toml:"id"`
	// Pool is where getfc takes addresses from: pool choice 0.
	Pool Pool `toml:"pool"`
	// Alternates are pool choices 1 to 9.
	Alternates []Pool `toml:"alternates"`
	VFA        VFA    `toml:"vfa"`
	// DetectRelease turns on multiple release detection (DASD-35).
	DetectRelease bool `toml:"detect_release"`
	// References tells recoup where records with this ID point at pool records
	// (DASD-45). With none, recoup follows the standard forward chain.
	References []Reference `toml:"references"`
	// KeepLost stops recoup from returning lost records with this ID to their
	// pool (DASD-46).
	KeepLost bool `toml:"keep_lost"`
}

// A Reference describes file addresses embedded in a record.
type Reference struct {
	At int `toml:"at"` // offset of the first address
	// ID is the record ID that the target must have; empty means the ID of the
	// record that points at it.
	ID   IDName `toml:"id"`
	Wide bool   `toml:"wide"` // the address has 8 bytes
	// Count addresses lie Stride bytes apart. The defaults are one address, and
	// addresses that touch.
	Count  int `toml:"count"`
	Stride int `toml:"stride"`
}

// A DataSet is a general data set or general file. Its records start as zeros.
type DataSet struct {
	Name    string `toml:"name"` // up to 16 characters
	Size    Size   `toml:"size"`
	Records uint64 `toml:"records"`
	// GeneralFile makes it a general file data set, which needs no gdsnc (DASD-108).
	GeneralFile bool `toml:"general_file"`
}

// VFA says whether records are cached, and when their updates are written.
type VFA uint8

// The kinds of VFA candidacy (DASD-111 to DASD-113).
const (
	VFANone VFA = iota
	VFAImmediate
	VFADelay
)

var vfaNames = enum.Names[VFA]{"none", "immediate", "delay"}

func (v VFA) String() string { return vfaNames.Of(v) }

// MarshalText returns "none", "immediate" or "delay".
func (v VFA) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText reads "none", "immediate" or "delay".
func (v *VFA) UnmarshalText(text []byte) error {
	if named, ok := vfaNames.Find(string(text)); ok {
		*v = named
		return nil
	}
	return fmt.Errorf(`vfa is %q, but must be "none", "immediate" or "delay"`, text)
}
