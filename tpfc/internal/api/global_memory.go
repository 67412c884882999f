package api

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/tpfc/include"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// A tag is what a value from c_globz.h names.
type tag struct {
	global.Tag
	name    string
	address uint64 // of its record
}

// A directory has the tags of a system, by their values.
type directory struct{ tags map[uint32]tag }

// globalsAddress is where the format-1 records start. Each is at one address in every ECB.
const globalsAddress = 0x1000_0000

func (d *directory) fill(table *global.Table) {
	const gap = 1024
	addresses, next := map[*global.Record]uint64{}, uint64(globalsAddress)
	for _, r := range table.Format1() {
		addresses[r] = next
		next += (uint64(r.Size)/gap + 2) * gap
	}
	d.tags = map[uint32]tag{}
	for _, name := range table.Tags() {
		t, _ := table.Tag(name) // which the table has just listed
		d.tags[include.TagValue(name)] = tag{Tag: t, name: name, address: addresses[t.Record]}
	}
}

func (c *state) tag(arg int) tag {
	d := ecb.Cache[directory](c.ecb.ECB)
	if d.tags == nil {
		d.fill(c.ecb.Globals())
	}
	t, known := d.tags[uint32(c.arg(arg))]
	if !known {
		c.ecb.Fail(badTag, "%s was given %#x, which is the tag of no global in this system's c_globz.h", c.calling, uint32(c.arg(arg)))
	}
	return t
}

func (c *state) addressOf(t tag) uint64 {
	return c.mapGlobal(t.Record, t.address).object.Addr() + uint64(t.Offset())
}

// A mappedGlobal is a record that the program has asked for.
type mappedGlobal struct {
	record *global.Record
	object *memory.Object
	slot   *memory.Object // made when it is first needed
}

var globalAccesses = [...]ecb.Access{memory.Read: ecb.Load, memory.Write: ecb.Store, memory.ReadWrite: ecb.Update}

// mapGlobal puts a record at an address, or anywhere for 0, and has the ECB told of each access.
func (c *state) mapGlobal(r *global.Record, address uint64) *mappedGlobal {
	for _, g := range c.globals {
		if g.record == r {
			return g
		}
	}
	g := &mappedGlobal{record: r}
	if name := "global " + r.Name; address == 0 {
		g.object = c.process.Map(name, r.Window)
	} else {
		g.object = c.space.MapAt(address, name, r.Window, memory.ReadWrite)
	}
	c.space.Watch(g.object, func(address, size uint64, access memory.Access) {
		at, length := int(address-g.object.Addr()), int(size)
		if access == memory.Updated {
			c.ecb.Updated(r, at, length)
			return
		}
		c.process.Sync()
		c.ecb.Access(r, at, length, globalAccesses[access])
	})
	c.globals = append(c.globals, g)
	return g
}
