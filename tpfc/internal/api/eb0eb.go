package api

import (
	"encoding/binary"
	"math/bits"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// The layout of struct eb0eb.
const (
	ecbAddress = 0x10000 // C: (long)ecbptr()
	ecbSize    = 0x800   // C: sizeof(struct eb0eb)

	ebwAt       = 0x008 // C: offsetof(struct eb0eb, ebw000)
	ebwSwitchAt = 0x070 // C: offsetof(struct eb0eb, ebsw01)
	farwsAt     = 0x078 // C: offsetof(struct eb0eb, ce1fa0)
	coresAt     = 0x100 // C: offsetof(struct eb0eb, ce1cr0)
	recordsAt   = 0x188 // C: offsetof(struct eb0eb, ce1fx0)
	ebxAt       = 0x2C0 // C: offsetof(struct eb0eb, ebx000)
	ebxSwitchAt = 0x328 // C: offsetof(struct eb0eb, ebxsw0)
	detailsAt   = 0x330 // C: offsetof(struct eb0eb, ce1sud)
	grossAt     = 0x340 // C: offsetof(struct eb0eb, ce1sug)
	processorAt = 0x341 // C: offsetof(struct eb0eb, ce1cpd)
	istreamAt   = 0x342 // C: offsetof(struct eb0eb, ce1isn)

	levelCount    = 16 // C: DF + 1
	levelStride   = 8  // C: offsetof(struct eb0eb, ce1fa1) - offsetof(struct eb0eb, ce1fa0)
	farwAddressAt = 4  // C: offsetof(struct eb0eb, ebcfa0) - offsetof(struct eb0eb, ce1fa0)
)

var (
	// emptyPage is an ECB with nothing on its levels.
	emptyPage  [ecbSize]byte
	blockNames [levelCount]string
)

func init() {
	for i := range levelCount {
		binary.BigEndian.PutUint16(emptyPage[coresAt+i*levelStride+4:], noBlock)
		blockNames[i] = blockOn + ecb.Level(i).String()
	}
}

// layLevels points each level at its bytes in the page.
func (c *state) layLevels() {
	for i := range c.levels {
		at := i * levelStride
		c.levels[i] = level{
			ref:       ecb.Level(i),
			blockName: blockNames[i],
			core:      (*[8]byte)(c.page[coresAt+at:]),
			check:     (*[3]byte)(c.page[farwsAt+at:]),
			address:   c.page[farwsAt+at+farwAddressAt:][:4],
			record:    (*[8]byte)(c.page[recordsAt+at:]),
			detail:    &c.page[detailsAt+i],
		}
	}
}

// noteIdentity tells the explorer if the program looks at the number of its I-stream.
func (c *state) noteIdentity(address, size uint64, _ memory.Access) {
	if at := address - ecbAddress; at < istreamAt+2 && at+size > istreamAt {
		c.ecb.TouchIdentity()
	}
}

// copyToPage copies the ECB into the page that C sees. Call it when control comes to C from
// another program.
func (c *state) copyToPage() {
	e := c.ecb
	first, second := e.Switches()
	copy(c.page[ebwAt:], e.EBW())
	copy(c.page[ebwSwitchAt:], first)
	copy(c.page[ebxAt:], e.EBX())
	copy(c.page[ebxSwitchAt:], second)
	binary.BigEndian.PutUint16(c.page[istreamAt:], uint16(e.IStream()))

	for used := c.used | c.ecb.UsedLevels(); used != 0; used &= used - 1 {
		l := &c.levels[bits.TrailingZeros16(used)]
		c.viewOf(l)
		c.show(l)
	}
	c.showDECBs()
	c.refresh()
	c.current = true
}

// copyFromPage copies to the ECB what the program has stored in its page. Call it before
// control leaves C for another program.
func (c *state) copyFromPage() {
	e := c.ecb
	first, second := e.Switches()
	copy(e.EBW(), c.page[ebwAt:])
	copy(first, c.page[ebwSwitchAt:])
	copy(e.EBX(), c.page[ebxAt:])
	copy(second, c.page[ebxSwitchAt:])

	c.used = c.ecb.UsedLevels()
	for i := range c.levels {
		if c.used&(1<<i) != 0 || binary.BigEndian.Uint64(c.page[farwsAt+i*levelStride:]) != 0 {
			c.used |= 1 << i
			c.takeFARW(&c.levels[i])
		}
	}
	for _, d := range c.decbs {
		c.takeFARW(&d.level)
	}
	c.current = false
}
