package api

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
)

const (
	findGDS   = 0x1 // C: FIND_GDS
	fileGDS   = 0x1 // C: FILE_GDS
	fileNoTag = 0x2 // C: FILE_NOTAG
	findDup   = 0x1 // C: FIND_DUP
	fileDup   = 0x1 // C: FILE_DUP

	noHold       = 0 // C: NOHOLD
	hold         = 1 // C: HOLD
	unhold       = 2 // C: UNHOLD
	noRelease    = 3 // C: NOREL
	noHoldNoWait = 4 // C: NOHOLD_NOWAIT
	holdNoWait   = 5 // C: HOLD_NOWAIT
	noHoldWait   = 6 // C: NOHOLD_WAIT
	holdWait     = 7 // C: HOLD_WAIT
)

var (
	findOptions = []option{{findGDS, ecb.GDS}}
	fileOptions = []option{{fileGDS, ecb.GDS}, {fileNoTag, ecb.NoTag}}
)

var recordCalls = calls{
	"findc":     withFlags((*ecb.ECB).Findc),
	"findc_ext": withFlags((*ecb.ECB).Findc, findOptions...),
	"finhc":     withFlags((*ecb.ECB).Finhc),
	"finhc_ext": withFlags((*ecb.ECB).Finhc, findOptions...),
	"finwc":     findAndWait((*ecb.ECB).Finwc),
	"finwc_ext": findAndWait((*ecb.ECB).Finwc, findOptions...),
	"fiwhc":     findAndWait((*ecb.ECB).Fiwhc),
	"fiwhc_ext": findAndWait((*ecb.ECB).Fiwhc, findOptions...),
	"finsc":     withFlags((*ecb.ECB).Finsc, option{findDup, ecb.Duplicate}),

	"filec":     withFlags((*ecb.ECB).Filec),
	"filec_ext": withFlags((*ecb.ECB).Filec, fileOptions...),
	"filnc":     withFlags((*ecb.ECB).Filnc),
	"filnc_ext": withFlags((*ecb.ECB).Filnc, fileOptions...),
	"filuc":     withFlags((*ecb.ECB).Filuc),
	"filuc_ext": withFlags((*ecb.ECB).Filuc, fileOptions...),
	"filsc":     withFlags((*ecb.ECB).Filsc, option{fileDup, ecb.Duplicate}),

	"unfrc":     withFlags((*ecb.ECB).Unfrc),
	"unfrc_ext": withFlags((*ecb.ECB).Unfrc, findOptions...),
	"rcunc":     withFlags((*ecb.ECB).Rcunc),

	"find_record":     func(c *state) uint64 { return findRecord(c, 0) },
	"find_record_ext": func(c *state) uint64 { return findRecord(c, c.options(5, findOptions...)) },
	"file_record":     void(func(c *state) { fileRecord(c, 0) }),
	"file_record_ext": void(func(c *state) { fileRecord(c, c.options(5, fileOptions...)) }),

	"waitc": func(c *state) uint64 {
		_ = c.ecb.Waitc() // which is the gross byte
		return uint64(c.ecb.Gross())
	},
}

// findAndWait binds a find that returns its block, or NULL. The program finds the error in ce1sud.
func findAndWait(find func(*ecb.ECB, ecb.Ref, ...ecb.Flag) (ecb.Block, error), known ...option) function {
	return func(c *state) uint64 {
		l := c.level(0)
		block, _ := find(c.ecb.ECB, l.ref, c.flags(known)...)
		return c.pointer(l, block)
	}
}

func findRecord(c *state, flags ecb.Flag) uint64 {
	l := c.level(0)
	switch c.int(4) {
	case noHold, noHoldWait:
	case hold, holdWait:
		flags |= ecb.Hold
	case noHoldNoWait:
		flags |= ecb.NoWait
	case holdNoWait:
		flags |= ecb.Hold | ecb.NoWait
	default:
		c.failArgument(4, "NOHOLD, HOLD and the forms with _WAIT and _NOWAIT")
	}
	c.fillFARW(l)
	block, _ := c.ecb.FindRecord(l.ref, ecb.FARW{}, flags)
	return c.pointer(l, block)
}

func fileRecord(c *state, flags ecb.Flag) {
	l := c.level(0)
	switch c.int(4) {
	case noHold:
	case unhold:
		flags |= ecb.Unhold
	case noRelease:
		flags |= ecb.NoRelease
	default:
		c.failArgument(4, "NOHOLD, UNHOLD and NOREL")
	}
	farw := c.fillFARW(l)
	if block := l.view.Block(); block != nil && !l.view.Busy() {
		// In C the RCC is assigned to the record, and RECID_RESET skips the check of its ID (DASD-131).
		if rcc := dasd.RCC(c.arg(3)); rcc != 0 {
			block.SetRCC(rcc)
		}
		if c.arg(2) != 0 && farw.ID == 0 {
			farw.ID = block.ID()
		}
	}
	c.ecb.FileRecord(l.ref, ecb.FARW{}, flags)
}

// fillFARW puts in a level's FARW the address, ID and RCC of find_record or file_record.
// Go's calls cannot do that, since to those a zero ID is one that was not given.
func (c *state) fillFARW(l *level) *ecb.FARW {
	farw := l.view.FARW()
	address, rcc := c.arg(1), dasd.RCC(c.arg(3))
	if address != 0 {
		farw.Address = dasd.Address(c.space.Load(address, len(l.address)))
	}
	if c.arg(2) != 0 {
		farw.ID = c.recordID(2)
	}
	if address != 0 || rcc != 0 { // DASD-62
		farw.RCC = rcc
	}
	return farw
}
