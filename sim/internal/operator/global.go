package operator

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

func globalCommands() []Command {
	const attributes = " [KEYpoint-YES|NO] [SYNChronize-YES|NO] [PROTect-YES|NO]"
	return []Command{{Name: "ZGLBL", Doc: "Manages format-2 globals. One that is defined must be initialized before it can be opened.", run: (*Terminal).zglbl,
		Forms: []string{
			"GLobal DEFine name" + attributes,
			"GLobal INITialize name SOurce-ZERO SIze-hexbytes",
			"GLobal INITialize name SOurce-ASDEFined",
			"GLobal INITialize name SOurce-GLobal FROMGLobal-name",
			"GLobal ALTer name" + attributes,
			"GLobal DELete name",
			"GLobal DISplay [name [rsa[.count]]]",
		}}}
}

const sizeDigits = 8

func (t *Terminal) zglbl(o *operands) error {
	o.oneOf("GLobal")
	action := o.oneOf("DEFine", "INITialize", "ALTer", "DELete", "DISplay")
	if action == "DISplay" && !o.more() && o.err == nil {
		t.listGlobals("FORMAT-2 GLOBALS", t.system.Globals.Format2())
		return nil
	}
	name := o.next("the global's name")
	if o.err != nil {
		return o.err
	}
	if action == "DEFine" {
		return t.defineGlobal(name, o)
	}
	r, err := t.system.Globals.Named(name)
	if err != nil {
		return usageError{err}
	}
	return map[string]func(*global.Record, *operands) error{
		"INITialize": t.initializeGlobal, "ALTer": t.alterGlobal, "DELete": t.deleteGlobal, "DISplay": t.displayGlobal,
	}[action](r, o)
}

// attributes returns a definition with the changes that the operands ask for.
func (o *operands) attributes(g keypoint.Global) keypoint.Global {
	set := func(attribute *bool, keyword, adjective string) {
		if value, found := o.option(keyword); found {
			*attribute = o.choose(value, "Yes", "No") == "Yes"
		} else if o.is(adjective) {
			*attribute = true
		}
	}
	set(&g.Keypointable, "KEYpoint", "KEYpointable")
	set(&g.Synchronizable, "SYNChronize", "SYNChronizable")
	set(&g.Protected, "PROTect", "PROTected")
	return g
}

func (t *Terminal) defineGlobal(name string, o *operands) error {
	g := o.attributes(keypoint.Global{Name: name})
	if err := o.end(); err != nil {
		return err
	}
	if err := t.system.Operator().DefineGlobal(g); err != nil {
		return err
	}
	t.say("GLOBAL %s DEFINED", name)
	return nil
}

func (t *Terminal) alterGlobal(r *global.Record, o *operands) error {
	if !o.more() {
		o.failf("an attribute is missing")
	}
	altered := o.attributes(r.Global)
	if err := o.end(); err != nil {
		return err
	}
	if err := t.system.Operator().AlterGlobal(altered); err != nil {
		return err
	}
	t.say("GLOBAL %s ALTERED", r.Name)
	return nil
}

func (t *Terminal) deleteGlobal(r *global.Record, o *operands) error {
	if err := o.end(); err != nil {
		return err
	}
	if err := t.system.Operator().DeleteGlobal(r.Name); err != nil {
		return err
	}
	t.say("GLOBAL %s DELETED", r.Name)
	return nil
}

func (t *Terminal) initializeGlobal(r *global.Record, o *operands) error {
	size, contents, err := t.initialContents(r, o)
	if err := cmp.Or(o.end(), err); err != nil {
		return err
	}
	if err := t.system.Operator().InitializeGlobal(r.Name, size, contents); err != nil {
		return err
	}
	t.say("GLOBAL %s INITIALIZED, X'%X' BYTES", r.Name, size)
	return nil
}

func (t *Terminal) initialContents(r *global.Record, o *operands) (size int, contents []byte, err error) {
	source, found := o.option("SOurce")
	if !found {
		o.failf("SOURCE is missing")
	}
	switch o.choose(source, "ZERO", "ASDEFined", "GLobal", "INputdeck") {
	case "ZERO":
		digits, _ := o.option("SIze")
		size = int(min(o.hex("SIZE", digits, sizeDigits), 1<<31-1))
		if size == 0 {
			o.failf("SIZE must be above 0")
		}
		return size, nil, nil
	case "ASDEFined":
		return r.Size, nil, initialized(r)
	case "GLobal":
		name, found := o.option("FROMGLobal")
		if !found {
			o.failf("FROMGLOBAL is missing")
		}
		from, err := t.system.Globals.Named(name)
		if err != nil {
			return 0, nil, err
		}
		return from.Size, slices.Clone(from.Contents()), initialized(from)
	}
	o.option("INput")
	return 0, nil, errors.New("tpfsim has no input decks; use SOURCE-ZERO or SOURCE-GLOBAL")
}

func initialized(r *global.Record) error {
	if r.Size == 0 {
		return fmt.Errorf("%s has no size yet; initialize it with SOURCE-ZERO and SIZE", r.Name)
	}
	return nil
}

func (t *Terminal) displayGlobal(r *global.Record, o *operands) error {
	body := rows{globalHeading, t.globalRow(r)}
	o.splitAtPeriods()
	if r.Size > 0 {
		from, to := o.span(r.Size, 5)
		if o.err == nil {
			body = append(body, t.hexRows(from, r.Contents()[from:to])...)
		}
	}
	err := o.end()
	if err == nil {
		t.display("GLOBAL "+r.Name, body)
	}
	return err
}
