package system

import (
	"github.com/tpfsim/tpfsim/sim/dsect"
)

// Fields checks the configuration's DSECTs, and gives their fields.
func (c Config) Fields() (*dsect.Table, error) {
	return dsect.Compile(c.DSECTs, c.Layout, c.DBDefs, c.CodePage)
}

// Fields returns the named fields: the configuration's, and those that a stored
// system remembers.
func (s *System) Fields() *dsect.Table { return s.fields }
