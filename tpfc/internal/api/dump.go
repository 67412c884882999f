package api

import (
	"bytes"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	serrcExit   = 0 // C: SERRC_EXIT
	serrcReturn = 1 // C: SERRC_RETURN
	serrcCata   = 2 // C: SERRC_CATA
	snapcExit   = 0 // C: SNAPC_EXIT
	snapcReturn = 1 // C: SNAPC_RETURN

	// struct serrc_list and struct snapc_list are laid out alike.
	areaNameAt     = 8  // C: offsetof(struct snapc_list, snapc_name)
	_              = 8  // C: offsetof(struct serrc_list, serrc_name)
	areaAddressAt  = 16 // C: offsetof(struct snapc_list, snapc_tag)
	areaIndirectAt = 24 // C: offsetof(struct snapc_list, snapc_indir)
	_              = 16 // C: offsetof(struct serrc_list, serrc_tag)
	_              = 24 // C: offsetof(struct serrc_list, serrc_indir)
	areaIndirect   = 1  // C: SNAPC_INDIR
	_              = 1  // C: SERRC_INDIR

	// maxAreas is past the ECB's own limit, so that a list with no end meets that.
	maxAreas    = 64
	maxAreaLen  = 32 << 10
	areaNameLen = 8
)

var (
	serrcActions = [...]ecb.Action{serrcExit: ecb.Exit, serrcReturn: ecb.Return, serrcCata: ecb.Catastrophic}
	snapcActions = [...]ecb.Action{snapcExit: ecb.Exit, snapcReturn: ecb.Return}
)

var dumpCalls = calls{
	"serrc_op":     void(func(c *state) { c.ecb.Serrc(c.systemError(serrcActions[:], 0, c.ranges(c.arg(3)))) }),
	"serrc_op_slt": void(func(c *state) { c.ecb.Serrc(c.systemError(serrcActions[:], c.letter(4), c.ranges(c.arg(3)))) }),
	"serrc_op_ext": void(func(c *state) { c.ecb.Serrc(c.systemError(serrcActions[:], c.letter(3), c.areas(c.arg(4)))) }),
	"snapc":        void(func(c *state) { c.ecb.Snapc(c.systemError(snapcActions[:], c.letter(4), c.areas(c.arg(3)))) }),
}

// systemError adds to the areas of a dump the action, number and message with which each of the calls starts.
func (c *state) systemError(actions []ecb.Action, prefix byte, s ecb.SystemError) ecb.SystemError {
	s.Action = actions[c.intUpTo(0, len(actions)-1, "an action")]
	s.Number = uint32(c.arg(1))
	s.Message = c.text(c.arg(2))
	s.Prefix = prefix
	return s
}

// ranges reads the areas of a dump from a list of first and last addresses.
func (c *state) ranges(list uint64) (s ecb.SystemError) {
	for ; list != 0 && len(s.Areas) < maxAreas; list += 16 {
		first := c.space.Load(list, 8)
		if first == 0 {
			break
		}
		last := c.space.Load(list+8, 8)
		if last == 0 {
			break
		}
		s.Areas = append(s.Areas, c.readable(first, max(first, last)-first+1))
	}
	return s
}

// areas reads the areas of a dump from a list of pointers to struct snapc_list.
func (c *state) areas(list uint64) (s ecb.SystemError) {
	for ; list != 0 && len(s.Areas) < maxAreas; list += 8 {
		item := c.space.Load(list, 8)
		if item == 0 || c.field(item, 2) <= 0 {
			break
		}
		address := c.space.Load(item+areaAddressAt, 8)
		if c.space.Load(item+areaIndirectAt, 4) == areaIndirect {
			address = c.space.Load(address, 4)
		}
		s.AreaNames = append(s.AreaNames, c.areaName(c.space.Load(item+areaNameAt, 8)))
		s.Areas = append(s.Areas, c.readable(address, c.space.Load(item, 2)))
	}
	return s
}

// areaName reads a name that is padded with blanks, or ends sooner with a zero. For a null pointer it returns "".
func (c *state) areaName(address uint64) string {
	name, _, _ := bytes.Cut(c.readable(address, areaNameLen), []byte{0})
	return strings.TrimSpace(c.process.Page.Display(name))
}

// readable returns as much of an area as can be read, so that a bad one does not hide the dump that lists it.
func (c *state) readable(address, length uint64) ecb.Block {
	return c.space.View(address, c.space.ReadableLen(address, min(length, maxAreaLen)))
}
