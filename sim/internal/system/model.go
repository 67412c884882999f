package system

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// Limits of the settings, well above real use.
const (
	maxIStreams      = 256
	maxModules       = 10_000
	maxECBs          = 1_000_000
	maxECBStorage    = 1 << 30
	maxCommitBuffers = 1_000_000
	maxLogBlocks     = 1 << 22
	maxVFABuffers    = 100_000_000
	maxTimeout       = time.Hour
)

// A model is a checked configuration. It never changes, so systems may share one.
type model struct {
	config   Config // with its defaults
	layout   *layout.Map
	catalog  *tpfdf.Catalog
	fields   *dsect.Table
	programs map[string]ecb.Program
	layers   []layer
}

// Validate reports the first mistake in a configuration, or in faults that are
// meant for its system, with the key that has it.
func (c Config) Validate(faults ...Fault) error {
	c, err := c.WithData()
	if err != nil {
		return err
	}
	m, err := compile(c)
	if err != nil {
		return err
	}
	for i, f := range faults {
		if _, err := m.checkFault(f); err != nil {
			return text.Within(fmt.Sprintf("fault[%d]", i), err)
		}
	}
	return nil
}

func compile(c Config) (*model, error) {
	m := &model{config: c.withDefaults(), programs: map[string]ecb.Program{}}
	if err := cmp.Or(m.config.checkSettings(), m.config.checkParams(), m.addPrograms()); err != nil {
		return nil, err
	}
	page, err := codepage.Parse(c.CodePage)
	if err != nil {
		return nil, &text.KeyError{Key: "codepage", Err: err}
	}
	if err := m.compileRecords(page); err != nil {
		return nil, err
	}
	if c.Untimed {
		m.dropCosts()
	}
	m.fields, err = c.Fields()
	if err != nil {
		return nil, err
	}
	globalsLayer, err := compileGlobals(&m.config, m.layout)
	if err != nil {
		return nil, err
	}
	m.layers = []layer{globalsLayer, tpfdfLayer, vsamLayer}
	return m, nil
}

func checkRange(key string, n, most int) error {
	if n < 1 || n > most {
		return text.KeyErrorf(key, "%s is out of range; give 1 to %s", text.Number(n), text.Number(most))
	}
	return nil
}

func (c *Config) checkSettings() error {
	switch {
	case c.State < keypoint.State1052 || c.State > keypoint.Norm:
		return text.KeyErrorf("state", "a system cannot start in %v", c.State)
	case c.Deadlock > DeadlockIgnore:
		return text.KeyErrorf("deadlock", `it must be "error", "exit" or "ignore"`)
	}
	return cmp.Or(
		checkRange("istreams", c.IStreams, maxIStreams),
		checkRange("max_ecbs", c.MaxECBs, maxECBs),
		checkRange("ecb_storage", c.ECBStorage, maxECBStorage),
		checkRange("deadlock_queue", c.DeadlockQueue, maxECBs),
		checkRange("commit_buffers", c.CommitBuffers, maxCommitBuffers),
		checkRange("log_blocks", c.LogBlocks, maxLogBlocks),
		checkRange("dasd.modules", c.DASD.Modules, maxModules),
		checkRange("vfa.buffers", c.VFA.Buffers, maxVFABuffers),
		c.CallCost.check("call_cost"),
		c.IPLTime.check("ipl_time"),
		c.DASD.Service.check("dasd.service"),
		c.DASD.Read.check("dasd.read"),
		c.DASD.Write.check("dasd.write"),
		c.DASD.Log.check("dasd.log"),
		c.Timeout.checkConstant("timeout", time.Microsecond, maxTimeout),
		c.DeadlockScan.checkConstant("deadlock_scan", time.Microsecond, kernel.MaxDelay),
		c.DASD.Recopy.checkConstant("dasd.recopy", 0, kernel.MaxDelay),
		c.VFA.Age.checkConstant("vfa.age", 0, kernel.MaxDelay),
	)
}

func (c *Config) checkParams() error {
	for _, name := range slices.Sorted(maps.Keys(c.Params)) {
		if name == "" || strings.ContainsFunc(name, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
			return text.KeyErrorf("params."+name, "a name has only letters, digits and _, so that steps can write it after a $")
		}
	}
	return nil
}

func (m *model) addPrograms() error {
	for _, name := range slices.Sorted(maps.Keys(m.config.Programs)) {
		program := m.config.Programs[name]
		switch {
		case name == "" || strings.ContainsFunc(name, unicode.IsSpace):
			return text.KeyErrorf("program", "the name %q is empty or has a blank", name)
		case program == nil:
			return text.KeyErrorf("program", "%s is nil", name)
		}
		m.programs[name] = program
	}
	return nil
}

func (m *model) diskConfig() disk.Config {
	c := &m.config
	return disk.Config{
		Modules: c.DASD.Modules, Service: c.DASD.Service.delay, Duplicate: c.DASD.Duplicate, Recopy: c.DASD.Recopy.Mean(),
		ReadService: c.DASD.Read.ifSet(), WriteService: c.DASD.Write.ifSet(), LogService: c.DASD.Log.ifSet(),
		VFABuffers: c.VFA.Buffers, VFAAge: c.VFA.Age.Mean(),
	}
}

func (m *model) commitConfig() scope.Config {
	return scope.Config{Buffers: m.config.CommitBuffers, LogBlocks: m.config.LogBlocks}
}

// dropCosts replaces every setting that decides how long work takes, or in what order
// I/O ends. One module serves all records in turn, so it also makes no difference where
// a record lies, or whether it has a duplicate.
func (m *model) dropCosts() {
	c, standard, free := &m.config, Config{}.withDefaults(), Constant(0)
	c.CallCost, c.IPLTime, c.VFA = free, standard.IPLTime, standard.VFA
	c.DASD = DASD{Modules: 1, Service: free, Recopy: free}
	m.layout.UsesVFA = false
}

// Fields checks the configuration's DSECTs, and returns their fields.
func (c Config) Fields() (*dsect.Table, error) {
	return dsect.Compile(c.DSECTs, c.Layout, c.DBDefs, c.CodePage)
}

// Fields returns the named fields: the configuration's, and those that a stored
// system remembers.
func (s *System) Fields() *dsect.Table { return s.fields }
