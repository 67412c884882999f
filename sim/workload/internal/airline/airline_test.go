package airline_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/sim/workload/internal/airline"
)

// crowdedAirline has so few flights and index subfiles that in a short run they
// sell out, overflow and are fought over.
func crowdedAirline(t *testing.T, messages uint64, o sim.Options, faults ...sim.Fault) (*workload.Workload, *sim.System, workload.Tally) {
	t.Helper()
	w := workload.Airline()
	w.IStreams, w.IPLTime, w.Load.Messages, w.Faults = 3, sim.Constant(time.Millisecond), messages, faults
	for i := range w.Fixed {
		w.Fixed[i].Ordinals = 3
	}
	w.Load.Rate = 600
	sys, err := w.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sys.Close() })
	tally, err := w.Drive(t.Context(), sys, nil)
	if err != nil {
		t.Fatal(err)
	}
	return w, sys, tally
}

func failedChecks(w *workload.Workload, sys *sim.System) (failed []string) {
	for _, c := range w.Verify(sys) {
		if c.Err != nil {
			failed = append(failed, fmt.Sprintf("%s: %v", c.Name, c.Err))
		}
	}
	return failed
}

func TestAirlineSurvivesIPLs(t *testing.T) {
	const messages, ipls = 1500, 40
	seeds := uint64(6)
	if os.Getenv("TPFSIM_LONG") == "1" {
		seeds = 300
	}
	var lost uint64
	for seed := range seeds {
		draw := rand.New(rand.NewPCG(seed, 0))
		var faults []sim.Fault
		for range ipls {
			faults = append(faults, sim.Fault{Kind: sim.PowerFailure, At: sim.Constant(time.Duration(draw.Int64N(int64(2400 * time.Millisecond))))})
		}
		w, sys, tally := crowdedAirline(t, messages, sim.Options{Seed: seed}, faults...)
		if failed := failedChecks(w, sys); len(failed) > 0 || len(sys.Dumps()) > 0 {
			t.Fatalf("seed %d: %q; dumps: %v", seed, failed, sys.Dumps())
		}
		lost += tally.Failed
	}
	t.Logf("%d IPLs took %d messages with them", seeds*ipls, lost)
	if lost < seeds*ipls/4 {
		t.Error("the IPLs hardly met a message")
	}
}

func TestAirlineSellsOutAndGoesOnFromAFolder(t *testing.T) {
	dir := t.TempDir()
	for seed := range uint64(2) {
		w, sys, tally := crowdedAirline(t, 2500, sim.Options{Seed: seed, Dir: dir})
		if failed := failedChecks(w, sys); len(failed) > 0 || tally.Failed > 0 {
			t.Fatalf("%q; %d messages failed", failed, tally.Failed)
		}
		soldOut, err := airline.NearlySoldOut(sys)
		if err := errors.Join(err, sys.Close()); err != nil || seed == 1 && soldOut < 3 {
			t.Fatalf("%d cabins are all but sold out; %v", soldOut, err)
		}
	}
}

func TestAirlineChecksCanFail(t *testing.T) {
	for says, damage := range airline.Damages() {
		w, sys, _ := crowdedAirline(t, 300, sim.Options{Seed: 1})
		if err := sys.Do(damage); err != nil {
			t.Fatal(err)
		}
		if failed := failedChecks(w, sys); !strings.Contains(strings.Join(failed, "\n"), says) {
			t.Errorf("the checks gave %q, want %q", failed, says)
		}
	}
}

func BenchmarkAirline(b *testing.B) {
	w := workload.Airline()
	w.Load.Messages = uint64(b.N)
	sys, err := w.Start(sim.Options{Seed: 1})
	if err == nil {
		_, err = w.Drive(b.Context(), sys, nil)
		err = errors.Join(err, sys.Close())
	}
	if err != nil {
		b.Fatal(err)
	}
}
