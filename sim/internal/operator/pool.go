package operator

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/recoup"
)

func poolCommands() []Command {
	return []Command{
		{Name: "ZDFPC", Forms: []string{""}, Doc: "Shows how many addresses each pool has available.", run: (*Terminal).zdfpc},
		{Name: "ZDUPD", Forms: []string{""}, Doc: "Updates the pool directories, which makes released long-term addresses available.", run: (*Terminal).zdupd},
		{Name: "ZRECP", Forms: []string{"START|PROTECT|PROCEED"}, run: (*Terminal).zrecp,
			Doc: "Runs recoup. START only reports; PROTECT also takes erroneously available addresses out of their pools; PROCEED returns lost ones too."},
	}
}

func (t *Terminal) zdfpc(o *operands) error {
	if err := o.end(); err != nil {
		return err
	}
	body := rows{"POOL\tAVAILABLE\tRELEASED\tTOTAL"}
	for _, p := range dasd.Pools() {
		body.add("%v\t%d\t%d\t%d", p, t.system.Available(p), t.system.Pools.Released(p), t.system.Layout.Pool(p).Count)
	}
	t.display("FILE POOL COUNTS", body)
	return nil
}

func (t *Terminal) zdupd(o *operands) error {
	if err := o.end(); err != nil {
		return err
	}
	t.say("DIRECTORY UPDATE COMPLETED, %s MADE AVAILABLE", counted(t.system.UpdatePools(), "record"))
	return nil
}

func (t *Terminal) zrecp(o *operands) error {
	action := o.oneOf("START", "PROTECT", "PROCEED")
	if err := o.end(); err != nil {
		return err
	}
	// What a running ECB has got and not yet chained looks lost, and would be dispensed twice.
	if n := t.system.Machine.InUse(); n > 0 && action == "PROCEED" {
		return fmt.Errorf("lost addresses cannot be returned while ECBs are in use; there are %d, and ZDECB lists them", n)
	}
	found, err := t.system.Recoup()
	if err != nil {
		return err
	}
	t.displayRecoup(found)
	if action == "START" {
		return nil
	}
	if action == "PROTECT" || len(found.Broken) > 0 {
		found.Lost = nil
	}
	t.system.Repair(found)
	t.say("%s PROTECTED, %d RETURNED", counted(len(found.ErroneouslyAvailable), "record"), len(found.Lost))
	return nil
}

func (t *Terminal) displayRecoup(found *recoup.Findings) {
	var body rows
	body.add("REACHED %d", found.Reached)
	body.add("LOST %d", len(found.Lost))
	body.add("ERRONEOUSLY AVAILABLE %d", len(found.ErroneouslyAvailable))
	body.add("BROKEN CHAINS %d", len(found.Broken))
	if err := found.Err(); err != nil {
		body.add("%v", err)
	}
	t.display("RECOUP COMPLETED", body)
}
