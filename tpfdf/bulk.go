package tpfdf

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// SubfileData is the contents of a subfile, without its division into blocks. Exports,
// imports and comparisons use it.
type SubfileData struct {
	File string
	// RCC is 0 if it is the one that the prime block's address gives.
	RCC dasd.RCC
	// Extension is the header extension, without its trailing zeros.
	Extension []byte
	LRECs     []LREC
}

// fileOf returns the file of which a record is a sound block, and the block's role.
func (c *Catalog) fileOf(record ecb.Block) (*definition, block.Role) {
	d := c.byID[record.ID()]
	if d == nil {
		return nil, 0
	}
	format := &d.format
	if d.nodesOf != nil {
		format = &d.nodesOf.tree.format
	}
	b, err := format.Decode(record)
	if err != nil || (d.nodesOf != nil) != (b.Role() == block.Node) {
		return nil, 0
	}
	return d, b.Role()
}

// IsInner reports whether a record is an overflow block or a B+Tree node.
func (c *Catalog) IsInner(record []byte) bool {
	_, role := c.fileOf(record)
	return role == block.Overflow || role == block.Node
}

// Read returns the subfile whose prime block is at an address, or nil if the record
// there is no prime block. It takes no time. peek must return a copy of a record.
func (c *Catalog) Read(a dasd.Address, peek func(dasd.Address) []byte) (*SubfileData, error) {
	d, role := c.fileOf(peek(a))
	if d == nil || role != block.Prime {
		return nil, nil //nolint:nilnil // it is some other record
	}
	db := c.peeking(peek)
	s, err := db.newFile(d, 0).open(d, reference{address: a}, false)
	if err != nil {
		return nil, err
	}
	data := &SubfileData{File: d.Name, Extension: store.Trim(s.prime.Extension())}
	if s.prime.RCC() != rccFrom(uint64(a)) {
		data.RCC = s.prime.RCC()
	}
	err = s.walk(func(b *buffer) bool {
		for i := range b.Len() {
			data.LRECs = append(data.LRECs, b.Image(i)[d.format.IDAt():])
		}
		return true
	})
	if err != nil {
		return nil, fmt.Errorf("%s, %s: %w", d.Name, s.name(), err)
	}
	return data, nil
}

// Indexed returns the addresses that a subfile's index LRECs lead to.
func (c *Catalog) Indexed(data *SubfileData) (addresses []dasd.Address) {
	d := c.byName[referenceName(data.File)]
	if d == nil || len(d.entries) == 0 {
		return nil
	}
	for _, lrec := range data.LRECs {
		if image, err := d.image(lrec); err == nil { // Write refuses the others
			if e, ok := d.entryIn(image); ok {
				addresses = append(addresses, e.address)
			}
		}
	}
	return addresses
}

// Owns reports whether an address is that of one of a file's fixed prime blocks.
func (c *Catalog) Owns(file string, a dasd.Address) bool {
	at := c.locate(a)
	_, owns := c.byName[file].ordinalAt(at)
	return owns
}

// IsAsNew reports whether a subfile at an address is the same as one that was never filed.
// One that an index may lead to is not, since the index checks its RCC.
func (c *Catalog) IsAsNew(a dasd.Address, data *SubfileData) bool {
	return data.RCC == 0 && len(data.Extension) == 0 && len(data.LRECs) == 0 && c.Owns(data.File, a) && len(c.byName[data.File].paths) == 0
}

// Write files a whole subfile with its prime block at an address, packed, and in the
// order of any default keys. It takes no hold. If replacing, the subfile that is there
// gives up its blocks. After an error the subfile may be half written.
func (c *Catalog) Write(e *ecb.ECB, a dasd.Address, data *SubfileData, replacing bool) error {
	d := c.byName[referenceName(data.File)]
	if d == nil || d.nodesOf != nil {
		return c.unknown(data.File)
	}
	db := attach(e)
	db.begin("dfrst")
	f := db.newFile(d, Detac)
	s := &subfile{slot: f, def: d, private: true}
	if err := s.startAt(a, data); err != nil {
		return err
	}
	items, err := d.checkAndSort(data.LRECs)
	if err != nil {
		return err
	}
	if !s.fits(items, 100) {
		return fmt.Errorf("%w: the LRECs need more than the %d overflow blocks that %s allows", ErrFull, *d.MaxOverflow, d.Name)
	}
	var old contents
	if replacing {
		former, err := f.open(d, reference{address: a}, false)
		if err == nil {
			old, err = former.collectWithNodes()
		}
		if err != nil {
			return err
		}
		s.prime.SetSequence(former.prime.Sequence())
	}
	if err := s.rewrite(old, items, old.overflow); err != nil {
		return err
	}
	s.flushAndWait()
	return nil
}

// startAt sets up an empty prime block at an address, with the header that data describes.
func (s *subfile) startAt(a dasd.Address, data *SubfileData) error {
	d, db := s.def, s.slot.db
	if err := db.checkAddress(d, a); err != nil {
		return err
	}
	at := db.catalog.locate(a)
	switch {
	case d.format.Capacity(at.Size, block.Prime) < 0:
		return fmt.Errorf("%w: %v is too small for a prime block of %s", ErrFace, at, d.Name)
	case len(data.Extension) > d.HeaderExtension:
		return fmt.Errorf("the header extension has %d bytes, and %s has room for %d", len(data.Extension), d.Name, d.HeaderExtension)
	}
	s.prime = s.emptyPrime(a, at.Size, data.RCC)
	copy(s.prime.Extension(), data.Extension)
	s.rewind()
	return nil
}

// checkAndSort checks LRECs, and puts them in the order of the default keys.
func (d *definition) checkAndSort(lrecs []LREC) ([]item, error) {
	items := make([]item, len(lrecs))
	for i, lrec := range lrecs {
		image, err := d.image(lrec)
		switch {
		case d.numbered() && lrec.ID() == 0 && len(lrec) <= d.LRECSize: // a vacant place
			image = d.format.Image(lrec)
		case err != nil:
			return nil, fmt.Errorf("LREC %d: %w", i+1, err)
		case !d.knowsID(lrec.ID()):
			return nil, fmt.Errorf("LREC %d: %w: %s has no default keys for X'%02X'", i+1, ErrLRECID, d.Name, lrec.ID())
		}
		items[i].image = image
	}
	c := d.collation
	if c == nil {
		return items, nil
	}
	c.sort(items)
	for i := 1; d.Unique && i < len(items); i++ {
		if image := items[i].image; c.same(items[i-1].image, image) {
			return nil, fmt.Errorf("%w: two LRECs have the keys X'%X', and %s is unique", ErrDuplicate, c.key(nil, image), d.Name)
		}
	}
	return items, nil
}
