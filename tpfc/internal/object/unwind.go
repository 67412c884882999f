package object

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sort"
)

// Registers are a frame's general registers and, from 16, its floating-point
// ones, in which GCC also saves general ones. The numbers are DWARF's.
type Registers [32]uint64

// Registers with a part in calls.
const (
	ReturnAddress = 14
	StackPointer  = 15
)

// SaveAreaSize is how much a caller leaves for its callee at the stack pointer.
const SaveAreaSize = 160

// A frameDescription is the call frame information of one function: a program
// that says, for each instruction, where the caller's registers are.
type frameDescription struct {
	Range
	common  *commonDescription
	program []byte
}

// A commonDescription is what some frame descriptions share.
type commonDescription struct {
	codeUnit  uint64
	dataUnit  int64
	augmented bool
	program   []byte
}

// A cursor reads DWARF's encodings. It panics at the end of its bytes.
type cursor []byte

func (c *cursor) take(n uint64) []byte {
	taken := (*c)[:len(*c):len(*c)][:n]
	*c = (*c)[n:]
	return taken
}

func (c *cursor) uint8() uint8   { return c.take(1)[0] }
func (c *cursor) uint32() uint32 { return binary.BigEndian.Uint32(c.take(4)) }

func (c *cursor) unsigned() uint64 {
	value, n := binary.Uvarint(*c)
	c.take(uint64(max(n, 1)))
	return value
}

func (c *cursor) signed() int64 {
	before := len(*c)
	value := c.unsigned()
	spare := max(64-7*(before-len(*c)), 0)
	return int64(value) << spare >> spare
}

// readFrames reads .eh_frame, whose addresses GCC encodes as 4 bytes, relative to themselves.
func (o *Object) readFrames() (frames []frameDescription) {
	section := o.file.Section(".eh_frame")
	if section == nil {
		return nil
	}
	content, _ := section.Data() // a short read only gives fewer frames
	commons := map[int]*commonDescription{}
	for rest := cursor(content); len(rest) >= 8; {
		at := len(content) - len(rest)
		record := cursor(rest.take(uint64(rest.uint32())))
		if len(record) == 0 {
			break
		}
		back := int(record.uint32())
		if back == 0 {
			commons[at] = readCommon(record)
		} else if common := commons[at+4-back]; common != nil {
			start := Offset(section.Addr) + Offset(at+8) + Offset(int32(record.uint32()))
			size := uint64(record.uint32())
			if common.augmented {
				record.take(record.unsigned())
			}
			frames = append(frames, frameDescription{Range{start, size}, common, record})
		}
	}
	slices.SortStableFunc(frames, func(a, b frameDescription) int { return cmp.Compare(a.Start, b.Start) })
	return frames
}

func readCommon(record cursor) *commonDescription {
	record.uint8() // the version
	augmentation := record.take(uint64(slices.Index(record, 0) + 1))
	common := &commonDescription{augmented: augmentation[0] == 'z'}
	common.codeUnit = record.unsigned()
	common.dataUnit = record.signed()
	record.unsigned() // the return address's register, which is always 14
	if common.augmented {
		record.take(record.unsigned())
	}
	common.program = record
	return common
}

// A FrameRule says how to get from an instruction's registers to its caller's.
type FrameRule struct {
	// The frame's address is a register plus an offset: the caller's stack pointer, plus the save area.
	base   uint64
	offset int64
	saved  [len(Registers{})]savedRegister
}

type savedRegister struct {
	where savedWhere
	at    int32 // an offset from the frame's address, or a register
}

type savedWhere uint8

const (
	unchanged savedWhere = iota
	onStack
	inRegister
)

// FrameRule returns the rule for an instruction. Code that has none, such as a
// stub, is taken to have changed nothing.
func (o *Object) FrameRule(at Offset) *FrameRule {
	rule := &FrameRule{base: StackPointer, offset: SaveAreaSize}
	frames := o.frames()
	i := sort.Search(len(frames), func(i int) bool { return frames[i].Start > at })
	if i > 0 && frames[i-1].Contains(at) {
		f := frames[i-1]
		_ = guarded(func() error { // a damaged program gives a wrong back trace, and no more
			rule.run(f.common.program, f.common, 0)
			rule.run(f.program, f.common, uint64(at-f.Start))
			return nil
		})
	}
	return rule
}

