package kernel

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A distribution draws times, in a way that its text names.
type distribution struct {
	text string
	draw func(*rand.Rand) (nanoseconds float64)
}

func newDistribution(name string, arguments []string, mean float64, draw func(*rand.Rand) float64) Delay {
	return Delay{Mean: time.Duration(math.Round(mean)), distribution: &distribution{name + "(" + strings.Join(arguments, ",") + ")", draw}}
}

func parseTwoTimes(arguments []string) (first, second float64, ok bool) {
	if len(arguments) != 2 {
		return 0, 0, false
	}
	a, errA := parseTime(arguments[0])
	b, errB := parseTime(arguments[1])
	return float64(a), float64(b), errA == nil && errB == nil
}

func parseUniform(arguments []string) (Delay, error) {
	low, high, ok := parseTwoTimes(arguments)
	if !ok || low > high {
		return Delay{}, errors.New("give the shortest time and then the longest, up to a year, as in uniform(100us,500us)")
	}
	return newDistribution("uniform", arguments, (low+high)/2, func(r *rand.Rand) float64 { return low + (high-low)*r.Float64() }), nil
}

func parseLognormal(arguments []string) (Delay, error) {
	mean, deviation, ok := parseTwoTimes(arguments)
	if !ok || mean == 0 {
		return Delay{}, errors.New("give the mean and the standard deviation, both as times up to a year, as in lognormal(300us,150us)")
	}
	variance := math.Log1p(deviation / mean * deviation / mean) // of the logarithm
	sigma := math.Sqrt(variance)
	return newDistribution("lognormal", arguments, mean, func(r *rand.Rand) float64 { return mean * math.Exp(sigma*r.NormFloat64()-variance/2) }), nil
}

// parsePercentiles joins measured points by straight lines. Without a min the
// first line starts at no time, and without a max no time is over the last point's.
func parsePercentiles(arguments []string) (Delay, error) {
	shares, times := []float64{0}, []float64{0}
	for i, argument := range arguments {
		share, t, err := parsePercentile(argument)
		if err != nil {
			return Delay{}, err
		}
		if i > 0 && (share <= shares[i] || t < times[i]) {
			return Delay{}, fmt.Errorf("%s is out of order; both the percentiles and their times must rise", argument)
		}
		shares, times = append(shares, share), append(times, t)
	}
	shares, times = append(shares, 1), append(times, times[len(times)-1])
	mean := 0.0
	for i := 1; i < len(shares); i++ {
		mean += (shares[i] - shares[i-1]) * (times[i] + times[i-1]) / 2
	}
	return newDistribution("percentiles", arguments, mean, func(r *rand.Rand) float64 {
		share := 1 - r.Float64() // above 0, so that the line it falls on has a length
		i, _ := slices.BinarySearch(shares, share)
		return times[i-1] + (times[i]-times[i-1])*(share-shares[i-1])/(shares[i]-shares[i-1])
	}), nil
}

var endPercentiles = strings.NewReplacer("min", "p0", "max", "p100")

func parsePercentile(argument string) (share, nanoseconds float64, _ error) {
	name, value, _ := strings.Cut(argument, "=")
	number, named := strings.CutPrefix(endPercentiles.Replace(name), "p")
	percent, err := strconv.ParseFloat(number, 64)
	if !named || err != nil || !(percent >= 0 && percent <= 100) {
		return 0, 0, errors.New("give each percentile and its time, as in percentiles(min=100us,p50=250us,p99=2ms,max=9ms)")
	}
	t, err := parseTime(value)
	return percent / 100, float64(t), err
}
