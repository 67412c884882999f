package lint

import (
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// bindings are the packages through which C makes its calls.
var bindings = []string{"tpfc/internal/api", "tpfc/internal/cdf", "tpfc/internal/libc", "tpfc/internal/process"}

// streamDevice is the interface through which stdio.h has a vsam.File, or a file in memory.
const streamDevice = "tpfc/internal/libc.device"

// callers are the types whose methods are a program's calls, and the packages whose functions are.
var callers = []string{"ecb.ECB", "tpfdf", "tpfdf.File", "vsam", "vsam.File"}

// notInC says why C has no binding for some of a caller's calls.
var notInC = []struct{ caller, calls, reason string }{
	{"ecb.ECB", "Entnc Backc SwiscEnter Setoc Glouc GloucAll", "assembler macros with no C form that we know of"},
	{"ecb.ECB", "FARW SetFARW Detail Glob GlobSlot GlOpen GetccID", "bound through ecb.Internals, which shares their code"},
	{"ecb.ECB", "GlobStore GlStore GlobLoaded RecordID CPU", "C does this with its own instructions"},
	{"ecb.ECB", "Find FindHold GetfcFrom Describe Holds Scopes State Draw Touch", "conveniences for Go, with no name in C"},
	{"tpfdf", "Flags Slot Use NewCatalog", "for Go and for package sim, with no name in C"},
	{"tpfdf.File", "Chain LRECs Position", "conveniences for Go, with no name in C"},
	{"vsam", "Audit JoinRRDS SplitRRDS NumberKey", "for Go, with no name in C"},
	{"vsam.File", "Share", "for a stream that ECBs share, and in C each ECB has its own"},
	{"tpfdf.File", "DfkeySave", "dfkey_save copies the search values out of C's storage, and then is Dfkey"},
}

// Each call that a Go program can make is used by a binding for C, or notInC says why not.
func TestEveryCallHasACBindingOrAReason(t *testing.T) {
	compiled := compile(t, bindings)
	bound := map[string]bool{}
	for _, path := range bindings {
		for _, object := range usesOf(t, path, compiled) {
			if f, ok := object.(*types.Func); ok {
				bound[strings.Replace(callName(f), streamDevice, "vsam.File", 1)] = true
			}
		}
	}
	var excused []string
	for _, group := range notInC {
		for call := range strings.FieldsSeq(group.calls) {
			excused = append(excused, group.caller+"."+call)
		}
	}
	calls := callsOf(t, compiled)
	for _, call := range calls {
		if bound[call] == slices.Contains(excused, call) {
			t.Errorf("%s must have a binding for C or a reason in notInC, and not both; bound: %v", call, bound[call])
		}
	}
	for _, call := range excused {
		if !slices.Contains(calls, call) {
			t.Errorf("notInC has %s, which is no call", call)
		}
	}
}

// callName gives a name such as "ecb.ECB.Filec".
func callName(f *types.Func) string {
	return strings.NewReplacer("(", "", ")", "", "*", "", module, "").Replace(f.FullName())
}

func callsOf(t *testing.T, compiled types.Importer) (calls []string) {
	for _, caller := range callers {
		path, typeName, isType := strings.Cut(caller, ".")
		pkg, err := compiled.Import(module + path)
		if err != nil {
			t.Fatal(err)
		}
		var objects []types.Object
		if isType {
			for method := range types.NewMethodSet(types.NewPointer(pkg.Scope().Lookup(typeName).Type())).Methods() {
				objects = append(objects, method.Obj())
			}
		} else {
			for _, name := range pkg.Scope().Names() {
				objects = append(objects, pkg.Scope().Lookup(name))
			}
		}
		for _, object := range objects {
			if f, ok := object.(*types.Func); ok && f.Exported() {
				calls = append(calls, callName(f))
			}
		}
	}
	return calls
}

// usesOf gives what the names in a package's source refer to.
func usesOf(t *testing.T, path string, compiled types.Importer) map[*ast.Ident]types.Object {
	pkg, err := build.ImportDir(filepath.Join(root, path), 0)
	if err != nil {
		t.Fatal(err)
	}
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(positions, filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	info := types.Info{Uses: map[*ast.Ident]types.Object{}}
	if _, err := (&types.Config{Importer: compiled}).Check(path, positions, files, &info); err != nil {
		t.Fatal(err)
	}
	return info.Uses
}

// compile gives the compiler's view of some packages, from the build cache if they are in it.
func compile(t *testing.T, names []string) types.Importer {
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}")
	for _, name := range names {
		list.Args = append(list.Args, module+name)
	}
	list.Dir = root
	list.Stderr = t.Output()
	out, err := list.Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		name, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[name] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(name string) (io.ReadCloser, error) { return os.Open(exports[name]) })
}
