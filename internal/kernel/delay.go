package kernel

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
)

// MaxDelay bounds a time that a user may give, far below where sums of them
// would overflow the clock.
const MaxDelay = 365 * 24 * time.Hour

// A Delay is a length of time, fixed or drawn afresh each time.
type Delay struct {
	Mean         time.Duration
	Exponential  bool
	distribution *distribution // of one that is drawn in another way
}

// ParseDelay reads "300us", "exp(300us)", "uniform(100us,500us)",
// "lognormal(300us,150us)" or "percentiles(min=100us,p50=250us,p99=2ms,max=9ms)".
func ParseDelay(text string) (Delay, error) {
	compact := strings.ToLower(strings.Join(strings.Fields(text), ""))
	name, list, called := strings.Cut(compact, "(")
	list, closed := strings.CutSuffix(list, ")")
	if !called || !closed {
		mean, err := parseTime(text)
		return Delay{Mean: mean}, err
	}
	var d Delay
	var err error
	switch arguments := strings.Split(list, ","); name {
	case "exp":
		d.Exponential = true
		d.Mean, err = parseTime(list)
	case "uniform":
		d, err = parseUniform(arguments)
	case "lognormal":
		d, err = parseLognormal(arguments)
	case "percentiles":
		d, err = parsePercentiles(arguments)
	default:
		err = errors.New("a time is drawn by exp, uniform, lognormal or percentiles")
	}
	if err != nil {
		return Delay{}, fmt.Errorf("%.80q: %w", text, err)
	}
	return d, nil
}

func parseTime(text string) (time.Duration, error) {
	t, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(text, " ", "")))
	if err != nil || t < 0 {
		return 0, fmt.Errorf("%q is not a time; write one such as 300us, 1.5ms, 2s or exp(300us)", text)
	}
	if t > MaxDelay {
		return 0, fmt.Errorf("%q is over the limit of a year", text)
	}
	return t, nil
}

// Drawn reports whether the delay differs from one time to the next.
func (d Delay) Drawn() bool { return d.Exponential || d.distribution != nil }

// Draw returns one length of time.
func (d Delay) Draw(r *rand.Rand) time.Duration {
	if !d.Exponential && d.distribution == nil {
		return d.Mean
	}
	return d.draw(r)
}

func (d Delay) draw(r *rand.Rand) time.Duration {
	if d.Exponential {
		return time.Duration(r.ExpFloat64() * float64(d.Mean))
	}
	return time.Duration(min(d.distribution.draw(r), float64(MaxDelay)))
}

func (d Delay) String() string {
	switch {
	case d.distribution != nil:
		return d.distribution.text
	case d.Exponential:
		return "exp(" + formatTime(d.Mean) + ")"
	}
	return formatTime(d.Mean)
}

func formatTime(t time.Duration) string { return strings.Replace(t.String(), "µ", "u", 1) }
