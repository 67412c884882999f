package workload

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/require"
)

// Limits of a load, well above real use.
const (
	minRate      = 1e-6
	maxRate      = 1e9
	minSpeed     = 1e-6
	maxSpeed     = 1e9
	maxTerminals = 1_000_000
	maxWeight    = 1e15
	minEvery     = time.Microsecond
	// maxYears keeps a load well short of the clock's end, at 292 years.
	maxYears  = 100
	year      = 365 * 24 * time.Hour
	maxLength = maxYears * year
)

// Validate returns the first mistake in the load, for a system with a valid configuration.
func (l Load) Validate(c sim.Config) error {
	if len(c.Programs) == 0 {
		return text.KeyErrorf("program", "a workload needs at least one [[program]], with a name and steps")
	}
	l = l.WithDefaults(c.Programs)
	if err := cmp.Or(l.checkKind(), l.checkRanges(), l.checkProfile(), l.checkLength(), l.checkMix(c.Programs),
		l.checkJobs(c.Programs), l.checkNames(c.Programs)); err != nil {
		return err
	}
	_, err := newMixer(c, l.Mix)
	return err
}

// checkKind refuses the settings that the kind of load would have to ignore.
func (l Load) checkKind() error {
	switch {
	case l.Terminals > 0 && l.Rate != 0:
		return text.KeyErrorf("workload.terminals", "give either rate, for an open loop, or terminals, for a closed one")
	case len(l.Profile) > 0 && (l.Terminals > 0 || l.Traffic != ""):
		return text.KeyErrorf("workload.profile", "it says when messages arrive, and so cannot go with terminals or traffic")
	case l.Traffic != "" && len(l.Mix) > 0:
		return text.KeyErrorf("workload.mix", "the traffic names the program of each message; give either mix or traffic")
	case l.Think != sim.Delay{} && l.Terminals == 0:
		return text.KeyErrorf("workload.think", "only terminals think; give terminals too")
	case l.Speed != 0 && l.Traffic == "":
		return text.KeyErrorf("workload.speed", "it is the speed of recorded traffic, and there is none; to scale another load, give a rate")
	case l.Speed != 0 && (l.Rate != 0 || l.Terminals > 0):
		return text.KeyErrorf("workload.speed", "give only one of speed, rate and terminals")
	}
	return nil
}

func (l Load) checkRanges() error {
	switch {
	case l.Terminals < 0 || l.Terminals > maxTerminals:
		return text.KeyErrorf("workload.terminals", "%d is out of range; give 1 to %s", l.Terminals, text.Number(maxTerminals))
	case l.Rate != 0 && !(l.Rate >= minRate && l.Rate <= maxRate):
		return text.KeyErrorf("workload.rate", "%g is out of range; give messages a second, from a millionth to a billion", l.Rate)
	case l.Speed != 0 && !(l.Speed >= minSpeed && l.Speed <= maxSpeed):
		return text.KeyErrorf("workload.speed", "%g is out of range; give a factor from a millionth to a billion", l.Speed)
	case l.Think.Mean() < 0 || l.Think.Mean() > kernel.MaxDelay:
		return text.KeyErrorf("workload.think", "%v is out of range; give 0s to a year", l.Think)
	}
	return checkPlain("workload.duration", l.Duration)
}

// checkPlain refuses a time that is drawn.
func checkPlain(key string, d sim.Delay) error {
	if d != (sim.Delay{}) && (d.Mean() < 0 || d != sim.Constant(d.Mean())) {
		return text.KeyErrorf(key, "%v must be a plain time, such as \"10s\"", d)
	}
	return nil
}

func (l Load) checkProfile() error {
	for i, p := range l.Profile {
		at := text.Element("workload.profile", i, "at")
		switch {
		case i > 0 && p.At.Mean() < l.Profile[i-1].At.Mean():
			return text.KeyErrorf(at, "%v is before the point before it", p.At)
		case !(p.Rate == 0 || p.Rate >= minRate && p.Rate <= maxRate):
			return text.KeyErrorf(text.Element("workload.profile", i, "rate"), "%g is out of range; give 0 to a billion messages a second", p.Rate)
		}
		if err := checkPlain(at, p.At); err != nil {
			return err
		}
	}
	if len(l.Profile) > 0 && !(l.profile().Total() > 0) {
		return text.KeyErrorf("workload.profile", "no message would arrive; give at least two points, at different times, and a rate above 0")
	}
	return nil
}

// checkLength refuses a load that would run the clock into its limit.
func (l Load) checkLength() error {
	if l.Duration.Mean() > 0 || l.Varies() {
		return nil
	}
	key, gap := "workload.rate", 1/l.Rate
	if l.Terminals > 0 {
		key, gap = "workload.think", l.Think.Mean().Seconds()/float64(l.Terminals)
	}
	if years := float64(l.Messages) * gap / year.Seconds(); years > maxYears {
		return text.KeyErrorf(key, "%s would take %.0f years, which is over the limit of %d; send fewer, or send them faster",
			text.Count(l.Messages, "message"), years, maxYears)
	}
	return nil
}

func checkProgram(key, name string, programs map[string]ecb.Program) error {
	if _, known := programs[name]; !known {
		return &text.KeyError{Key: key, Err: unknownProgram(name, programs)}
	}
	return nil
}

func unknownProgram(name string, programs map[string]ecb.Program) error {
	return fmt.Errorf("no program is named %.80q%s", name, text.DidYouMean(name, slices.Sorted(maps.Keys(programs))))
}

func (l Load) checkMix(programs map[string]ecb.Program) error {
	if len(l.Mix) == 0 && l.Traffic == "" {
		return text.KeyErrorf("workload.mix", "every program is a set-up, a check or background work; say which get the messages")
	}
	for i, share := range l.Mix {
		if err := checkProgram(text.Element("workload.mix", i, "program"), share.Program, programs); err != nil {
			return err
		}
		if !(share.Weight > 0 && share.Weight <= maxWeight) {
			return text.KeyErrorf(text.Element("workload.mix", i, "weight"), "%g must be a number above 0", share.Weight)
		}
	}
	return nil
}

func (l Load) checkJobs(programs map[string]ecb.Program) error {
	for i, job := range l.Start {
		if err := checkProgram(text.Element("workload.start", i, "program"), job.Program, programs); err != nil {
			return err
		}
		if job.At.Mean() < 0 {
			return text.KeyErrorf(text.Element("workload.start", i, "at"), "%v is before the load", job.At)
		}
		if job.Every != (sim.Delay{}) && job.Every.Mean() < minEvery {
			return text.KeyErrorf(text.Element("workload.start", i, "every"), "%v is out of range; give 1us to a year", job.Every)
		}
	}
	return nil
}

// checkNames checks the names in the set-up, the checks and the requirements.
func (l Load) checkNames(programs map[string]ecb.Program) error {
	if l.SetUp != "" {
		if err := checkProgram("workload.setup", l.SetUp, programs); err != nil {
			return err
		}
	}
	for _, name := range l.Checks {
		if err := checkProgram("workload.checks", name, programs); err != nil {
			return err
		}
	}
	for _, requirement := range l.Require {
		r, err := require.Parse(requirement)
		if _, known := programs[r.Program]; err == nil && r.Program != "" && !known {
			err = unknownProgram(r.Program, programs)
		}
		if err != nil {
			return &text.KeyError{Key: "workload.require", Err: err}
		}
	}
	return nil
}
