package system_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// operated returns a system in NORM state, and the address of a record in it.
func operated(t *testing.T) (*system.System, dasd.Address) {
	t.Helper()
	sys := systemInState(t, keypoint.Norm, nil)
	a, err := sys.Address("#ACCT", 0)
	if err != nil {
		t.Fatal(err)
	}
	return sys, a
}

// What an operator wrote, once it has landed, outlasts an IPL (KP-98, KP-106, DASD-99).
func TestOperator_ChangesOutlastAnIPL(t *testing.T) {
	sys, a := operated(t)
	operator := sys.Operator()
	record, err := operator.ReadRecord(a)
	if err != nil {
		t.Fatal(err)
	}
	copy(record[32:], "ALTERED")
	err = errors.Join(
		operator.WriteRecord(a, record),
		operator.DetectDeadlocks(false),
		operator.DefineGlobal(keypoint.Global{Name: "RATES"}),
		operator.InitializeGlobal("RATES", 4, []byte{1, 2}),
		operator.AlterGlobal(keypoint.Global{Name: "RATES", Protected: true}),
		sys.Settle(),
		sys.SoftwareIPL(),
	)
	if err != nil {
		t.Fatal(err)
	}

	if got, err := sys.PeekAddress(a); err != nil || !bytes.Equal(got, record) {
		t.Errorf("the record is %x, %v", got, err)
	}
	if !sys.Globals.System().NoDeadlockDetection {
		t.Error("deadlock detection is on again")
	}
	g, err := sys.Globals.Named("RATES")
	if err != nil {
		t.Fatal(err)
	}
	if !g.Guarded() || !bytes.Equal(g.Contents(), []byte{1, 2, 0, 0}) {
		t.Errorf("the global is %+v, and holds %x", g.Global, g.Contents())
	}
}

func TestOperator_RefusesWhatDoesNotFit(t *testing.T) {
	sys, a := operated(t)
	operator := sys.Operator()
	if err := errors.Join(operator.DefineGlobal(keypoint.Global{Name: "RATES"}), sys.Cycle(keypoint.State1052)); err != nil {
		t.Fatal(err)
	}
	for want, err := range map[string]error{
		"bytes, not 3":                operator.WriteRecord(a, make(ecb.Block, 3)),
		ecb.ErrInvalidAddress.Error(): operator.WriteRecord(0, nil),
		"ECB 99 is not in use":        operator.ForceExit(99),
		"only in NORM state":          operator.DelayFiles(true),
		"the size is 1":               operator.InitializeGlobal("RATES", 1, []byte{1, 2}),
		"no format-2 global":          operator.DeleteGlobal("FARES"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestOperator_ErrClosed(t *testing.T) {
	sys, a := operated(t)
	operator := sys.Operator()
	if err := sys.Close(); err != nil {
		t.Fatal(err)
	}
	for name, err := range map[string]error{
		"WriteRecord":     operator.WriteRecord(a, nil),
		"DelayFiles":      operator.DelayFiles(false),
		"ForceExit":       operator.ForceExit(1),
		"DetectDeadlocks": operator.DetectDeadlocks(false),
		"DefineGlobal":    operator.DefineGlobal(keypoint.Global{Name: "RATES"}),
		"DeleteGlobal":    operator.DeleteGlobal("RATES"),
	} {
		if !errors.Is(err, system.ErrClosed) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// An IPL stops an operator's timer, but not one outside the system.
func TestTimer(t *testing.T) {
	sys, _ := operated(t)
	var fired []time.Duration
	note := func() { fired = append(fired, sys.Now()) }
	outside, stopped, inside := sys.NewTimer(note), sys.NewTimer(note), sys.Operator().NewTimer(note)
	due := sys.Kernel.Later(time.Hour)
	outside.Set(time.Minute)
	if n := testing.AllocsPerRun(10, func() { outside.Set(time.Hour) }); n != 0 {
		t.Errorf("setting a timer allocates %v times", n)
	}
	inside.Set(time.Hour)
	stopped.Set(time.Hour)
	if !stopped.Stop() || stopped.Stop() {
		t.Error("only the first Stop should find the timer set")
	}
	if err := errors.Join(sys.SoftwareIPL(), sys.Advance(2*time.Hour)); err != nil {
		t.Fatal(err)
	}
	if len(fired) != 1 || fired[0] != due {
		t.Errorf("timers fired at %v, want one at %v", fired, due)
	}
}
