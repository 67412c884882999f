// Package cycle owns the state of a system, and does what each move between
// states calls for. All that is special about 1052 state is decided here.
package cycle

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// A Control is the state of one system, through all its IPLs.
type Control struct {
	kernel *kernel.Kernel
	admit  func() // lets in the work that was waiting, if it may now run

	state    keypoint.State
	resumeTo keypoint.State // the state to enter once restart has ended
	cycling  bool
	filingTo keypoint.State // the goal of a cycle that is filing what was put off
	ipls     int

	// An IPL replaces these.
	disk    *disk.Disk
	globals *global.Table
}

// New returns the control of a system that has yet to restart. It calls admit
// whenever work that had to wait may have become able to run.
func New(k *kernel.Kernel, admit func()) *Control {
	return &Control{kernel: k, admit: admit, state: keypoint.Restart}
}

// State returns the state that the system is in.
func (c *Control) State() keypoint.State { return c.state }

// Accepts reports whether input from an origin is processed now. None is during
// a cycle (KP-16).
func (c *Control) Accepts(from keypoint.Origin) bool { return !c.cycling && c.state.Accepts(from) }

// Goal returns the state that the system is in or, during a restart, is heading for.
func (c *Control) Goal() keypoint.State {
	if c.state == keypoint.Restart {
		return c.resumeTo
	}
	return c.state
}

// IPL ends the present state, and with it any cycle. The restart will lead to another.
func (c *Control) IPL(to keypoint.State) {
	c.state, c.resumeTo, c.filingTo = keypoint.Restart, to, 0
	c.ipls++
}

// StayIn1052 makes a restart that is under way go no higher.
func (c *Control) StayIn1052() { c.resumeTo = keypoint.State1052 }

// Restarted takes a system with new memory to 1052 state, and on to its goal.
func (c *Control) Restarted(d *disk.Disk, globals *global.Table) {
	c.disk, c.globals = d, globals
	c.enter(keypoint.State1052)
	if c.resumeTo != keypoint.State1052 {
		c.enter(c.resumeTo)
	}
}

func (c *Control) enter(state keypoint.State) {
	c.state = state
	c.disk.SetDelaying(state.DelaysFiles())
	c.kernel.Announce(event.State, 0, state)
	c.admit()
}

// Cycle takes the system to another state. New input waits, settle lets the ECBs
// in flight go as far as they can, and what must be filed is. Only then does the
// state change (KP-16, KP-17). A cycle that is refused changes nothing (KP-15).
func (c *Control) Cycle(to keypoint.State, settle func() error) error {
	if err := c.check(to); err != nil {
		return err
	}
	c.cycling = true
	err := c.prepare(to, settle)
	c.cycling, c.filingTo = false, 0
	if err != nil {
		c.admit()
		return err
	}
	c.enter(to)
	return settle()
}

func (c *Control) check(to keypoint.State) error {
	switch from := c.state; {
	case c.cycling:
		return errors.New("a cycle is already under way")
	case from == to:
		return fmt.Errorf("the system is already in %v state", to)
	case from.CanCycleTo(to):
		return nil
	case from != keypoint.Restart && keypoint.State1052.CanCycleTo(to):
		return fmt.Errorf("the system cannot cycle from %v to %v; cycle to 1052 first", from, to)
	}
	return fmt.Errorf("the system cannot cycle from %v to %v", c.state, to)
}

// prepare does the work of a cycle, in the state that the system is leaving.
func (c *Control) prepare(to keypoint.State, settle func() error) error {
	ipls := c.ipls
	finish := func() error {
		if err := settle(); err != nil || c.ipls == ipls {
			return err
		}
		return fmt.Errorf("an IPL ended the cycle to %v; the system is in %v state", to, c.state)
	}
	if err := finish(); err != nil {
		return err
	}
	c.filingTo = to
	c.disk.SetDelaying(false)
	for _, r := range c.globals.Marked() { // KP-51
		c.globals.File(r, 0, nil)
	}
	return finish()
}

// RequestKeypoint marks globals, and returns those that must be filed now. In 1052
// state that is none (KP-48), unless a cycle up has already filed the marked ones:
// nothing would come back for these.
func (c *Control) RequestKeypoint(records []*global.Record) (due []*global.Record) {
	for _, r := range records {
		c.globals.Mark(r)
	}
	if !c.state.Keypoints() && !c.filingTo.Keypoints() {
		return nil
	}
	return slices.DeleteFunc(records, func(r *global.Record) bool { return !r.Marked })
}
