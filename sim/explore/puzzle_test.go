package explore

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
)

// A puzzle is a few random programs. Whatever one reads goes into whatever it
// writes next and into its outcome, so that any order that matters shows.
type puzzle struct {
	istreams int
	vfa      dasd.VFA
	crash    bool
	programs [][]move
	// These are for one that is drawn from the features.
	features    []feature
	seed        uint64 // of their settings
	earlyTimers bool
	// twins gives every program the same start, so that equal ones are interchangeable.
	twins bool
	// cached says that VFA keeps the records.
	cached bool
	// pick, if set, makes the draws in the explorer's place.
	pick func(n int) int

	// These are of the latest run.
	state  string // in which it ended
	picked int    // draws that have been repeated
	rounds int    // the most that a polling loop has failed
}

const (
	puzzleRecords = 2
	valueAt       = 16
)

// A move is one or a few calls on a record or a name. Some go round the next move.
type move struct {
	name string
	on   uint64
}

func (p *puzzle) String() string {
	c := p.config()
	return fmt.Sprintf("%d I-streams, VFA %v of %d, duplicates %v, crash %v, early timers %v, %v",
		p.istreams, c.RIAT[0].VFA, c.VFA.Buffers, c.DASD.Duplicate, p.crash, p.earlyTimers, p.programs)
}

// randomPuzzle returns one with some of the loopMoves, if asked.
func randomPuzzle(r *rand.Rand, size int, loops bool) *puzzle {
	names := []string{"read", "write", "update", "held", "held", "filnc", "findc", "finhc", "hold", "scope", "scope", "rollback", "corhc",
		"getfc", "cremc", "credc", "swisc", "dlayc", "defrc", "glob", "store", "filkw", "post", "wait", "dump"}
	p := &puzzle{istreams: 1 + r.IntN(3)/2, crash: r.IntN(3) == 0, programs: make([][]move, 2+r.IntN(3)/2)}
	if r.IntN(4) == 0 {
		p.vfa = dasd.VFA(1 + r.IntN(2))
	}
	// A few kinds of move meet one another more often than all would.
	r.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	names = append(names[:3], []string{"read", "write", "held"}[r.IntN(3)])
	if loops {
		names = append(names[2:], "store", loopMoves[r.IntN(len(loopMoves))], loopMoves[r.IntN(len(loopMoves))])
	}
	for i := range p.programs {
		for range 1 + r.IntN(size-p.istreams-len(p.programs)) {
			p.programs[i] = append(p.programs[i], move{names[r.IntN(len(names))], uint64(r.IntN(3) / 2)})
		}
	}
	return p
}

func (p *puzzle) config() sim.Config {
	c := sim.Config{
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{{Type: "#REC", ID: "RE", Size: 381, Ordinals: puzzleRecords}},
			RIAT:  []dasd.Attributes{{ID: "RE", VFA: p.vfa}, {ID: "PL", Pool: dasd.SST}},
			Pools: map[dasd.Pool]uint64{dasd.SST: 4},
		},
		Globals:  []keypoint.Global{{Name: "_word", Area: 2, Size: 4, Keypointable: true}},
		IStreams: p.istreams,
		Timeout:  sim.Constant(time.Hour),
		Programs: map[string]ecb.Program{"KID": func(e *ecb.ECB) error {
			player{ECB: e, mind: new(e.EBW().Uint32(0))}.make(move{name: "store"}, nil)
			return nil
		}, "LATE": func(e *ecb.ECB) error {
			player{ECB: e, mind: new(e.EBW().Uint32(0))}.make(move{name: "update"}, nil)
			return nil
		}},
	}
	for _, f := range p.features {
		if f.configure != nil {
			f.configure(&c, rand.New(rand.NewPCG(p.seed, 0)))
		}
	}
	p.cached = c.RIAT[0].VFA != dasd.VFANone
	return c
}

func (p *puzzle) rules() Rules { return Rules{Serializable: true, EarlyTimers: p.earlyTimers} }

func nameOf(program int) string { return string(rune('A' + program)) }

type player struct {
	*ecb.ECB
	puzzle *puzzle
	mind   *uint32
}

