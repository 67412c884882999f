package regress_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/regress"
)

// racing has a program in steps, whose draw follows a cost that may be drawn too.
const racing = `
fixed = [{ type = "#RACE", id = "RA", size = 381, ordinals = 20 }]
riat = [{ id = "HI", pool = "SLT" }, { id = "RA" }]
params = { work = "1us" }
workload = { messages = 12, mix = [{ program = "RACE" }] }
[[program]]
name = "DRAW"
steps = """
cpu $work
routc "DREW {uniform(0,999)}"
"""
`

// race takes random steps, each of which shows the time or who came first. It creates
// others like it, down to a depth. Work gives the CPU time of its own instructions.
func race(work func() time.Duration) ecb.Program {
	return func(e *ecb.ECB) error {
		depth, random := e.EBW()[0], e.Rand()
		for range 6 {
			e.CPU(work())
			var err error
			switch step, deeper := random.IntN(10), []byte{depth + 1}; {
			case step < 2:
				err = stamp(e, random.Uint64N(3))
			case step == 2:
				err = errors.Join(e.TxBegin(), stamp(e, random.Uint64N(3)), e.TxCommit())
			case step == 3:
				_, err = e.Find(ecb.D2, "#RACE", random.Uint64N(20))
				e.Relcc(ecb.D2)
			case step == 4:
				var a dasd.Address
				a, err = e.Getfc(ecb.D3, e.RecordID("HI"))
				e.Routc(fmt.Appendf(nil, "GOT %d AT %d ON %d", a, e.Now(), e.IStream()))
			case step == 5:
				e.Dlayc()
			case depth == 3:
				e.Credc("DRAW", nil)
			case step == 6:
				e.Cretc("RACE", random.Uint32N(100), [4]byte(append(deeper, 0, 0, 0)))
			case step == 7:
				e.SwiscCreate("RACE", ecb.Switch{IStream: ecb.LeastBusy, Parameters: deeper})
			default:
				e.Cremc("RACE", deeper)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

// stamp leaves in a record the time, and a hash of the order in which ECBs came to it.
func stamp(e *ecb.ECB, ordinal uint64) error {
	record, err := e.FindHold(ecb.D1, "#RACE", ordinal)
	if err != nil {
		return err
	}
	record.SetUint64(16, record.Uint64(16)*31+e.ID())
	record.SetUint64(24, uint64(e.Now()))
	e.Filuc(ecb.D1)
	return nil
}

func randomCosts(random *rand.Rand) []string {
	span := func(most time.Duration) time.Duration {
		return time.Duration(random.Int64N(int64(most)) >> random.IntN(12))
	}
	drawn := func(most time.Duration) string {
		return fmt.Sprintf([]string{"%v", "exp(%v)", "uniform(0s,%v)"}[random.IntN(3)], 1+span(most))
	}
	return []string{
		"call_cost=" + drawn(time.Millisecond), "params.work=" + drawn(time.Millisecond), "ipl_time=" + drawn(time.Minute),
		"dasd.service=" + drawn(time.Second), []string{"dasd.read=", "dasd.write=", "dasd.log="}[random.IntN(3)] + drawn(time.Second),
		fmt.Sprint("istreams=", 1+random.IntN(8)), fmt.Sprint("dasd.modules=", 1+random.IntN(40)), fmt.Sprint("dasd.duplicate=", random.IntN(2) == 0),
		fmt.Sprint("vfa.buffers=", 1+random.IntN(30)), fmt.Sprint("vfa.age=", span(time.Minute)), fmt.Sprint("rate=", 1+random.IntN(10_000)),
	}
}

// record gives the text of a workload's baseline.
func record(t *testing.T, w *config.Config, o regress.Options) string {
	t.Helper()
	o.Baseline = filepath.Join(t.TempDir(), "baseline")
	if _, err := regress.Update(t.Context(), w, o); err != nil {
		t.Fatal(err)
	}
	recorded, err := os.ReadFile(o.Baseline)
	if err != nil {
		t.Fatal(err)
	}
	return string(recorded)
}

func parse(t *testing.T, source string, settings ...string) *config.Config {
	t.Helper()
	w, err := config.Parse("test.toml", source, config.Options{})
	for _, setting := range settings {
		if err == nil {
			err = w.Set(setting)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// Nothing is ignored, and the whole text must be the same, with the counts of I/O.
func TestABaselineIsTheSameUnderRandomCosts(t *testing.T) {
	for seed := range uint64(8) {
		random, want := rand.New(rand.NewPCG(seed, 0)), ""
		for range 8 {
			costs := randomCosts(random)
			w := parse(t, racing, costs...)
			w.RIAT[1].VFA, w.Fixed[0].Duplicate = dasd.VFA(random.IntN(3)), random.IntN(2) == 0
			w.Programs = map[string]ecb.Program{"RACE": race(func() time.Duration { return time.Duration(random.IntN(1e6)) })}
			got := record(t, w, regress.Options{Seed: &seed})
			if want == "" {
				want = got
			}
			if got != want {
				t.Fatalf("with the seed %d, the baseline changes under %s", seed, costs)
			}
		}
		if !strings.Contains(want, "created DRAW: reply") || !strings.Contains(want, "created RACE: reply") || strings.Contains(want, "dump") {
			t.Fatalf("with the seed %d, the programs did not race:\n%s", seed, want)
		}
	}
}

func TestAProgramThatPollsForATimerEnds(t *testing.T) {
	w, rung := parse(t, `workload = { messages = 1, mix = [{ program = "POLL" }] }`), false
	w.Programs = map[string]ecb.Program{
		"RING": func(*ecb.ECB) error { rung = true; return nil },
		"POLL": func(e *ecb.ECB) error {
			e.Cretc("RING", 2, [4]byte{})
			for polls := 0; !rung && polls < 1e6; polls++ {
				e.Defrc()
			}
			e.Routc(fmt.Append(nil, "RUNG ", rung))
			return nil
		},
	}
	if got := record(t, w, regress.Options{}); !strings.Contains(got, "RUNG true") {
		t.Error(got)
	}
}

func TestAProgramsOwnCPUTimeStillMeetsTheTimeout(t *testing.T) {
	for _, steps := range []string{`cpu 600ms`, `while 1\nendwhile`, `tmslc 10ms limit=1s\nwhile 1\nendwhile`} {
		w := parse(t, `workload = { messages = 1 }`+"\n"+`program = [{ name = "LONG", steps = "`+steps+`" }]`)
		if got := record(t, w, regress.Options{}); !strings.Contains(got, "\n  dump ") {
			t.Errorf("%s gives\n%s", steps, got)
		}
	}
}
