package s390x

import (
	"cmp"
	"slices"
)

// interpret runs instructions from PC until it leaves the texts.
func (c *CPU) interpret() {
	for o := c.enter(); o != nil; {
		var branched bool
		o, branched = c.fast(o)
		switch {
		case branched:
			o = c.follow(o)
		case o.code == opExecute:
			o = c.execute(o)
		default:
			c.slow(o)
			o = o.next()
		}
	}
}

// enter returns the trace at PC, or nil if there is no code there.
func (c *CPU) enter() *op {
	if c.PC < HostLimit || c.PC%2 != 0 {
		return nil
	}
	// Most often this is a return from the host, to the text that called it.
	same := c.traces != nil && c.traces.text.holds(c.PC) && !c.traces.counted && c.Profile == nil
	if !same && !c.chooseText() {
		return nil
	}
	if o := c.traces.at(c.PC); o != nil {
		return o
	}
	return c.traces.build(c.PC)
}

// chooseText turns to the text that holds PC, and reports whether there is one.
func (c *CPU) chooseText() bool {
	i, found := slices.BinarySearchFunc(c.Texts, c.PC, func(t *Text, addr uint64) int {
		if t.holds(addr) {
			return 0
		}
		return cmp.Or(cmp.Compare(t.addr, addr), -1) // an empty text does not hold its own address
	})
	if !found {
		return false
	}
	c.traces = c.Texts[i].traces(c.Profile != nil)
	if c.Profile != nil {
		c.counts = c.Profile.of(c.Texts[i])
	}
	return true
}

// follow finishes a branch that the fast loop has taken, and returns the trace that it leads to.
func (c *CPU) follow(o *op) *op {
	c.From = uint64(o.pc)
	c.PC = uint64(o.addr)
	if o.code == opJumpIndirect {
		c.PC = o.x(c) + o.y(c)
	}
	from := c.traces
	target := c.enter()
	if target == nil {
		return nil
	}
	// Another processor may have other texts, so a link stays within one.
	if o.code != opJumpIndirect && c.traces == from && o.linked() == nil {
		o.link(target)
	}
	if c.left <= 0 {
		c.Host.Tick()
	}
	return target
}

// slow does an op that the fast loop left. It may fault or call a watcher, so PC and the count are made exact for it.
func (c *CPU) slow(o *op) {
	c.PC = uint64(o.pc)
	c.left -= int64(o.count)
	switch {
	case o.slow != nil:
		o.slow(c)
	case o.code >= opStore64:
		c.Mem.Store(o.address(c), int(o.n), c.Reg[o.d]+o.imm)
	default:
		loaded := integer{size: o.n, signed: o.code >= opLoadSigned32}
		c.merge(o.d, loaded.extend(c.Mem.Load(o.address(c), int(o.n))), o.imm)
	}
	c.left += int64(o.count)
}

// raise ends the instruction at PC with an exception.
func (c *CPU) raise(kind ExceptionKind) {
	panic(&Exception{Kind: kind, Addr: c.PC, Instruction: disassemble(c.traces.text.from(c.PC), c.PC)})
}
