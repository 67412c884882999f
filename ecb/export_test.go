package ecb

import "github.com/tpfsim/tpfsim/internal/kernel"

// MachineOf returns the machine that an ECB runs on.
func MachineOf(e *ECB) *Machine { return e.machine }

// Kernel returns the machine's kernel.
func (m *Machine) Kernel() *kernel.Kernel { return m.parts.Kernel }
