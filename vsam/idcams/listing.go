package idcams

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

// A listing is SYSPRINT.
type listing struct{ out *bufio.Writer }

func (l *listing) printLine(format string, args ...any) { fmt.Fprintf(l.out, format+"\n", args...) }

// explain writes, under a message, what z/OS leaves to the manual.
func (l *listing) explain(file string, line int, detail string) {
	l.printLine("         line %d of %s: %s", line, file, strings.ReplaceAll(detail, "\n", "\n         "))
}

func (l *listing) flush() error {
	if err := l.out.Flush(); err != nil {
		return fmt.Errorf("writing the listing: %w", err)
	}
	return nil
}

// An outcome is the highest condition code so far, and the fault that first gave
// it, if a fault did.
type outcome struct {
	code  Code
	fault error
}

func (o *outcome) raise(to outcome) {
	if to.code > o.code {
		*o = to
	}
}

func (o outcome) err(file string) error {
	switch {
	case o.code < Skipped:
		return nil
	case o.fault == nil:
		return &text.Error{File: file, Err: fmt.Errorf("SET made the condition code %d", o.code)}
	}
	return o.fault
}

// report lists a fault in a file of commands, and returns its outcome.
func (l *listing) report(code Code, file string, fault *deck.Error) outcome {
	l.printLine("%s", fault.Message)
	l.explain(file, fault.Line, fault.Detail)
	summary, _, _ := strings.Cut(fault.Message, "\n")
	return outcome{code, &text.Error{File: file, Line: fault.Line, Err: fmt.Errorf("%s: %s (condition code %d)", summary, fault.Detail, code)}}
}
