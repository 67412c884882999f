package api

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
)

const (
	getfcLastPool = 9   // C: GETFC_TYPE9
	getfcBlock    = 0x1 // C: GETFC_BLOCK
	getfcFill     = 0x2 // C: GETFC_FILL
	getfcCommon   = 0x4 // C: GETFC_COMM
	getfcNoSerrc  = 0x1 // C: GETFC_NOSERRC
)

var poolCalls = calls{
	"getfc":     getfc,
	"relfc":     onLevel((*ecb.ECB).Relfc),
	"tpf_rcrfc": onLevel((*ecb.ECB).Rcrfc),
	"rlcha":     void(func(c *state) { c.ecb.Rlcha(c.bytes(c.arg(0), dasd.Header4.Len())) }),
	"__rlcha8":  void(func(c *state) { c.ecb.Rlcha(c.bytes(c.arg(0), dasd.Header8.Len()), ecb.Header8) }),
}

func getfc(c *state) uint64 {
	l := c.level(0)
	flags := ecb.PoolChoice(uint8(c.intUpTo(1, getfcLastPool, "a pool type")))
	flags |= c.options(3, option{getfcBlock, ecb.WithBlock}, option{bit: getfcFill}, option{bit: getfcCommon})
	flags |= c.options(4, option{getfcNoSerrc, ecb.ErrorReturn})
	address, err := c.ecb.Getfc(l.ref, c.recordID(2), flags)
	if err == nil && c.int(3)&(getfcBlock|getfcFill) == getfcBlock|getfcFill {
		fill(c.ecb.Block(l.ref), byte(c.arg(5)))
	}
	return uint64(address)
}
