package config

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// Set changes settings, each given as KEY=VALUE: "istreams=4", "dasd.service=1ms",
// "fixed[0].ordinals=10" or "workload.rate=200". The keys of the load need no prefix.
func (c *Config) Set(assignments ...string) error {
	for _, assignment := range assignments {
		if err := c.set(assignment); err != nil {
			return err
		}
	}
	return nil
}

func (c *Config) set(assignment string) error {
	d, err := settings.Assignment(assignment)
	if err != nil {
		return err
	}
	ofLoad, _ := settings.Assignment("workload." + assignment)
	if unknown, _ := errors.AsType[*settings.UnknownKeyError](ofLoad.Bind(new(Config))); unknown == nil {
		d = ofLoad
	}
	if err := c.refuseAssignment(d); err != nil {
		return err
	}
	before := c.Load
	if err := c.bind(d); err != nil {
		return err
	}
	before.SetUp = c.Load.SetUp // which a scenario does use
	if c.use == ForScenario && settings.Format(before) != settings.Format(c.Load) {
		return fmt.Errorf("%s: it is a setting of a load, and a scenario has none", assignment)
	}
	return nil
}

func (c *Config) bind(d *settings.Document) error {
	if err := refuseZeros(d); err != nil {
		return err
	}
	dropReplacedLoad(&c.Load, d)
	c.sources = append(c.sources, d)
	file := struct {
		Config
		Include []settings.Path `toml:"include"` // which have been read already
	}{Config: *c}
	if err := d.Bind(&file); err != nil {
		return err
	}
	*c = file.Config
	for i := range c.DBDefs {
		if c.DBDefs[i].UserAlgorithm != nil && d.Has(text.Element("dbdef", i, "algorithm")) {
			c.DBDefs[i].UserAlgorithm = nil // binding has copied the list
		}
	}
	if d.Has("workload.duration") && c.Load.Duration.Mean() == 0 {
		return d.Locate(text.KeyErrorf("workload.duration", "it must be above 0s"))
	}
	return cmp.Or(c.refuseUnusedFaultKeys(d), c.dropUnweighted(d))
}

// dropUnweighted takes the programs with weight = 0 out of the mix.
func (c *Config) dropUnweighted(d *settings.Document) error {
	var mix []workload.Share
	for i, share := range c.Load.Mix {
		if share.Weight != 0 || !d.Has(text.Element("workload.mix", i, "weight")) {
			mix = append(mix, share)
		}
	}
	if len(mix) == 0 && len(c.Load.Mix) > 0 {
		return d.Locate(text.KeyErrorf("workload.mix", "every weight is 0, so no program would get a message"))
	}
	c.Load.Mix = mix
	return nil
}

// dropReplacedLoad drops the settings that a later document replaces, so that it can ask
// for another kind of load than the one it starts from.
func dropReplacedLoad(l *workload.Load, d *settings.Document) {
	has := func(key string) bool { return d.Has("workload." + key) }
	if has("profile") || has("traffic") {
		l.Rate, l.Profile, l.Terminals, l.Think = 0, nil, 0, system.Delay{}
		l.Messages, l.Duration = 0, system.Delay{}
	}
	if has("traffic") {
		l.Mix = nil
	} else if has("profile") || has("mix") {
		l.Traffic, l.Speed = "", 0
	}
	if has("rate") {
		l.Terminals, l.Think, l.Speed = 0, system.Delay{}, 0
	}
	if has("terminals") {
		l.Rate, l.Profile, l.Speed = 0, nil, 0
	}
	if has("speed") && l.Traffic != "" {
		l.Rate = 0
	}
}
