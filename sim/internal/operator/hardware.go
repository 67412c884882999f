package operator

import (
	"fmt"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func hardwareCommands() []Command {
	return []Command{
		{Name: "ZMCPY", Forms: []string{"DOWN|UP module"}, run: (*Terminal).zmcpy,
			Doc: "Takes a module, counted from 0, down; or brings it up, to be recopied from its partner."},
		{Name: "ZVFAC", Forms: []string{"DISABLE|ENABLE"}, run: (*Terminal).zvfac,
			Doc: "Files what VFA has delayed and stops delaying, until ENABLE or the next cycle."},
	}
}

func (t *Terminal) zmcpy(o *operands) error {
	direction := o.oneOf("DOWN", "UP")
	module := o.nextDecimal("the module", 0, t.system.Config().DASD.Modules-1)
	if err := o.end(); err != nil {
		return err
	}
	kind := system.ModuleUp
	if direction == "DOWN" {
		kind = system.ModuleDown
	}
	if t.system.Hardware.Down(module) == (kind == system.ModuleDown) {
		return fmt.Errorf("module %d is already %s", module, direction)
	}
	if err := t.system.Inject(system.Fault{Kind: kind, Module: module}); err != nil {
		return err
	}
	t.say("MODULE %d IS %s", module, direction)
	if kind == system.ModuleUp {
		t.warn("IT SERVES NO READS OF DUPLICATED RECORDS FOR %v, WHILE IT IS RECOPIED", t.system.Hardware.Recopy)
	}
	return nil
}

func (t *Terminal) zvfac(o *operands) error {
	enable := o.oneOf("DISABLE", "ENABLE") == "ENABLE"
	if err := o.end(); err != nil {
		return err
	}
	delayed := t.system.Disk.Delayed()
	if err := t.system.Operator().DelayFiles(enable); err != nil {
		return err
	}
	if enable {
		t.say("DELAYED FILING ENABLED")
	} else {
		t.say("DELAYED FILING DISABLED, %s FILED", counted(delayed, "record"))
	}
	return nil
}
