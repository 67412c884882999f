package workload_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func parse(t testing.TB, source string) *config.Config {
	t.Helper()
	w, err := config.Parse("test.toml", source, config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func set(t testing.TB, w *config.Config, assignments ...string) *config.Config {
	t.Helper()
	if err := w.Set(assignments...); err != nil {
		t.Fatal(err)
	}
	return w
}

func start(t testing.TB, w *config.Config, o sim.Options) *sim.System {
	t.Helper()
	sys, err := w.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := sys.Close(); err != nil {
			t.Error(err)
		}
	})
	return (*sim.System)(sys.Front())
}

func drive(t *testing.T, w *config.Config) (*sim.System, workload.Tally) {
	t.Helper()
	sys := start(t, w, sim.Options{Seed: 1})
	tally, err := w.Drive(t.Context(), sys, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sys, tally
}

const oneMillisecond = `
call_cost = "0s"
[[program]]
name = "WORK"
steps = "cpu 1ms"
`

func TestAnOpenLoopSendsAtItsRateForItsDuration(t *testing.T) {
	_, tally := drive(t, set(t, parse(t, oneMillisecond), "rate=500", "duration=20s"))
	if math.Abs(float64(tally.Sent)-10_000) > 300 || tally.Completed != tally.Sent {
		t.Errorf("got %+v, want about 10,000 messages, all completed", tally)
	}
}

func TestAClosedLoopWaitsForEachMessageAndThinks(t *testing.T) {
	sys, tally := drive(t, set(t, parse(t, oneMillisecond), "terminals=1", "think=4ms", "messages=100"))
	if tally.Completed != 100 || sys.Now() != 500*time.Millisecond {
		t.Errorf("got %+v at %v, want 100 messages in 500ms", tally, sys.Now())
	}
}

func TestTheMixFollowsItsWeights(t *testing.T) {
	counts := map[string]int{}
	count := func(e *ecb.ECB) error { counts[e.Program()]++; return nil }
	w := parse(t, `workload = { messages = 10000, mix = [{ program = "A", weight = 9 }, { program = "B" }, { program = "C", weight = 0 }] }`)
	w.Programs = map[string]ecb.Program{"A": count, "B": count, "C": count}
	drive(t, w)
	if counts["B"] < 900 || counts["B"] > 1100 || counts["A"]+counts["B"] != 10_000 {
		t.Errorf("got %v, want about 9,000 A, 1,000 B and no C", counts)
	}
}

func TestTerminalsGoOnAfterAnIPL(t *testing.T) {
	_, tally := drive(t, set(t, parse(t, oneMillisecond), "terminals=3", "messages=100", `fault=[{kind="ipl",at="10.5ms"}]`))
	if tally.Sent != 100 || tally.Completed != 97 || tally.Failed != 3 {
		t.Errorf("got %+v, want 3 of 100 failed", tally)
	}
}

func TestCancellingStopsArrivalsAndLosesNoMessage(t *testing.T) {
	w := set(t, parse(t, oneMillisecond), "rate=900", "messages=1000000")
	ctx, cancel := context.WithCancel(t.Context())
	tally, err := w.Drive(ctx, start(t, w, sim.Options{}), func(workload.Tally) { cancel() })
	cancel()
	if err != nil || tally.Sent == 0 || tally.Sent > 10_000 || tally.Completed != tally.Sent {
		t.Errorf("got %+v and %v, want a few thousand messages, all completed", tally, err)
	}
}

func TestALoadThatCannotEndSaysWhoWaitsForWhat(t *testing.T) {
	w := parse(t, `deadlock = "ignore"
fixed = [{ type = "#A", id = "AA", size = 381, ordinals = 2 }]
workload = { terminals = 2, mix = [{ program = "UP" }, { program = "DOWN" }] }
program = [{ name = "UP", steps = "fiwhc D1 #A 0\nfiwhc D2 #A 1\nunfrc D1\nunfrc D2" },
           { name = "DOWN", steps = "fiwhc D1 #A 1\nfiwhc D2 #A 0\nunfrc D1\nunfrc D2" }]`)
	_, err := w.Drive(t.Context(), start(t, w, sim.Options{}), nil)
	if !errors.Is(err, sim.ErrStuck) || !strings.Contains(err.Error(), "holds #A 0; waits for #A 1, held by DOWN") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnexpectedErrorEndsAScriptWithADump(t *testing.T) {
	sys, tally := drive(t, parse(t, "workload.messages = 1\n[[program]]\nname = 'P'\nsteps = '''\ncpu 1us\ntx_commit\n'''"))
	want := "system error unexpected_outcome in P at test.toml:6: tx_commit: wanted ok, got error tx_protocol"
	if dumps := sys.Dumps(); tally.Failed != 1 || len(dumps) != 1 || !strings.HasPrefix(dumps[0].Error(), want) {
		t.Errorf("got %+v and %v, want %s", tally, dumps, want)
	}
}
