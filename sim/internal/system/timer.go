package system

import (
	"time"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A Timer calls a function at a virtual time, between two steps of its system.
// It can be set again and again, which allocates nothing.
type Timer struct {
	kernel *kernel.Kernel
	task   kernel.Task
}

// NewTimer returns a timer that is not yet set.
func (s *System) NewTimer(fire func()) *Timer {
	return &Timer{kernel: s.Kernel, task: kernel.Task{Fire: fire, External: true}}
}

// NewTimer is [System.NewTimer] for a command that repeats. The command runs in
// the system, so an IPL stops its timer.
func (o Operator) NewTimer(fire func()) *Timer {
	return &Timer{kernel: o.system.Kernel, task: kernel.Task{Fire: fire}}
}

// Set makes the timer fire once after a delay, in place of any earlier setting.
func (t *Timer) Set(delay time.Duration) {
	t.Stop()
	t.kernel.SetTimer(delay, &t.task)
}

// Stop keeps the timer from firing, and reports whether it was set.
func (t *Timer) Stop() bool {
	if !t.task.Scheduled() {
		return false
	}
	t.kernel.Cancel(&t.task)
	return true
}
