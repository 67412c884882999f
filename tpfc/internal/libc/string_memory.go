package libc

import (
	"bytes"
	"math/bits"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// A name that ends in _chk is what _FORTIFY_SOURCE calls. Its last argument is of
// no use, since every access is checked.
var memoryH = table{
	"memcpy memmove __memcpy_chk __memmove_chk": memmove,
	"mempcpy __mempcpy __mempcpy_chk":           mempcpy,
	"memset __memset_chk":                       func(p *process.Process) { fill(p, p.Arg(0), p.Arg(2), byte(p.Arg(1))) },
	"bzero explicit_bzero __explicit_bzero_chk": func(p *process.Process) { fill(p, p.Arg(0), p.Arg(1), 0) },
	"bcopy":                  func(p *process.Process) { move(p, p.Arg(1), p.Arg(0), p.Arg(2)) },
	"memcmp bcmp __memcmpeq": memcmp,
	"memchr":                 func(p *process.Process) { memchr(p, p.Arg(2)) },
	"rawmemchr":              func(p *process.Process) { memchr(p, unlimited) },
	"memrchr":                memrchr,
	"memccpy":                memccpy,
	"memmem":                 memmem,
	"ffs":                    func(p *process.Process) { p.ReturnInt(firstSetBit(uint64(p.Uint(0)))) },
	"ffsl ffsll":             func(p *process.Process) { p.ReturnInt(firstSetBit(p.Arg(0))) },
}

func move(p *process.Process, to, from, size uint64) {
	p.Mem.Move(to, from, size)
	chargeBytes(p, size)
}

func fill(p *process.Process, address, size uint64, b byte) {
	p.Mem.Fill(address, size, b)
	chargeBytes(p, size)
}

// The result of memmove, and of the like, is the first argument, which is in the same register.
func memmove(p *process.Process) { move(p, p.Arg(0), p.Arg(1), p.Arg(2)) }

func mempcpy(p *process.Process) {
	memmove(p)
	p.Return(p.Arg(0) + p.Arg(2))
}

func memcmp(p *process.Process) {
	size := p.Arg(2)
	p.ReturnInt(bytes.Compare(view(p, p.Arg(0), size), p.Mem.View(p.Arg(1), size)))
}

func memchr(p *process.Process, limit uint64) {
	if before := until(p, p.Arg(0), byte(p.Arg(1)), limit); uint64(len(before)) < limit {
		returnPlace(p, p.Arg(0), len(before))
	} else {
		p.Return(0)
	}
}

func memrchr(p *process.Process) {
	returnPlace(p, p.Arg(0), bytes.LastIndexByte(view(p, p.Arg(0), p.Arg(2)), byte(p.Arg(1))))
}

// void *memccpy(void *to, const void *from, int last, size_t limit)
func memccpy(p *process.Process) {
	to, from, limit := p.Arg(0), p.Arg(1), p.Arg(3)
	p.Return(0)
	if before := until(p, from, byte(p.Arg(2)), limit); uint64(len(before)) < limit {
		limit = uint64(len(before)) + 1
		p.Return(to + limit)
	}
	move(p, to, from, limit)
}

func memmem(p *process.Process) {
	returnPlace(p, p.Arg(0), bytes.Index(view(p, p.Arg(0), p.Arg(1)), view(p, p.Arg(2), p.Arg(3))))
}

func firstSetBit(n uint64) int {
	if n == 0 {
		return 0
	}
	return bits.TrailingZeros64(n) + 1
}