func (p *puzzle) play(e *ecb.ECB, who int, moves []move) error {
	if p.twins {
		who = 0
	}
	me := player{ECB: e, puzzle: p, mind: new(uint32(who + 1))}
	me.makeAll(moves)
	return fmt.Errorf("saw %d", *me.mind)
}

func (p player) see(value uint32) uint32 {
	*p.mind = *p.mind*31 + value + 1
	return *p.mind
}

func (p player) makeAll(moves []move) {
	for len(moves) > 0 {
		m := moves[0]
		moves = moves[1:]
		p.make(m, func() {
			rest := moves
			moves = nil
			p.makeAll(rest[:min(len(rest), 2)])
			moves = rest[min(len(rest), 2):]
		})
	}
}

// aim makes no call, so that a move on several I-streams has few steps.
func (p player) aim(level ecb.Level, ordinal uint64) {
	const firstFixed = 0x10000
	p.SetFARW(level, ecb.FARW{Address: dasd.Address(firstFixed + ordinal), ID: p.RecordID("RE")})
}

func (p player) level() ecb.Level {
	level := ecb.Level(p.EBX()[0] % 16)
	p.EBX()[0]++
	return level
}

func (p player) change(b ecb.Block, _ error) { b.SetUint32(valueAt, p.see(b.Uint32(valueAt))) }

func (p player) fill(l ecb.Level) {
	b := p.Getcc(l, 381)
	b.SetID(p.RecordID("RE"))
	p.change(b, nil)
}

func (p player) make(m move, inner func()) {
	l, name := p.level(), fmt.Sprint("N", m.on)
	p.aim(l, m.on)
	switch m.name {
	case "read":
		p.change(p.Finwc(l))
	case "write", "filnc":
		p.fill(l)
		if m.name == "write" {
			p.Filec(l)
			break
		}
		p.Filnc(l)
		_ = p.Waitc()
	case "update":
		p.change(p.Finwc(l))
		p.Filec(l)
	case "held":
		p.change(p.Fiwhc(l))
		p.Filuc(l)
	case "hold":
		b, err := p.Fiwhc(l)
		inner()
		p.change(b, err)
		p.Filuc(l)
	case "findc":
		p.Findc(l)
		inner()
		p.change(p.await(l))
	case "finhc":
		p.Finhc(l)
		inner()
		p.change(p.await(l))
		p.Filuc(l)
	default:
		p.makeOther(m, name, l, inner)
	}
}

func (p player) await(l ecb.Level) (ecb.Block, error) {
	err := p.Waitc()
	return p.Block(l), err
}

func (p player) makeOther(m move, name string, l ecb.Level, inner func()) {
	mind := []byte{0, 0, byte(*p.mind >> 8), byte(*p.mind)}
	switch m.name {
	case "scope", "rollback":
		_ = p.TxBegin()
		inner()
		if m.name == "scope" {
			_ = p.TxCommit()
		} else {
			_ = p.TxRollback()
		}
	case "corhc":
		p.Corhc(name)
		inner()
		p.Coruc(name)
	case "getfc":
		a, _ := p.Getfc(l, p.RecordID("PL"))
		p.see(uint32(a))
		if m.on == 1 {
			p.Relfc(l)
		}
	case "cremc":
		p.Cremc("KID", mind)
	case "credc":
		p.Credc("KID", mind)
	case "swisc":
		p.SwiscCreate("KID", ecb.Switch{IStream: ecb.MainIStream, Parameters: mind})
	case "dlayc":
		p.Dlayc()
	case "defrc":
		p.Defrc()
	case "glob":
		p.see(p.Glob("_word").Uint32(0))
	case "store":
		word := p.Glob("_word")
		word.SetUint32(0, p.see(word.Uint32(0)))
	case "filkw":
		p.make(move{name: "store"}, nil)
		p.Filkw(ecb.FilkwNoRestore, "_word")
	case "post":
		if p.Postc(ecb.Post{Name: name}) != nil {
			p.see(1)
		}
	case "wait":
		_, _ = p.Evntc(ecb.Event{Name: name, Count: 1})
		_, _ = p.Evnwc(name, nil)
	case "dump":
		p.Unfrc(l)
	default:
		p.makeFeatureMove(m, name, l, inner)
	}
}
