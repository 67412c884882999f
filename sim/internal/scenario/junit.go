package scenario

import (
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Verdict is how one scenario went, or one case of a [Suite].
type Verdict struct {
	Path string
	Case *CaseReport // nil for a scenario
	Report
	Err  error // why it could not be run
	Took time.Duration
}

// Skipped reports whether a case asked to be ignored, and did not fail.
func (v Verdict) Skipped() bool {
	return v.Case != nil && len(v.Case.Skipped) > 0 && v.Err == nil && len(v.Failures) == 0
}

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr,omitempty"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr"`
	Seconds string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// className groups a file with the others of its folder. CI servers split the name
// at its dots, so a folder that is named by dots alone is given its real name.
func className(path string) string {
	folder := filepath.Dir(path)
	if absolute, err := filepath.Abs(folder); err == nil && strings.Trim(filepath.Base(folder), ".") == "" {
		return filepath.Base(absolute)
	}
	return filepath.ToSlash(folder)
}

// WriteJUnit writes a suite's verdicts as JUnit XML.
func WriteJUnit(w io.Writer, verdicts []Verdict) error {
	suite := junitSuite{Name: "tpfsim", Tests: len(verdicts)}
	for _, v := range verdicts {
		c := junitCase{Name: filepath.Base(v.Path), Class: className(v.Path), File: v.Path, Seconds: fmt.Sprintf("%.3f", v.Took.Seconds())}
		if v.Case != nil {
			c.Name, c.Class, c.Output = v.Case.Name, v.Case.Suite, strings.Join(v.Case.Log, "\n")
		}
		switch {
		case v.Skipped():
			suite.Skipped++
			c.Skipped = &junitProblem{Message: v.Case.Skipped[0], Text: strings.Join(v.Case.Skipped, "\n")}
		case v.Err != nil:
			suite.Errors++
			c.Error = &junitProblem{Message: v.Err.Error(), Text: v.Err.Error()}
		case len(v.Failures) > 0:
			suite.Failures++
			var all []string
			for _, f := range v.Failures {
				all = append(all, f.String())
			}
			c.Failure = &junitProblem{Message: v.Failures[0].Summary(), Text: strings.Join(all, "\n")}
		}
		suite.Cases = append(suite.Cases, c)
	}
	document, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text.Visible(string(document)))
	}
	return err
}
