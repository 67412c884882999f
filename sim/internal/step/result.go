package step

import (
	"errors"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
)

// A Result is what became of a step. After a dump with return, it may have an
// error or a value too.
type Result struct {
	Value Value
	Err   error
	Dump  *ecb.Dump
	Waits bool
	// Fields shows the named fields of the record or LREC that the step read from, if any.
	Fields string
}

// ErrWaits is how a step of `sys` says that what it started is blocked.
var ErrWaits = errors.New("it waits")

// OK reports whether the step ended, with no error and no dump.
func (r Result) OK() bool { return r.Err == nil && r.Dump == nil && !r.Waits }

// Outcome returns an outcome that a result meets, as a scenario would write it.
func (t *Table) Outcome(r Result, page codepage.Page) string {
	switch {
	case r.Waits:
		return "waits"
	case r.Dump != nil && (r.Dump.Exited || r.Err == nil):
		return "dump " + r.Dump.Name
	case r.Err != nil:
		if names := t.errorNames(r.Err); len(names) > 0 {
			return "error " + names[0]
		}
		return "error"
	case r.Value.kind == responseValue:
		return "ok"
	}
	return r.Value.Format(page)
}

// Detail returns what more there is to say than the outcome, or "".
func (r Result) Detail() string {
	switch {
	case r.Dump != nil:
		return r.Dump.String()
	case r.Value.kind == responseValue && r.Value.text != "":
		return strings.TrimRight(r.Value.text, "\n")
	case r.Err != nil:
		return r.Err.Error()
	}
	return ""
}
