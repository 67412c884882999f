package system

import (
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// compileRecords checks the layout and the DBDEFs. The DBDEFs are checked against
// the layout as it was declared, and then add to its RIAT, which moves no address.
func (m *model) compileRecords(page codepage.Page) (err error) {
	records := m.config.Layout
	m.layout, err = layout.Compile(records, page)
	if err != nil {
		return err
	}
	m.catalog, err = tpfdf.NewCatalog(m.config.DBDefs, m.layout)
	if err != nil || len(m.config.DBDefs) == 0 {
		return err
	}
	records.RIAT = m.catalog.RIAT(records.RIAT)
	m.layout, err = layout.Compile(records, page)
	return err
}

func tpfdfLayer(s *System) hooks {
	h := hooks{restart: func() error {
		s.Machine.Share(s.catalog)
		return nil
	}}
	if len(s.config.DBDefs) > 0 {
		h.references = s.catalog.Links
		h.audit = s.auditTPFDF
	}
	return h
}

func (s *System) auditTPFDF() []Check {
	err := s.err
	if err == nil {
		err = s.catalog.Audit(s.Disk)
	}
	return []Check{{Name: "tpfdf", Err: err}}
}

// DBDef returns the definition, with its defaults filled in, of the TPFDF file with a name or
// a file ID.
func (s *System) DBDef(nameOrID string) (tpfdf.DBDef, error) { return s.catalog.Lookup(nameOrID) }
