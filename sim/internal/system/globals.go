package system

import (
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

func compileGlobals(c *Config, records *layout.Map) (layer, error) {
	directory, err := global.Compile(c.Globals)
	if err != nil {
		return nil, err
	}
	for _, g := range c.Globals {
		records.Globals = append(records.Globals, g.Name)
	}
	return func(s *System) hooks {
		return hooks{restart: func() error { return s.loadGlobals(directory) }}
	}, nil
}

func (s *System) loadGlobals(directory *global.Directory) error {
	table, err := global.Load(directory, s.Kernel, s.Disk)
	if err != nil {
		return err
	}
	s.Globals = table
	s.Machine.Share(table)
	if table.System().NoDeadlockDetection {
		s.Machine.DetectDeadlocks(false)
	}
	return nil
}
