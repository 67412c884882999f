// Package layout checks a [dasd.Layout], and maps its record types, pools and
// data sets to file addresses.
package layout

import (
	"fmt"
	"sort"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
)

// A Section is a run of addresses: a fixed type, a pool or a data set.
type Section struct {
	Name        string
	Pool        dasd.Pool // zero unless it is a pool
	ID          dasd.RecordID
	Size        dasd.Size
	Base        dasd.Address
	Count       uint64
	Duplicate   bool
	GeneralFile bool
	Fallback    []dasd.Pool
}

// Address returns the address of an ordinal.
func (s *Section) Address(ordinal uint64) dasd.Address { return s.Base + dasd.Address(ordinal) }

// Ordinal returns the ordinal of an address.
func (s *Section) Ordinal(a dasd.Address) uint64 { return uint64(a - s.Base) }

// Attributes is a checked RIAT entry.
type Attributes struct {
	Pools         []dasd.Pool // by pool choice; zero where there is none
	VFA           dasd.VFA
	DetectRelease bool
	KeepLost      bool
	References    []Reference
}

// A Reference is the place of one file address in a record.
type Reference struct {
	At     int
	Header dasd.Header // gives the address's width
	ID     dasd.RecordID
}

// A Map is a checked layout. It never changes, so systems may share one, except that
// each names its extents in a copy.
type Map struct {
	Page     codepage.Page
	Fixed    []*Section // in the order declared
	DataSets []*Section
	Globals  []string // their names, by slot
	// UsesVFA and DetectsRelease spare the hot path a look at the RIAT.
	UsesVFA        bool
	DetectsRelease bool

	pools     [dasd.ST6 + 1]*Section
	sections  []*Section // all of them, by address
	fixedRuns []*Section // by an address's bits above fixedBits
	types     map[string]*Section
	riat      map[dasd.RecordID]*Attributes
	extents   map[uint32]func(block uint64) string // of one system; see [Map.ForSystem]
}

// fewTypes are quicker to compare with than a name is to hash.
const fewTypes = 8

// Type returns the fixed record type with a name, or nil. Letter case and
// trailing blanks do not count.
func (m *Map) Type(name string) *Section {
	if len(m.Fixed) <= fewTypes {
		for _, s := range m.Fixed {
			if s.Name == name {
				return s
			}
		}
	} else if s := m.types[name]; s != nil {
		return s
	}
	return m.types[canonical(name)]
}

func canonical(name string) string { return strings.ToUpper(strings.TrimRight(name, " ")) }

// TypeNames lists the fixed record types.
func (m *Map) TypeNames() []string {
	names := make([]string, len(m.Fixed))
	for i, s := range m.Fixed {
		names[i] = s.Name
	}
	return names
}

// Pool returns a pool's section.
func (m *Map) Pool(p dasd.Pool) *Section { return m.pools[p] }

// DataSet returns the index in DataSets of the one with a name, or -1.
func (m *Map) DataSet(name string) int {
	for i, s := range m.DataSets {
		if canonical(s.Name) == canonical(name) {
			return i
		}
	}
	return -1
}

// Attributes returns a record ID's RIAT entry, or nil.
func (m *Map) Attributes(id dasd.RecordID) *Attributes { return m.riat[id] }

// Section returns the section that an address lies in, or nil.
func (m *Map) Section(a dasd.Address) *Section {
	var s *Section
	if run := a >> fixedBits; run < dasd.Address(len(m.fixedRuns)) {
		s = m.fixedRuns[run]
	} else if p := (a-firstPool)>>poolBits + 1; a >= firstPool && p <= dasd.Address(dasd.DP4) {
		s = m.pools[p]
	} else if a < extents {
		s = m.search(a)
	}
	if s == nil || s.Ordinal(a) >= s.Count {
		return nil
	}
	return s
}

// search returns the last section that starts at or before an address, or nil.
func (m *Map) search(a dasd.Address) *Section {
	if i := sort.Search(len(m.sections), func(i int) bool { return m.sections[i].Base > a }); i > 0 {
		return m.sections[i-1]
	}
	return nil
}

// Locate says what an address stands for.
func (m *Map) Locate(a dasd.Address) (dasd.Location, bool) {
	s := m.Section(a)
	if s == nil {
		return dasd.Location{}, false
	}
	return dasd.Location{Type: s.Name, Pool: s.Pool, Ordinal: s.Ordinal(a), Size: s.Size, ID: s.ID}, true
}

// Name returns an address as a person would say it, such as "#ACCT 7".
func (m *Map) Name(a dasd.Address) string {
	if l, ok := m.Locate(a); ok {
		return l.String()
	}
	if a>>56 == extents>>56 {
		return m.nameBlock(uint32((a-extents)>>extentBits), uint64(a%MaxExtentBlocks))
	}
	if n := a - GlobalArea.Address(0); n < dasd.Address(len(m.Globals)) {
		return "global " + m.Globals[n]
	}
	if area := (a - system) >> wideBits; a >= system && int(area) < len(areaNames) {
		return fmt.Sprintf("%s %d", areaNames[area], a%maxWideOrdinals)
	}
	return "address " + a.String()
}

// IDName spells a record ID in the system's code page.
func (m *Map) IDName(id dasd.RecordID) string {
	high, low := byte(id>>8), byte(id)
	if m.Page.Printable(high) && m.Page.Printable(low) {
		return m.Page.Decode([]byte{high, low})
	}
	return fmt.Sprintf("%04X", uint16(id))
}

// IDOf returns the record ID in an image, which may be trimmed.
func IDOf(image []byte) dasd.RecordID {
	switch len(image) {
	case 0:
		return 0
	case 1:
		return dasd.RecordID(image[0]) << 8
	}
	return dasd.RecordID(image[0])<<8 | dasd.RecordID(image[1])
}
