package explore

import (
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
)

// loopMoves are the moves that draw, update a global by calls, or poll.
var loopMoves = []string{"draw", "draw", "add", "add", "poll record", "poll held", "poll global", "delay for global", "find until", "enqc", "three tries"}

func (p player) makeLoopMove(m move, name string, l ecb.Level, inner func()) {
	filed := func(find func(ecb.Ref, ...ecb.Flag) (ecb.Block, error), then func()) func() bool {
		return func() bool {
			b, _ := find(l)
			value := b.Uint32(valueAt)
			then()
			p.Relcc(l)
			return value != 0 && p.see(value) != 0
		}
	}
	stored := func() bool {
		value := p.Glob("_word").Uint32(0)
		return value != 0 && p.see(value) != 0
	}
	switch m.name {
	case "draw":
		n := p.puzzle.draw(p.ECB, 2+int(m.on))
		p.see(uint32(n))
		p.make(move{name: "update", on: uint64(n % puzzleRecords)}, nil)
	case "add":
		value := p.see(p.Glob("_word").Uint32(0))
		inner()
		p.GlobStore("_word", 0, []byte{0, 1, byte(value >> 8), byte(value)})
	case "poll record":
		p.poll(filed(p.Finwc, func() {}), p.Defrc)
	case "poll held":
		p.poll(filed(p.Fiwhc, func() { p.Unfrc(l) }), p.Defrc)
	case "find until":
		yield := func() {}
		if p.puzzle.cached { // a find from VFA does not give up control
			yield = p.Defrc
		}
		p.poll(filed(p.Finwc, func() {}), yield)
	case "poll global":
		p.poll(stored, p.Defrc)
	case "delay for global":
		p.poll(stored, p.Dlayc)
	case "enqc":
		p.poll(func() bool { return !errors.Is(p.Enqc(name, 0, ecb.NoWait), ecb.ErrBusy) }, p.Defrc)
		inner()
		p.Deqc(name)
	case "three tries":
		for tries := 0; tries < 3 && !stored(); tries++ {
			p.Defrc()
		}
	}
}

func (p player) poll(done func() bool, yield func()) {
	for rounds := 1; !done(); rounds++ {
		p.puzzle.rounds = max(p.puzzle.rounds, rounds)
		yield()
	}
}

func (p *puzzle) draw(e *ecb.ECB, n int) int {
	if p.pick != nil {
		return p.pick(n)
	}
	return int(e.Draw(0, int64(n-1)))
}
