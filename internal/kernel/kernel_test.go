package kernel_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Tasks fire by time, and in the order they were scheduled when that is equal,
// whichever of them are cancelled.
func TestTasksFireInOrder(t *testing.T) {
	type firing struct {
		at time.Duration
		n  int
	}
	k, r := kernel.New(1), rand.New(rand.NewPCG(1, 1))
	var got, want []firing
	tasks := make([]kernel.Task, 2000)
	for n := range tasks {
		tasks[n].Fire = func() { got = append(got, firing{k.Now(), n}) }
		want = append(want, firing{time.Duration(r.IntN(300)), n})
		[]func(time.Duration, *kernel.Task){k.After, k.SetTimer}[n%2](want[n].at, &tasks[n])
	}
	for range 500 {
		k.Cancel(&tasks[r.IntN(len(tasks))])
	}
	want = slices.DeleteFunc(want, func(f firing) bool { return !tasks[f.n].Scheduled() })
	slices.SortStableFunc(want, func(a, b firing) int { return cmp.Compare(a.at, b.at) })
	k.SetHorizon(kernel.Forever)
	for k.Step() {
		continue
	}
	if !slices.Equal(got, want) {
		t.Errorf("%d tasks fired, out of order or not the %d that were due", len(got), len(want))
	}
}

func TestTimersWaitForTheHorizonAndOnlyExternalOnesOutliveADrop(t *testing.T) {
	k, fired := kernel.New(1), ""
	task := func(name string, external bool) *kernel.Task {
		return &kernel.Task{External: external, Fire: func() { fired += name }}
	}
	k.SetTimer(1, task("a", false))
	k.SetTimer(3, task("b", false))
	k.SetTimer(4, task("c", true))
	k.After(2, task("w", false))
	for _, horizon := range []time.Duration{-1, 2, kernel.Forever} {
		k.SetHorizon(horizon)
		if horizon == kernel.Forever {
			k.Drop()
		}
		for k.Step() {
			fired += " "
		}
	}
	if fired != "w a c " {
		t.Errorf("fired %q, want the work, the timer within the horizon, and the external one", fired)
	}
}
