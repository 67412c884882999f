package s390x

import z "golang.org/x/arch/s390x/s390xasm"

// interlocked has the instructions that other processors see as one access.
var interlocked = family{
	{compareAndSwap(u64, 1), names(z.CSG)},
	{compareAndSwap(u32, 1), names(z.CS, z.CSY)},
	{compareAndSwap(u64, 2), names(z.CDSG)},
	{compareAndSwap(u32, 2), names(z.CDS, z.CDSY)},
	{loadAndAdd(s64, opFlagsAdd64), names(z.LAAG)},
	{loadAndAdd(s32, opFlagsAdd64), names(z.LAA)},
	{loadAndAdd(u64, opFlagsAddLogical64), names(z.LAALG)},
	{loadAndAdd(u32, opFlagsAddLogical64), names(z.LAAL)},
	{loadAndBitwise(u64, and), names(z.LANG)},
	{loadAndBitwise(u32, and), names(z.LAN)},
	{loadAndBitwise(u64, or), names(z.LAOG)},
	{loadAndBitwise(u32, or), names(z.LAO)},
	{loadAndBitwise(u64, xor), names(z.LAXG)},
	{loadAndBitwise(u32, xor), names(z.LAX)},
	{loadPair, names(z.LPQ)},
	{storePair, names(z.STPQ)},
}

func and(x, y uint64) uint64 { return x & y }
func or(x, y uint64) uint64  { return x | y }
func xor(x, y uint64) uint64 { return x ^ y }

func (i integer) get(b []byte) uint64 {
	if i.size == 8 {
		return bigEndian.Uint64(b)
	}
	return uint64(bigEndian.Uint32(b))
}

func (i integer) put(b []byte, v uint64) {
	if i.size == 8 {
		bigEndian.PutUint64(b, v)
	} else {
		bigEndian.PutUint32(b, uint32(v))
	}
}

// aligned returns the address of an operand that must be a multiple of its size.
func (c *CPU) aligned(o operand, size uint8) uint64 {
	addr := o.address(c)
	if addr%uint64(size) != 0 {
		c.raise(Specification)
	}
	return addr
}

func (c *CPU) update(o operand, size uint8, change func(data []byte)) {
	c.Mem.Update(c.aligned(o, size), uint64(size), change)
}

// compareAndSwap works on n registers, each of type as.
func compareAndSwap(as integer, n uint8) rule {
	return func(t *translator) {
		expected, replacement, at := t.first().reg, t.second().reg, t.last()
		if n == 2 {
			t.pair(t.first())
			t.pair(t.second())
		}
		t.doWithCode(func(c *CPU) condition {
			code := cc0
			c.update(at, n*as.size, func(data []byte) {
				for i := range n {
					if found := as.get(data[i*as.size:]); found != as.extend(c.Reg[expected+i]) {
						c.merge(expected+i, found, ^as.ones())
						code = cc1
					}
				}
				if code == cc0 {
					for i := range n {
						as.put(data[i*as.size:], c.Reg[replacement+i])
					}
				}
			})
			return code
		})
	}
}

// loadAnd replaces the last operand by f of it and the second, and returns registers that hold its old and new values.
func (t *translator) loadAnd(as integer, f func(x, y uint64) uint64) (before, after Register) {
	r, at := t.second().reg, t.last()
	before, after = t.temp(), t.temp()
	t.do(func(c *CPU) {
		c.update(at, as.size, func(data []byte) {
			c.Reg[before] = as.get(data)
			c.Reg[after] = f(c.Reg[before], c.Reg[r])
			as.put(data, c.Reg[after])
		})
	})
	return before, after
}

func loadAndAdd(as integer, flags opcode) rule {
	return func(t *translator) {
		before, _ := t.loadAnd(as, func(x, y uint64) uint64 { return x + y })
		t.emitForCode(compute(as.sized(flags), cc, before, value{reg: t.second().reg}))
		t.load(t.first().reg, as, register(before), as)
	}
}

func loadAndBitwise(as integer, f func(x, y uint64) uint64) rule {
	return func(t *translator) {
		before, after := t.loadAnd(as, f)
		t.testBits(after, as.ones())
		t.load(t.first().reg, as, register(before), as)
	}
}

func loadPair(t *translator) {
	d, at := t.pair(t.first()), t.second()
	t.do(func(c *CPU) {
		data := c.Mem.View(c.aligned(at, 16), 16)
		c.Reg[d], c.Reg[d+1] = u64.get(data), u64.get(data[8:])
	})
}

func storePair(t *translator) {
	r, at := t.pair(t.first()), t.second()
	t.do(func(c *CPU) {
		var data [16]byte
		u64.put(data[:], c.Reg[r])
		u64.put(data[8:], c.Reg[r+1])
		c.Mem.Write(c.aligned(at, 16), data[:])
	})
}
