package api

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
)

const (
	getccLastPool  = 9    // C: GETCC_ATTR9
	getccType      = 0x10 // C: GETCC_TYPE
	getccSize      = 0x11 // C: GETCC_SIZE
	getccFill      = 0x20 // C: GETCC_FILL
	getccCommon    = 0x40 // C: GETCC_COMMON
	getccProtected = 0x80 // C: GETCC_PROTECTED

	detacNoCheck = 0x1 // C: DETAC_NOCHECK
	detacACPDB   = 0x2 // C: DETAC_USER_ACPDB
	attacACPDB   = 0x2 // C: ATTAC_USER_ACPDB

	maxCrusa = 1000
)

var blockSizes = map[int]dasd.Size{typeL0: dasd.L0, typeL1: dasd.L1, typeL2: dasd.L2, typeL4: dasd.L4}

var blockCalls = calls{
	"getcc":   getcc,
	"relcc":   onLevel((*ecb.ECB).Relcc),
	"levtest": func(c *state) uint64 { return uint64(c.ecb.Levtest(c.level(0).ref)) },
	"flipc":   void(func(c *state) { c.ecb.Flipc(c.dataLevel(0), c.dataLevel(1)) }),
	"crusa": void(func(c *state) {
		refs := make([]ecb.Ref, c.intUpTo(0, maxCrusa, "a count"))
		for i := range refs {
			refs[i] = c.level(1 + i).ref
		}
		c.ecb.Crusa(refs...)
	}),
	"detac":     withFlags((*ecb.ECB).Detac),
	"detac_id":  withFlags((*ecb.ECB).Detac),
	"detac_ext": withFlags((*ecb.ECB).Detac, option{detacNoCheck, ecb.NoCheck}, option{bit: detacACPDB}),
	"attac":     attac,
	"attac_ext": func(c *state) uint64 {
		c.options(1, option{bit: attacACPDB})
		if c.int(1)&attacACPDB != 0 {
			return attacID(c)
		}
		return attac(c)
	},
	"attac_id": attacID,
}

// onLevel binds a call whose one argument is a level or a DECB.
func onLevel(call func(*ecb.ECB, ecb.Ref)) function {
	return void(func(c *state) { call(c.ecb.ECB, c.level(0).ref) })
}

// withFlags binds a call on a level or a DECB. If it has options, they are its second argument.
func withFlags(call func(*ecb.ECB, ecb.Ref, ...ecb.Flag), known ...option) function {
	return void(func(c *state) { call(c.ecb.ECB, c.level(0).ref, c.flags(known)...) })
}

// flags returns the options in the second argument, if the call takes any.
func (c *state) flags(known []option) []ecb.Flag {
	if known == nil {
		return nil
	}
	c.flag[0] = c.options(1, known...)
	return c.flag[:]
}

func attac(c *state) uint64 {
	l := c.level(0)
	return c.pointer(l, c.ecb.Attac(l.ref))
}

func attacID(c *state) uint64 {
	l := c.level(0)
	return c.pointer(l, c.ecb.AttacID(l.ref))
}

func getcc(c *state) uint64 {
	l, format := c.level(0), c.int(1)
	var block ecb.Block
	switch how := format &^ (getccFill | getccCommon | getccProtected); {
	case how == getccType:
		block = c.ecb.Getcc(l.ref, c.blockSize(2))
	case how == getccSize:
		block = c.ecb.Getcc(l.ref, dasd.Size(c.int(2)))
	case how >= 0 && how <= getccLastPool:
		block = c.ecb.GetccChoice(l.ref, c.recordID(2), how)
	default:
		c.failArgument(1, "the formats that start with GETCC_")
	}
	if format&getccFill != 0 {
		fill(block, byte(c.arg(3)))
	}
	return c.pointer(l, block)
}

// blockSize returns the size that an enum t_blktype stands for.
func (c *state) blockSize(arg int) dasd.Size {
	size, known := blockSizes[c.int(arg)]
	if !known {
		c.failArgument(arg, "L0, L1, L2 and L4")
	}
	return size
}

func fill(block ecb.Block, b byte) {
	for i := range block {
		block[i] = b
	}
}
