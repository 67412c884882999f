package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/enum"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Fault is something that goes wrong with the hardware, or comes right again.
type Fault struct {
	Kind FaultKind `toml:"kind"`
	// At is how long from now it happens. The default is at once.
	At Delay `toml:"at"`
	// Module, counted from 0, is the one that goes down, comes up or slows.
	Module int `toml:"module"`
	// Factor multiplies a slow module's service times.
	Factor float64 `toml:"factor"`
	// Type, a fixed type or a pool, and Ordinal name the record of an I/O error.
	Type    string `toml:"type"`
	Ordinal uint64 `toml:"ordinal"`
}

// A FaultKind says what a [Fault] does.
type FaultKind uint8

// The kinds of fault.
const (
	ModuleDown   FaultKind = iota + 1 // only records with a duplicate elsewhere can be reached
	ModuleUp                          // at normal speed; stale until it has been recopied (DASD-128)
	ModuleSlow                        // its service times are multiplied
	IOError                           // every find and file of one record fails
	IOErrorEnds                       // they work again
	PowerFailure                      // an IPL, after which the system cycles back to its state
)

var faultNames = enum.Names[FaultKind]{"", "module_down", "module_up", "module_slow", "io_error", "io_ok", "ipl"}

func (k FaultKind) String() string { return faultNames.Of(k) }

// MarshalText returns the kind's name, such as "module_down".
func (k FaultKind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText reads a kind's name.
func (k *FaultKind) UnmarshalText(name []byte) error {
	if kind, ok := faultNames.Find(string(name)); ok {
		*k = kind
		return nil
	}
	return fmt.Errorf("no fault is named %q; the faults are %s", name, strings.Join(faultNames[1:], ", "))
}

// String says what happens, such as "module 3 down".
func (f Fault) String() string {
	switch f.Kind {
	case ModuleDown:
		return fmt.Sprintf("module %d down", f.Module)
	case ModuleUp:
		return fmt.Sprintf("module %d up", f.Module)
	case ModuleSlow:
		return fmt.Sprintf("module %d slowed %g times", f.Module, f.Factor)
	case IOError:
		return fmt.Sprintf("I/O error on %s %d", f.Type, f.Ordinal)
	case IOErrorEnds:
		return fmt.Sprintf("I/O works on %s %d", f.Type, f.Ordinal)
	}
	return "IPL"
}

// Inject makes a fault happen, at once or on a timer that no IPL cancels.
func (s *System) Inject(f Fault) error {
	record, err := s.checkFault(f)
	if err != nil {
		return err
	}
	if after := f.At.Draw(s.Kernel.Rand()); after > 0 {
		fired := s.plan(PlannedFault{Fault: f})
		timer := &kernel.Task{External: true, Fire: func() {
			fired()
			s.applyFault(f, record)
		}}
		s.faults = append(s.faults, timer)
		s.Kernel.SetTimer(after, timer)
	} else {
		s.applyFault(f, record)
	}
	return nil
}

// A PlannedFault is a fault that was injected for a later time, or a crash point.
type PlannedFault struct {
	Fault Fault             // if it is one
	Point commit.CrashPoint // otherwise
	Fired bool
}

// Planned returns the faults that were injected for a later time, and the crash points, in the
// order that they were set.
func (s *System) Planned() []PlannedFault { return slices.Clone(s.planned) }

func (s *System) plan(p PlannedFault) (fired func()) {
	i := len(s.planned)
	s.planned = append(s.planned, p)
	return func() { s.planned[i].Fired = true }
}

func (m *model) checkFault(f Fault) (dasd.Address, error) {
	const slowest = 1e6
	switch modules := m.config.DASD.Modules; {
	case f.Kind < ModuleDown || f.Kind > PowerFailure:
		return 0, text.KeyErrorf("kind", "give one of %s", strings.Join(faultNames[1:], ", "))
	case f.Module < 0 || f.Module >= modules:
		return 0, text.KeyErrorf("module", "there is no module %d; they are 0 to %d", f.Module, modules-1)
	case f.Kind == ModuleSlow && !(f.Factor > 0 && f.Factor <= slowest):
		return 0, text.KeyErrorf("factor", "give how many times slower the module is, above 0 and up to a million")
	case f.Kind == IOError || f.Kind == IOErrorEnds:
		record, err := m.address(f.Type, f.Ordinal)
		if err != nil {
			return 0, &text.KeyError{Key: "type", Err: err}
		}
		return record, f.At.check("at")
	}
	return 0, f.At.check("at")
}

func (s *System) applyFault(f Fault, record dasd.Address) {
	hardware := s.Hardware
	switch f.Kind {
	case ModuleDown:
		hardware.Fail(f.Module)
	case ModuleUp:
		hardware.Restore(f.Module, s.Now())
	case ModuleSlow:
		hardware.Slow(f.Module, f.Factor)
	case IOError, IOErrorEnds:
		hardware.SetBad(record, f.Kind == IOError)
	case PowerFailure:
		s.ipl(powerFailure, s.Control.Goal())
		return
	}
	s.Kernel.Announce(event.Fault, 0, f)
}

// Heal ends every fault of the modules at once, so that all records can be read,
// and cancels the faults and the crash point that are still to come.
func (s *System) Heal() {
	s.Hardware.Heal()
	for _, timer := range s.faults {
		s.Kernel.Cancel(timer)
	}
	s.faults, s.crash.Point = nil, 0
}
