package tpfdf

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

const nameLen = 6

// The kinds of file (DF-5).
const (
	realFile      = "R"
	workFile      = "W"
	temporaryFile = "T"
)

func (c *Catalog) checkName(d *definition) error {
	d.Name = strings.ToUpper(d.Name)
	if len(d.Name) != nameLen || strings.ContainsFunc(d.Name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return d.keyError("name", "%q must be six characters with no blank, such as \"PR00SR\"", d.Name)
	}
	if c.byName[d.Name] != nil {
		return d.keyError("name", "%s is defined twice", d.Name)
	}
	c.byName[d.Name] = d
	switch kind := strings.ToUpper(cmp.Or(d.Kind, d.Name[1:2])); {
	case kind == realFile || kind == workFile || kind == temporaryFile:
		d.Kind = kind
	case d.Kind != "":
		return d.keyError("kind", `%q must be "R", "W" or "T"; P files are not modelled`, d.Kind)
	case kind == "P":
		return d.keyError("name", `the second character makes %s a P file, which is not modelled; for LRECs, add kind = "R"`, d.Name)
	default:
		d.Kind = realFile
	}
	return nil
}

func (c *Catalog) checkID(d *definition) (err error) {
	if d.Kind == temporaryFile {
		return nil
	}
	d.id, err = d.ID.Resolve(c.layout.Page.Encode)
	if err != nil {
		return d.keyError("id", "%v", err)
	}
	if d.id == 0 {
		return d.keyError("id", "0 is not a valid file ID")
	}
	if first := c.byID[d.id]; first != nil {
		return d.keyError("id", "%s is already the file ID of %s (DB0131)", d.ID, first.Name)
	}
	c.byID[d.id] = d
	return nil
}

func checkLimits(d *definition) error {
	d.format = block.Format{Header: d.header(), Extension: d.HeaderExtension, Trailer: d.Trailer, LRECSize: d.LRECSize, MaxLRECs: d.MaxLRECs}
	if d.Nodes != "" {
		d.BackwardChain, d.KeyCheck = true, true
	}
	d.PackLimit = cmp.Or(d.PackLimit, 100)
	if d.PackThreshold == 0 {
		d.PackThreshold = 50
		if d.Size == dasd.L4 { // DF-67
			d.PackThreshold = 75
		}
	}
	if d.numbered() {
		d.MaxOverflow = new(0)
	}
	switch {
	case d.HeaderExtension < 0 || d.format.Capacity(d.Size, block.Prime) < 1:
		return d.keyError("header_extension", "%d bytes do not fit in a prime block of %d", d.HeaderExtension, d.Size)
	case d.LRECSize < 0 || d.LRECSize > d.longest():
		return d.keyError("lrec_size", "it is %d, but the blocks have room for %d bytes", d.LRECSize, d.longest())
	case d.MaxLRECs < 0 || d.MaxLRECs > maxImage:
		return d.keyError("max_lrecs", "no block holds %d LRECs", d.MaxLRECs)
	case d.MaxOverflow != nil && *d.MaxOverflow < 0:
		return d.keyError("max_overflow", "it cannot be negative")
	case d.PackThreshold < 0 || d.PackThreshold > 100:
		return d.keyError("pack_threshold", "%d is not a percentage", d.PackThreshold)
	case d.PackLimit < 0 || d.PackLimit > 100:
		return d.keyError("pack_limit", "%d is not a percentage", d.PackLimit)
	case d.AddCurrent && (d.MaxOverflow == nil || len(d.Keys) > 0):
		return d.keyError("add_current", "it needs max_overflow, and no default keys: the oldest LRECs must come first")
	case d.DeleteEmpty && !d.BackwardChain:
		return d.keyError("delete_empty", "it needs backward_chain = true")
	case d.numbered() && (d.LRECSize == 0 || len(d.Keys) > 0 || d.AddCurrent):
		return d.keyError("algorithm", "%v needs lrec_size, and takes neither default keys nor add_current", d.algorithm)
	}
	return nil
}

// longest returns the length of the longest image that the file can hold. It must
// be able to move to an overflow block, if there can be one.
func (d *definition) longest() int {
	if d.MaxOverflow != nil && *d.MaxOverflow == 0 {
		return d.format.Capacity(d.Size, block.Prime)
	}
	return d.format.Capacity(d.OverflowSize, block.Overflow)
}

// borrowWorkFile makes a T file use the block format and pools of its W file.
func (c *Catalog) borrowWorkFile(d *definition) error {
	if (d.Kind == temporaryFile) != (d.Work != "") {
		return d.keyError("work", "a T file, and no other, names the W file that keeps its LREC")
	}
	if d.Work == "" {
		return nil
	}
	work, err := c.find(d, "work", d.Work)
	switch {
	case err != nil:
		return err
	case work.Kind != workFile:
		return d.keyError("work", "%s is not a W file", work.Name)
	case d.ID != "" || len(d.Keys) > 0 || len(d.Paths) > 0 || d.Nodes != "":
		return d.keyError("work", "a T file is one LREC in the blocks of %s, so it has no id, keys, paths or nodes", work.Name)
	}
	d.ID, d.id, d.format, d.Wide, d.LRECSize = work.ID, work.id, work.format, work.Wide, work.LRECSize
	d.Size, d.OverflowSize, d.Pool, d.OverflowPool = work.Size, work.OverflowSize, work.Pool, work.OverflowPool
	d.MaxOverflow = new(0)
	return nil
}

// firstLRECID is the lowest ID of default keys that describe stored LRECs (DF-84).
const firstLRECID = 0x10

func compileDefaultKeys(d *definition) error {
	d.Keys = slices.Clone(d.Keys)
	for _, p := range d.entries {
		p.implyKeys()
	}
	c := &collation{byID: new(keySets), idAt: d.format.IDAt()}
	for i, k := range d.Keys {
		switch {
		case k.ID == 0 || k.Order > Down:
			return d.keyError("keys", `key %d needs an LREC ID above 0, and an order of "up", "down" or "noorg"`, i+1)
		case k.At < 0 || k.Length < 1 || k.Length > d.longest()-k.At || d.LRECSize > 0 && k.At+k.Length > d.LRECSize:
			return d.keyError("keys", "key %d, at %d with length %d, lies outside the file's LRECs", i+1, k.At, k.Length)
		}
		key := field{at: k.At, length: k.Length, order: k.Order}
		d.keySets[k.ID] = append(d.keySets[k.ID], key)
		if k.ID >= firstLRECID {
			if c.byID[k.ID] == nil {
				c.ids = append(c.ids, k.ID)
			}
			c.byID[k.ID] = d.keySets[k.ID]
			d.collation = c
			width := 1
			for _, f := range c.byID[k.ID] {
				width += f.length
			}
			c.width = max(c.width, width)
		}
	}
	return nil
}

// idKey selects the LRECs with an ID.
func (d *definition) idKey(id byte) Key {
	key := Key{At: d.format.IDAt(), Length: 1, Value: []byte{id}}
	if d.collation != nil {
		key.Order = Up
	}
	return key
}
