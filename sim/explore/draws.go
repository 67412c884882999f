package explore

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// Bounds on what [Exhaust] does about draws.
const (
	maxCombinations = 1024   // of values that it tries them all
	maxSamples      = 64     // beyond that, searches with other values
	maxSampleRuns   = 20_000 // after which it starts no further sample
)

// A fixedDraw is a draw whose value a schedule sets.
type fixedDraw struct {
	Key   uint64 `json:"key,string"`
	Value int64  `json:"value"`

	low, high int64
}

// Vary implements part of [kernel.Chooser].
func (r *runner) Vary(bits uint64, inRange bool) uint64 {
	if !inRange && r.combinations != nil {
		r.combinations.sampled = "draws from ECB.Rand, whose range it cannot see"
	}
	if r.schedule.chance == 0 {
		return bits
	}
	return trace.Mix(bits, r.schedule.chance)
}

// Draw implements part of [kernel.Chooser].
func (r *runner) Draw(d kernel.Draw) int64 {
	key := trace.Mix(d.Key, uint64(d.Low), uint64(d.High))
	if d.ECB <= r.schedule.base {
		key = trace.Mix(key) // an ECB from the set-up may have the seed of a piece of work
	}
	fixed, ok := findDraw(r.givenDraws, key)
	if !ok && r.combinations != nil {
		fixed, ok = r.combinations.valueOf(key, d)
	}
	if ok && d.Low <= fixed.Value && fixed.Value <= d.High {
		d.Value = fixed.Value
		r.schedule.draws = append(r.schedule.draws, fixed)
	}
	r.Entries = append(r.Entries, trace.Entry{Kind: trace.Drew, ECB: d.ECB, Place: d.Place, Content: uint64(d.Value)})
	return d.Value
}

func findDraw(draws []fixedDraw, key uint64) (fixedDraw, bool) {
	if i := slices.IndexFunc(draws, func(d fixedDraw) bool { return d.Key == key }); i >= 0 {
		return draws[i], true
	}
	return fixedDraw{}, false
}

// combinations goes through the values of the programs' draws, as an odometer does.
//
// With every draw fixed the programs are deterministic, so each combination gets a
// search of its own. A draw joins when some run first makes it, and leaves when an
// earlier one turns, since it may then never be made.
type combinations struct {
	draws   []fixedDraw
	sampled string // what was left to chance, if anything
}

// valueOf returns a draw's value in this combination, unless there would be too many.
func (c *combinations) valueOf(key uint64, d kernel.Draw) (fixedDraw, bool) {
	if fixed, ok := findDraw(c.draws, key); ok || d.Low == d.High {
		return fixed, ok
	}
	room := uint64(maxCombinations)
	for _, earlier := range c.draws {
		room /= uint64(earlier.high-earlier.low) + 1
	}
	if uint64(d.High-d.Low) >= room {
		c.sampled = "draws, which have too many values to try them all"
		return fixedDraw{}, false
	}
	fixed := fixedDraw{Key: key, Value: d.Low, low: d.Low, high: d.High}
	c.draws = append(c.draws, fixed)
	return fixed, true
}

// next moves to the next combination, and reports whether there is one.
func (c *combinations) next() bool {
	for n := len(c.draws); n > 0; n-- {
		if last := &c.draws[n-1]; last.Value < last.high {
			last.Value++
			return true
		}
		c.draws = c.draws[:n-1]
	}
	return false
}
