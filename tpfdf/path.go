package tpfdf

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

// A path is a checked Path. An index LREC is its ID, the address and RCC of a
// subfile of the detail file, and the index key (DF-153).
type path struct {
	Path
	detail, index *definition
	parent        *path     // to the index file, if that is indexed too
	keys          selection // the ID of its index LRECs, and their key with no value yet
}

// An entry is a decoded index LREC.
type entry struct {
	path *path
	reference
}

func (c *Catalog) linkPaths(d *definition) error {
	d.Paths = slices.Clone(d.Paths)
	for _, declared := range d.Paths {
		index, err := c.find(d, "paths", declared.Index)
		if err != nil {
			return err
		}
		if _, err := d.path(declared.Number); err == nil || declared.Number < 0 {
			return d.keyError("paths", "each path needs a number of its own, from 0 up; %d is not one", declared.Number)
		}
		p := &path{Path: declared, detail: d, index: index}
		d.paths = append(d.paths, p)
		if p.ReadOnly {
			continue
		}
		if other := index.entryPath(p.ID); other != nil {
			return d.keyError("paths", "path %d of %s already keeps LRECs with ID X'%02X' in %s", other.Number, other.detail.Name, p.ID, index.Name)
		}
		index.entries = append(index.entries, p)
	}
	return nil
}

func (c *Catalog) checkPaths(d *definition) error {
	for _, p := range d.paths {
		if p.index.algorithm == algorithm.Indexed {
			p.parent, _ = p.index.path(p.Number)
			if p.parent == nil {
				p.parent, _ = p.index.path(0)
			}
		}
		if fault := p.fault(); fault != "" {
			return d.keyError("paths", "path %d %s", p.Number, fault)
		}
	}
	return nil
}

func (p *path) fault() string {
	x, full := p.index, p.index.entryPath(p.ID)
	length := p.keyAt() + p.KeyLength
	switch {
	case p.detail.Kind != realFile || x.Kind != realFile:
		return "must join two R files"
	case p.ID < firstLRECID:
		return fmt.Sprintf("needs an id for its index LRECs, from X'%02X' up", firstLRECID)
	case p.KeyLength < 1 || min(p.KeyAt, p.ArgumentAt, p.ArgumentLength) < 0 || max(p.KeyLength, p.KeyAt, p.ArgumentAt, p.ArgumentLength) > maxImage:
		return "needs a key_length above 0, and offsets and lengths that lie in an argument"
	case length > x.longest() || x.LRECSize > 0 && length > x.LRECSize:
		return fmt.Sprintf("has index LRECs of size %d, which %s cannot hold", length, x.Name)
	case p.ReadOnly && (full == nil || full.detail != p.detail || full.KeyLength < p.KeyLength):
		return "is read-only, so it needs another path with the same index and id, and a key at least as long"
	case x.algorithm == algorithm.Indexed && (p.parent == nil || p.parent.ReadOnly && !p.ReadOnly):
		return fmt.Sprintf("needs a path %d or 0 to %s that is not read-only", p.Number, x.Name)
	case x.algorithm != algorithm.Indexed && (x.fixed == nil || x.numbered()):
		return fmt.Sprintf("needs %s to be a fixed file with an algorithm, or to be indexed itself", x.Name)
	}
	return ""
}

// checkLevels refuses an index that leads, through any number of levels, to itself.
func (c *Catalog) checkLevels(d *definition) error {
	for _, p := range d.paths {
		for levels := 0; p != nil; p, levels = p.parent, levels+1 {
			if levels > len(c.defs) || p.index == d {
				return d.keyError("paths", "the index files of %s form a circle", d.Name)
			}
		}
	}
	return nil
}

func (d *definition) takesNoArgument() bool {
	return d.algorithm == algorithm.Single || d.algorithm == algorithm.None && d.subfiles == 1
}

// implyKeys orders index LRECs by their key, unless the index file has default
// keys for them (DF-155).
func (p *path) implyKeys() {
	if x := p.index; !slices.ContainsFunc(x.Keys, func(k DefaultKey) bool { return k.ID == p.ID }) {
		x.Keys = append(x.Keys, DefaultKey{ID: p.ID, At: p.keyAt(), Length: p.KeyLength, Order: Up})
	}
}

func (d *definition) path(number int) (*path, error) {
	for _, p := range d.paths {
		if p.Number == number {
			return p, nil
		}
	}
	return nil, fmt.Errorf("%w: %s has no path %d", ErrOptions, d.Name, number)
}

// entryPath returns the path whose index LRECs in this file have an ID, or nil.
func (d *definition) entryPath(id byte) *path {
	for _, p := range d.entries {
		if p.ID == id {
			return p
		}
	}
	return nil
}

// entryIn reads an LREC of this file as an index LREC, if it is one.
func (d *definition) entryIn(image ecb.Block) (entry, bool) {
	p := d.entryPath(image[d.format.IDAt()])
	if p == nil || len(image) < p.keyAt() {
		return entry{}, false
	}
	return entry{p, reference{image.Address(d.format.IDAt()+1, p.detail.header()), dasd.RCC(image[p.keyAt()-1])}}, true
}

// top returns the fixed file at which the path starts.
func (p *path) top() *definition {
	for p.parent != nil {
		p = p.parent
	}
	return p.index
}

func (p *path) keyAt() int { return p.index.format.IDAt() + 1 + p.detail.header().AddressLen() + 1 }

// part returns some bytes of an argument, with blanks for those that it lacks.
func (c *Catalog) part(argument string, at, length int) string {
	if lacking := at + length - len(argument); lacking > 0 {
		argument += string(bytes.Repeat([]byte{c.layout.Page.Blank()}, lacking))
	}
	return argument[at : at+length]
}

// image returns the index LREC that leads from an argument to a subfile.
func (p *path) image(c *Catalog, argument string, to reference) []byte {
	lrec := make(ecb.Block, p.keyAt()-p.index.format.IDAt(), p.keyAt()+p.KeyLength)
	lrec[0], lrec[len(lrec)-1] = p.ID, byte(to.rcc)
	lrec.SetAddress(1, p.detail.header(), to.address)
	return p.index.format.Image(append(lrec, c.part(argument, p.KeyAt, p.KeyLength)...))
}

// compileEntryKeys must wait for the default keys of the index files.
func compileEntryKeys(d *definition) error {
	for _, p := range d.paths {
		key := Key{At: p.keyAt(), Length: p.KeyLength}
		if first := p.index.keySets[p.ID][0]; first.at == key.At && first.length >= key.Length {
			key.Order = first.order
		}
		p.keys = selection{p.index.idKey(p.ID), key}
	}
	return nil
}

// selection picks the index LRECs for an argument. It reuses the storage of room.
func (p *path) selection(room selection, c *Catalog, argument string) selection {
	var value []byte
	if cap(room) > 1 {
		value = room[:2][1].Value[:0]
	}
	value = append(value, c.part(argument, p.KeyAt, p.KeyLength)...)
	room = append(room[:0], p.keys...)
	room[1].Value = value
	return room
}

// access names the index subfile for an argument.
func (p *path) access(c *Catalog, argument string) access {
	switch {
	case p.parent != nil:
		return access{given: hasAlg, argument: argument, path: p.parent.Number}
	case p.index.takesNoArgument():
		return access{given: hasOrd}
	case p.ArgumentLength == 0:
		return access{given: hasAlg, argument: c.part(argument, p.KeyAt, p.KeyLength)}
	}
	return access{given: hasAlg, argument: c.part(argument, p.ArgumentAt, p.ArgumentLength)}
}
