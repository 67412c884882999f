package system

import (
	"errors"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

// vsamLayer gives VSAM its settings. VSAM keeps its own catalog on DASD, and reads it
// at its first use after a restart.
func vsamLayer(s *System) hooks {
	restart := func() error {
		s.Machine.Share(s.config.VSAM)
		return nil
	}
	return hooks{restart: restart, setUp: s.runIDCAMS, audit: s.auditVSAM}
}

// runIDCAMS runs the configuration's commands, unless a stored system has run some.
func (s *System) runIDCAMS() error {
	if s.declared.RanIDCAMS || strings.TrimSpace(s.config.IDCAMS) == "" {
		return nil
	}
	_, err := idcams.Run(s, []byte(s.config.IDCAMS), idcams.Options{Wide: true})
	if fault, ok := errors.AsType[*text.Error](err); ok && fault.Line > 0 {
		return text.KeyErrorf("idcams", "line %d of the commands: %w", fault.Line, fault.Err)
	} else if ok {
		return &text.KeyError{Key: "idcams", Err: fault.Err}
	}
	s.declared.RanIDCAMS = err == nil
	return err
}

// auditVSAM returns no check for a system that has no clusters.
func (s *System) auditVSAM() []Check {
	clusters := 0
	err := s.Do(func(e *ecb.ECB) (err error) {
		clusters, err = vsam.Audit(e)
		return err
	})
	if clusters == 0 && err == nil {
		return nil
	}
	return []Check{{Name: "vsam", Err: err}}
}
