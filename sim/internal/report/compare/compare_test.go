package compare_test

import (
	"math"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/compare"
	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

const queue = `
call_cost = "0s"
workload = { rate = 500, messages = 2000, mix = [{ program = "A", message = "{uniform(1,9)}" }, { program = "B" }] }
program = [{ name = "A", steps = "cpu exp(1ms)" }, { name = "B", steps = "cpu exp(1ms)" }]
`

// against compares the queue with itself as some settings change it.
func against(t *testing.T, assignments ...string) *compare.Result {
	t.Helper()
	a, err := config.Parse("queue.toml", queue, config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	b := a.Clone()
	for _, assignment := range assignments {
		if err := b.Set(assignment); err != nil {
			t.Fatal(err)
		}
	}
	r, err := compare.Run(t.Context(), sweep.Plan{Workload: a, Seeds: 5, Options: system.Options{Seed: 1}, Jobs: 2, Shard: 1, Shards: 1}, b)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func meanOf(r *compare.Result) compare.Difference { return r.Points[0].Differences[1] }

func TestAWorkloadDoesNotDifferFromItself(t *testing.T) {
	r := against(t)
	for _, d := range r.Points[0].Differences {
		if d.Verdict != compare.Same {
			t.Errorf("%+v", d)
		}
	}
	if !strings.HasPrefix(r.String(), "There is no difference") || !r.Passed() || len(r.Points[0].Differences) != 11 {
		t.Error(r)
	}
}

// By Pollaczek and Khinchine, constant service takes the mean from 2 ms to 1.5 ms.
func TestADifferenceCoversTheTrueOne(t *testing.T) {
	r := against(t, "program[0].steps=cpu 1ms", "program[1].steps=cpu 1ms")
	if d := meanOf(r); d.Verdict != compare.Better || math.Abs(float64(d.Delta.Mean)+0.5) > float64(d.Delta.Margin) {
		t.Error(r)
	}
	if !strings.HasPrefix(r.Findings[0], "B differs from A: mean response 2") {
		t.Error(r)
	}
}

// A draw more gives each message another time from the same distribution.
func TestOtherLuckIsNoise(t *testing.T) {
	if r := against(t, `program[0].steps="let uniform(0,9) -> $n\ncpu exp(1ms)"`); meanOf(r).Verdict != compare.Noise {
		t.Error(r)
	}
}

func TestPairedSeedsShowWhatTheSpreadOfTheRunsWouldHide(t *testing.T) {
	r := against(t, "program[0].steps=cpu exp(1020us)")
	if d := meanOf(r); d.Verdict != compare.Worse || d.Delta.Mean > r.Points[0].A.Mean.Margin {
		t.Errorf("the mean of A is %v:\n%v", r.Points[0].A.Mean, r)
	}
}

func TestLoadsThatDifferAreNamed(t *testing.T) {
	if r := against(t, "rate=400"); !strings.Contains(strings.Join(r.Warnings, " "), "do not get the same messages, since they differ in their rates") {
		t.Error(r)
	}
}
