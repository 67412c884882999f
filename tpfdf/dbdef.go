package tpfdf

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/enum"
)

// A DBDef declares a file, as a DSECT and its DBDEF macro do together. Only
// Name and ID are always needed. IBM's name for a value is in brackets.
type DBDef struct {
	// Name has six characters. The second gives the kind of file: W for a work
	// file, T for a temporary LREC, and otherwise R, for ordinary data.
	Name string `toml:"name"`
	// Kind is "R", "W" or "T", if the name does not tell (TYP).
	Kind string `toml:"kind"`
	// ID is the record ID of every block of the file (WID).
	ID dasd.IDName `toml:"id"`
	// Type is the fixed record type of the prime blocks (RCT). Without one they
	// come from pool.
	Type string `toml:"type"`
	// Algorithm turns an argument into a subfile: "#TPFDB01", for example (RBV).
	Algorithm string `toml:"algorithm"`
	// UserAlgorithm stands in for Algorithm. It returns an ordinal below subfiles,
	// and must depend on its arguments alone.
	UserAlgorithm func(argument []byte, subfiles uint64) (uint64, error) `toml:"-" json:"-"`

	// BaseOrdinal is the file's first ordinal in its record type (BOR).
	BaseOrdinal uint64 `toml:"base_ordinal"`
	// EndOrdinal is the last ordinal, counted from the base, of one partition or
	// of all the interleaves (EOR). By default the file takes the rest of its type.
	EndOrdinal *uint64 `toml:"end_ordinal"`
	// Partitions lie end to end (PTN), and Interleaves alternate (ILV).
	Partitions  int `toml:"partitions"`
	Interleaves int `toml:"interleaves"`

	// Size is that of a prime block (WRS): by default the record type's, or 1055.
	Size dasd.Size `toml:"size"`
	// OverflowSize is that of an overflow block (ARS): by default Size.
	OverflowSize dasd.Size `toml:"overflow_size"`
	// Pool and OverflowPool supply the blocks (PF0, PF1). The default is the pool
	// of the ID's RIAT entry if its size fits, or else the long-term pool of that
	// size; for a W file, the short-term one.
	Pool         dasd.Pool `toml:"pool"`
	OverflowPool dasd.Pool `toml:"overflow_pool"`
	// Wide chooses the 48-byte header, with 8-byte addresses (HDR=8BYTEFA).
	Wide bool `toml:"wide"`
	// HeaderExtension is the number of bytes kept after a prime block's header.
	// [File.Dfuky] needs 18.
	HeaderExtension int `toml:"header_extension"`
	// Trailer keeps the last call and its time in each block's last 36 bytes (TRS).
	Trailer bool `toml:"trailer"`
	// LRECSize makes LRECs fixed-length, with no size field. It counts the ID.
	LRECSize int `toml:"lrec_size"`
	// MaxLRECs limits the LRECs in one block (NLR).
	MaxLRECs int `toml:"max_lrecs"`
	// MaxOverflow limits the overflow blocks of one subfile (NOC).
	MaxOverflow *int `toml:"max_overflow"`
	// AddCurrent makes room at that limit by deleting the oldest LRECs (OP1 bit 2).
	AddCurrent bool `toml:"add_current"`
	// BackwardChain keeps backward chains, which reading backward needs (OP1 bit 0).
	BackwardChain bool `toml:"backward_chain"`

	// PackThreshold is the percentage of a block below which a close packs, after
	// a delete (PIN): by default 75 for 4K blocks and 50 for others.
	PackThreshold int `toml:"pack_threshold"`
	// PackLimit is the percentage to which packing fills a block (PLI): by default 100.
	PackLimit int `toml:"pack_limit"`
	// PackAfterReplace counts a replace that shrinks an LREC as a delete (OP1 bit 6).
	PackAfterReplace bool `toml:"pack_after_replace"`
	// PackToNew packs into new pool blocks, which is safe from an IPL (OP2 bit 1).
	PackToNew bool `toml:"pack_to_new"`
	// DeleteEmpty releases an overflow block as soon as it is empty (DELEMPTY).
	// It needs BackwardChain.
	DeleteEmpty bool `toml:"delete_empty"`

	// Keys are the default keys. Those with one LREC ID form its key, in order.
	Keys []DefaultKey `toml:"keys"`
	// Unique refuses an LREC whose keys are already in the subfile (UNIQUE).
	Unique bool `toml:"unique"`
	// KeyCheck refuses a replace or modify that changes default keys (KEYCHECK).
	KeyCheck bool `toml:"key_check"`
	// Nodes names the file that holds this file's B+Tree nodes (NODEID). It implies
	// BackwardChain and KeyCheck.
	Nodes string `toml:"nodes"`
	// Paths are the ways to a subfile through index files, under #TPFDBFF.
	Paths []Path `toml:"paths"`
	// AutoDeindex removes every reference to a subfile that is released (AUTODEINDEX).
	AutoDeindex bool `toml:"auto_deindex"`
	// Work names the W file that keeps the LREC of a T file.
	Work string `toml:"work"`

	// Always keeps the file open through any close without [Always] (ALWAYS).
	Always bool `toml:"always"`
	// TM files changed blocks in a commit scope of their own (TM).
	TM bool `toml:"tm"`
	// UpdateUnheld allows changes to a subfile that is not held (DB010C=NO).
	UpdateUnheld bool `toml:"update_unheld"`
}

// A DefaultKey is one field of the key of the LRECs with one ID. LRECs lie in
// ascending order of ID, and then in the order of their fields.
type DefaultKey struct {
	// ID is the LREC ID. X'01' to X'0F' number sets of keys that serve reads only.
	ID byte `toml:"id"`
	// At is the field's displacement. It counts the size field, so the ID of a
	// variable-length LREC is at 2 and its data starts at 3.
	At     int   `toml:"at"`
	Length int   `toml:"length"`
	Order  Order `toml:"order"`
}

// A Path leads from an algorithm argument, through an index file, to a subfile.
type Path struct {
	// Number is what [Pth] selects (PTH).
	Number int `toml:"number"`
	// Index names the index file (IID). If that is indexed too, the whole argument
	// goes on to its path of the same number, or else to its path 0.
	Index string `toml:"index"`
	// ID is the LREC ID of the index LRECs (IKY).
	ID byte `toml:"id"`
	// ArgumentAt and ArgumentLength give the part of the argument that goes to the
	// index file's algorithm (IPA, ILA). Without a length, that part is the key.
	ArgumentAt     int `toml:"argument_at"`
	ArgumentLength int `toml:"argument_length"`
	// KeyAt and KeyLength give the part that is the index key (IPK, ILK).
	KeyAt     int `toml:"key_at"`
	KeyLength int `toml:"key_length"`
	// ReadOnly makes a path that reads another path's index LRECs by the start of
	// their key, and so may reach several subfiles (IMI bit 0).
	ReadOnly bool `toml:"read_only"`
}

// An Order is the organization of a key.
type Order uint8

// The organizations. Every key after a NoOrg one is NoOrg too.
const (
	NoOrg Order = iota
	Up
	Down
)

var orderNames = enum.Names[Order]{"noorg", "up", "down"}

func (o Order) String() string { return orderNames.Of(o) }

// MarshalText returns "noorg", "up" or "down".
func (o Order) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads "noorg", "up" or "down".
func (o *Order) UnmarshalText(text []byte) error {
	if named, ok := orderNames.Find(string(text)); ok {
		*o = named
		return nil
	}
	return fmt.Errorf(`order is %q, but must be "up", "down" or "noorg"`, text)
}
