package cdf

import (
	"math/bits"
	"slices"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// options is a dft_opt. Its low bits are the flags of one call, and its high bits
// are selectors, which say what the other arguments are.
type options uint32

// The selectors.
const (
	byLRECNbr  = 0x100000   // C: __DF_LRECNBR
	byList     = 0x200000   // C: __DF_LIST
	byStack    = 0x400000   // C: __DF_STACK
	byStackRef = 0x800000   // C: __DF_STACKREF
	byAlg      = 0x1000000  // C: __DF_ALG
	byOrd      = 0x2000000  // C: __DF_ORD
	byFaddr    = 0x4000000  // C: __DF_FADDR
	byFaddr8   = 0x8000000  // C: __DF_FADDR8
	byInclude  = 0x10000000 // C: __DF_INCLUDE
	byExclude  = 0x20000000 // C: __DF_EXCLUDE

	flagBits = 0xFFFFF
)

// none stands for an argument that the variant does not have.
const none = -1

// flagsOf has the flags of each call, in the order of their bits.
var flagsOf = map[string][]tpfdf.Flag{
	"dfopn": {tpfdf.Hold, tpfdf.NoHold, tpfdf.Detac, tpfdf.IndexHold, tpfdf.NoCheck, tpfdf.Prefetch, tpfdf.NoDump},
	"dfcls": {tpfdf.All, tpfdf.Always, tpfdf.TM, tpfdf.NoTM, tpfdf.Commit, tpfdf.Abort, tpfdf.Relfc, tpfdf.Pack, tpfdf.NoPack, tpfdf.Release, tpfdf.NoRelease, tpfdf.Reuse},
	"dfckp": {tpfdf.Detac, tpfdf.NoDetac, tpfdf.TM, tpfdf.NoTM},
	"dfred": {tpfdf.Begin, tpfdf.Last, tpfdf.Next, tpfdf.Current, tpfdf.Backward, tpfdf.FullFile, tpfdf.Header, tpfdf.Previous, tpfdf.NoKey, tpfdf.NoDump},
	"dfret": {tpfdf.Current},
	"dfadd": {tpfdf.NullRec, tpfdf.Unique, tpfdf.Before, tpfdf.After, tpfdf.Index, tpfdf.PathAll, tpfdf.NoKey, tpfdf.NoDump},
	"dfmod": {tpfdf.All, tpfdf.Begin, tpfdf.FullFile, tpfdf.NoKey},
	"dfdel": {tpfdf.All, tpfdf.AllDownward, tpfdf.AllUpward, tpfdf.Begin, tpfdf.FullFile, tpfdf.Initialize, tpfdf.Last, tpfdf.Next, tpfdf.NoKey, tpfdf.NoDump},
	"dfcpy": {tpfdf.Create, tpfdf.Held},
	"dfrst": {tpfdf.Flip},
	"dfcre": {tpfdf.Index, tpfdf.PathAll},
	"dfidx": {tpfdf.PathAll},
	"dfdix": {tpfdf.PathAll},
	"dfadr": {tpfdf.NoDump, tpfdf.WrapAround},
	"dfopt": {tpfdf.WrapAround},
	"dfsrt": {tpfdf.FullFile, tpfdf.Release, tpfdf.Relfc},
	"dfmrg": {tpfdf.FullFile, tpfdf.Release, tpfdf.Relfc},
	"dfdsp": {tpfdf.FullFile, tpfdf.NoKey},
}

func (o options) has(selectors options) bool { return o&selectors != 0 }

// flags returns the flags that the options stand for in a call.
func (o options) flags(p *process.Process, call string) (all tpfdf.Flag) {
	known := flagsOf[call]
	for rest := uint32(o & flagBits); rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros32(rest)
		if bit >= len(known) {
			p.Fail(badParameter, "%s has no option %#x", call, 1<<bit)
		}
		all |= known[bit]
	}
	return all
}

// A request is a call whose options are being gathered.
type request struct {
	*process.Process
	given   options
	flags   tpfdf.Flag
	options []tpfdf.Option
	shape   tpfdf.Shape
}

func newRequest(p *process.Process, call string, given options, shape tpfdf.Shape) request {
	flags := given.flags(p, call)
	return request{Process: p, given: given, flags: flags, options: append(make([]tpfdf.Option, 0, 4), flags), shape: shape}
}

func (r *request) add(o tpfdf.Option) { r.options = append(r.options, o) }

// access takes an argument that names a subfile, if a selector says that it does.
// With several selectors it takes it as each, for package tpfdf to refuse.
func (r *request) access(value uint64) {
	if r.given.has(byAlg) {
		r.add(r.argument(value))
	}
	if r.given.has(byOrd) {
		r.add(tpfdf.Ord(uint32(value)))
	}
	if r.given.has(byFaddr) {
		r.add(tpfdf.Faddr(uint32(value)))
	}
	if r.given.has(byFaddr8) {
		r.add(tpfdf.Faddr(r.Mem.Load(value, 8)))
	}
}

// argument reads an algorithm argument. One for an algorithm in Go ends at a zero.
func (r *request) argument(address uint64) tpfdf.Alg {
	if r.shape.ArgumentLen == 0 {
		return r.Mem.CString(address)
	}
	return readUpTo(r.Process, address, r.shape.ArgumentLen)
}

// readUpTo reads n bytes, or as many as their object has. A program need only supply
// those that its path or keys look at.
func readUpTo(p *process.Process, address uint64, n int) []byte {
	return p.Mem.View(address, max(p.Mem.ReadableLen(address, uint64(n)), 1)) // a bad address faults
}

func (r *request) path(number int) {
	if number != none {
		r.add(tpfdf.Pth(number))
	}
}

// selection takes a list of names, if a selector says that there is one.
func (r *request) selection(list uint64, width int, name func(entry []byte) string) {
	const maxNames = 32 // C: sizeof(((dft_idl *)0)->id) / 2
	if !r.given.has(byInclude | byExclude) {
		return
	}
	count := int(int16(r.Mem.Load(list, 2)))
	if count < 0 || count > maxNames {
		r.Fail(badParameter, "a list has 0 to %d entries, not %d", maxNames, count)
	}
	var names []string
	for entry := range slices.Chunk(r.Mem.View(list+2, uint64(count*width)), width) {
		names = append(names, name(entry))
	}
	if r.given.has(byInclude) {
		r.add(tpfdf.Include(names))
	}
	if r.given.has(byExclude) {
		r.add(tpfdf.Exclude(names))
	}
}
