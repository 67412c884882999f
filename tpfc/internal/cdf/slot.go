package cdf

import (
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// The layout of struct sw00sr.
const (
	fad8At   = 0  // C: offsetof(struct sw00sr, sw00fad8)
	fadAt    = 8  // C: offsetof(struct sw00sr, sw00fad)
	cfaAt    = 12 // C: offsetof(struct sw00sr, sw00cfa)
	recAt    = 16 // C: offsetof(struct sw00sr, sw00rec)
	ukyAt    = 20 // C: offsetof(struct sw00sr, sw00uky)
	wr1At    = 24 // C: offsetof(struct sw00sr, sw00wr1)
	wr2At    = 28 // C: offsetof(struct sw00sr, sw00wr2)
	wkaAt    = 32 // C: offsetof(struct sw00sr, sw00wka)
	seqAt    = 36 // C: offsetof(struct sw00sr, sw00seq)
	widAt    = 38 // C: offsetof(struct sw00sr, sw00wid)
	rtnAt    = 40 // C: offsetof(struct sw00sr, sw00rtn)
	rt1At    = 41 // C: offsetof(struct sw00sr, sw00rt1)
	rt2At    = 42 // C: offsetof(struct sw00sr, sw00rt2)
	slotSize = 48 // C: sizeof(struct sw00sr)
)

// maxClosed bounds the closed slots that stay readable. Programs test the
// indicators after a close.
const maxClosed = 64

// A slot is an open file, as a C program sees it.
type slot struct {
	tpfdf.Internals
	fields ecb.Block
	object *memory.Object
	space  *memory.Object // at sw00wka, if the open asked for one

	blocks    []tpfdf.Resident // that the program has pointers into, oldest first
	objects   map[tpfdf.Resident]*memory.Object
	arguments []searchArgument
	stacks    []*tpfdf.Stack // by the number in a dft_stk
}

// slots are those of one process.
type slots struct{ open, closed []*slot }

// slotOf returns the slot of a file, which a program in another language may have opened.
func slotOf(p *process.Process, f *tpfdf.File) *slot {
	all := process.State[slots](p)
	if i := slices.IndexFunc(all.open, func(s *slot) bool { return s.File == f }); i >= 0 {
		return all.open[i]
	}
	s := &slot{Internals: tpfdf.Internal(f), fields: make(ecb.Block, slotSize)}
	s.object = p.Map(slotObject, s.fields)
	s.fields.SetUint16(widAt, uint16(s.Shape().ID))
	all.open = append(all.open, s)
	return s
}

// slotAt returns the slot that a program points at. A call on a closed one is for
// package tpfdf to refuse.
func slotAt(p *process.Process, address uint64) *slot {
	all := process.State[slots](p)
	for _, list := range [...][]*slot{all.open, all.closed} {
		for _, s := range list {
			if s.object.Addr() == address {
				return s
			}
		}
	}
	p.Fail(tpfdf.DumpSubfileNotOpen, "%#x is not the slot of an open file", address)
	return nil
}

// pointInto returns the address of one of the slot's blocks.
func (s *slot) pointInto(p *process.Process, block tpfdf.Resident) uint64 {
	o := s.objects[block]
	if o == nil {
		if s.objects == nil {
			s.objects = map[tpfdf.Resident]*memory.Object{}
		}
		o = p.Map(blockObject, block.Bytes())
		s.objects[block], s.blocks = o, append(s.blocks, block)
	}
	return o.Addr()
}

// header returns the address of the prime block, or 0 after a call that failed.
func (s *slot) header(p *process.Process) uint64 {
	if prime, ok := s.Prime(); ok && s.RTN() == 0 {
		return s.pointInto(p, prime)
	}
	return 0
}

// lrec returns the address of the current LREC, or 0 after a call that failed.
func (s *slot) lrec() uint64 {
	if s.RTN() != 0 {
		return 0
	}
	return uint64(s.fields.Uint32(recAt))
}

// update shows the program how a call has left the slot.
func (s *slot) update(p *process.Process) {
	var rec, cfa uint64
	if block, at, ok := s.InPlace(); ok {
		rec, cfa = s.pointInto(p, block)+uint64(at), uint64(block.Address())
		s.Rec() // notes the LREC as it is, for dfmod to tell what the program has changed
	}
	f := s.fields
	f.SetUint64(fad8At, uint64(s.Fad()))
	f.SetUint32(fadAt, uint32(s.Fad()))
	f.SetUint32(cfaAt, uint32(cfa))
	f.SetUint32(recAt, uint32(rec))
	if _, reached := s.Prime(); reached { // after a close it stays, for dfrst
		f.SetUint16(seqAt, uint16(s.Seq()))
	}
	f[rtnAt], f[rt1At], f[rt2At] = byte(s.RTN()), byte(min(s.RT1(), 255)), byte(s.RT2())
}

// dropBlocks unmaps the blocks that the slot has let go of.
func (s *slot) dropBlocks(p *process.Process) {
	// In detac mode a slot gathers blocks without limit, and lets go of them together.
	const few = 64
	if n := len(s.blocks); n > few && !s.blocks[1].Gone() && !s.blocks[n-1].Gone() {
		return
	}
	s.blocks = slices.DeleteFunc(s.blocks, func(block tpfdf.Resident) bool {
		gone := block.Gone()
		if gone {
			p.Unmap(s.objects[block])
			delete(s.objects, block)
		}
		return gone
	})
}

// dropReleased unmaps the blocks and slots that TPFDF has released. Call it after every call,
// since one can move or close other slots than its own.
func dropReleased(p *process.Process) {
	all := process.State[slots](p)
	all.open = slices.DeleteFunc(all.open, func(s *slot) bool {
		s.dropBlocks(p)
		if s.Closed() {
			s.update(p)
			all.closed = append(all.closed, s)
		}
		if s.Closed() && s.space != nil {
			p.Unmap(s.space)
		}
		return s.Closed()
	})
	for len(all.closed) > maxClosed {
		p.Unmap(all.closed[0].object)
		all.closed = all.closed[1:]
	}
}

// finish ends a call on the slot.
func (s *slot) finish(p *process.Process) {
	dropReleased(p)
	s.update(p)
}

// A call is a function whose first arguments are a slot and options.
type call struct {
	request
	*slot
	returnsHeader bool // and not the current LREC
}

// onSlot binds a call. Its errors reach the program in the slot's indicators.
func onSlot(name string, body func(*call) error) process.Function {
	return func(p *process.Process) {
		s := slotAt(p, p.Arg(0))
		c := call{request: newRequest(p, name, options(p.Uint(1)), s.Shape()), slot: s}
		_ = body(&c)
		s.finish(p)
		if c.returnsHeader {
			p.Return(s.header(p))
		} else {
			p.Return(s.lrec())
		}
	}
}
