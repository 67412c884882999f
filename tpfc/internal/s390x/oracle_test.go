package s390x

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	z "golang.org/x/arch/s390x/s390xasm"

	"github.com/tpfsim/tpfsim/tpfc/internal/ctest"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// The addresses are the same here and in testdata/oracle.c.
const (
	dataAddr = 0x200000
	codeAddr = 0x400000
	dataSize = 1024
)

// The outcomes of an instruction. The last two are Linux's signals.
const (
	fellThrough     = 0
	branched        = 1
	illegal         = 4
	arithmeticError = 8
)

// A state is what an instruction works on, as oracle.c has it.
type state struct {
	GR, FR                  [16]uint64
	AR                      [16]uint32
	FPC, CC, Entry, Outcome uint32
	Data                    [dataSize]byte
}

// A slot is the code for one encoding: a load of the registers, the instruction, and a jump to each exit.
const (
	slotSize        = 32
	slotInstruction = 6
	slotBranched    = 26
)

func appendSlot(code []byte, name z.Op, instruction []byte) []byte {
	start := len(code)
	jump := func(exit int) {
		halfwords := (int64(HostAddress(exit)) - int64(codeAddr+len(code))) / 2
		code = bigEndian.AppendUint32(append(code, 0xc0, 0xf4), uint32(halfwords))
	}
	code = append(code, 0xeb, 0x0f, 0x10, 0x00, 0x00, 0x04) // lmg %r0,%r15,0(%r1)
	code = append(code, instruction...)
	if interruptible.has(name) {
		code = append(code, 0xa7, 0x14, 0xff, 0xfe) // jo .-4
	}
	jump(fellThrough)
	code = append(code, make([]byte, start+slotBranched-len(code))...)
	jump(branched)
	return code
}

// run does here what oracle.c does. It reports false if the case strays from its data or its slot, and so is not fit for QEMU.
func (s state) run(c *CPU) (state, bool) {
	c.Reset()
	c.SetBudget(1 << 20)
	c.Mem.Reset()
	c.Mem.MapAt(dataAddr, "data", s.Data[:], memory.ReadWrite)
	copy(c.Reg[:], s.GR[:])
	copy(c.Reg[F0:], s.FR[:])
	for i, v := range s.AR {
		c.Reg[int(A0)+i] = uint64(v)
	}
	c.Reg[fpc], c.Reg[cc], c.PC = uint64(s.FPC), uint64(cc0>>s.CC), uint64(s.Entry+slotInstruction)

	var e *Exception
	switch err := catch(c.interpret); {
	case errors.As(err, &e) && (e.Kind == Specification || e.Kind == Operation):
		return state{Outcome: illegal}, true
	case e != nil:
		return state{Outcome: arithmeticError}, true
	case err != nil || c.PC != HostAddress(fellThrough) && c.PC != HostAddress(branched):
		return s, false
	}
	copy(s.GR[:], c.Reg[:])
	copy(s.FR[:], c.Reg[F0:])
	for i := range s.AR {
		s.AR[i] = uint32(c.Reg[int(A0)+i])
	}
	s.FPC, s.CC, s.Outcome = uint32(c.Reg[fpc]), uint32(codeNumber(c.Reg[cc])), uint32(bit(c.PC == HostAddress(branched)))
	return s, true
}

// differences describes how got differs from QEMU's state, and what the places that differ held before.
func differences(before, got, want state) string {
	var b strings.Builder
	note := func(place string, before, got, want uint64) {
		if got != want {
			fmt.Fprintf(&b, "\n\t%s was %#x, is %#x, want %#x", place, before, got, want)
		}
	}
	note("the outcome", 0, uint64(got.Outcome), uint64(want.Outcome))
	if got.Outcome > branched || want.Outcome > branched {
		return b.String()
	}
	const flags = 0x00ffff00 // which the processor does not set
	note("cc", uint64(before.CC), uint64(got.CC), uint64(want.CC))
	note("fpc", uint64(before.FPC), uint64(got.FPC&^flags), uint64(want.FPC&^flags))
	for i := range 16 {
		note(fmt.Sprint("r", i), before.GR[i], got.GR[i], want.GR[i])
		note(fmt.Sprint("f", i), before.FR[i], got.FR[i], want.FR[i])
		note(fmt.Sprint("a", i), uint64(before.AR[i]), uint64(got.AR[i]), uint64(want.AR[i]))
	}
	for i := 0; i < dataSize && b.Len() < 500; i += 8 {
		note(fmt.Sprint("data+", i), u64.get(before.Data[i:]), u64.get(got.Data[i:]), u64.get(want.Data[i:]))
	}
	return b.String()
}

func askQEMU(t *testing.T, oracle string, code []byte, states []state) []state {
	t.Helper()
	input := append(bigEndian.AppendUint32(nil, uint32(len(code))), code...)
	input, err := binary.Append(input, bigEndian, states)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(ctest.Tool(t, ctest.QEMU), oracle)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("QEMU: %v", err)
	}
	answers := make([]state, len(states))
	if _, err := binary.Decode(output, bigEndian, answers); err != nil {
		t.Fatal(err)
	}
	return answers
}

