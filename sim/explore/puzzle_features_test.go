package explore

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam"
)

// A feature is a part of the simulator, with the moves that use it. Each new one
// belongs here, so that the timed simulator checks what the explorer makes of it.
type feature struct {
	name  string
	moves []string
	// configure, if set, declares what the moves need.
	configure func(*sim.Config, *rand.Rand)
	// state, if set, gives what they have left.
	state func(*ecb.ECB) []any
}

var features = []feature{
	{name: "holds", moves: []string{"held", "held", "hold", "look held", "write", "finhc"}},
	{name: "hand-overs", moves: []string{"held", "held", "held", "look held"}},
	{name: "scopes", moves: []string{"scope", "scope", "rollback", "held", "write"},
		configure: func(c *sim.Config, r *rand.Rand) { c.LogBlocks, c.CommitBuffers = 2*r.IntN(2), 1 }},
	{name: "immediate files", moves: []string{"read", "update", "held"}, configure: candidates(dasd.VFAImmediate)},
	{name: "delayed files", moves: []string{"write", "write", "held", "scope", "finsc"}, configure: candidates(dasd.VFADelay)},
	{name: "duplicates", moves: []string{"filsc", "finsc", "read", "write", "filnc"},
		configure: func(c *sim.Config, _ *rand.Rand) { c.DASD.Duplicate = true }},
	{name: "unwaited I/O", moves: []string{"file and go on", "file and forget", "findc", "filkw"}},
	{name: "pools", moves: []string{"getfc", "getfc", "scope", "rollback", "write"}},
	{name: "general data sets", moves: []string{"data set read", "data set held", "scope"},
		configure: func(c *sim.Config, _ *rand.Rand) {
			c.GDS = []dasd.DataSet{{Name: "GENERAL", Size: 381, Records: 1, GeneralFile: true}}
		},
		state: func(e *ecb.ECB) []any {
			err := e.Gdsrc(ecb.D0, "GENERAL", 0)
			b, _ := e.Finwc(ecb.D0, ecb.GDS)
			return []any{err, b.Uint32(valueAt)}
		}},
	{name: "events", moves: []string{"wait", "post", "wait briefly", "corhc"}},
	{name: "creates", moves: []string{"cremc", "credc", "swisc", "swisc anywhere", "store", "findc"}},
	{name: "timers", moves: []string{"cretc", "cretc", "sleep", "enqc briefly", "update"}},
	{name: "deadlocks", moves: []string{"hold both", "hold both", "held"},
		configure: func(c *sim.Config, r *rand.Rand) {
			c.Deadlock = []sim.DeadlockAnswer{sim.DeadlockError, sim.DeadlockExit}[r.IntN(2)]
		}},
	{name: "globals", moves: []string{"filkw", "locked", "add", "glob"},
		configure: func(c *sim.Config, _ *rand.Rand) {
			c.Globals = append(c.Globals, keypoint.Global{Name: "_locked", Area: 2, Size: 4, Synchronizable: true})
		},
		state: func(e *ecb.ECB) []any { return []any{e.Glob("_locked").Uint32(0)} }},
	{name: "interlocked updates", moves: []string{"load word", "store word", "add to word", "swap word"}},
	{name: "polling", moves: loopMoves},
	{name: "TPFDF", moves: []string{"dfadd", "dfadd", "dfred", "scope"},
		configure: func(c *sim.Config, _ *rand.Rand) {
			c.Fixed = append(c.Fixed, dasd.Fixed{Type: "#PAX", ID: "PX", Size: 381, Ordinals: 26})
			c.DBDefs = []tpfdf.DBDef{{Name: "PR00SR", ID: "PX", Type: "#PAX", Algorithm: "#TPFDB01"}}
		},
		state: func(e *ecb.ECB) []any { return []any{readSubfile(e)} }},
	{name: "VSAM", moves: []string{"fwrite", "fwrite", "fread"},
		configure: func(c *sim.Config, r *rand.Rand) {
			c.IDCAMS = fmt.Sprintf(" DEFINE CLUSTER (NAME(MY.KSDS) KEYS(1 0) RECORDSIZE(8 80) -\n TRACKS(1 1) CISZ(512) SHAREOPTIONS(%d 3))", 2+r.IntN(2))
		},
		state: func(e *ecb.ECB) []any { return []any{readCluster(e)} }},
}

func candidates(kind dasd.VFA) func(*sim.Config, *rand.Rand) {
	return func(c *sim.Config, r *rand.Rand) {
		c.RIAT[0].VFA, c.VFA.Buffers = kind, r.IntN(3)/2 // one, or the default
	}
}

// featurePuzzle returns one that uses a feature, and often a second.
func featurePuzzle(seed int) *puzzle {
	r := rand.New(rand.NewPCG(uint64(seed), 11))
	p := &puzzle{istreams: 1 + r.IntN(3)/2, crash: r.IntN(2) == 0, programs: make([][]move, 2+r.IntN(4)/3), seed: r.Uint64()}
	p.features = []feature{features[seed%len(features)]}
	names := slices.Clone(p.features[0].moves)
	if second := r.IntN(2 * len(features)); second < len(features) && second != seed%len(features) {
		p.features, names = append(p.features, features[second]), append(names, features[second].moves...)
	}
	names = append(names, "write")
	for i := range p.programs {
		for range 1 + r.IntN(7-p.istreams-len(p.programs)) {
			p.programs[i] = append(p.programs[i], move{names[r.IntN(len(names))], uint64(r.IntN(3) / 2)})
		}
	}
	return p
}

