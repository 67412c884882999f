package scenario

import (
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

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
	tally := Count(verdicts)
	suite := junitSuite{Name: "tpfsim", Tests: len(verdicts), Failures: tally.Failed, Errors: tally.NotRun, Skipped: tally.Skipped}
	for _, v := range verdicts {
		c := junitCase{Name: filepath.Base(v.Path), Class: className(v.Path), File: v.Path, Seconds: fmt.Sprintf("%.3f", v.Took.Seconds())}
		if v.Case != nil {
			c.Name, c.Class, c.Output = v.Case.Name, v.Case.Suite, strings.Join(v.Case.Log, "\n")
		}
		switch {
		case v.skipped():
			c.Skipped = &junitProblem{Message: v.Case.Skipped[0], Text: strings.Join(v.Case.Skipped, "\n")}
		case v.Err != nil:
			c.Error = &junitProblem{Message: v.Err.Error(), Text: v.Problems()}
		case v.Failed():
			c.Failure = &junitProblem{Message: v.Failures[0].Summary(), Text: v.Problems()}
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
