// Package devops is z/TPF's automated test framework, c_devops.h: it finds the
// cases of a suite, and takes down what each reports while it runs.
package devops

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// What the header's macros define.
const (
	suiteSymbol = "__tpf_tc_suite"
	aboutPrefix = "__tpf_tc_about_"
	casePrefix  = "TPF_TESTCASE_"
)

// A Suite is the cases in some source.
type Suite struct {
	Name  string
	Cases []Case // in the order of the source
	// Programs are its functions that have a program's name, which cases may create and enter.
	Programs []string
}

// A Case is one TPF_TESTCASE.
type Case struct {
	Name, Description string
	Function          string
	File              string // empty, and Line 0, if the object has no debugging information
	Line              int
}

// Read finds the suite in some objects.
func Read(page codepage.Page, objects ...*object.Object) (*Suite, error) {
	s, declared := new(Suite), false
	for _, o := range objects {
		text := func(symbol string) (string, bool) {
			data, ok := o.Constant(symbol)
			return page.Decode(bytes.TrimRight(data, "\x00")), ok
		}
		if name, ok := text(suiteSymbol); ok {
			s.Name, declared = name, true
		}
		for _, function := range o.Functions() {
			if name, isCase := strings.CutPrefix(function, casePrefix); isCase {
				symbol, _ := o.Export(function)
				frames := o.Frames(symbol.Start)
				place := frames[len(frames)-1]
				description, _ := text(aboutPrefix + name)
				s.Cases = append(s.Cases, Case{Name: name, Description: description, Function: function, File: place.File, Line: place.Line})
			} else if process.IsProgramName(function) {
				s.Programs = append(s.Programs, function)
			}
		}
	}
	slices.SortStableFunc(s.Cases, func(a, b Case) int { return cmp.Or(strings.Compare(a.File, b.File), a.Line-b.Line) })
	switch {
	case len(s.Cases) == 0:
		return nil, errors.New(`there is no TPF_TESTCASE; to run a program, use "tpfsim exec" or a scenario`)
	case !declared:
		return nil, errors.New(`one file must name the suite, as in TPF_TESTSUITE("bank.accounts", "1")`)
	}
	return s, nil
}
