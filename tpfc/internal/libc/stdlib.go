package libc

import (
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

var stdlibH = table{
	"exit":                   func(p *process.Process) { p.Exit(p.Int(0)) },
	"_Exit _exit quick_exit": func(p *process.Process) { p.ExitNow(p.Int(0)) },
	"abort":                  func(p *process.Process) { p.Fail(ecb.DumpAbort, "the program called abort") },
	"system":                 system,

	"abs":                func(p *process.Process) { p.ReturnInt(int(int32(max(p.Int(0), -p.Int(0))))) },
	"labs llabs imaxabs": func(p *process.Process) { p.Return(uint64(max(p.Long(0), -p.Long(0)))) },
	"div":                func(p *process.Process) { divide(p, int64(p.Int(1)), int64(p.Int(2)), intSize) },
	"ldiv lldiv imaxdiv": func(p *process.Process) { divide(p, p.Long(1), p.Long(2), pointerSize) },

	"qsort qsort_r": qsort,
	"bsearch":       bsearch,
}

// system says that there is no shell, and runs nothing.
func system(p *process.Process) {
	if p.Arg(0) != 0 {
		fail(p, errUnsupported)
	}
}

// divide stores a quotient and a remainder in the structure that is the result.
func divide(p *process.Process, dividend, divisor int64, size int) {
	if divisor == 0 {
		p.Fail(ecb.DumpDivide, "division by zero")
	}
	p.Mem.Store(p.Arg(0), size, uint64(dividend/divisor))
	p.Mem.Store(p.Arg(0)+uint64(size), size, uint64(dividend%divisor))
}

// void qsort_r(void *base, size_t count, size_t size, int (*compare)(const void *, const void *, void *), void *context)
//
// It is stable, as glibc's is. The elements stay where they are until their order is known.
func qsort(p *process.Process) {
	base, count, size, compare, context := p.Arg(0), p.Arg(1), p.Arg(2), p.Arg(3), p.Arg(4)
	total := times(count, size)
	if count < 2 || size == 0 {
		return
	}
	view(p, base, total) // a wild count is a dump before anything is allocated
	offsets := make([]uint32, count)
	for i := range offsets {
		offsets[i] = uint32(i) * uint32(size)
	}
	slices.SortStableFunc(offsets, func(a, b uint32) int {
		return int(int32(p.Call(compare, base+uint64(a), base+uint64(b), context)))
	})
	elements, sorted := view(p, base, total), make([]byte, 0, total)
	for _, offset := range offsets {
		sorted = append(sorted, elements[offset:][:size]...)
	}
	p.Mem.Write(base, sorted)
}

// void *bsearch(const void *key, const void *base, size_t count, size_t size, int (*compare)(const void *, const void *))
func bsearch(p *process.Process) {
	key, base, size, compare := p.Arg(0), p.Arg(1), p.Arg(3), p.Arg(4)
	for low, high := uint64(0), p.Arg(2); low < high; {
		middle := low + (high-low)/2
		switch order := int32(p.Call(compare, key, base+middle*size)); {
		case order < 0:
			high = middle
		case order > 0:
			low = middle + 1
		default:
			p.Return(base + middle*size)
			return
		}
	}
	p.Return(0)
}
