// Package catalog describes what DEFINE makes: clusters, alternate indexes and
// paths, with the sizes that follow from their parameters; and the sequential data
// sets that jobs make. It does no I/O.
package catalog

import "github.com/tpfsim/tpfsim/vsam/internal/ci"

// A Kind is a kind of catalog entry.
type Kind string

// The kinds. Their values are part of the stored format.
const (
	KSDS           Kind = "KSDS"
	ESDS           Kind = "ESDS"
	RRDS           Kind = "RRDS"
	VariableRRDS   Kind = "VRRDS"
	AlternateIndex Kind = "AIX"
	Path           Kind = "PATH"
)

// Indexed reports whether entries of this kind have an index component.
func (k Kind) Indexed() bool { return k == KSDS || k == VariableRRDS || k == AlternateIndex }

// Numbered reports whether records of this kind are known by their RRN.
func (k Kind) Numbered() bool { return k == RRDS || k == VariableRRDS }

const (
	// RRNLen is the length of an RRN, which a variable RRDS keeps before each record.
	RRNLen = 4
	// AIXHeaderLen is the length of what precedes the key in an alternate index
	// record (VS-103).
	AIXHeaderLen = 5
	// RBAPointerLen is the length of an alternate index's pointer into an ESDS.
	RBAPointerLen = 4
)

// An Entry is one catalog entry. It is stored as JSON, and never changes.
type Entry struct {
	Kind Kind   `json:"kind"`
	Name string `json:"name"`
	// Related is the base of an alternate index, or what a path leads to.
	Related string `json:"related,omitzero"`
	// NoUpdate makes a path leave the upgrade set alone (VS-141).
	NoUpdate bool `json:"no_update,omitzero"`

	// RecordFormat is the RECFM of a sequential data set, which is not VSAM but is
	// kept as an ESDS is. It is empty for any other entry.
	RecordFormat string `json:"recfm,omitzero"`

	DataName  string `json:"data,omitzero"`
	IndexName string `json:"index,omitzero"`

	KeyLen int `json:"key_len,omitzero"`
	// KeyOffset is, for an alternate index, an offset in the base's records.
	KeyOffset  int  `json:"key_offset,omitzero"`
	AverageLen int  `json:"average_len,omitzero"`
	MaxLen     int  `json:"max_len,omitzero"`
	Spanned    bool `json:"spanned,omitzero"`
	Unique     bool `json:"unique,omitzero"`
	Upgrade    bool `json:"upgrade,omitzero"`

	CISize      int   `json:"ci_size,omitzero"`
	IndexCISize int   `json:"index_ci_size,omitzero"`
	FreeCI      int   `json:"free_ci,omitzero"` // percent
	FreeCA      int   `json:"free_ca,omitzero"` // percent
	Space       Space `json:"space,omitzero"`
	Extended    bool  `json:"extended,omitzero"` // may pass 4 GB (VS-19)
	Reuse       bool  `json:"reuse,omitzero"`
	// Share is the first of the SHAREOPTIONS (VS-28).
	Share int `json:"share,omitzero"`

	// These are only kept for LISTCAT.
	ShareSystems int      `json:"share_systems,omitzero"`
	Erase        bool     `json:"erase,omitzero"`
	Speed        bool     `json:"speed,omitzero"`
	BufferSpace  int      `json:"buffer_space,omitzero"`
	Owner        string   `json:"owner,omitzero"`
	DataClass    string   `json:"data_class,omitzero"`
	Volumes      []string `json:"volumes,omitzero"`
}

// Space is an allocation, in tracks and control areas (VS-14).
type Space struct {
	Primary   int `json:"primary"`   // tracks
	Secondary int `json:"secondary"` // tracks; with none, the data set cannot grow
	// Cylinders says that the quantities were given, or came out, in cylinders.
	Cylinders  bool `json:"cylinders,omitzero"`
	AreaTracks int  `json:"area_tracks"`
	PerArea    int  `json:"per_area"` // control intervals in a control area
}

// Names returns the names that the entry takes up in the catalog.
func (e *Entry) Names() []string {
	switch {
	case e.Kind == Path || e.Sequential():
		return []string{e.Name}
	case e.Kind.Indexed():
		return []string{e.Name, e.DataName, e.IndexName}
	}
	return []string{e.Name, e.DataName}
}

// StoredKey returns the place of the key in a record as it lies in a control
// interval.
func (e *Entry) StoredKey() (offset, length int) {
	switch e.Kind {
	case AlternateIndex:
		return AIXHeaderLen, e.KeyLen
	case VariableRRDS:
		return 0, RRNLen
	}
	return e.KeyOffset, e.KeyLen
}

// StoredMaxLen returns the length of the longest record in a control interval.
func (e *Entry) StoredMaxLen() int {
	if e.Kind == VariableRRDS {
		return e.MaxLen + RRNLen
	}
	return e.MaxLen
}

// PointerLen returns the length of an alternate index's pointers into e.
func (e *Entry) PointerLen() int {
	if e.Kind == ESDS {
		return RBAPointerLen
	}
	return e.KeyLen
}

// AreaBytes returns the size of a control area.
func (e *Entry) AreaBytes() uint64 { return uint64(e.Space.PerArea) * uint64(e.CISize) }

// MaxAreas returns the most control areas that the data set can address (VS-19).
func (e *Entry) MaxAreas() uint64 {
	if e.Extended {
		// Each area has an index record, and the levels above need fewer again.
		return ci.MaxIndexRecords / 4
	}
	return 1 << 32 / e.AreaBytes()
}

// Allocation returns the control areas and the extents that are allocated once
// some control areas are in use. It reports false if there cannot be so many.
func (e *Entry) Allocation(used uint64) (areas, extents uint64, ok bool) {
	areas, extents = uint64(e.Space.Primary/e.Space.AreaTracks), 1
	if step := uint64(e.Space.Secondary / e.Space.AreaTracks); used > areas && step > 0 {
		more := (used - areas + step - 1) / step
		areas, extents = areas+more*step, extents+more
	}
	areas = min(areas, e.MaxAreas())
	return areas, extents, used <= areas
}
