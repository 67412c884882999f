package ecb

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A detector looks for cycles in the record hold table: on a timer, and when
// one record's queue reaches a threshold (DASD-90, DASD-91). The timer is set
// only when an ECB starts to wait, so an idle system has nothing scheduled.
type detector struct {
	off      bool
	timer    kernel.Task
	urgent   kernel.Task
	suspects []*hold.Owner // joined a queue that reached the threshold
}

// DetectDeadlocks turns the detector on or off (DASD-99).
func (m *Machine) DetectDeadlocks(on bool) {
	m.detector.off = !on
	if on {
		m.armDetector()
	}
}

// startHoldWait notes that the ECB is about to wait for holds.
func (e *ECB) startHoldWait() {
	m, d := e.machine, &e.machine.detector
	e.owner.Stalled = true
	m.armDetector()
	if d.off || m.parts.Kernel.Choosing() || !slices.ContainsFunc(e.owner.Requests(), func(r *hold.Request) bool { return r.Queued() == m.parts.DeadlockQueue }) {
		return
	}
	d.suspects = append(d.suspects, &e.owner)
	if !d.urgent.Scheduled() {
		d.urgent.Fire = func() {
			m.breakCycles(slices.Values(d.suspects))
			d.suspects = d.suspects[:0]
		}
		m.parts.Kernel.After(0, &d.urgent)
	}
}

// granted notes that one of the ECB's requests was granted. If it still waits
// for another, it may now be what closes a cycle.
func (e *ECB) granted() {
	e.ioEnded()
	if e.owner.Stalled {
		e.machine.armDetector()
	}
}

func (m *Machine) armDetector() {
	timer := &m.detector.timer
	if m.detector.off || timer.Scheduled() {
		return
	}
	if timer.Fire == nil {
		timer.Fire, timer.Actor = func() { m.breakCycles(m.owners) }, kernel.Actor{Kind: kernel.TimeoutActor}
		timer.Enabled = func() bool { return !m.detector.off && m.parts.Holds.FindCycle(m.owners) != nil }
	}
	m.parts.Kernel.SetTimer(m.parts.DeadlockScan-m.parts.Kernel.Now()%m.parts.DeadlockScan, timer)
}

func (m *Machine) owners(yield func(*hold.Owner) bool) {
	for e := range m.all() {
		if !yield(&e.owner) {
			return
		}
	}
}

// breakCycles deals with one cycle at a time, until none is left (DASD-97).
func (m *Machine) breakCycles(from iter.Seq[*hold.Owner]) {
	for !m.detector.off {
		cycle := m.parts.Holds.FindCycle(from)
		if cycle == nil {
			return
		}
		m.parts.Kernel.Touch(kernel.EveryResource, 0, true)
		m.parts.Kernel.Touch(kernel.OrderResource, kernel.RequestOrder, false) // which picks the victim
		report := m.describeDeadlock(cycle)
		victim := cycle[0].Waiter.(*slot).ecb
		m.parts.Deadlocked(report)
		m.parts.Kernel.Announce(event.Deadlock, victim.entry.ID, event.Text(report))
		victim.owner.Stalled = false // under Ignore too, so that the cycle is reported once
		switch m.parts.Deadlock {
		case hold.PostError:
			for _, r := range victim.owner.Requests() {
				r.Waiter.(*slot).detail = ErrHardware | ErrDeadlock
			}
			m.parts.Holds.WithdrawAll(&victim.owner)
		case hold.ForceExit:
			victim.force(deadlockExit, "the ECB was deadlocked waiting for "+victim.name(cycle[0].Address()))
		case hold.Ignore:
		}
	}
}

// describeDeadlock reports a cycle of requests, of which the first is the victim's.
func (m *Machine) describeDeadlock(cycle []*hold.Request) string {
	var report strings.Builder
	fmt.Fprintf(&report, "deadlock at %v among %d ECBs:\n", m.parts.Kernel.Now(), len(cycle))
	for _, r := range cycle {
		fmt.Fprintf(&report, "  %v\n", r.Waiter.(*slot).ecb.placedStatus())
	}
	switch victim := cycle[0].Waiter.(*slot).ecb.status().Name(); m.parts.Deadlock {
	case hold.PostError:
		fmt.Fprintf(&report, "  CLUD answered 8: the find of %s ends in error", victim)
	case hold.ForceExit:
		fmt.Fprintf(&report, "  CLUD answered 4: %s is forced to exit", victim)
	case hold.Ignore:
		report.WriteString("  CLUD answered 0: they go on waiting")
	}
	return report.String()
}
