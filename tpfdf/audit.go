package tpfdf

import (
	"cmp"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/recoup"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// Links is the [recoup.Descriptor] of the blocks of every file.
func (c *Catalog) Links(record []byte, follow func(recoup.Reference)) bool {
	d := c.byID[ecb.Block(record).ID()]
	if d == nil {
		return false
	}
	if d.nodesOf != nil {
		d.nodesOf.tree.links(record, follow)
		return true
	}
	rcc := ecb.Block(record).RCC()
	follow(recoup.Reference{Address: ecb.Block(record).Forward(d.header()), ID: d.id, RCC: rcc, Chain: true})
	if d.tree == nil && len(d.entries) == 0 {
		return true
	}
	b, err := d.format.Decode(record)
	if err != nil {
		return true // the audit says what is wrong with it
	}
	if d.tree != nil && b.Role() == block.Prime {
		follow(recoup.Reference{Address: b.Root(), ID: d.tree.file.id, RCC: rcc, Chain: true})
	}
	for i := range b.Len() {
		if e, ok := d.entryIn(b.Image(i)); ok {
			follow(recoup.Reference{Address: e.address, ID: e.path.detail.id, RCC: e.rcc})
		}
	}
	return true
}

// links follows a node's children. Data blocks are reached along their chain.
func (t *treeFormat) links(record []byte, follow func(recoup.Reference)) {
	n, err := t.format.Decode(record)
	for i := 0; err == nil && i < n.Len(); i++ {
		if entry := n.Image(i); entry[0] != leafEntry {
			follow(recoup.Reference{Address: t.child(entry), ID: t.file.id, RCC: n.RCC(), Chain: true})
		}
	}
}

// Audit verifies every subfile that a fixed record or an index leads to: its blocks
// and chains, the order of its LRECs, its B+Tree and its index LRECs. It takes no
// simulated time, and is meant for a system at rest.
func (c *Catalog) Audit(records *disk.Disk) error {
	peek := func(address dasd.Address) []byte {
		record := make([]byte, c.layout.Section(address).Size)
		records.Peek(address, record)
		return record
	}
	a := &audit{db: c.peeking(peek), seen: map[reference]bool{}}
	for _, d := range c.defs {
		for _, address := range d.filedPrimes(records) {
			if at := c.locate(address); c.owner(at, ecb.Block(peek(address)).ID()) == d {
				a.visit(d, reference{address: address}, 0)
			}
		}
	}
	if a.faults > 1 {
		return fmt.Errorf("%w; and %s", a.first, text.Count(a.faults-1, "more faulty subfile"))
	}
	return a.first
}

// filedPrimes lists the fixed records in the file's range that were ever filed.
func (d *definition) filedPrimes(records *disk.Disk) (filed []dasd.Address) {
	if d.fixed == nil {
		return nil
	}
	records.Scan(d.primeAt(0), d.primeAt(d.parts*d.subfiles-1), func(a dasd.Address, _ store.Record) bool {
		filed = append(filed, a)
		return true
	})
	return filed
}

type audit struct {
	db     *dbifb
	seen   map[reference]bool
	faults int
	first  error
}

// visit checks a subfile, and then those to which its index LRECs lead. The
// address of the index that led to it is 0 for a fixed one.
func (a *audit) visit(d *definition, ref reference, index dasd.Address) {
	if a.seen[ref] {
		return
	}
	a.seen[ref] = true
	var entries []entry
	s, err := a.db.newFile(d, 0).useAt(ref)
	if err == nil {
		entries, err = s.verify()
	}
	if err != nil {
		from := ""
		if index != 0 {
			from = ", by the index at " + a.db.name(index)
		}
		a.faults++
		a.first = cmp.Or(a.first, fmt.Errorf("%s%s: %w", d.Name, from, err))
	}
	for _, e := range entries {
		a.visit(e.path.detail, e.reference, ref.address)
	}
}
