package api

import (
	"encoding/binary"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// Block types, as a core block reference has them.
const (
	noBlock = 0x01
	typeL0  = 0x11 // C: L0
	typeL1  = 0x21 // C: L1
	typeL2  = 0x31 // C: L2
	typeL4  = 0x51 // C: L4
)

// blockOn starts the name of a block's object, and its level ends it.
const blockOn = "the block on "

// A level is the bytes in which a program sees a data level or a DECB. They are
// not the ECB's own: a call takes the FARW from them, and afterwards shows what
// the level has. Only the levels that a call names are copied, and those with I/O.
type level struct {
	ref       ecb.Ref
	blockName string          // for dumps
	view      *ecb.LevelState // set when a call names the level

	core    *[8]byte // the block's address, type and size
	check   *[3]byte // the record ID and RCC
	address []byte   // 4 bytes, or 8 in a DECB
	record  *[8]byte // the record number in a general data set
	detail  *byte

	guarded *memory.Object // its block, while that needs a waitc
}

// level returns the level or DECB that an argument names, with its FARW taken.
func (c *state) level(arg int) *level { return c.levelAt(c.arg(arg)) }

func (c *state) levelAt(name uint64) *level {
	var l *level
	if name < levelCount {
		l = &c.levels[name]
	} else {
		l = c.decbAt(name)
	}
	c.takeFARW(l)
	c.named = append(c.named, l)
	return l
}

// takeFARW copies to the ECB what the program has stored into a FARW. The extension, which
// the program cannot see, stays as it is.
func (c *state) takeFARW(l *level) {
	farw := c.viewOf(l).FARW()
	farw.ID, farw.RCC = dasd.RecordID(binary.BigEndian.Uint16(l.check[:])), dasd.RCC(l.check[2])
	if len(l.address) == 4 {
		farw.Address = dasd.Address(binary.BigEndian.Uint32(l.address))
	} else {
		farw.Address = dasd.Address(binary.BigEndian.Uint64(l.address))
	}
}

func (l *level) showFARW() {
	farw := l.view.FARW()
	binary.BigEndian.PutUint16(l.check[:], uint16(farw.ID))
	l.check[2] = byte(farw.RCC)
	if len(l.address) == 4 {
		binary.BigEndian.PutUint32(l.address, uint32(farw.Address))
	} else {
		binary.BigEndian.PutUint64(l.address, uint64(farw.Address))
	}
}

func (c *state) viewOf(l *level) *ecb.LevelState {
	l.view = c.ecb.Level(l.ref)
	return l.view
}

// refresh shows what the latest call left on the levels that it named, and how any I/O ended.
func (c *state) refresh() {
	for _, l := range c.named {
		c.show(l)
	}
	c.named = c.named[:0]
	if len(c.busy) > 0 {
		c.busy = slices.DeleteFunc(c.busy, c.showOutcome)
	}
	c.page[grossAt] = byte(c.ecb.Gross())
}

// show shows a level whose view is set.
func (c *state) show(l *level) {
	l.showFARW()
	block := c.showBlock(l)
	if !l.view.Busy() {
		return
	}
	if !slices.Contains(c.busy, l) {
		c.busy = append(c.busy, l)
	}
	if l.guarded == nil && block != nil {
		l.guarded = block
		c.space.Watch(block, func(uint64, uint64, memory.Access) {
			c.process.Sync()
			c.ecb.Block(l.ref) // which is a system error until the waitc
		})
	}
}

// showOutcome shows how a level's I/O ended, and reports whether it has been waited
// for. The FARW is left, since the program may have begun to fill it again.
func (c *state) showOutcome(l *level) (ended bool) {
	if l.view.Busy() {
		return false
	}
	c.showBlock(l)
	return true
}

func (c *state) showBlock(l *level) *memory.Object {
	if !l.view.Busy() {
		*l.detail = byte(l.view.Detail())
		if l.guarded != nil {
			c.space.Watch(l.guarded, nil)
			l.guarded = nil
		}
	}
	b := l.view.Block()
	if b == nil {
		// The address stays, so that a use of it names the block that went.
		binary.BigEndian.PutUint32(l.core[4:], noBlock<<16)
		return nil
	}
	block := c.blocks.find(b)
	if block == nil {
		block = c.process.Map(l.blockName, b)
		c.blocks.add(block)
	}
	binary.BigEndian.PutUint64(l.core[:], block.Addr()<<32|blockType(b)<<16|uint64(len(b)))
	return block
}

func blockType(b ecb.Block) uint64 {
	switch dasd.Size(len(b)) {
	case dasd.L0:
		return typeL0
	case dasd.L1:
		return typeL1
	case dasd.L2:
		return typeL2
	}
	return typeL4
}

// pointer returns the address in C of a level's block, or NULL if block is nil.
func (c *state) pointer(l *level, block ecb.Block) uint64 {
	c.refresh()
	if block == nil {
		return 0
	}
	return uint64(binary.BigEndian.Uint32(l.core[:]))
}

// unmapBlock unmaps a released block, so that any further use is a system error.
func (c *state) unmapBlock(b ecb.Block) {
	if o := c.blocks.remove(b); o != nil {
		c.process.Unmap(o)
	}
}
