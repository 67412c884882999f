package cdf

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// dfcpy(file, options, acc, toa, pth)
func dfcpy(c *call) error {
	c.access(c.Arg(2))
	if toa := c.Long(3); toa != none {
		c.add(tpfdf.Toa(toa))
	}
	c.path(c.Int(4))
	c.returnsHeader = true
	_, err := c.Dfcpy(c.options...)
	return err
}

// dfrst(file, options, address, acc, seq)
func dfrst(c *call) error {
	c.access(c.Arg(3))
	if seq := c.Int(4); seq != none {
		c.add(tpfdf.Seq(seq))
	}
	return c.Dfrst(dasd.Address(c.Arg(2)), c.options...)
}

// indexing takes the arguments of dfcre, dfidx and dfdix: (file, options, alg, pth).
func (c *call) indexing() []tpfdf.Option {
	c.access(c.Arg(2))
	c.path(c.Int(3))
	return c.options
}

func dfcre(c *call) error {
	c.returnsHeader = true
	_, err := c.Dfcre(c.indexing()...)
	return err
}

func dfidx(c *call) error { return c.Dfidx(c.indexing()...) }
func dfdix(c *call) error { return c.Dfdix(c.indexing()...) }

func dfsrt(p *process.Process) { combine(p, "dfsrt", (*tpfdf.File).Dfsrt) }
func dfmrg(p *process.Process) { combine(p, "dfmrg", (*tpfdf.File).Dfmrg) }

// combine makes a call that takes (file, input, options, keys).
func combine(p *process.Process, name string, method func(*tpfdf.File, *tpfdf.File, []tpfdf.Key, ...tpfdf.Option) error) {
	output, input := slotAt(p, p.Arg(0)), slotAt(p, p.Arg(1))
	var keys []tpfdf.Key
	if list := p.Arg(3); list != 0 {
		for _, e := range entriesAt(p, list, none) {
			keys = append(keys, e.key())
		}
	}
	_ = method(output.File, input.File, keys, options(p.Uint(2)).flags(p, name)) // the indicators tell
	output.finish(p)
	input.update(p)
}
