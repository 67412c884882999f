package operator

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
)

func ecbCommands() []Command {
	return []Command{
		{Name: "ZDECB", Forms: []string{"[seconds]", "ecb"}, run: (*Terminal).zdecb,
			Doc: "Lists the ECBs in use, or those at least so old, or shows one. An ECB is its 8-digit address or its label."},
		{Name: "ZECBL", Forms: []string{"D", "E ecb", "U ecb"}, run: (*Terminal).zecbl,
			Doc: "Lists the long-running ECBs, forces one to exit with dump D9, or resumes a suspended one."},
	}
}

const (
	addressDigits = 8
	longRunning   = time.Second
)

// addressOf returns what stands for an ECB's address: its id, in hex.
func addressOf(id uint64) string { return fmt.Sprintf("%0*X", addressDigits, id) }

// findECB returns the one ECB that started in a program or label, or else that at an address.
func (t *Terminal) findECB(word string) (ecb.Status, error) {
	all := t.system.Statuses()
	found := slices.DeleteFunc(slices.Clone(all), func(s ecb.Status) bool { return s.Program != word })
	if id, err := strconv.ParseUint(word, 16, 64); len(found) == 0 && err == nil {
		found = slices.DeleteFunc(all, func(s ecb.Status) bool { return s.ECB != id })
	}
	switch len(found) {
	case 0:
		return ecb.Status{}, fmt.Errorf("no ECB in use has the address or label %.40q; ZDECB lists them", word)
	case 1:
		return found[0], nil
	}
	return ecb.Status{}, fmt.Errorf("%d ECBs run %s; give the address of one", len(found), word)
}

func (t *Terminal) zdecb(o *operands) error {
	operand := "0"
	if o.more() {
		operand = o.next("")
	}
	if err := o.end(); err != nil {
		return err
	}
	if seconds, err := strconv.ParseUint(operand, 10, 32); err == nil && len(operand) < addressDigits {
		t.listECBs("ECBS IN USE", func(s ecb.Status) bool { return s.Age >= time.Duration(seconds)*time.Second })
		return nil
	}
	s, err := t.findECB(operand)
	if err == nil {
		t.display("ECB "+addressOf(s.ECB), rows{ecbHeading, ecbRow(s), s.String()})
	}
	return err
}

const ecbHeading = "ADDRESS\tPROGRAM\tI-STREAM\tAGE\tHOLDS\tI/O\tLAST CALL\tWAITS FOR"

func ecbRow(s ecb.Status) string {
	var wanted []string
	for _, w := range s.Wants {
		wanted = append(wanted, w.Record)
	}
	return fmt.Sprintf("%s\t%s\t%d\t%v\t%d\t%d\t%s\t%s", addressOf(s.ECB), s.Program, s.IStream, s.Age.Round(time.Microsecond),
		len(s.Holds), s.PendingIO, cmp.Or(s.Call, "-"), cmp.Or(strings.Join(wanted, ", "), s.Awaits, "-"))
}

func (t *Terminal) listECBs(title string, wanted func(ecb.Status) bool) {
	var body rows
	for _, s := range t.system.Statuses() {
		if wanted(s) {
			body = append(body, ecbRow(s))
		}
	}
	t.list(title, ecbHeading, body, "NONE")
}

func (t *Terminal) zecbl(o *operands) error {
	action, word := o.oneOf("Display", "Exit", "Unsuspend"), ""
	if action != "Display" {
		word = o.next("the ECB")
	}
	if err := o.end(); err != nil {
		return err
	}
	if action == "Display" {
		t.listECBs("LONG-RUNNING ECBS", func(s ecb.Status) bool { return s.Age >= longRunning })
		return nil
	}
	s, err := t.findECB(word)
	switch {
	case err != nil:
		return err
	case action == "Unsuspend":
		return fmt.Errorf("%s is not suspended; tpfsim ends a looping ECB, and never suspends one", s.Name())
	}
	if err := t.system.Operator().ForceExit(s.ECB); err != nil {
		return err
	}
	t.say("ECB %s (%s) FORCED TO EXIT WITH DUMP 0000D9", addressOf(s.ECB), s.Program)
	return nil
}
