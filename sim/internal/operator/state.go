package operator

import (
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
)

func stateCommands() []Command {
	return []Command{
		{Name: "ZDSYS", Forms: []string{""}, Doc: "Shows the system state.", run: (*Terminal).zdsys},
		{Name: "ZCYCL", Forms: []string{"1052|UTIL|CRAS|MESW|NORM"}, Doc: "Cycles the system to another state.", run: (*Terminal).zcycl},
		{Name: "ZRIPL", Forms: []string{""}, Doc: "Forces a software IPL, which ends in 1052 state.", run: (*Terminal).zripl},
		{Name: "ZSYSG", Forms: []string{"ALTer NODLOCK|DLOCK", "DISplay"}, Doc: "Turns deadlock detection off or on, or shows the switch.", run: (*Terminal).zsysg},
	}
}

func (t *Terminal) zdsys(o *operands) error {
	if err := o.end(); err != nil {
		return err
	}
	t.sayState()
	return nil
}

func (t *Terminal) sayState() { t.say("THE SYSTEM IS IN %v STATE", t.system.State()) }

func (t *Terminal) zcycl(o *operands) error {
	to, err := keypoint.ParseState(o.next("the state"))
	if err != nil {
		o.failf("%v", err)
	}
	if err := o.end(); err != nil {
		return err
	}
	from := t.system.State()
	if from.CanCycleTo(to) {
		t.say("CYCLE FROM %v TO %v STARTED", from, to)
	}
	if err := t.system.Cycle(to); err != nil {
		return err
	}
	if n := t.system.Machine.InUse(); n > 0 && to < from {
		t.warn("%s STILL IN USE, WAITING", counted(n, "ECB"))
	}
	t.say("CYCLE COMPLETED, THE SYSTEM IS IN %v STATE", to)
	return nil
}

func counted[N int | uint64](n N, noun string) string { return strings.ToUpper(text.Count(n, noun)) }

func (t *Terminal) zripl(o *operands) error {
	if err := o.end(); err != nil {
		return err
	}
	ecbs, keypoints := t.system.Machine.InUse(), len(t.system.Globals.Marked())
	t.say("SOFTWARE IPL STARTED")
	if ecbs > 0 {
		t.warn("%s LOST, WITH ANY HOLDS AND OPEN SCOPES", counted(ecbs, "ECB"))
	}
	if keypoints > 0 {
		t.warn("%s LOST", counted(keypoints, "pending keypoint"))
	}
	if err := t.system.SoftwareIPL(); err != nil {
		return err
	}
	t.say("RESTART COMPLETED, THE SYSTEM IS IN %v STATE", t.system.State())
	return nil
}

func (t *Terminal) zsysg(o *operands) error {
	alter := o.oneOf("ALTer", "DISplay") == "ALTer"
	detect := alter && o.oneOf("NODLOCK", "DLOCK") == "DLOCK"
	if err := o.end(); err != nil {
		return err
	}
	if alter {
		if err := t.system.Operator().DetectDeadlocks(detect); err != nil {
			return err
		}
	}
	if !t.system.Globals.System().NoDeadlockDetection {
		t.say("DEADLOCK DETECTION IS ON (DLOCK)")
	} else {
		t.say("DEADLOCK DETECTION IS OFF (NODLOCK)")
	}
	return nil
}
