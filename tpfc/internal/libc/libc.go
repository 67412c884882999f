// Package libc is the C library, written in Go, with one file for each header or
// part of one.
//
// Programs are compiled with glibc's headers, so the layouts, the constants and
// the names with underscores are glibc's, and so is what C leaves open. Text is
// in the system's code page. Nothing here reaches the host.
package libc

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// What a call costs in instructions, beyond what every call does. docs/reference/c.md lists these.
const (
	bytesPerInstruction = 8   // of storage that is moved, filled, compared or searched
	characterCost       = 10  // for each that is formatted or parsed
	mathCost            = 100 // for a function that no instruction does
)

const (
	pointerSize = 8
	intSize     = 4
	eof         = -1
	// unlimited is a length that nothing reaches.
	unlimited = math.MaxUint64
)

var bigEndian = binary.BigEndian

// A table maps names to functions. A key may list several, with blanks between.
type table map[string]process.Function

// Library returns the C library for a code page.
func Library(page codepage.Page) process.Library {
	library := process.Library{Functions: map[string]process.Function{}, Variables: map[string]process.Variable{}, Exit: atExit}
	for _, t := range []table{
		assertH, ctypeH(), errnoH, iconvH, localeH, mathH(), setjmpH, signalH,
		stdioH, printfH, scanfH, charactersH, vsamH,
		stdlibH, heapH, numbersH, randomH, environmentH,
		stringH, memoryH, timeH, unistdH, wcharH,
	} {
		for names, function := range t {
			for name := range strings.FieldsSeq(names) {
				library.Functions[name] = function
			}
		}
	}
	set := charset.Of(page)
	for _, add := range []func(variables, *charset.Set){ctypeVariables, localeVariables, stdioVariables, stringVariables, timeVariables} {
		add(library.Variables, set)
	}
	return library
}

type variables = map[string]process.Variable

// constant returns a variable that cannot be changed.
func constant(data []byte) process.Variable {
	return process.Variable{Size: len(data), ReadOnly: true, Init: func(content []byte, _ func(string) uint64) { copy(content, data) }}
}

// pointerTo returns a variable that starts with the address of another, plus an offset.
func pointerTo(name string, offset uint64) process.Variable {
	return process.Variable{Size: pointerSize, Init: func(content []byte, addressOf func(string) uint64) {
		bigEndian.PutUint64(content, addressOf(name)+offset)
	}}
}

// returning makes a function that only returns a constant.
func returning(result int) process.Function {
	return func(p *process.Process) { p.ReturnInt(result) }
}

// firstArgument is a function whose result is its first argument, which is in the same register.
func firstArgument(*process.Process) {}

func setOf(p *process.Process) *charset.Set { return charset.Of(p.Page) }

// text returns the string at an address, and charges for finding its end. It may be
// the real bytes, so a store can change it.
func text(p *process.Process, address uint64) []byte { return textUpTo(p, address, unlimited) }

func textUpTo(p *process.Process, address, limit uint64) []byte { return until(p, address, 0, limit) }

// until returns the bytes before the first of a value, up to a limit, and charges for them.
func until(p *process.Process, address uint64, stop byte, limit uint64) []byte {
	before := p.Mem.Until(address, stop, limit)
	chargeBytes(p, uint64(len(before)))
	return before
}

// latin returns the string at an address in Latin-1.
func latin(p *process.Process, address uint64) string { return setOf(p).Latin(text(p, address)) }

// view returns the bytes at an address, for reading only, and charges for them.
func view(p *process.Process, address, size uint64) []byte {
	data := p.Mem.View(address, size)
	chargeBytes(p, size)
	return data
}

func chargeBytes(p *process.Process, n uint64) { p.Charge(int(n / bytesPerInstruction)) }

// storeText stores a string and its null byte, and returns the address of that byte.
func storeText(p *process.Process, address uint64, s []byte) (end uint64) {
	end = address + uint64(len(s))
	p.Mem.Write(address, s)
	p.Mem.Store(end, 1, 0)
	return end
}

// allocateText returns a copy of a string on the heap, or 0.
func allocateText(p *process.Process, s []byte) uint64 {
	address := allocate(p, uint64(len(s))+1)
	if address != 0 {
		p.Mem.Write(address, s)
	}
	return address
}

// storeIfWanted stores through a pointer that may be null.
func storeIfWanted(p *process.Process, address uint64, size int, value uint64) {
	if address != 0 {
		p.Mem.Store(address, size, value)
	}
}

// returnPlace sets the result to an address plus an index, or to null if the index is negative.
func returnPlace(p *process.Process, address uint64, index int) {
	if index < 0 {
		p.Return(0)
		return
	}
	p.Return(address + uint64(index))
}

// times returns the size of an array. On overflow it returns a size that nothing can have.
func times(count, size uint64) uint64 {
	high, low := bits.Mul64(count, size)
	if high != 0 {
		return unlimited
	}
	return low
}

// fail sets errno, and sets the result to -1.
func fail(p *process.Process, e errno) {
	e.set(p)
	p.ReturnInt(-1)
}

// failNull sets errno, and sets the result to 0 or a null pointer.
func failNull(p *process.Process, e errno) {
	e.set(p)
	p.Return(0)
}

func loadWord(p *process.Process, address uint64) uint64 { return p.Mem.Load(address, pointerSize) }

func storeWord(p *process.Process, address, word uint64) { p.Mem.Store(address, pointerSize, word) }

// storeWithin stores as much of a string as fits in a buffer with a null byte, and reports whether all did.
func storeWithin(p *process.Process, address, size uint64, s []byte) bool {
	if size > 0 {
		storeText(p, address, s[:min(uint64(len(s)), size-1)])
	}
	return uint64(len(s)) < size
}
