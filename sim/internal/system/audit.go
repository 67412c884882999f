package system

// A Check is the verdict on one part of a system.
type Check struct {
	Name string
	Err  error // nil if all is well
}

// Audit verifies what the system has stored: "pools" by recoup, and the chains and indexes of
// the TPFDF files and VSAM data sets that it has.
func (s *System) Audit() []Check {
	found, err := s.Recoup()
	if err == nil {
		err = found.Err()
	}
	checks := []Check{{Name: "pools", Err: err}}
	for _, h := range s.hooks {
		if h.audit != nil {
			checks = append(checks, h.audit()...)
		}
	}
	return checks
}
