package explore

import (
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// variants yields plans that may be simpler than p, the boldest first.
func (p plan) variants() iter.Seq[plan] {
	return func(yield func(plan) bool) {
		with := func(parts ...[]choice) bool {
			variant := plan{moves: slices.Concat(parts...), landed: p.landed}
			for i, move := range variant.moves {
				if move.actor.Kind == kernel.ClockActor {
					variant.first = i + 1
				}
			}
			return yield(variant)
		}
		_ = yield(plan{}) && yield(p) && (p.landed == nil || yield(plan{moves: p.moves})) &&
			p.unpause(with) && p.interruptOnce(with) && p.rearrange(with) && with(p.moves[:max(len(p.moves)-1, 0)])
	}
}

// unpause tries each step that ends between two calls whole.
func (p plan) unpause(with func(...[]choice) bool) bool {
	for i, move := range p.moves {
		if move.calls == 0 {
			continue
		}
		move.calls = 0
		rest := p.moves[i+1:]
		if next := slices.IndexFunc(rest, func(c choice) bool { return c.actor.Kind == kernel.ECBActor }); next >= 0 {
			rest = slices.Concat(rest[:next], rest[next+1:]) // which was the rest of it
		}
		if !with(p.moves[:i], []choice{move}, rest) {
			return false
		}
	}
	return true
}

// interruptOnce tries, if there are few ECBs, each way to stop one and let the others run.
func (p plan) interruptOnce(with func(...[]choice) bool) bool {
	const few = 3
	var own [][]choice // each ECB's moves
	for _, move := range p.moves {
		if i := slices.IndexFunc(own, func(moves []choice) bool { return moves[0].ran == move.ran }); i >= 0 {
			own[i] = append(own[i], move)
		} else if move.ran != 0 {
			own = append(own, []choice{move})
		}
	}
	for i := 0; i < len(own) && len(own) <= few && len(p.turns()) > len(own)+1 && p.landed == nil; i++ {
		others := slices.Concat(slices.Delete(slices.Clone(own), i, i+1)...)
		for stop := range own[i] {
			if !with(own[i][:stop+1], others) {
				return false
			}
		}
	}
	return true
}

// rearrange tries to end before each turn, to leave it out, and to join it with
// its ECB's next, at either end.
func (p plan) rearrange(with func(...[]choice) bool) bool {
	m, starts := p.moves, p.turns()
	for i := range len(starts) - 1 {
		a, b := starts[i], starts[i+1]
		if !with(m[:a]) || !with(m[:a], m[b:]) {
			return false
		}
		if j := slices.IndexFunc(starts[i+1:len(starts)-1], func(at int) bool { return m[at].ran == m[a].ran }); j >= 0 {
			c, d := starts[i+1+j], starts[i+2+j]
			if !with(m[:b], m[c:d], m[b:c], m[d:]) || !with(m[:a], m[b:c], m[a:b], m[c:]) {
				return false
			}
		}
	}
	return true
}

// turns returns where each stretch of one ECB's moves starts, and then the end.
func (p plan) turns() (starts []int) {
	for i, move := range p.moves {
		if i == 0 || move.ran != p.moves[i-1].ran {
			starts = append(starts, i)
		}
	}
	return append(starts, len(p.moves))
}
