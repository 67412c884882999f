package sweep

import (
	"cmp"
	"math"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

const (
	precision   = 0.01 // of the rate that a search finds
	highestTry  = 1e9  // messages a second
	deepestFall = 1000 // times below its capacity, at which a system no longer queues
)

// highestRate finds the highest rate at which a workload keeps up and its p99
// stays under a limit, and returns the run at that rate. If there is none, it returns
// the quietest run that it tried, with no rate. A failed check ends the search.
func highestRate(w *config.Config, limit report.Millis, measure func(*config.Config) (*Run, error)) (*Run, error) {
	var best *Run
	good, bad := 0.0, math.Inf(1)
	lowest, rate := 0.0, cmp.Or(w.Load.Rate, 1000)
	for {
		probe := w.Clone()
		probe.Load.Rate = rate
		probe.Load.Terminals, probe.Load.Think, probe.Load.Speed = 0, system.Delay{}, 0
		run, err := measure(probe)
		if err != nil || run.interrupted || len(run.FailedChecks) > 0 {
			return run, err
		}
		if lowest == 0 {
			lowest = min(rate, cmp.Or(float64(run.Bottleneck.Capacity), rate)) / deepestFall
		}
		if run.P99 <= limit && !run.Saturated && run.Throughput > 0 {
			good, best, run.Rate = rate, run, report.Figure(rate)
		} else {
			bad = rate
		}
		if bad <= good*(1+precision) || good >= highestTry || best == nil && rate <= lowest {
			return cmp.Or(best, run), nil
		}
		rate = nextRate(good, bad, float64(run.Bottleneck.Capacity))
	}
}

// nextRate narrows the rates between a good and a bad one. Until it has both, it
// leans on the capacity that the latest run's bottleneck suggests.
func nextRate(good, bad, capacity float64) float64 {
	switch {
	case math.IsInf(bad, 1) && capacity > 0:
		return min(max(capacity, 1.25*good), 16*good, highestTry)
	case math.IsInf(bad, 1):
		return min(16*good, highestTry)
	case good == 0:
		return min(bad, cmp.Or(capacity, bad)) / 3
	}
	return math.Sqrt(good * bad)
}
