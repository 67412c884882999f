package cycle

import (
	"errors"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// in1052 gives a control in 1052 state, and its one keypointable global.
func in1052() (*Control, *global.Record) {
	k := kernel.New(1)
	records := must(layout.Compile(dasd.Layout{}, must(codepage.Parse("ascii"))))
	d := disk.New(k, records, store.NewMemory(), disk.NewHardware(disk.Config{Modules: 1}))
	globals := must(global.Load(must(global.Compile([]keypoint.Global{{Name: "_g", Keypointable: true}})), k, d))
	c := New(k, func() {})
	c.IPL(keypoint.State1052)
	c.Restarted(d, globals)
	return c, globals.Format1()[0]
}

func filedAtOnce(c *Control, r *global.Record) bool {
	return len(c.RequestKeypoint([]*global.Record{r})) == 1
}

func settled() error { return nil }

func TestKeypointWaitsIn1052ForACycleUp(t *testing.T) {
	c, r := in1052()
	if filedAtOnce(c, r) || !r.Marked { // KP-48
		t.Error("a keypoint was not put off in 1052 state")
	}
	if err := c.Cycle(keypoint.Norm, settled); err != nil || r.Marked { // KP-51
		t.Errorf("the cycle up left the keypoint pending (%v)", err)
	}
	if !filedAtOnce(c, r) { // KP-47
		t.Error("a keypoint was put off in NORM state")
	}
}

// An ECB can run, and ask, after the cycle has filed the marked globals.
func TestKeypointLateInACycleUpIsNotLeftPending(t *testing.T) {
	c, r := in1052()
	err := c.Cycle(keypoint.Norm, func() error {
		if c.State() == keypoint.State1052 && filedAtOnce(c, r) {
			c.globals.File(r, 0, nil)
		}
		return nil
	})
	if err != nil || r.Marked { // KP-17
		t.Errorf("NORM state was reached with a keypoint pending (%v)", err)
	}
}

func TestFailedCycleUpPutsKeypointsOffAgain(t *testing.T) {
	c, r := in1052()
	stuck := errors.New("stuck")
	outcomes := []error{nil, stuck}
	err := c.Cycle(keypoint.Norm, func() error {
		next := outcomes[0]
		outcomes = outcomes[1:]
		return next
	})
	if !errors.Is(err, stuck) || c.State() != keypoint.State1052 || filedAtOnce(c, r) { // KP-48
		t.Errorf("after %v the state is %v, or keypoints are filed at once", err, c.State())
	}
}

func TestIPLEndsACycle(t *testing.T) {
	c, _ := in1052()
	err := c.Cycle(keypoint.Norm, func() error {
		c.IPL(keypoint.State1052)
		return nil
	})
	if err == nil || c.State() != keypoint.Restart {
		t.Errorf("the cycle gave %v, and the state is %v", err, c.State())
	}
}

func TestFailedCycleLetsInTheWorkThatWaited(t *testing.T) {
	c, _ := in1052()
	admitted := false
	c.admit = func() { admitted = !c.cycling }
	if err := c.Cycle(keypoint.Norm, func() error { return errors.New("stuck") }); err == nil || !admitted {
		t.Errorf("the cycle gave %v, and admitted is %t", err, admitted)
	}
}