func (p player) makeFeatureMove(m move, name string, l ecb.Level, inner func()) {
	switch m.name {
	case "look held":
		p.change(p.Fiwhc(l))
		p.Rcunc(l)
	case "hold both":
		p.make(move{"hold", m.on}, func() { p.make(move{"held", 1 - m.on}, nil) })
	case "finsc":
		p.Finsc(l, ecb.Flag(m.on)*ecb.Duplicate)
		p.change(p.await(l))
	case "filsc":
		p.fill(l)
		p.Filsc(l, ecb.Flag(*p.mind%2)*ecb.Duplicate)
	case "file and go on", "file and forget":
		p.fill(l)
		p.Filnc(l)
		if m.name == "file and go on" {
			inner()
			_ = p.Waitc()
		}
	case "data set read":
		_ = p.Gdsrc(l, "GENERAL", 0)
		p.change(p.Finwc(l, ecb.GDS))
	case "data set held":
		_ = p.Gdsrc(l, "GENERAL", 0)
		p.change(p.Fiwhc(l, ecb.GDS))
		p.Filuc(l, ecb.GDS)
	case "swisc anywhere":
		p.SwiscCreate("KID", ecb.Switch{IStream: ecb.LeastBusy, Parameters: []byte{0, 0, 0, byte(*p.mind)}})
	case "locked":
		if p.GlobLock("_locked") == nil {
			word := p.Glob("_locked")
			word.SetUint32(0, p.see(word.Uint32(0)))
			p.GlobSync("_locked")
		}
	case "load word", "store word", "add to word", "swap word":
		p.makeInstruction(m)
	case "dfadd", "dfred", "fwrite", "fread":
		p.makeAccessMove(m)
	default:
		p.makeTimerMove(m, name, l, inner)
	}
}

func (p player) makeTimerMove(m move, name string, l ecb.Level, inner func()) {
	switch m.name {
	case "cretc":
		p.Cretc("LATE", 1+uint32(m.on), [4]byte{3: byte(*p.mind)})
	case "sleep":
		p.Sleep(time.Duration(1+m.on*1000) * time.Millisecond)
	case "wait briefly":
		_, _ = p.Evntc(ecb.Event{Name: name, Count: 1, Timeout: 1})
		if _, err := p.Evnwc(name, nil); errors.Is(err, ecb.ErrEventTimeout) {
			p.see(2)
		}
	case "enqc briefly":
		_ = p.Enqc(name, 1)
		inner()
		p.Deqc(name)
	default:
		p.makeLoopMove(m, name, l, inner)
	}
}

// makeInstruction uses a global as machine code does.
func (p player) makeInstruction(m move) {
	memory := ecb.Internal(p.ECB)
	tag, _ := memory.Globals().Tag("_word")
	word := ecb.Block(tag.Window)
	memory.Call("instruction") // which takes time in the ordinary simulator, as the access does under the explorer
	switch m.name {
	case "load word":
		memory.Access(tag.Record, 0, 4, ecb.Load)
		p.see(word.Uint32(0))
	case "store word":
		memory.Access(tag.Record, 0, 4, ecb.Store)
		word.SetUint32(0, uint32(m.on))
	default:
		memory.Access(tag.Record, 0, 4, ecb.Update)
		if found := word.Uint32(0); p.see(found) != 0 && (m.name == "add to word" || found == uint32(m.on)) {
			word.SetUint32(0, found+1)
		}
		memory.Updated(tag.Record, 0, 4)
	}
}

func (p player) makeAccessMove(m move) {
	var read string
	switch data := []byte{byte('A' + m.on), byte(p.see(0))}; m.name {
	case "dfadd": // of which two fill a block
		lrec := append(tpfdf.LREC{0x80}, bytes.Repeat(data, 80)...)
		read = fmt.Sprint(tpfdf.Use(p.ECB, "PR00SR", func(f *tpfdf.File) error { return f.Dfadd(lrec, tpfdf.Alg("A")) }, tpfdf.Hold))
	case "dfred":
		read = readSubfile(p.ECB)
	case "fwrite":
		f, err := vsam.Fopen(p.ECB, "MY.KSDS", "ab+,type=record")
		if err == nil {
			_, err = f.Fwrite(data)
			err = errors.Join(err, f.Fclose())
		}
		read = fmt.Sprint(err == nil)
	case "fread":
		read = readCluster(p.ECB)
	}
	for _, c := range []byte(read) {
		p.see(uint32(c))
	}
}

func readSubfile(e *ecb.ECB) (read string) {
	err := tpfdf.Use(e, "PR00SR", func(f *tpfdf.File) error {
		for lrec, err := range f.LRECs(tpfdf.Alg("A")) {
			if err != nil {
				return err
			}
			read += fmt.Sprintf("%x ", lrec[1:3])
		}
		return nil
	})
	return fmt.Sprint(read, err == nil)
}

func readCluster(e *ecb.ECB) (read string) {
	f, err := vsam.Fopen(e, "MY.KSDS", "rb,type=record")
	if err != nil {
		return "not opened"
	}
	for buffer := make([]byte, 80); err == nil; {
		var n int
		n, err = f.Fread(buffer)
		read += fmt.Sprintf("%x ", buffer[:n])
	}
	return fmt.Sprint(read, errors.Is(err, vsam.ErrEndOfFile), f.Fclose() == nil)
}
