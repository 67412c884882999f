package system

import (
	"math/rand/v2"
	"time"

	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Delay is a length of virtual time, constant or drawn afresh each time. The
// zero value means the default; no time at all is Constant(0).
type Delay struct {
	delay kernel.Delay
	set   bool
}

// Constant returns a delay that is always d.
func Constant(d time.Duration) Delay { return Delay{kernel.Delay{Mean: d}, true} }

// Exponential returns a delay that is exponentially distributed.
func Exponential(mean time.Duration) Delay {
	return Delay{kernel.Delay{Mean: mean, Exponential: true}, true}
}

// ParseDelay reads a delay as a setting gives it: "300us", "exp(300us)",
// "uniform(100us,500us)", "lognormal(300us,150us)", which has the mean and the
// standard deviation, or "percentiles(min=100us,p50=250us,p99=2ms,max=9ms)".
func ParseDelay(text string) (Delay, error) {
	parsed, err := kernel.ParseDelay(text)
	return Delay{parsed, err == nil}, err
}

// Mean returns the delay's average length.
func (d Delay) Mean() time.Duration { return d.delay.Mean }

// Draw returns one length of time.
func (d Delay) Draw(r *rand.Rand) time.Duration { return d.delay.Draw(r) }

// String returns what [ParseDelay] reads.
func (d Delay) String() string { return d.delay.String() }

// MarshalText returns what String does.
func (d Delay) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what [ParseDelay] does.
func (d *Delay) UnmarshalText(text []byte) error {
	parsed, err := ParseDelay(string(text))
	if err == nil {
		*d = parsed
	}
	return err
}

// ifSet returns nil for a delay that was left out.
func (d Delay) ifSet() *kernel.Delay {
	if !d.set {
		return nil
	}
	return &d.delay
}

func (d Delay) check(key string) error {
	if d.Mean() < 0 || d.Mean() > kernel.MaxDelay {
		return text.KeyErrorf(key, "%v is out of range; give 0s to a year", d)
	}
	return nil
}

// checkConstant is check for a setting that is never drawn.
func (d Delay) checkConstant(key string, least, most time.Duration) error {
	switch {
	case d.delay.Drawn():
		return text.KeyErrorf(key, "this time cannot be drawn; write %q", Constant(d.Mean()))
	case d.Mean() < least || d.Mean() > most:
		return text.KeyErrorf(key, "%v is out of range; give %v to %v", d, Constant(least), Constant(most))
	}
	return nil
}
