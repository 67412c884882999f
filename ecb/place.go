package ecb

import (
	"reflect"
	"runtime"
	"strings"
	"sync"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// SetPlace sets the file and line that the program is at, so that dumps name the user's
// line, and not the interpreter's Go source. Line 0 goes back to Go source.
func (e Internals) SetPlace(file string, line int) { e.place = event.Place{File: file, Line: line} }

const module = "github.com/tpfsim/tpfsim/"

// sourceRoot returns the folder that the simulator's source was built from, with its last slash.
var sourceRoot = sync.OnceValue(func() string {
	_, file, _, _ := runtime.Caller(0)
	return strings.TrimSuffix(file, "ecb/place.go")
})

// inSimulator reports whether a frame is of the system, and not of a program.
// It goes by the top-level folder, so that a user's own, in a clone, is a program's.
// The function's name would not do: a closure is named after whatever it is inlined in.
func inSimulator(f runtime.Frame) bool {
	path, ok := strings.CutPrefix(f.File, sourceRoot())
	if !ok || strings.HasSuffix(path, "_test.go") {
		return false
	}
	switch folder, _, _ := strings.Cut(path, "/"); folder {
	case "commit", "dasd", "ecb", "internal", "keypoint", "tpfc", "tpfdf", "vsam":
		return true
	case "sim":
		return !strings.HasPrefix(path, "sim/workload/") // which has the built-in programs
	}
	return false
}

// inStandardLibrary reports whether a frame is of a package that comes with Go.
func inStandardLibrary(f runtime.Frame) bool {
	goSource, _, _ := strings.Cut(funcPlace(strings.Cut).File, "strings/strings.go")
	root, _, nested := strings.Cut(f.Function, "/")
	if !nested {
		root, _, _ = strings.Cut(root, ".")
	}
	// Some of the runtime's functions, such as those of maps, have their source elsewhere.
	return root == "runtime" || strings.HasPrefix(f.File, goSource+root+"/") && !strings.Contains(root, ".")
}

func funcPlace(function any) event.Place {
	f := runtime.FuncForPC(reflect.ValueOf(function).Pointer())
	file, line := f.FileLine(f.Entry())
	return event.Place{File: file, Line: line}
}

// programPlace returns the first line of the ECB's first program.
func (e *ECB) programPlace() event.Place { return funcPlace(e.request.Program) }

// A locator remembers which line of a program each return address is in. The
// zero place marks one that is in no program.
type locator map[uintptr]event.Place

// where returns the line that the program is at. It must run on the ECB's goroutine.
func (e *ECB) where() event.Place {
	if e.site != 0 {
		return e.interpreter.Locate(e.site)
	}
	if e.place.Line > 0 {
		return e.place
	}
	// Most calls come straight from the program, so look at a few frames first.
	var callers [48]uintptr
	for _, depth := range [...]int{5, len(callers)} {
		for _, pc := range callers[:runtime.Callers(2, callers[:depth])] {
			if place := e.machine.locator.place(pc); place.Line > 0 {
				return place
			}
		}
	}
	return event.Place{}
}

func (l locator) place(pc uintptr) event.Place {
	place, known := l[pc]
	if !known {
		if f, _ := runtime.CallersFrames([]uintptr{pc}).Next(); !inSimulator(f) && !inStandardLibrary(f) {
			place = event.Place{File: f.File, Line: f.Line}
		}
		l[pc] = place
	}
	return place
}

// isSimulatorFault reports whether a panic that is being recovered is a bug of
// the simulator's. It must be called from the deferred function.
func isSimulatorFault(r any) bool {
	if _, ok := r.(kernel.BugError); ok {
		return true
	}
	if _, ok := r.(runtime.Error); !ok {
		return false
	}
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for f, more := frames.Next(); more; f, more = frames.Next() {
		// A bad offset given to a block's helper is the fault of whoever gave it.
		if !inStandardLibrary(f) && !strings.HasPrefix(f.Function, module+"ecb.Block.") {
			return inSimulator(f)
		}
	}
	return false
}

// callSite tells apart the places from which a call is made, for the explorer to know one
// polling loop from the next. In Go that is slow, and so is done only for the calls that
// such a loop waits in.
func (e *ECB) callSite(call string) uint64 {
	if e.site != 0 || e.place.Line != 0 || call != "defrc" && call != "dlayc" && call != "sleep" || !e.machine.parts.Kernel.Choosing() {
		return uint64(e.site)
	}
	var callers [16]uintptr
	site := uint64(0)
	for _, pc := range callers[:runtime.Callers(0, callers[:])] {
		site = scramble(site + uint64(pc))
	}
	return site
}
