package s390x

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// FuzzProcessor runs any bytes as code. They must end in a return, a fault, an exception or the end of the budget, and in the same state
// whether or not the instructions are counted one by one.
func FuzzProcessor(f *testing.F) {
	f.Add(assemble(countedLoop).code, uint64(0))
	f.Add(assemble(callsHost).code, uint64(1))
	f.Add([]byte{}, uint64(0))
	templates := templates()
	for some := range slices.Chunk(slices.Sorted(maps.Keys(rules)), 4) {
		var code []byte
		for _, name := range some {
			g := generator{Rand: rand.New(rand.NewPCG(uint64(name), 2)), name: name}
			code = append(code, g.encoding(templates[name], codeAddr)...)
		}
		f.Add(code, uint64(some[0]))
	}
	f.Fuzz(func(t *testing.T, code []byte, seed uint64) {
		text := NewText(codeAddr, code)
		plain, plainEnd := runAnything(text, seed, nil)
		counted, countedEnd := runAnything(text, seed, new(Profile))
		if plainEnd != countedEnd || plain.PC != counted.PC || plain.Executed() != counted.Executed() {
			t.Errorf("%s at %#x, after %d instructions; counted, %s at %#x, after %d",
				plainEnd, plain.PC, plain.Executed(), countedEnd, counted.PC, counted.Executed())
		}
		if !slices.Equal(plain.Reg[:temp0], counted.Reg[:temp0]) || !bytes.Equal(plain.data.Data(), counted.data.Data()) {
			t.Error("the registers or the data differ when instructions are counted")
		}
		if plain.Reg[zero] != 0 {
			t.Errorf("the zero register holds %#x", plain.Reg[zero])
		}
	})
}

func runAnything(text *Text, seed uint64, profile *Profile) (m *machine, end string) {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	m = newMachine(text)
	m.Profile = profile
	m.call = func(int) {}
	m.tick = func() { panic(&Exception{Kind: Nesting}) }
	m.SetBudget(2000)
	for r := range Register(16) {
		data := dataAddr + g.Uint64N(dataSize)
		m.Reg[r] = pick(g, data, data, g.Uint64N(256), g.integer(), codeAddr+g.Uint64N(16), HostAddress(0))
		m.Reg[F0+r] = g.float(pick(g, 8, 11, 15))
	}
	return m, fmt.Sprint(m.run())
}

// An operation code is in the first byte, and in the second or the last.
func TestEveryOperationCodeCanBeShown(t *testing.T) {
	for n := range 1 << 16 {
		first, second := byte(n>>8), byte(n)
		for _, code := range [][]byte{{first, second, 0, 0, 0, 0}, {first, 1, 0, 0, 0, second}} {
			if disassemble(code, codeAddr) == "" {
				t.Fatalf("X'%X' is shown as nothing", code)
			}
		}
	}
	if got, want := disassemble([]byte{0xE7, 1, 0, 0, 0, 0x5C}, codeAddr), "X'E7010000005C'"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
