package cdf

import (
	"bytes"
	"errors"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfdf"
)

const (
	referenceLen = 8
	maxSpace     = int(dasd.L4) // bytes of a slot's work space
)

func referenceAt(p *process.Process, address uint64) string {
	return p.Page.Decode(p.Mem.Until(address, 0, referenceLen))
}

func catalog(p *process.Process) *tpfdf.Catalog {
	c, _ := ecb.Shared[*tpfdf.Catalog](p.ECB) // every system has one
	return c
}

// dfopn(ref, id, options, acc, fill, size). With no slot there are no indicators,
// so a request that is refused is a system error, but a refused prefetch returns NULL.
func dfopn(p *process.Process) {
	ref, id := referenceAt(p, p.Arg(0)), tpfdf.FileID(p.Mem.Load(p.Arg(1), 2))
	fill, size := byte(p.Int(4)), p.Int(5)
	if size < 0 || size > maxSpace {
		p.Fail(badParameter, "a work space has at most %d bytes, not %d", maxSpace, size)
	}
	r := newRequest(p, "dfopn", options(p.Uint(2)), catalog(p).ShapeOf(ref, id))
	r.add(id)
	r.access(p.Arg(3))
	f, err := tpfdf.Dfopn(p.ECB, ref, r.options...)
	switch {
	case errors.Is(err, tpfdf.ErrUnknownFile) || errors.Is(err, tpfdf.ErrOptions):
		p.Fail(badParameter, "%v", err)
	case err != nil:
		p.Return(0)
		return
	}
	s := slotOf(p, f)
	if size > 0 {
		s.space = p.Map(spaceObject, bytes.Repeat([]byte{fill}, size))
		s.fields.SetUint32(wkaAt, uint32(s.space.Addr()))
	}
	s.finish(p)
	p.Return(s.object.Addr())
}

// dfifb(ref)
func dfifb(p *process.Process) {
	f := tpfdf.Dfifb(p.ECB, referenceAt(p, p.Arg(0)))
	if f == nil {
		p.Return(0)
		return
	}
	s := slotOf(p, f)
	s.finish(p)
	p.Return(s.object.Addr())
}

// dfwait()
func dfwait(p *process.Process) {
	failures := tpfdf.Dfwait(p.ECB)
	for _, s := range process.State[slots](p).open {
		s.update(p)
	}
	p.ReturnInt(failures)
}

// dfcls(file, options, list, alg)
func dfcls(p *process.Process) {
	r := newRequest(p, "dfcls", options(p.Uint(1)), tpfdf.Shape{})
	if r.flags&tpfdf.All != 0 || r.given.has(byInclude|byExclude) {
		r.selection(p.Arg(2), referenceLen, func(name []byte) string { return p.Page.Decode(bytes.TrimRight(name, "\x00")) })
		if err := tpfdf.DfclsAll(p.ECB, r.options...); errors.Is(err, tpfdf.ErrOptions) {
			p.Fail(badParameter, "%v", err)
		}
		dropReleased(p)
		return
	}
	s := slotAt(p, p.Arg(0))
	r.shape = s.Shape()
	r.access(p.Arg(3))
	_ = s.Dfcls(r.options...) // the indicators tell
	s.finish(p)
}

// dfckp(file, options)
func dfckp(c *call) error { return c.Dfckp(c.options...) }

// The options of dfopt that a value follows, in the order of the values.
const (
	dfoptBeg        = 0x100  // C: DFOPT_BEGORD
	dfoptEnd        = 0x200  // C: DFOPT_ENDORD
	dfoptPartition  = 0x400  // C: DFOPT_PARTITION
	dfoptInterleave = 0x800  // C: DFOPT_INTERLEAVE
	dfoptPath       = 0x1000 // C: DFOPT_PATH

	dfoptValues = dfoptBeg | dfoptEnd | dfoptPartition | dfoptInterleave | dfoptPath
)

// dfopt(file, options, ...)
func dfopt(p *process.Process) {
	s, given, values := slotAt(p, p.Arg(0)), options(p.Uint(1)), p.Args(2)
	r := newRequest(p, "dfopt", given&^dfoptValues, tpfdf.Shape{})
	if given.has(dfoptBeg) {
		r.add(tpfdf.Beg(uint32(values.Word())))
	}
	if given.has(dfoptEnd) {
		r.add(tpfdf.End(uint32(values.Word())))
	}
	if given.has(dfoptPartition) {
		r.add(tpfdf.Partition(uint32(values.Word())))
	}
	if given.has(dfoptInterleave) {
		r.add(tpfdf.Interleave(uint32(values.Word())))
	}
	if given.has(dfoptPath) {
		r.add(tpfdf.Pth(values.Int()))
	}
	_ = s.Dfopt(r.options...) // the indicators tell
	s.finish(p)
}

// dfadr(file, options, acc, beg, end)
func dfadr(c *call) error {
	c.access(c.Arg(2))
	if beg := c.Arg(3); beg != 0 {
		c.add(tpfdf.BegAlg(c.argument(beg)))
	}
	if end := c.Arg(4); end != 0 {
		c.add(tpfdf.EndAlg(c.argument(end)))
	}
	address, ordinal, err := c.Dfadr(c.options...)
	c.fields.SetUint32(wr1At, uint32(address))
	c.fields.SetUint32(wr2At, uint32(ordinal))
	return err
}
