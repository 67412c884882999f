package operator

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

func showCommands() []Command {
	return []Command{{Name: "ZSHOW", Forms: []string{"Holds|Scopes|Keypoints|Globals|DEadlocks|Modules", "DUmps [number]"}, run: (*Terminal).zshow,
		Doc: "Shows what no z/TPF command does: the hold table, open scopes, pending keypoints, and more. It is tpfsim's own."}}
}

func (t *Terminal) zshow(o *operands) error {
	topic := o.oneOf("Holds", "Scopes", "Keypoints", "Globals", "DEadlocks", "Modules", "DUmps")
	if topic == "DUmps" && o.more() {
		return t.showDump(o)
	}
	if err := o.end(); err != nil {
		return err
	}
	map[string]func(){
		"Holds": t.showHolds, "Scopes": t.showScopes, "Keypoints": t.showKeypoints, "Globals": t.showGlobals,
		"DEadlocks": t.showDeadlocks, "Modules": t.showModules, "DUmps": t.showDumps,
	}[topic]()
	return nil
}

func (t *Terminal) showHolds() {
	ecbs, waiters := t.system.Statuses(), map[dasd.Address][]string{}
	for _, s := range ecbs {
		for _, w := range s.Wants {
			waiters[w.Address] = append(waiters[w.Address], s.Program)
		}
	}
	var body rows
	for _, s := range ecbs {
		for _, h := range s.Holds {
			level := "ECB"
			if h.CommitLevel {
				level = "COMMIT"
			}
			body.add("%s\t%v\t%s\t%s\t%s", t.heldName(h), h.Address, s.Program, level, cmp.Or(text.Some(waiters[h.Address]), "-"))
		}
		for _, name := range s.Resources {
			body.add("%s\t-\t%s\tECB\t%s", name, s.Program, cmp.Or(text.Some(waitingFor(name, ecbs)), "-"))
		}
	}
	t.list("HOLD TABLE", "RECORD\tADDRESS\tHOLDER\tLEVEL\tWAITING", body, "NOTHING IS HELD")
}

// heldName also knows the globals that the operator defined, as the layout does not.
func (t *Terminal) heldName(h ecb.HeldRecord) string {
	for _, r := range t.system.Globals.Format2() {
		if r.Address == h.Address {
			return "global " + r.Name
		}
	}
	return h.Record
}

func waitingFor(resource string, ecbs []ecb.Status) (programs []string) {
	for _, s := range ecbs {
		if strings.HasPrefix(s.Awaits, resource+",") {
			programs = append(programs, s.Program)
		}
	}
	return programs
}

func (t *Terminal) showScopes() {
	var body rows
	for _, s := range t.system.Statuses() {
		for _, set := range s.Scopes {
			var filed []string
			for _, a := range set.Filed {
				filed = append(filed, t.system.Layout.Name(a))
			}
			state := "ACTIVE"
			if set.Suspended {
				state = "SUSPENDED"
			}
			body.add("%s\t%s\t%s\t%d\t%s", addressOf(s.ECB), s.Program, state, set.Depth, cmp.Or(text.Some(filed), "-"))
		}
	}
	t.list("OPEN COMMIT SCOPES", "ECB\tPROGRAM\tSTATE\tDEPTH\tFILED", body, "NO SCOPE IS OPEN")
}

func (t *Terminal) showKeypoints() {
	var body rows
	for _, r := range t.system.Globals.Marked() {
		body.add("%s IS PENDING UNTIL A GLOUC OR A CYCLE UP", r.Name)
	}
	if len(body) == 0 {
		body.add("NO KEYPOINT IS PENDING")
	}
	if by := t.system.Globals.System().UpdatedBy; by != "" {
		body.add("THE SYSTEM KEYPOINT WAS LAST UPDATED BY %s", by)
	}
	t.display("KEYPOINTS", body)
}

func (t *Terminal) showGlobals() {
	t.listGlobals("GLOBALS", t.system.Globals.All())
}

const globalHeading = "NAME\tFORMAT\tBYTES\tPROTECT\tKEYPOINT\tSYNC\tFILE COPY"

func (t *Terminal) globalRow(r *global.Record) string {
	format, filed := "2", "CURRENT"
	if r.Format == 1 {
		format = fmt.Sprintf("1, AREA %d", r.Area)
	}
	switch {
	case r.Size == 0:
		filed = "NOT INITIALIZED"
	case r.Marked:
		filed = "PENDING"
	case !bytes.Equal(r.Contents(), t.system.Globals.FileCopy(r)):
		filed = "DIFFERS"
	}
	return fmt.Sprintf("%s\t%s\t%d\t%s\t%s\t%s\t%s", r.Name, format, r.Size, yesNo(r.Guarded()), yesNo(r.Keypointable), yesNo(r.Synchronizable), filed)
}

func (t *Terminal) listGlobals(title string, records []*global.Record) {
	var body rows
	for _, r := range records {
		body = append(body, t.globalRow(r))
	}
	t.list(title, globalHeading, body, "NONE")
}

func (t *Terminal) showDeadlocks() {
	body := rows(t.system.Deadlocks())
	if len(body) == 0 {
		body.add("NONE")
	}
	t.display("DEADLOCKS FOUND", body)
}

func (t *Terminal) showModules() {
	var down []string
	for module := range t.system.Config().DASD.Modules {
		if t.system.Hardware.Down(module) {
			down = append(down, fmt.Sprint(module))
		}
	}
	t.say("%s, DOWN: %s", counted(t.system.Config().DASD.Modules, "module"), cmp.Or(strings.Join(down, ", "), "NONE"))
}

func (t *Terminal) showDumps() {
	var body rows
	for i, d := range t.system.Dumps() {
		body.add("%d\t%s\t%s\t%s", i+1, d.Program, d.Name, strings.Join(strings.Fields(d.Message), " "))
	}
	t.list("DUMPS", "NUMBER\tPROGRAM\tCAUSE\tMESSAGE", body, "NONE")
}

func (t *Terminal) showDump(o *operands) error {
	dumps := t.system.Dumps()
	if len(dumps) == 0 {
		return errors.New("there has been no dump")
	}
	n := o.nextDecimal("the dump", 1, len(dumps))
	if err := o.end(); err != nil {
		return err
	}
	t.display(fmt.Sprintf("DUMP %d", n), rows{dumps[n-1].String()})
	return nil
}
