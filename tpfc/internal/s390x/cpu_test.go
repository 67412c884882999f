package s390x

import (
	"encoding/hex"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// A machine is a processor with some data at register 2, and a host that a test fills in.
type machine struct {
	CPU
	data *memory.Object
	call func(n int)
	tick func()
}

func (m *machine) Call(n int) { m.call(n) }
func (m *machine) Tick()      { m.tick() }

func (m *machine) run() error { return m.Run(codeAddr) }

func newMachine(text *Text) *machine {
	m := &machine{CPU: CPU{Mem: memory.NewSpace(nil), Texts: []*Text{text}}}
	m.Host = m
	m.Mem.MapAt(text.addr, "the text", text.code, memory.Read)
	m.data = m.Mem.MapAt(dataAddr, "the data", make([]byte, dataSize), memory.ReadWrite)
	m.Reg[2], m.Reg[SP] = dataAddr, dataAddr+dataSize/2
	m.SetBudget(1 << 20)
	return m
}

// assemble takes an instruction on each line: its bytes in hexadecimal, and then a remark.
func assemble(listing string) *Text {
	var code []byte
	for line := range strings.Lines(strings.TrimSpace(listing)) {
		instruction, err := hex.DecodeString(strings.Fields(line)[0])
		if err != nil {
			panic(err)
		}
		code = append(code, instruction...)
	}
	return NewText(codeAddr, code)
}

const countedLoop = `
	a7390064     lghi  %r3,100
	a74b0002     aghi  %r4,2
	a737fffe     brctg %r3,.-4
	07fe         br    %r14`

// Ticks and counts are the same the first time that code is run, later, and under a profile.
func TestBudgetAndProfile(t *testing.T) {
	text := assemble(countedLoop)
	profile := new(Profile)
	for _, p := range []*Profile{nil, nil, profile} {
		m := newMachine(text)
		var ticks []int64
		m.Profile = p
		m.tick = func() {
			ticks = append(ticks, m.Executed())
			m.SetBudget(60)
		}
		m.SetBudget(60)
		if err := m.run(); err != nil || m.Reg[4] != 200 || m.Executed() != 202 || !slices.Equal(ticks, []int64{61, 121, 181}) {
			t.Errorf("got %v and %d, after %d instructions, with ticks at %v", err, m.Reg[4], m.Executed(), ticks)
		}
	}
	want := map[uint64]uint64{codeAddr: 1, codeAddr + 4: 100, codeAddr + 8: 100, codeAddr + 12: 1}
	if got := maps.Collect(profile.Counts(text)); !maps.Equal(got, want) {
		t.Errorf("the profile is %x, want %x", got, want)
	}
}

func TestTextIsShared(t *testing.T) {
	text := assemble(countedLoop)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			m := newMachine(text)
			if err := m.run(); err != nil || m.Reg[4] != 200 {
				t.Errorf("got %v and %d", err, m.Reg[4])
			}
		})
	}
	group.Wait()
}

// Each mistake is the second instruction, and leaves PC and the count at it.
func TestMistakes(t *testing.T) {
	for listing, want := range map[string]string{
		"b90d0046     dsgr %r4,%r6":        "division by zero",
		"b9870023     dlgr %r2,%r3":        "the quotient of a division does not fit",
		"b90d0036     dsgr %r3,%r6":        "an operand of dsgr %r3,%r6 is not valid",
		"ba452001     cs   %r4,%r5,1(%r2)": "an operand of cs %r4,%r5,1(%r2) is not valid",
		"a7f40001     j    .+2":            "the program reached a trap",
		"0a01         svc  1":              "the processor does not have the instruction svc 1",
		"0000         nothing":             "the processor does not have the instruction X'0000'",
		"e310         cut short":           "the processor does not have the instruction X'E310'",
		"58100000     l    %r1,0":          "load from 0x0, which is not mapped",
		"501023fd     st   %r1,1021(%r2)":  "store into 0x200400, at offset 1024 of the data, whose size is 1024",
		"c41f00000000 strl %r1,.":          "store into 0x400004, in the text, which is protected",
	} {
		m := newMachine(assemble("a7390001 lghi %r3,1\n" + listing))
		if err := m.run(); err == nil || err.Error() != want || m.PC != codeAddr+4 || m.Executed() != 2 {
			t.Errorf("%s: got %v at %#x, after %d instructions; want %s", listing, err, m.PC, m.Executed(), want)
		}
	}
}

func TestWildBranch(t *testing.T) {
	for _, target := range []uint64{0, codeAddr + 1, codeAddr + 4, dataAddr, HostBase + 2, 1 << 63} {
		m := newMachine(assemble("0700 nopr\n07f3 br %r3"))
		m.Reg[3] = target
		e, ok := errors.AsType[*Exception](m.run())
		if !ok || e.Kind != WildBranch || e.Addr != target || m.From != codeAddr+2 {
			t.Errorf("a branch to %#x gave %v, from %#x", target, e, m.From)
		}
	}
}

// An update in C is a load and then a store, between which another ECB can run. An interlocked one is a single access, whose end is told too.
func TestWatchedAccesses(t *testing.T) {
	for listing, want := range map[string][]memory.Access{
		"eb012000006a asi 0(%r2),1":       {memory.Read, memory.Write},
		"96012000     oi  0(%r2),1":       {memory.Read, memory.Write},
		"eb34200000f8 laa %r3,%r4,0(%r2)": {memory.ReadWrite, memory.Updated},
		"ba342000     cs  %r3,%r4,0(%r2)": {memory.ReadWrite, memory.Updated},
	} {
		m := newMachine(assemble(listing + "\n07fe br %r14"))
		var got []memory.Access
		m.Mem.Watch(m.data, func(_, _ uint64, access memory.Access) {
			got = append(got, access)
			if m.PC != codeAddr || m.Executed() != 1 {
				t.Errorf("%s: the watcher was told at %#x, after %d instructions", listing, m.PC, m.Executed())
			}
		})
		if err := m.run(); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v and the accesses %v, want %v", listing, err, got, want)
		}
	}
}

const callsHost = `
	b904006e     lgr  %r6,%r14
	a7fbff60     aghi %r15,-160
	0de3         basr %r14,%r3
	a7fb00a0     aghi %r15,160
	07f6         br   %r6`

func TestCallFromHost(t *testing.T) {
	t.Run("without end", func(t *testing.T) {
		m := newMachine(assemble(callsHost))
		m.Reg[3], m.Reg[SP] = HostAddress(7), 1<<30
		m.call = func(int) { m.CPU.Call(codeAddr) }
		if e, ok := errors.AsType[*Exception](m.run()); !ok || e.Kind != Nesting {
			t.Errorf("got %v", e)
		}
	})
	t.Run("abandoned by longjmp", func(t *testing.T) {
		m := newMachine(assemble(callsHost))
		m.Reg[3] = HostAddress(0)
		var outer [16]uint64
		m.call = func(n int) {
			if n == 1 {
				copy(m.Reg[:], outer[:])
				return
			}
			copy(outer[:], m.Reg[:])
			m.Reg[3] = HostAddress(1)
			m.CPU.Call(codeAddr)
			t.Error("the abandoned call returned")
		}
		if err := m.run(); err != nil || m.Executed() != 8 {
			t.Errorf("got %v, after %d instructions", err, m.Executed())
		}
	})
}
