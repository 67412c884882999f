package config

import (
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// This file refuses the settings that would otherwise be accepted and then ignored.

// In Go a zero means the default, but someone who writes one means zero.
var neverZero = []string{
	"istreams", "max_ecbs", "ecb_storage", "deadlock_queue", "commit_buffers", "log_blocks", "dasd.modules", "vfa.buffers",
	"workload.rate", "workload.terminals", "workload.messages", "workload.speed",
	"riat[].references[].count", "global[].format", "global[].area", "global[].size", "dsect[].lrec",
	"dbdef[].size", "dbdef[].overflow_size", "dbdef[].pack_threshold", "dbdef[].pack_limit",
}

func refuseZeros(d *settings.Document) error {
	for _, pattern := range neverZero {
		for _, key := range d.Expand(pattern) {
			if value := d.Value(key); value == int64(0) || value == 0.0 {
				return d.Locate(text.KeyErrorf(key, "it must be above 0"))
			}
		}
	}
	return nil
}

// faultKeys lists the kinds of fault that use each key.
var faultKeys = map[string][]system.FaultKind{
	"module":  {system.ModuleDown, system.ModuleUp, system.ModuleSlow},
	"factor":  {system.ModuleSlow},
	"type":    {system.IOError, system.IOErrorEnds},
	"ordinal": {system.IOError, system.IOErrorEnds},
}

// refuseUnusedFaultKeys must be called after the document is bound.
func (c *Config) refuseUnusedFaultKeys(d *settings.Document) error {
	for i, fault := range c.Faults {
		for _, name := range slices.Sorted(maps.Keys(faultKeys)) {
			if key := text.Element("fault", i, name); fault.Kind != 0 && d.Has(key) && !slices.Contains(faultKeys[name], fault.Kind) {
				return d.Locate(text.KeyErrorf(key, "a fault of the kind %v has no %s", fault.Kind, name))
			}
		}
	}
	return nil
}

// refuseAssignment refuses what only a file can set.
func (c *Config) refuseAssignment(d *settings.Document) error {
	for _, key := range []string{"workload.base", "include", "include[0]"} {
		if d.Has(key) {
			return d.Locate(text.KeyErrorf(key, "it decides what is read, so only a file can set it; put each design in a file, and use `compare` to tell them apart"))
		}
	}
	for _, name := range d.Keys("params") {
		if _, declared := c.Params[name]; !declared {
			return d.Locate(&text.KeyError{Key: "params." + name, Err: &UnknownParamError{name, slices.Sorted(maps.Keys(c.Params))}})
		}
	}
	return nil
}

// An UnknownParamError is the error of [Config.Set] for a param that the workload does not declare.
type UnknownParamError struct {
	Name  string
	known []string
}

func (e *UnknownParamError) Error() string {
	return "`params` has no " + e.Name + ", so nothing would use it" + text.DidYouMean(e.Name, e.known)
}
