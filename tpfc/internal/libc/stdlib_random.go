package libc

import (
	"cmp"
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// For one seed, these give the numbers that glibc's do.
var randomH = table{
	"rand random":   func(p *process.Process) { p.Return(uint64(process.State[additive](p).next())) },
	"srand srandom": func(p *process.Process) { process.State[additive](p).seed(p.Uint(0)) },
	"rand_r":        randR,

	"srand48": func(p *process.Process) { *process.State[congruential](p) = congruential(p.Uint(0))<<16 | 0x330E },
	"drand48": func(p *process.Process) { p.ReturnDouble(float64(process.State[congruential](p).next()) / (1 << 48)) },
	"lrand48": func(p *process.Process) { p.Return(process.State[congruential](p).next() >> 17) },
	"mrand48": func(p *process.Process) { p.ReturnInt(int(int32(process.State[congruential](p).next() >> 16))) },

	// What would be entropy follows from the system's seed, and differs from ECB to ECB.
	"arc4random": func(p *process.Process) { p.Return(uint64(p.ECB.Rand().Uint32())) },
	"getentropy": getentropy,
}

// An additive generator makes each number from those 3 and 31 before it.
type additive struct {
	recent [31]uint32
	oldest int
	seeded bool
}

const shortLag = 3

func (g *additive) seed(seed uint32) {
	word := int64(int32(cmp.Or(seed, 1)))
	for i := range g.recent {
		g.recent[i] = uint32(word)
		word = (word*16807%math.MaxInt32 + math.MaxInt32) % math.MaxInt32
	}
	g.oldest, g.seeded = shortLag, true
	for range 10 * len(g.recent) {
		g.next()
	}
}

func (g *additive) next() uint32 {
	if !g.seeded {
		g.seed(1)
	}
	newest := &g.recent[g.oldest]
	*newest += g.recent[(g.oldest+len(g.recent)-shortLag)%len(g.recent)]
	g.oldest = (g.oldest + 1) % len(g.recent)
	return *newest >> 1
}

// int rand_r(unsigned *state)
func randR(p *process.Process) {
	state := uint32(p.Mem.Load(p.Arg(0), intSize))
	take := func(bits int) uint32 {
		state = state*1103515245 + 12345
		return state >> 16 % (1 << bits)
	}
	result := take(11)<<20 ^ take(10)<<10 ^ take(10)
	p.Mem.Store(p.Arg(0), intSize, uint64(state))
	p.Return(uint64(result))
}

// congruential is POSIX's generator of 48 bits.
type congruential uint64

func (g *congruential) next() uint64 {
	*g = (*g*0x5DEECE66D + 0xB) % (1 << 48)
	return uint64(*g)
}

// int getentropy(void *buffer, size_t size)
func getentropy(p *process.Process) {
	const maxSize = 256
	if p.Arg(1) > maxSize {
		fail(p, errInvalid)
		return
	}
	for i := range p.Arg(1) {
		p.Mem.Store(p.Arg(0)+i, 1, p.ECB.Rand().Uint64())
	}
	p.Return(0)
}
