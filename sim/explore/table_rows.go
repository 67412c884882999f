package explore

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// A row is one line of a table: the calls of a line of source, something that came of
// them later, or, with no ECB, something that happened to the system.
type row struct {
	ecb    event.ECB
	place  event.Place
	call   string // the latest
	text   string
	notes  []string
	marked bool
}

// render adds one of the narrator's rows to the table.
func (t *table) render(told *narrate.Row) {
	if told.ECB == nil {
		t.addSystemRow(told.Effects)
		return
	}
	id := told.ECB.ID
	if t.latest[id] == nil {
		t.columns = append(t.columns, column{ecb: id, name: told.ECB.Program})
	}
	if told.IsCall {
		t.addCall(id, told.Call, told.Place)
	}
	for _, e := range told.Effects {
		switch e.Kind {
		case event.Dump:
			t.addDump(id, e.Note.(*ecb.Dump))
		case event.Exit:
			t.add(&row{ecb: id, text: "(exits)"})
		default:
			t.note(id, e)
		}
	}
}

func (t *table) add(r *row) *row {
	t.rows, t.latest[r.ecb] = append(t.rows, r), r
	if i := t.columnOf(r); i >= 0 && t.columns[i].file == "" {
		t.columns[i].file = r.place.File
	}
	return r
}

func (t *table) isLast(r *row) bool { return r != nil && r == t.rows[len(t.rows)-1] }

func (t *table) addSystemRow(effects []narrate.Effect) {
	r := &row{text: effects[0].String()}
	for _, e := range effects[1:] {
		r.notes = append(r.notes, e.String())
	}
	if last := t.latest[0]; r.text != timePasses || !t.isLast(last) || last.text != timePasses {
		t.add(r)
	}
}

// addCall lets successive calls from one line share a row, unless they are different steps on it.
func (t *table) addCall(id event.ECB, call string, p event.Place) {
	last, text := t.latest[id], t.textOf(p, call)
	sameLine := t.isLast(last) && last.place == p && p.Line > 0
	if sameLine && (len(t.stepsAt(p)) < 2 || last.text == text || last.call == "face" || last.call == drawCall) {
		last.call, last.text = call, text
		return
	}
	t.add(&row{ecb: id, place: p, call: call, text: text})
}

func (t *table) addDump(id event.ECB, dump *ecb.Dump) {
	r := &row{ecb: id, text: "(system error)", notes: []string{dump.Name}}
	if at := (event.Place{File: dump.File, Line: dump.Line}); t.latest[id] == nil || t.latest[id].place != at {
		r.place, r.text = at, t.textOf(at, r.text) // a line that made no call
	}
	t.add(r)
}

// note puts an effect beside its ECB's latest row. If others have run since, it gets a
// row of its own, unless it is an unhold.
func (t *table) note(id event.ECB, e narrate.Effect) {
	r, what := t.latest[id], e.String()
	if r == nil || !t.isLast(r) && e.Kind != event.HoldFree {
		r = t.add(&row{ecb: id, text: "(goes on)"})
	}
	if e.Kind == event.Commit {
		what = e.Verb // only those of root scopes are told
	}
	if filed := slices.Index(r.notes, "files "+e.Object); e.Kind == event.HoldFree && filed >= 0 {
		r.notes[filed] = "files and " + what
	} else if !slices.Contains(r.notes, what) {
		r.notes = append(r.notes, what)
	}
}

// textOf returns the source of a call, or its name if there is none. Of a line of TOML
// that holds steps, it returns only the step that made the call.
func (t *table) textOf(p event.Place, call string) string {
	steps := t.stepsAt(p)
	if len(steps) == 0 {
		return cmp.Or(t.lineAt(p), call)
	}
	if len(steps) > 1 {
		steps = slices.DeleteFunc(steps, func(step string) bool { return !strings.EqualFold(strings.Fields(step)[0], call) })
	}
	if len(steps) == 1 {
		return steps[0]
	}
	return call
}

// stepsSetting matches a program's steps, in each of TOML's kinds of string.
var stepsSetting = regexp.MustCompile(`\bsteps ?= ?(?:"""(.*?)(?:"""|$)|'''(.*?)(?:'''|$)|"((?:\\.|[^"\\])*)"|'([^']*)')`)

// stepsAt returns the steps on a line that has their key too, such as steps = "relcc D1".
func (t *table) stepsAt(p event.Place) (steps []string) {
	if isCompiled(p.File) {
		return nil
	}
	for _, match := range stepsSetting.FindAllStringSubmatch(t.lineAt(p), -1) {
		quoted := strings.Join(match[1:], "")
		for step := range strings.SplitSeq(strings.ReplaceAll(quoted, `\"`, `"`), `\n`) {
			if step = strings.TrimSpace(step); step != "" {
				steps = append(steps, step)
			}
		}
	}
	return steps
}

// lineAt returns a line of source with single blanks between its words, or "" if it cannot be read.
func (t *table) lineAt(p event.Place) (line string) {
	if p.Line == 0 {
		return ""
	}
	if t.source != nil {
		line = t.source(p.File, p.Line)
	}
	if t.files[p.File] == nil {
		content, _ := os.ReadFile(p.File)
		t.files[p.File] = strings.Split(string(content), "\n")
	}
	if lines := t.files[p.File]; line == "" && p.Line <= len(lines) {
		line = lines[p.Line-1]
	}
	return strings.Join(strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}
