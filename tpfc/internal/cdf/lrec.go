package cdf

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfdf"
)

const sizeLen = 2 // of the field in front of a variable-length LREC

// idAt returns the displacement of the ID in a file's LRECs.
func idAt(shape tpfdf.Shape) int {
	if shape.LRECSize > 0 {
		return 0
	}
	return sizeLen
}

// lrecLen returns the length, from its ID on, of the LREC at an address.
func lrecLen(p *process.Process, shape tpfdf.Shape, address uint64) int {
	if shape.LRECSize > 0 {
		return shape.LRECSize
	}
	return max(int(p.Mem.Load(address, sizeLen))-sizeLen, 0)
}

// lrecAt copies an LREC, which may lie in a block that the call will change.
func lrecAt(p *process.Process, shape tpfdf.Shape, address uint64) tpfdf.LREC {
	return bytes.Clone(p.Mem.View(address+uint64(idAt(shape)), uint64(lrecLen(p, shape, address))))
}

// dfred(file, options, acc, nbr, pth)
func dfred(c *call) error {
	c.access(c.Arg(2))
	c.path(c.Int(4))
	nbr := c.Arg(3)
	if c.given.has(byLRECNbr) {
		c.add(tpfdf.LRECNbr(int32(nbr)))
	}
	if c.given.has(byStackRef) {
		c.add(tpfdf.StackRef(nbr))
	}
	if c.given.has(byStack) {
		c.add(c.stackAt(c.Process, nbr))
	}
	c.returnsHeader = c.flags&tpfdf.Header != 0
	c.readArguments()
	_, err := c.Dfred(c.options...)
	return err
}

// A dft_stk holds the address of its slot, and the number of a position there.
const (
	stackSize = 10 // C: sizeof(dft_stk)
	maxStacks = 1_000_000
)

// dfret(file, options, stk)
func dfret(c *call) error {
	stk := c.Arg(2)
	if c.given.has(byStackRef) {
		c.add(tpfdf.StackRef(stk))
	}
	if !c.given.has(byStack) {
		return c.Dfret(c.options...)
	}
	if len(c.stacks) == maxStacks {
		c.Fail(ecb.DumpOutOfStorage, "%s has retained %d positions in stack areas; close it", c.Name(), maxStacks)
	}
	position := new(tpfdf.Stack)
	if err := c.Dfret(append(c.options, position)...); err != nil {
		return err
	}
	area := make(ecb.Block, stackSize)
	area.SetUint32(0, uint32(c.object.Addr()))
	area.SetUint32(4, uint32(len(c.stacks)))
	c.Mem.Write(stk, area)
	c.stacks = append(c.stacks, position)
	return nil
}

// stackAt returns the position in an area, or an empty one if this slot did not fill it.
func (s *slot) stackAt(p *process.Process, area uint64) *tpfdf.Stack {
	owner, n := p.Mem.Load(area, 4), p.Mem.Load(area+4, 4)
	if owner != s.object.Addr() || n >= uint64(len(s.stacks)) {
		return new(tpfdf.Stack)
	}
	return s.stacks[n]
}

// dfadd(file, options, rec, acc, nbr, pky)
func dfadd(c *call) error {
	rec, pky := c.Arg(2), c.Int(5)
	var lrec tpfdf.LREC
	if c.flags&tpfdf.NullRec != 0 && pky != none { // then only a size need be there
		lrec = make(tpfdf.LREC, lrecLen(c.Process, c.shape, rec))
	} else {
		lrec = lrecAt(c.Process, c.shape, rec)
	}
	if pky != none && len(lrec) > 0 {
		lrec[0] = byte(pky)
	}
	c.readArguments()
	c.takeArgumentsFrom(lrec, idAt(c.shape))
	c.access(c.Arg(3))
	if c.given.has(byLRECNbr) {
		c.add(tpfdf.LRECNbr(c.Int(4)))
	}
	return c.Dfadd(lrec, c.options...)
}

// dfrep(file, rec). The program may have built the new LREC over the old one.
func dfrep(p *process.Process) {
	s := slotAt(p, p.Arg(0))
	lrec := lrecAt(p, s.Shape(), p.Arg(1))
	s.TakeChanges()
	_ = s.Dfrep(lrec) // the indicators tell
	s.finish(p)
	p.Return(s.lrec())
}

// dfmod(file, options, changes, keys)
func dfmod(c *call) error {
	changes, keys := c.Arg(2), c.Arg(3)
	if changes != 0 {
		c.add(changesAt(c.Process, changes))
	}
	if keys != 0 {
		if err := c.activate(c.Process, keys, none, false); err != nil {
			return err
		}
	}
	if c.flags&tpfdf.All == 0 {
		c.TakeChanges()
	} else {
		c.readArguments()
	}
	return c.Dfmod(c.options...)
}

// dfdel(file, options, acc, lst, nbr)
func dfdel(c *call) error {
	c.access(c.Arg(2))
	c.selection(c.Arg(3), 2, func(id []byte) string {
		def, err := catalog(c.Process).Lookup(fmt.Sprintf("%X", id))
		if err != nil {
			c.Fail(badParameter, "in the list of file IDs: %v", err)
		}
		return def.Name
	})
	if c.given.has(byLRECNbr) {
		c.add(tpfdf.LRECNbr(c.Int(4)))
	}
	if c.given.has(byList) {
		c.add(parseList(c.Text(c.Arg(4))))
	}
	c.readArguments()
	return c.Dfdel(c.options...)
}

// parseList reads LREC numbers such as "2/5/7-9", up to the first other character.
// It returns an empty list, which package tpfdf refuses, for one that is malformed.
func parseList(text string) (numbers tpfdf.LRECList) {
	const maxNumbers = 1 << 16
	if end := strings.IndexFunc(text, func(r rune) bool { return !strings.ContainsRune("0123456789/-", r) }); end >= 0 {
		text = text[:end]
	}
	for item := range strings.SplitSeq(text, "/") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, err := strconv.ParseUint(from, 10, 31)
		last, lastErr := strconv.ParseUint(to, 10, 31)
		if err != nil || lastErr != nil || last < first || last-first >= uint64(maxNumbers-len(numbers)) {
			return nil
		}
		for n := first; n <= last; n++ {
			numbers = append(numbers, int(n))
		}
	}
	return numbers
}

// dfdsp(file, options)
func dfdsp(c *call) error {
	c.readArguments()
	var display strings.Builder
	err := c.Dfdsp(&display, c.options...)
	if err == nil {
		c.ECB.Routc(c.ECB.Encode(strings.TrimSuffix(display.String(), "\n")))
	}
	return err
}

// dfuky(file)
func dfuky(p *process.Process) {
	s := slotAt(p, p.Arg(0))
	key, _ := s.Dfuky() // the indicators tell
	s.fields.SetUint32(ukyAt, key)
	s.finish(p)
	p.Return(uint64(key))
}