// DWARF's call frame instructions. The first three carry an operand in their low six bits.
const (
	cfaAdvance          = 0x40
	cfaOffset           = 0x80
	cfaRestore          = 0xC0
	cfaAdvance1         = 0x02
	cfaAdvance2         = 0x03
	cfaAdvance4         = 0x04
	cfaOffsetExtended   = 0x05
	cfaRestoreExtended  = 0x06
	cfaUndefined        = 0x07
	cfaSameValue        = 0x08
	cfaRegister         = 0x09
	cfaRememberState    = 0x0A
	cfaRestoreState     = 0x0B
	cfaDefine           = 0x0C
	cfaDefineRegister   = 0x0D
	cfaDefineOffset     = 0x0E
	cfaOffsetSigned     = 0x11
	cfaOperandMask      = 0x3F
	maxRememberedStates = 64
)

// run executes call frame instructions, up to an offset in their function.
func (r *FrameRule) run(program cursor, common *commonDescription, until uint64) {
	var remembered []FrameRule
	for at := uint64(0); len(program) > 0 && at <= until && len(remembered) <= maxRememberedStates; {
		op := program.uint8()
		operand := uint64(op & cfaOperandMask)
		if op > cfaOperandMask {
			op &^= cfaOperandMask
		}
		switch op {
		case 0:
		case cfaAdvance:
			at += operand * common.codeUnit
		case cfaAdvance1:
			at += uint64(program.uint8()) * common.codeUnit
		case cfaAdvance2:
			at += uint64(binary.BigEndian.Uint16(program.take(2))) * common.codeUnit
		case cfaAdvance4:
			at += uint64(program.uint32()) * common.codeUnit
		case cfaOffset:
			r.save(operand, onStack, int64(program.unsigned())*common.dataUnit)
		case cfaOffsetExtended:
			r.save(program.unsigned(), onStack, int64(program.unsigned())*common.dataUnit)
		case cfaOffsetSigned:
			r.save(program.unsigned(), onStack, program.signed()*common.dataUnit)
		case cfaRegister:
			r.save(program.unsigned(), inRegister, int64(program.unsigned()))
		case cfaRestore:
			r.save(operand, unchanged, 0)
		case cfaRestoreExtended, cfaUndefined, cfaSameValue:
			r.save(program.unsigned(), unchanged, 0)
		case cfaRememberState:
			remembered = append(remembered, *r)
		case cfaRestoreState:
			*r, remembered = remembered[len(remembered)-1], remembered[:len(remembered)-1]
		case cfaDefine:
			r.base, r.offset = program.unsigned(), int64(program.unsigned())
		case cfaDefineRegister:
			r.base = program.unsigned()
		case cfaDefineOffset:
			r.offset = int64(program.unsigned())
		default:
			return // GCC emits no other for s390x
		}
	}
}

func (r *FrameRule) save(register uint64, where savedWhere, at int64) {
	if register < uint64(len(r.saved)) {
		r.saved[register] = savedRegister{where, int32(at)}
	}
}

// Caller returns the registers of a frame's caller, which will go on at
// ReturnAddress. It fails if read, which returns a word of storage, does.
func (r *FrameRule) Caller(regs *Registers, read func(address uint64) (uint64, bool)) (Registers, bool) {
	const count = uint64(len(Registers{}))
	caller := *regs
	frame := regs[r.base%count] + uint64(r.offset)
	for i, saved := range r.saved {
		switch saved.where {
		case onStack:
			word, ok := read(frame + uint64(saved.at))
			if !ok {
				return caller, false
			}
			caller[i] = word
		case inRegister:
			caller[i] = regs[uint64(saved.at)%count]
		case unchanged:
		}
	}
	caller[StackPointer] = frame - SaveAreaSize
	return caller, true
}
