package lint

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

// nameOnly are exported so that sim can assemble a system. Their types are machinery, and were never promised.
var nameOnly = []string{"ecb.NewMachine", "tpfdf.NewCatalog", "sim.System.Core"}

// forTools are exported for the tools under sim. Neither they nor their fields and methods are promised.
var forTools = []string{
	"ecb.Machine", "ecb.MachineParts", "ecb.Launch", "ecb.ECB.TouchLayer",
	"ecb.Memory", "ecb.BlockWatcher", "ecb.LevelState",
	"ecb.Interpreter", "ecb.Site", "ecb.ECB.Interpret", "ecb.ECB.Interpreting", "ecb.ECB.Executed",
	"ecb.ECB.ReadClock", "ecb.ECB.Untimed", "sim.Config.Untimed",
	"ecb.ECB.HasProgram", "ecb.ECB.SetProgram", "ecb.ECB.Reserve", "ecb.ECB.RefindBlock", "ecb.ECB.NameExtent",
	"tpfdf.Resident", "tpfdf.File.Prime", "tpfdf.File.InPlace", "tpfdf.File.TakeChanges",
	"tpfdf.Shape", "tpfdf.File.Shape", "tpfdf.File.HasKeys", "tpfdf.File.Closed", "ecb.ECB.TakeBlock",
	"tpfc.Archive", "tpfc.Loader.Archive", "tpfc.Terminal", "tpfc.Loader.Terminal", "tpfc.Loader.ProgramsIn", "tpfc.Loader.Suite", "workload.Workload.CTarget",
	"workload.Workload.SetScript", "workload.Workload.Prepare",
	"ecb.ECB.Receive", "explore.Walk", "explore.NewWalk",
	"tpfdf.Catalog", "tpfdf.SubfileData", "sim.Import", "sim.System.Data",
	"workload.Reader", "workload.Workload.ScenarioConfiguration",
	"workload.Observer", "workload.Outline", "workload.Workload.DriveObserved", "workload.Workload.Outline",
	"sim.View", "sim.GlobalView", "sim.Stepper", "sim.System.View", "sim.System.NewStepper", "sim.System.RunCoarsely",
}

// features lists, in order and one to a line, what a program can rely on in a package.
func features(pkg *types.Package) []string {
	l := lister{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			l.add(name, "const %s = %s", l.spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			l.add(name, "var %s", l.spell(object.Type()))
		case *types.Func:
			l.add(name, "%s", l.spell(object.Type()))
		case *types.TypeName:
			l.addType(name, object.Type())
			l.addMethods(name, object.Type())
		}
	}
	slices.Sort(l.lines)
	return l.lines
}

type lister struct {
	pkg   *types.Package
	lines []string
}

func (l *lister) add(name, format string, args ...any) {
	qualified := l.pkg.Name() + "." + name
	if slices.ContainsFunc(forTools, func(tool string) bool { return strings.HasPrefix(qualified+".", tool+".") }) {
		return
	}
	if !slices.Contains(nameOnly, qualified) {
		name += " " + fmt.Sprintf(format, args...)
	}
	l.lines = append(l.lines, name)
}

func (l *lister) addType(name string, t types.Type) {
	switch u := t.Underlying().(type) {
	case *types.Struct:
		l.add(name, "type struct")
		l.addFields(name, t, u)
	case *types.Interface:
		// The methods share a line, since one more would break a user's implementation.
		var methods []string
		for m := range u.Methods() {
			methods = append(methods, m.Name())
		}
		if slices.ContainsFunc(methods, func(name string) bool { return !token.IsExported(name) }) {
			methods = []string{"..."}
		}
		l.add(name, "type interface{%s}", strings.Join(methods, "; "))
	default:
		l.add(name, "type %s", l.spell(u))
	}
}

// addFields lists the fields of s that t has, with those promoted from embedded structs.
func (l *lister) addFields(name string, t types.Type, s *types.Struct) {
	for i := range s.NumFields() {
		field := s.Field(i)
		if selected, _, _ := types.LookupFieldOrMethod(t, true, field.Pkg(), field.Name()); selected != field {
			continue // hidden by another
		}
		if field.Exported() {
			l.add(name+"."+field.Name(), "field %s", l.spell(field.Type()))
			for tag := range strings.FieldsSeq(s.Tag(i)) {
				l.add(name+"."+field.Name(), "tag %s", tag)
			}
		}
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if embedded, ok := inner.(*types.Struct); ok && field.Embedded() {
			l.addFields(name, t, embedded)
		}
	}
}