// Every instruction that has a rule is run here and under QEMU, in random encodings, on random and edge operands. The registers, the
// condition code, the storage, and whether it branched or was an exception, must all agree.
func TestInstructionsAgainstQEMU(t *testing.T) {
	encodings, statesEach := 16, 10
	if ctest.Long() {
		encodings, statesEach = 400, 25
	}
	oracle := filepath.Join(t.TempDir(), "oracle")
	ctest.Run(t, ctest.GCC, "-O1", "-static", "-o", oracle, "testdata/oracle.c")
	templates := templates()
	all := slices.Sorted(maps.Keys(rules))
	total := 0
	for batch := range slices.Chunk(all, 2400/encodings) {
		var code []byte
		var before, got []state
		for _, name := range batch {
			g := generator{Rand: rand.New(rand.NewPCG(uint64(name), 1)), name: name}
			completed := 0
			for tries := 0; completed < encodings*statesEach && tries < 200*encodings; tries++ {
				entry := uint64(codeAddr + len(code))
				instruction := g.encoding(templates[name], entry)
				code = appendSlot(code, name, instruction)
				c := CPU{Mem: memory.NewSpace(nil), Texts: []*Text{NewText(entry, code[entry-codeAddr:])}}
				in := decode(instruction, entry+slotInstruction)
				for range statesEach {
					s := g.state(in, entry)
					after, ok := s.run(&c)
					if !ok || unfit(in, &s) {
						continue
					}
					before, got = append(before, s), append(got, after)
					if after.Outcome == illegal {
						break
					}
					completed += int(bit(after.Outcome <= branched))
				}
			}
			if completed < encodings*statesEach {
				t.Errorf("%v completed in only %d cases", name, completed)
			}
		}
		total += len(before)
		failures := map[z.Op]int{}
		for i, want := range askQEMU(t, oracle, code, before) {
			if got[i] == want {
				continue
			}
			addr := uint64(before[i].Entry + slotInstruction)
			in := decode(code[addr-codeAddr:], addr)
			if diff := differences(before[i], got[i], want); diff != "" && failures[in.name] < 2 {
				failures[in.name]++
				t.Errorf("%s, with%s:%s", disassemble(code[addr-codeAddr:], addr), before[i].operands(in), diff)
			}
		}
	}
	t.Logf("%d instructions, %d cases", len(all), total)
}

// operands shows the values of an instruction's operands.
func (s *state) operands(in instruction) string {
	var b strings.Builder
	for _, o := range in.operands {
		switch offset := s.address(o) - dataAddr; {
		case o.kind == inRegister && o.reg < F0:
			fmt.Fprintf(&b, " %#x", s.GR[o.reg])
		case o.kind == inRegister && o.reg < A0:
			fmt.Fprintf(&b, " %#x", s.FR[o.reg-F0])
		case o.kind == inStorage && offset <= dataSize-8:
			fmt.Fprintf(&b, " data+%d=%x", offset, s.Data[offset:][:8])
		}
	}
	return b.String()
}

func (s *state) address(o operand) uint64 {
	addr := o.number
	for _, r := range []Register{o.reg, o.index} {
		if r < F0 {
			addr += s.GR[r]
		}
	}
	return addr
}

// unfit reports whether a case is one that QEMU 7.2 cannot judge.
func unfit(in instruction, s *state) bool {
	first, last := in.operands[0], in.operands[len(in.operands)-1]
	switch in.name {
	// The architecture leaves these open: overlapping operands, a pad byte that changes as it goes, and whether unused storage is touched.
	case z.MVST:
		return first == last
	case z.MVCLE, z.CLCLE:
		return first == in.operands[1] || last.reg&^1 == first.reg || last.reg&^1 == in.operands[1].reg
	case z.ICM, z.ICMY, z.ICMH, z.CLM, z.CLMY, z.CLMH, z.LOC, z.LOCG:
		return s.address(last)-dataAddr >= dataSize

	// QEMU's processor is newer than a z196.
	case z.POPCNT:
		return in.mask != 0

	// QEMU lacks a check here, or makes no signaling NaN quiet, or takes the code of a test-only rotation from an unset variable.
	case z.CDSG:
		return (first.reg|in.operands[1].reg)%2 != 0
	case z.EX:
		return s.address(last)%2 != 0
	case z.LTEBR, z.LTDBR, z.LTXBR:
		format := map[z.Op]bfp.Format{z.LTEBR: bfp.Short, z.LTDBR: bfp.Long, z.LTXBR: bfp.Extended}[in.name]
		return format.Decode(bfp.Bits{Hi: s.FR[last.reg-F0], Lo: s.FR[(last.reg+2)%16]}).Class() == bfp.SignalingNaN
	case z.RNSBG, z.ROSBG, z.RXSBG:
		return in.operands[2].number&0x80 != 0
	}
	return false
}
