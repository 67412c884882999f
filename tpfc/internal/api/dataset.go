package api

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	gdsncOpen  = 1 // C: GDSNC_OPEN
	gdsncClose = 2 // C: GDSNC_CLOSE

	gdsNotMounted = 4
	gdsOutOfRange = 8

	dataSetNameLen = 16
)

var dataSetCalls = calls{
	"gdsnc": gdsnc,
	"gdsrc": func(c *state) uint64 {
		l := c.level(0)
		return dataSetResult(c.ecb.Gdsrc(l.ref, c.name(c.arg(2), dataSetNameLen), l.recordNumber()))
	},
}

func gdsnc(c *state) uint64 {
	l, name := c.level(0), c.name(c.arg(4), dataSetNameLen)
	var err error
	switch c.int(1) {
	case gdsncOpen:
		err = c.ecb.Gdsnc(l.ref, name)
		if n := l.recordNumber(); err == nil && n != 0 {
			err = c.ecb.Gdsrc(l.ref, name, n)
		}
	case gdsncClose:
		err = c.ecb.GdsncClose(name)
	default:
		c.failArgument(1, "GDSNC_OPEN and GDSNC_CLOSE")
	}
	return dataSetResult(err)
}

// recordNumber returns the number in a FARW's extension. Programs assign it to the
// whole doubleword, or store it in the first word as assembler does.
func (l *level) recordNumber() uint64 {
	n := binary.BigEndian.Uint64(l.record[:])
	if n > math.MaxUint32 {
		return n >> 32
	}
	return n
}

func dataSetResult(err error) uint64 {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, ecb.ErrNotMounted):
		return gdsNotMounted
	}
	return gdsOutOfRange
}
