package ecb

import "github.com/tpfsim/tpfsim/internal/event"

// GlobLoaded tells the explorer that the program has just read part of a slice from
// [ECB.Glob] or [ECB.GlOpen]. Without it, the program is taken to have read the whole
// slice when it got it, and the explorer makes more runs to learn if it read it again. Other memory is ignored.
func (e *ECB) GlobLoaded(part []byte) {
	if e.machine.parts.Kernel.Heard(event.GlobalLoad) {
		e.globals().Loaded(part)
	}
}

// GlobStored tells the explorer that the program has just stored into part of such a
// slice a value that can rest only on the reads that it told [ECB.GlobLoaded] of. The
// store can then be found to be a lost update.
func (e *ECB) GlobStored(part []byte) {
	if e.machine.parts.Kernel.Heard(event.GlobalStore) {
		e.globals().Stored(part)
	}
}
