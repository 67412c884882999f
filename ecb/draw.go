package ecb

import (
	"math/rand/v2"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Draw returns a uniform random number from low to high, both included. It comes from
// [ECB.Rand], but the explorer is told the range, and so can try every value of a small one.
func (e *ECB) Draw(low, high int64) int64 {
	if high < low || high-low+1 <= 0 {
		e.fail(badParameter, "there is no draw from %d to %d", low, high)
	}
	return Internal(e).DrawBy(low, high, func(r *rand.Rand) int64 { return low + r.Int64N(high-low+1) })
}

// DrawBy is [ECB.Draw] with the caller's distribution. draw must be able to return each
// number from low to high, and no other.
func (e Internals) DrawBy(low, high int64, draw func(*rand.Rand) int64) int64 {
	m := e.machine
	if !m.parts.Kernel.Choosing() {
		return draw(e.rand)
	}
	ahead := e.source
	d := kernel.Draw{ECB: e.entry.ID, Place: e.place, Key: ahead.Uint64(), Low: low, High: high}
	m.drawingInRange = true
	defer func() { m.drawingInRange = false }()
	d.Value = draw(e.rand)
	return m.parts.Kernel.Chooser().Draw(d)
}

// drawSource is the rand.Source of an ECB.
type drawSource ECB

func (s *drawSource) Uint64() uint64 {
	bits, m := s.source.Uint64(), s.machine
	if m.parts.Kernel.Choosing() {
		return m.parts.Kernel.Chooser().Vary(bits, m.drawingInRange)
	}
	return bits
}
