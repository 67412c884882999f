package scenario

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

const layered = `istreams = %d
fixed = [{ type = "#PAX", id = "PX", size = 381, ordinals = 26 }]
idcams = ''' DEFINE CLUSTER (NAME(MY.KSDS) KEYS(4 0) RECORDSIZE(8 80) -
 TRACKS(1 1) CISZ(512) SHAREOPTIONS(%d 3))'''
global = [{ name = "_counts", size = 8, keypointable = true, fields = { _n = [0, 4] } },
          { name = "_locked", size = 4, synchronizable = true }]
dbdef = [{ name = "PR00SR", id = "PX", type = "#PAX", algorithm = "#TPFDB01" }]
---
Z: fopen S MY.KSDS "wb,type=record"
Z: fwrite S C'0000SEED'
Z: fclose S
Z: exitc
together %s
`

// layerMoves are things to do with one layer, as steps joined by semicolons. A
// number is put for @, and a saved result's name for $.
func layerMoves() [][]string {
	const update, big = `fopen S MY.KSDS "rb+,type=record"; `, "CL200'@'"
	return [][]string{{
		"tpf_glmod 1; store _n F'@'; keyrc",
		"tpf_glmod 1; glob_add _n F'@'; tpf_filkw restore _counts",
		"glob _n -> $",
		"glouc all",
		"glob_lock _locked; tpf_glmod 1; glob_add _locked F'@'; glob_sync _locked",
		"glob _locked -> $",
	}, {
		"dfopn PR00SR hold alg=C'A'; dfadd PR00SR X'80'" + big + "; dfcls PR00SR",
		"dfopn PR00SR alg=C'A'; dfadd PR00SR X'80'C'@'; dfcls PR00SR",
		"dfopn PR00SR hold detac alg=C'A'; dfadd PR00SR X'80'" + big + "; dfadd PR00SR X'80'" + big + "; dfcls PR00SR",
		"tx_begin; dfopn PR00SR hold alg=C'A'; dfadd PR00SR X'80'" + big + "; dfcls PR00SR; tx_commit",
		"dfopn PR00SR alg=C'A'; dfred PR00SR last -> $; dfcls PR00SR",
		"dfopn PR00SR hold alg=C'A'; dfdel PR00SR all; dfcls PR00SR",
	}, {
		update + "fwrite S C'@@@@DATA'; fclose S",
		update + "fwrite S C'1111@@@@'; fclose S",
		update + "fread S -> $; fupdate S C'0000@@@@'; fclose S",
		update + "fread S -> $; fdelrec S; fclose S",
		`fopen S MY.KSDS "rb,type=record"; fread S -> $; fread S -> $b; fclose S`,
	}}
}

func randomLayered(r *rand.Rand) string {
	moves := layerMoves()[r.IntN(len(layerMoves()))]
	source := fmt.Sprintf(layered, 1+r.IntN(2), 2+r.IntN(2), []string{"", "crash"}[r.IntN(2)])
	for n := range 2 + r.IntN(2) {
		label := string(rune('A' + n%(2+r.IntN(2))))
		move := strings.NewReplacer("@", fmt.Sprint(n+1), "$", fmt.Sprint("$r", n)).Replace(moves[r.IntN(len(moves))])
		source += label + ": " + strings.ReplaceAll(move, "; ", "\n"+label+": ") + "\n"
	}
	return source + "end\nY: glob _n\n"
}

// Globals, TPFDF and VSAM keep state in memory, and must tell the explorer of
// each use. If one did not, a random run would reach an end that the reduced
// search takes for another.
func TestTogether_LayersDeclareWhatTheyShare(t *testing.T) {
	blocks, runs := 24, 60
	if os.Getenv("TPFSIM_LONG") != "" {
		blocks, runs = 400, 300
	}
	complete := 0
	for seed := range blocks {
		source := randomLayered(rand.New(rand.NewPCG(uint64(seed), 9)))
		o := explore.Options{Crash: strings.Contains(source, "crash"), Want: []explore.Kind{"none"}, Runs: 5 * runs}
		all, result := endStates(t, source, explore.Exhaust, o)
		if !result.Complete {
			continue
		}
		complete++
		o.Runs, o.Jobs = runs, 1
		sampled, _ := endStates(t, source, explore.Search, o)
		for _, state := range slices.Sorted(maps.Keys(sampled)) {
			if !all[state] {
				t.Errorf("block %d: %v missed %s\n%s", seed, result, state, source)
				break
			}
		}
	}
	t.Logf("%d of %d blocks were compared", complete, blocks)
	if complete < blocks/2 {
		t.Error("too few were small enough")
	}
}

func endStates(t *testing.T, source string, search func(explore.Subject, explore.Options) (*explore.Result, error), o explore.Options) (map[string]bool, *explore.Result) {
	f, err := Parse("layers.tpf", source, nil)
	if err != nil {
		t.Fatal(err)
	}
	stage, err := f.Stage()
	if err != nil {
		t.Fatal(err)
	}
	states, block := map[string]bool{}, f.Blocks[0]
	subject := stage.Subject(block)
	subject.Trial = func(front *sim.System) (explore.Trial, error) {
		sys := system.Of(front)
		session := NewSession(sys)
		if err := f.takeUpTo(session, f.Items[:slices.Index(f.Items, Item{Together: block})], nil); err != nil {
			return explore.Trial{}, err
		}
		p, trial, err := session.newBlockRun(block, f.outlives(block))
		trial.Check = func([]event.Outcome) error {
			counter, err := session.Take(f.Items[len(f.Items)-1].Step)
			state := fmt.Sprint(counter.Value, stored(sys))
			if !o.Crash { // which would leave different results with the same records
				state += fmt.Sprint(session.sys.Saved, len(p.failures))
			}
			states[state] = true
			return err
		}
		return trial, err
	}
	result, err := search(subject, o)
	if err != nil {
		t.Fatal(err)
	}
	return states, result
}

func stored(sys *system.System) (records []string) {
	// Readers count in the cluster's statistics without a touch, so that they stay
	// independent. After an IPL those are marked as stale.
	statistics := layout.ExtentAddress(4, 0)
	sys.Disk.Scan(0, ^dasd.Address(0), func(a dasd.Address, r store.Record) bool {
		if a != statistics && a < layout.ManifestArea.Address(0) || layout.GlobalArea.Has(a) {
			records = append(records, fmt.Sprintf("%v=%x", a, strings.NewReplacer("\x00\x00\x00\x00", "", "    ", "").Replace(string(r.Data))))
		}
		return true
	})
	return records
}
