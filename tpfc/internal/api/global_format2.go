package api

import (
	"cmp"
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	glRead          = 1    // C: TPF_GLRD
	glReadWrite     = 2    // C: TPF_GLRDWR
	glReadFast      = 3    // C: TPF_GLRDFST
	glWriteNoLock   = 4    // C: TPF_GLRWTNLK
	glAll           = 0x08 // C: TPF_GLALL
	glPart          = 0x10 // C: TPF_GLPART
	glNoUpdate      = 0x20 // C: TPF_GLNOUPD
	glUpdate        = 0x40 // C: TPF_GLUPD
	glUpdateAndWait = 0x80 // C: TPF_GLUPDWT

	errBadName    = 1201 // C: ETPFGLOB_BADNAME
	errBadAddress = 1202 // C: ETPFGLOB_BADADDR
	errBadDesc    = 1203 // C: ETPFGLOB_BADDESC
	errBadLength  = 1204 // C: ETPFGLOB_BADLENGTH
	errBadOffset  = 1205 // C: ETPFGLOB_BADOFFSET
	errBadOptions = 1206 // C: ETPFGLOB_BADOPTIONS
	errDeleted    = 1207 // C: ETPFGLOB_DELETED
	errNoUpdates  = 1208 // C: ETPFGLOB_NOUPDATES
	errDeadlock   = 35   // C: EDEADLK

	globalNameLen = 8
)

var glModes = map[int]ecb.GlMode{glRead: ecb.GlRead, glReadWrite: ecb.GlReadWrite, glReadFast: ecb.GlReadFast, glWriteNoLock: ecb.GlReadWriteNoLock}

var glErrnos = []struct {
	err   error
	errno int
}{
	{ecb.ErrGlBadName, errBadName},
	{ecb.ErrGlBadDesc, errBadDesc},
	{ecb.ErrGlBadLength, errBadLength},
	{ecb.ErrGlBadOffset, errBadOffset},
	{ecb.ErrGlBadOptions, errBadOptions},
	{ecb.ErrGlDeleted, errDeleted},
	{ecb.ErrGlNoUpdates, errNoUpdates},
	{ecb.ErrDeadlock, errDeadlock},
}

var format2Calls = calls{
	"tpf_glOpen":  glOpen,
	"tpf_glWrite": func(c *state) uint64 { return c.glResult(glWrite(c, c.int(1))) },
	"tpf_glClose": func(c *state) uint64 { return c.glResult(glClose(c)) },
}

// glResult returns 0, or sets errno and returns -1.
func (c *state) glResult(err error) uint64 {
	if err == nil {
		return 0
	}
	for _, known := range glErrnos {
		if errors.Is(err, known.err) {
			c.process.SetErrno(known.errno)
		}
	}
	return result(-1)
}

func glOpen(c *state) uint64 {
	if c.arg(2) == 0 {
		c.process.SetErrno(errBadAddress)
		return result(-1)
	}
	d, record, err := c.ecb.OpenGlobal(c.optionalName(0, globalNameLen), glModes[c.int(1)])
	if err != nil {
		return c.glResult(err)
	}
	c.space.Store(c.arg(2), 8, c.mapGlobal(record, 0).object.Addr())
	return uint64(d)
}

func glWrite(c *state, extent int) error {
	d := ecb.GlDescriptor(c.int(0))
	switch extent {
	case glAll:
		return c.ecb.GlWrite(d)
	case glPart:
		return c.ecb.GlWritePart(d, int(c.arg(2)), int(c.arg(3)))
	}
	return ecb.ErrGlBadOptions
}

func glClose(c *state) error {
	d := ecb.GlDescriptor(c.int(0))
	switch c.int(1) {
	case glNoUpdate:
		return c.ecb.GlClose(d, ecb.GlNoUpdate)
	case glUpdate, glUpdateAndWait, glAll, glUpdate | glAll, glUpdateAndWait | glAll:
		return c.ecb.GlClose(d, ecb.GlUpdate)
	case glPart, glUpdate | glPart, glUpdateAndWait | glPart:
		return cmp.Or(glWrite(c, glPart), c.ecb.GlClose(d, ecb.GlNoUpdate))
	}
	return ecb.ErrGlBadOptions
}
