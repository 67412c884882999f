package sim

import (
	"github.com/tpfsim/tpfsim/ecb"
)

// A Stepper runs ECBs whose calls come from outside the system, one at a time, as
// a scenario's do.
//
// It is for tpfsim's own tools, and is not promised.
type Stepper struct {
	system  *System
	shared  any
	sharing *ecb.Machine // the machine whose programs see shared
}

// NewStepper gives a stepper, with the value that [Stepper.Share] gives to programs.
func (s *System) NewStepper(shared any) *Stepper { return &Stepper{system: s, shared: shared} }

// Start puts an ECB on the ready list of an I-stream, and gives its ID. The seed,
// with the system's, decides its draws. Done hears how it ended.
func (st *Stepper) Start(name string, on ecb.IStream, seed uint64, program ecb.Program, done func(Outcome)) (id uint64) {
	s := st.system
	l := ecb.Launch{
		ECB:     s.core.Kernel.NewECB(),
		Name:    name,
		Program: program,
		IStream: on,
		Arrived: s.Now(),
		Seed:    seed,
		Done:    done,
	}
	s.core.Machine.Launch(l)
	return uint64(l.ECB)
}

// Park takes the running ECB off its I-stream until [Stepper.Unpark]. To the ECB
// it is as if it had never given up control.
func (st *Stepper) Park(e *ecb.ECB) { st.system.core.Machine.Park(e) }

// Unpark lets a parked ECB go on, once the system is given time.
func (st *Stepper) Unpark(e *ecb.ECB) { st.system.core.Machine.Unpark(e) }

// Share makes the stepper's shared value available to programs, by its type. An
// IPL takes it away, so call Share before each step; it acts once for each IPL.
func (st *Stepper) Share() {
	if machine := st.system.core.Machine; machine != st.sharing {
		machine.Share(st.shared)
		st.sharing = machine
	}
}
