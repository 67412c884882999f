package workload

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/traffic"
)

// A Load says which messages arrive and when, what runs beside them, and what
// must hold afterwards.
type Load struct {
	// Base names, in a file, the workload whose settings, programs and checks the
	// file starts from.
	Base string `toml:"base"`

	// Rate makes an open loop: Poisson arrivals a second. The default is 1,000. It
	// scales a Profile so that it peaks at the rate, and Traffic so that it has that mean.
	Rate float64 `toml:"rate"`
	// Profile makes the rate vary, in straight lines between its points. Arrivals
	// end at the last.
	Profile []RatePoint `toml:"profile"`
	// Terminals makes a closed loop instead: each thinks, sends a message and waits
	// for it to end. Think is no time by default.
	Terminals int       `toml:"terminals"`
	Think     sim.Delay `toml:"think"`

	// Mix says which programs get the messages. By default all get equal shares,
	// apart from those of SetUp, Checks and Start.
	Mix []Share `toml:"mix"`
	// Traffic is a CSV file of recorded messages, in place of the mix. They arrive at
	// their recorded times, Speed times as fast, unless Terminals send them.
	Traffic sim.Path `toml:"traffic"`
	Speed   float64  `toml:"speed"`

	// Arrivals end after Messages or after Duration, whichever is first. With
	// neither, and no profile or traffic, there are 100,000 messages.
	Messages uint64    `toml:"messages"`
	Duration sim.Delay `toml:"duration"`

	// SetUp names a program that is run once, on a new system.
	SetUp string `toml:"setup"`
	// Start is background work, for as long as messages arrive.
	Start []Job `toml:"start"`
	// Checks name programs that are run after the load. One fails by ending with an error.
	Checks []string `toml:"checks"`
	// Audit adds [sim.System.Audit] to the checks.
	Audit bool `toml:"audit"`
	// Require bounds figures of the report, as "p99 < 20ms" or "SELL.failed == 0" do.
	Require []string `toml:"require"`
}

// A Share is one program's part of the messages.
type Share struct {
	Program string  `toml:"program"`
	Weight  float64 `toml:"weight"` // 1 by default
	// Message is the text of each message, in which {..} is an expression, as in
	// "SELL {zipf(50,1)}".
	Message string `toml:"message"`
}

// A RatePoint is the Rate of arrivals, in messages a second, At a time.
type RatePoint = traffic.RatePoint

// A Job is a program that starts in an ECB of its own, and not by a message.
type Job struct {
	Program string    `toml:"program"`
	At      sim.Delay `toml:"at"`    // from the start of the load
	Every   sim.Delay `toml:"every"` // if set, it starts again and again
}

// Varies reports whether the load has a rate that changes with time.
func (l Load) Varies() bool { return l.Terminals == 0 && (len(l.Profile) > 0 || l.Traffic != "") }

// WithDefaults fills in what was left out, for a system with some programs.
func (l Load) WithDefaults(programs map[string]ecb.Program) Load {
	if l.Traffic != "" {
		return l
	}
	if l.Terminals == 0 && !l.Varies() {
		l.Rate = cmp.Or(l.Rate, 1000)
	}
	if l.Messages == 0 && l.Duration.Mean() == 0 && !l.Varies() {
		l.Messages = 100_000
	}
	l.Mix = slices.Clone(l.Mix)
	if len(l.Mix) == 0 {
		l.Mix = l.equalShares(programs)
	}
	for i := range l.Mix {
		l.Mix[i].Weight = cmp.Or(l.Mix[i].Weight, 1)
	}
	return l
}

// equalShares returns a mix of those programs that are not a set-up, a check or a job.
func (l Load) equalShares(programs map[string]ecb.Program) (mix []Share) {
	for _, name := range slices.Sorted(maps.Keys(programs)) {
		started := slices.ContainsFunc(l.Start, func(j Job) bool { return j.Program == name })
		if !started && name != l.SetUp && !slices.Contains(l.Checks, name) {
			mix = append(mix, Share{Program: name})
		}
	}
	return mix
}

func (l Load) profile() traffic.Profile { return traffic.NewProfile(l.Profile, l.Rate) }