// addMethods lists the methods of a pointer to t, and says which of them a value has too.
func (l *lister) addMethods(name string, t types.Type) {
	ofValue := types.NewMethodSet(t)
	all := types.NewMethodSet(types.NewPointer(t))
	if types.IsInterface(t) {
		all = ofValue
	}
	for selection := range all.Methods() {
		m := selection.Obj()
		if !m.Exported() {
			continue
		}
		kind := "pointer method"
		if ofValue.Lookup(m.Pkg(), m.Name()) != nil {
			kind = "method"
		}
		l.add(name+"."+m.Name(), "%s %s", kind, l.spell(m.Type()))
	}
}

// spell writes a type without the names of parameters, which no caller depends on.
func (l *lister) spell(t types.Type) string {
	switch t := t.(type) {
	case *types.Signature:
		return l.spellFunc(t)
	case *types.Slice:
		return "[]" + l.spell(t.Elem())
	case *types.Map:
		return "map[" + l.spell(t.Key()) + "]" + l.spell(t.Elem())
	}
	return types.TypeString(t, func(p *types.Package) string {
		if p == l.pkg {
			return ""
		}
		return p.Name()
	})
}

func (l *lister) spellFunc(s *types.Signature) string {
	var constraints, params, results []string
	for p := range s.TypeParams().TypeParams() {
		constraints = append(constraints, l.spell(p)+" "+l.spell(p.Constraint()))
	}
	for p := range s.Params().Variables() {
		params = append(params, l.spell(p.Type()))
	}
	for r := range s.Results().Variables() {
		results = append(results, l.spell(r.Type()))
	}
	if last := len(params) - 1; s.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	spelled := "func"
	if len(constraints) > 0 {
		spelled += "[" + strings.Join(constraints, ", ") + "]"
	}
	spelled += "(" + strings.Join(params, ", ") + ")"
	if len(results) > 0 {
		spelled += " (" + strings.Join(results, ", ") + ")"
	}
	return spelled
}

// A change loses a feature if, and only if, it could break a program.
func TestFeaturesShowBreaks(t *testing.T) {
	list := func(source string) []string {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", "package p;"+source, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return features(pkg)
	}
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F()", "func G()", true},
		{"func F([]int)", "func F(...int)", true},
		{"func F() int", "func F() uint", true},
		{"func F[T any]() {}", "func F[T comparable]() {}", true},
		{"const C = 1", "const C = 2", true},
		{"const C = 1", "const C int = 1", true},
		{"var V int", "var V error", true},
		{"type T int", "type T string", true},
		{"type T struct{ A int }", "type T struct{ A bool }", true},
		{"type T struct{ A int `json:\"a\"` }", "type T struct{ A int `json:\"b\"` }", true},
		{"type T struct{ *u }; type u struct{ A int }", "type T struct{ *u }; type u struct{}", true},
		{"type T int; func (T) M()", "type T int; func (*T) M()", true},
		{"type T int; func (*T) M()", "type T int", true},
		{"type I interface{ M() }", "type I interface{ M(); N() }", true},
		{"type I interface{ M() }", "type I interface{ M(int) }", true},
		{"type I interface{ m() }", "type I interface{ m(); N() }", false},
		{"func F(a int, f func(b int))", "func F(x int, g func(y int)); func G()", false},
		{"type T struct{ A, b int }", "type T struct{ A, C int }; func (T) M()", false},
		{"type T int; func (T) M()", "type T = u; type u int; func (u) M()", false},
	} {
		after := list(c.after)
		lost := slices.DeleteFunc(list(c.before), func(line string) bool { return slices.Contains(after, line) })
		if (len(lost) > 0) != c.breaks {
			t.Errorf("from %q to %q lost %q, want a loss: %t", c.before, c.after, lost, c.breaks)
		}
	}
}
