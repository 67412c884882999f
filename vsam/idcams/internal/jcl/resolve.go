package jcl

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// resolve works out what the DD statements of each step stand for.
func (j *Job) resolve() error {
	for _, step := range j.Steps {
		step.DDs = map[string][]DD{}
		for _, name := range step.DDNames {
			for _, written := range step.written[name] {
				dd, err := j.describe(step, written)
				if err != nil {
					return err
				}
				step.DDs[name] = append(step.DDs[name], dd)
			}
		}
		step.followDDNames()
	}
	return nil
}

// followDDNames puts in the place of each DDNAME= the later statements of that name.
// If there are none, it stays a dummy.
func (s *Step) followDDNames() {
	later := map[string]bool{}
	for _, name := range slices.Backward(s.DDNames) {
		var whole []DD
		for _, dd := range s.DDs[name] {
			if !later[dd.Deferred] {
				whole = append(whole, dd)
				continue
			}
			s.DDs[dd.Deferred][0].Deferred = dd.Deferred
			whole = append(whole, s.DDs[dd.Deferred]...)
			delete(s.DDs, dd.Deferred)
			delete(later, dd.Deferred)
		}
		s.DDs[name], later[name] = whole, true
	}
	s.DDNames = slices.DeleteFunc(s.DDNames, func(name string) bool { return !later[name] })
}

func (j *Job) describe(step *Step, d ddStatement) (DD, error) {
	dd := DD{Line: d.line, DataSet: d.values["DSN"], Deferred: d.values["DDNAME"], RecordFormat: d.values["RECFM"]}
	if length, err := strconv.ParseUint(d.values["LRECL"], 10, 16); err == nil {
		dd.RecordLen = int(length)
	}
	switch {
	case d.has("*", "DATA"):
		dd.Kind, dd.Cards = InStream, d.cards
	case d.has("DUMMY") || dd.DataSet == "NULLFILE" || dd.Deferred != "":
		dd.Kind = Dummy
	case d.has("SYSOUT"):
		dd.Kind = Sysout
		if slices.Contains(split(d.values["SYSOUT"]), "INTRDR") {
			dd.Unmodelled = "the internal reader"
		}
	case strings.HasPrefix(dd.DataSet, "*."):
		earlier := j.referred(step, d.caller, dd.DataSet[len("*."):])
		if earlier != nil {
			dd.DataSet = earlier[0].DataSet
		} else if step.Program == "IDCAMS" {
			return dd, &Error{d.line, fmt.Sprintf("DSN=%s refers to no earlier DD statement", dd.DataSet)}
		}
	case dd.DataSet == "" && d.has("SPACE") && !d.has("PATH"): // a work file
		dd.DataSet = fmt.Sprintf("&&W%07d", d.line)
	}
	if dd.Kind != DataSet {
		return dd, nil
	}
	dd.Unmodelled = unmodelled(dd.DataSet, d)
	return dd, dd.readDisp(d)
}

// referred returns the statements that "STEP.DD", "STEP.PROCSTEP.DD", or "DD" in the same
// step, names.
func (j *Job) referred(from *Step, caller, reference string) []DD {
	dot := strings.LastIndexByte(reference, '.')
	if dot < 0 {
		return from.DDs[reference]
	}
	name := j.qualify(caller, reference[:dot])
	for _, step := range j.Steps {
		if step.Name == name {
			return step.DDs[reference[dot+1:]]
		}
		if within, ok := strings.CutPrefix(reference, step.Name+"."); ok && step.Procedure != "" {
			return step.DDs[within]
		}
	}
	return nil
}

// unmodelled returns what a statement describes, if that is no sequential data set.
func unmodelled(name string, d ddStatement) string {
	_, inner, hasInner := strings.Cut(name, "(")
	space := append(split(d.values["SPACE"]), "")
	switch kind := d.values["DSNTYPE"]; {
	case hasInner && strings.IndexAny(inner, "+-0") == 0:
		return "a generation data group"
	case hasInner || strings.HasPrefix(d.values["DSORG"], "PO") || kind == "PDS" || strings.Contains(kind, "LIBRARY") || hasDirectory(space[1]):
		return "a library"
	case d.has("RECORG"):
		return "VSAM that JCL defines"
	}
	return ""
}

// hasDirectory reports whether the quantities of SPACE ask for directory blocks.
func hasDirectory(quantities string) bool {
	parts := split(quantities)
	return len(parts) > 2 && strings.Trim(parts[2], "0") != ""
}

// readDisp reads DISP, without its third part, since no step abends. With no DISP at
// all, only SPACE marks a data set as new, so that none is deleted by an oversight.
func (dd *DD) readDisp(d ddStatement) error {
	if d.values["DISP"] == "" {
		dd.Status = Old
		if d.has("SPACE") {
			dd.Status = New
		}
		return nil
	}
	parts := append(split(d.values["DISP"]), "")
	status, statusOK := map[string]Status{"NEW": New, "MOD": Mod, "OLD": Old, "SHR": Old, "SHARE": Old}[cmp.Or(parts[0], "NEW")]
	end, endOK := map[string]Disposition{"": AsFound, "KEEP": Keep, "CATLG": Keep, "UNCATLG": Keep, "PASS": Pass, "DELETE": Delete}[parts[1]]
	if strings.Contains(d.values["DISP"], "&") { // a symbol that nothing set
		return nil
	}
	if !statusOK || !endOK {
		return &Error{d.line, "DISP takes NEW, OLD, SHR or MOD, and then KEEP, CATLG, UNCATLG, PASS or DELETE, such as DISP=(NEW,CATLG)"}
	}
	dd.Status, dd.Disposition = status, end
	return nil
}
