package tpfc

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"sort"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// fileCoverage is how often the functions and lines of one source file were run.
type fileCoverage struct {
	lines     map[int]uint64
	functions map[string]functionCoverage
}

type functionCoverage struct {
	line  int
	count uint64
}

// WriteCoverage writes, in LCOV's format, how often each line of the loader's
// programs has been run on all systems so far. Loader.Coverage must have been set.
func (l *Loader) WriteCoverage(w io.Writer) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.images) == 0 {
		return errNothingLoaded
	}
	files := map[string]fileCoverage{}
	for _, image := range l.images {
		if !image.Count {
			return errors.New("the programs were loaded without Coverage")
		}
		addCoverage(files, image)
	}
	out := bufio.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(out, "TN:\nSF:%s\n", name)
		files[name].write(out)
	}
	return out.Flush()
}

// addCoverage counts a line as its most-run instructions were, in each copy of its function.
func addCoverage(files map[string]fileCoverage, image *process.Image) {
	type copyOfLine struct {
		file string
		line int
		copy uint64
	}
	most := map[copyOfLine]uint64{}
	for _, c := range image.LineCounts() {
		name := filepath.Clean(c.File)
		if files[name].lines == nil {
			files[name] = fileCoverage{lines: map[int]uint64{}, functions: map[string]functionCoverage{}}
		}
		if functions := files[name].functions; c.Starts {
			known := functions[c.Function]
			functions[c.Function] = functionCoverage{line: min(c.Line, cmp.Or(known.line, c.Line)), count: known.count + c.Count}
		}
		key := copyOfLine{name, c.Line, c.Copy}
		most[key] = max(most[key], c.Count)
	}
	for key, count := range most {
		files[key.file].lines[key.line] += count
	}
}

// listedLines maps each line on which functions start to the line at which to list them.
//
// No record of a function's last line suits every lcov: 1.16 takes that field of FN
// for the name, and 2.0 refuses FNL. Without one, 2.3 lets a function run up to the
// next, and refuses one that was not called if a line in that range was run. But it
// takes functions with one first line for one, so such a function is listed with a
// neighbour that was called. With no such neighbour, it is listed at no line.
func (f fileCoverage) listedLines() map[int]int {
	listed, isCalled := map[int]int{}, map[int]bool{}
	for _, function := range f.functions {
		listed[function.line] = function.line
		if function.count > 0 {
			isCalled[function.line] = true
		}
	}
	called := slices.Sorted(maps.Keys(isCalled))
	run := false // a line between this one and the next that stays a function's first
	for _, line := range slices.Backward(slices.Sorted(maps.Keys(f.lines))) {
		run = run || f.lines[line] > 0
		switch _, starts := listed[line]; {
		case !starts:
		case isCalled[line] || !run:
			run = false
		case len(called) == 0:
			delete(listed, line)
		default:
			listed[line] = called[max(sort.SearchInts(called, line)-1, 0)]
		}
	}
	return listed
}

func (f fileCoverage) write(out io.Writer) {
	listed, hit := f.listedLines(), 0
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(f.functions)), func(name string) bool { return listed[f.functions[name].line] == 0 })
	for _, name := range names {
		fmt.Fprintf(out, "FN:%d,%s\n", listed[f.functions[name].line], name)
	}
	for _, name := range names {
		fmt.Fprintf(out, "FNDA:%d,%s\n", f.functions[name].count, name)
		hit += int(min(f.functions[name].count, 1))
	}
	fmt.Fprintf(out, "FNF:%d\nFNH:%d\n", len(names), hit)
	hit = 0
	for _, line := range slices.Sorted(maps.Keys(f.lines)) {
		fmt.Fprintf(out, "DA:%d,%d\n", line, f.lines[line])
		hit += int(min(f.lines[line], 1))
	}
	fmt.Fprintf(out, "LF:%d\nLH:%d\nend_of_record\n", len(f.lines), hit)
}
