package api

import (
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// The layout of TPF_DECB, and the values of DECBC_RC.
const (
	decbSize      = 56 // C: sizeof(TPF_DECB)
	decbNameLen   = 16 // C: sizeof(((TPF_DECB *)0)->idecnam)
	decbCoreAt    = 16 // C: offsetof(TPF_DECB, idecdad)
	decbCheckAt   = 24 // C: offsetof(TPF_DECB, idecrid)
	decbDetailAt  = 27 // C: offsetof(TPF_DECB, idecsud)
	decbAddressAt = 32 // C: offsetof(TPF_DECB, idecfa)
	decbRecordAt  = 40 // C: offsetof(TPF_DECB, idecfx0)

	decbOK       = 0 // C: DECBC_OK
	decbDupName  = 1 // C: DECBC_DUPNAME
	decbNotFound = 2 // C: DECBC_NOTFOUND
	decbNotValid = 3 // C: DECBC_NOTVALID
)

const decbObjectName = "a DECB"

var decbCalls = calls{
	"tpf_decb_create": func(c *state) uint64 {
		d, _ := c.ecb.CreateDECB(c.optionalName(0, decbNameLen))
		return c.returnDECB(d, decbDupName)
	},
	"tpf_decb_locate": func(c *state) uint64 {
		d, _ := c.ecb.LocateDECB(c.optionalName(0, decbNameLen))
		return c.returnDECB(d, decbNotFound)
	},
	"tpf_decb_release": void(releaseDECB),
	"tpf_decb_validate": func(c *state) uint64 {
		var d *ecb.DECB
		if known := c.decbsByAddress[c.arg(0)]; known != nil {
			d = known.decb
		}
		if !c.ecb.ValidateDECB(d) {
			return decbNotValid
		}
		return decbOK
	},
	"tpf_decb_swapblk": void(func(c *state) {
		d, _ := c.level(0).ref.(*ecb.DECB)
		c.ecb.SwapBlock(d, c.dataLevel(1))
	}),
}

// A decb is a DECB that has an address.
type decb struct {
	level
	decb   *ecb.DECB
	object *memory.Object
	bytes  [decbSize]byte
}

// decbAt returns the DECB at an address.
func (c *state) decbAt(address uint64) *level {
	if d := c.decbsByAddress[address]; d != nil {
		return &d.level
	}
	if int64(address) < ecbAddress {
		c.ecb.Fail(badLevel, "there is no level %d; the levels are D0 to DF", int64(address))
	}
	if o := c.space.Find(address); o != nil && o.Name == decbObjectName && o.Released() {
		c.ecb.Fail(badDECB, "the DECB at %#x has been released", address)
	}
	c.ecb.Fail(badDECB, "%#x is neither a level nor a DECB that this ECB has in use", address)
	return nil
}

// dataLevel returns a level where a DECB will not do.
func (c *state) dataLevel(arg int) ecb.Level {
	l, ok := c.level(arg).ref.(ecb.Level)
	if !ok {
		c.ecb.Fail(badLevel, "this call takes a data level, not a DECB")
	}
	return l
}

// returnDECB ends a create or a locate. With no DECB, it reports the failure in the second argument.
func (c *state) returnDECB(d *ecb.DECB, failure uint64) uint64 {
	rc, address := failure, uint64(0)
	if d != nil {
		rc, address = decbOK, c.mapDECB(d).object.Addr()
	}
	if at := c.arg(1); at != 0 {
		c.space.Store(at, 4, rc)
	}
	return address
}

// mapDECB maps a DECB into the address space, unless it is there. One that another language
// made is mapped when C first locates it.
func (c *state) mapDECB(source *ecb.DECB) *decb {
	if d := c.decbsBySource[source]; d != nil {
		return d
	}
	d := &decb{decb: source}
	d.level = level{
		ref:       source,
		view:      c.ecb.Level(source),
		blockName: blockOn + source.String(),
		core:      (*[8]byte)(d.bytes[decbCoreAt:]),
		check:     (*[3]byte)(d.bytes[decbCheckAt:]),
		address:   d.bytes[decbAddressAt:][:8],
		record:    (*[8]byte)(d.bytes[decbRecordAt:]),
		detail:    &d.bytes[decbDetailAt],
	}
	if name := c.ecb.DECBName(source); name != "" {
		c.pad(d.bytes[:decbNameLen], name)
	}
	d.object = c.process.Map(decbObjectName, d.bytes[:])
	if c.decbsByAddress == nil {
		c.decbsByAddress, c.decbsBySource = map[uint64]*decb{}, map[*ecb.DECB]*decb{}
	}
	c.decbs = append(c.decbs, d)
	c.decbsByAddress[d.object.Addr()], c.decbsBySource[source] = d, d
	c.show(&d.level)
	return d
}

func releaseDECB(c *state) {
	var source *ecb.DECB
	switch o := c.space.Find(c.arg(0)); {
	case o == nil || o.Name == decbObjectName:
		source, _ = c.decbAt(c.arg(0)).ref.(*ecb.DECB)
	default:
		name := c.name(c.arg(0), decbNameLen)
		var err error
		source, err = c.ecb.LocateDECB(name)
		if err != nil {
			c.ecb.Fail(badDECB, "this ECB has no DECB named %q", name)
		}
	}
	c.ecb.ReleaseDECB(source)
	if d := c.decbsBySource[source]; d != nil {
		i := slices.Index(c.decbs, d)
		c.decbs = slices.Delete(c.decbs, i, i+1)
		c.forgetDECB(d)
	}
}

func (c *state) forgetDECB(d *decb) {
	c.busy = slices.DeleteFunc(c.busy, func(l *level) bool { return l == &d.level })
	delete(c.decbsByAddress, d.object.Addr())
	delete(c.decbsBySource, d.decb)
	c.process.Unmap(d.object)
}

// showDECBs shows what another program has done to the DECBs, which includes releasing them.
func (c *state) showDECBs() {
	c.decbs = slices.DeleteFunc(c.decbs, func(d *decb) bool {
		if !c.ecb.HasDECB(d.decb) {
			c.forgetDECB(d)
			return true
		}
		c.show(&d.level)
		return false
	})
}
