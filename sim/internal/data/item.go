package data

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/dc"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// A Kind says where an item is kept.
type Kind uint8

// The kinds, in the order that they are read.
const (
	Fixed Kind = iota
	Pool
	GDS
	Global
	VSAM
	Block // of an extent that the user's code manages
)

// An Item is a record, a TPFDF subfile, a global, a VSAM record or a block. What is unchanged from a
// new system is not an item: a fixed record with only its ID, or a global or a block of zeros.
type Item struct {
	Kind Kind
	Name string // of its record type, pool, data set or global
	// Number is an ordinal, that of a block in its Extent, or under Naming an RBA or an RRN.
	Number uint64
	Extent ecb.Extent
	Naming bulk.Naming
	Key    []byte
	// TypeID is the record ID that a fixed record starts with.
	TypeID dasd.RecordID

	Data []byte
	// Subfile takes the place of Data if the record is a prime block.
	Subfile *tpfdf.SubfileData
}

// Order compares the places of two items, of any systems, as they are read.
func Order(a, b *Item) int {
	if a.Kind == Pool && b.Kind == Pool && a.Name != b.Name {
		p, _ := dasd.ParsePool(a.Name)
		q, _ := dasd.ParsePool(b.Name)
		return cmp.Compare(p, q)
	}
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Extent, b.Extent), cmp.Compare(a.Number, b.Number), bytes.Compare(a.Key, b.Key))
}

// Label names an item's place, as in "#ACCT 7".
func (s *Schema) Label(item *Item) string {
	switch {
	case item.Kind == Global:
		return "global " + item.Name
	case item.Kind == Block:
		return fmt.Sprintf("extent %d block %d", item.Extent, item.Number)
	case item.Kind != VSAM:
		return fmt.Sprintf("%s %d", item.Name, item.Number)
	case item.Naming == bulk.ByRBA:
		return fmt.Sprintf("%s RBA %d", item.Name, item.Number)
	case item.Naming == bulk.ByRRN:
		return fmt.Sprintf("%s RRN %d", item.Name, item.Number)
	}
	return item.Name + " " + dc.Show(s.Layout.Page, item.Key)
}

// kindOf returns the kind of the record at an address.
func (s *Schema) kindOf(a dasd.Address) Kind {
	switch {
	case !layout.Online(a):
		return GDS
	case s.Layout.Section(a).Pool != 0:
		return Pool
	}
	return Fixed
}

// Header returns the form of a fixed or pool record's standard header.
func (s *Schema) Header(item *Item) dasd.Header {
	if section, err := s.Section(item.Kind, item.Name); err == nil && section.Base.Wide() {
		return dasd.Header8
	}
	return dasd.Header4
}

// AddressAt reads a file address from a record that may lack its trailing zeros.
func AddressAt(record []byte, at int, h dasd.Header) dasd.Address {
	var address [8]byte
	copy(address[len(address)-h.AddressLen():], record[min(at, len(record)):])
	return dasd.Address(binary.BigEndian.Uint64(address[:]))
}

// NewRecord returns what a record of a section holds before it is first filed.
func NewRecord(section *layout.Section) []byte {
	record := make([]byte, section.Size)
	binary.BigEndian.PutUint16(record, uint16(section.ID))
	return record
}

func vsamItem(cluster string, r bulk.Record) *Item {
	return &Item{Kind: VSAM, Name: cluster, Naming: r.Naming, Number: r.Number, Key: r.Key, Data: r.Data}
}
