package explore

import (
	"errors"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
)

// A CheckError is an error of a trial's check that says what it rests on, so that the
// story can mark the calls that changed it. Any other error is taken to rest on all
// that the check read.
type CheckError struct {
	Err error
	// Records are the addresses of the records and globals that were wrong.
	Records []dasd.Address
	// ECB, unless zero, found something wrong at a Line of its steps, in what it had last read.
	ECB  uint64
	Line int
}

func (e *CheckError) Error() string { return e.Err.Error() }
func (e *CheckError) Unwrap() error { return e.Err }

// check runs the trial's check.
func (r *runner) check() []Finding {
	var read []dasd.Address
	if r.placed {
		defer r.system.WatchReads(func(a dasd.Address) { read = append(read, a) })()
	}
	err := r.trial.Check(r.outcomes)
	return r.failedChecks(err, read)
}

// failedChecks makes a finding of each error that was joined.
func (r *runner) failedChecks(err error, read []dasd.Address) (found []Finding) {
	if err == nil {
		return nil
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok && (len(joined.Unwrap()) == 1 || strings.Contains(err.Error(), "\n")) {
		for _, part := range joined.Unwrap() {
			found = append(found, r.failedChecks(part, read)...)
		}
		return found
	}
	if dump, ok := errors.AsType[*ecb.Dump](err); ok {
		f := dumpFinding(dump)
		f.ofCheck = true
		return []Finding{f}
	}
	basis, ok := errors.AsType[*CheckError](err)
	if !ok {
		basis = &CheckError{Records: read}
	}
	f := Finding{Kind: Check, Text: err.Error(), ofCheck: true}
	if r.placed {
		f.marks = r.marksOf(basis)
	}
	return []Finding{f}
}

// marksOf returns the entries that a failed check rests on.
func (r *runner) marksOf(basis *CheckError) (marks []int) {
	records := map[dasd.Address]bool{}
	for _, a := range basis.Records {
		records[a] = true
	}
	if read := r.lastRead(event.ECB(basis.ECB), basis.Line); read >= 0 {
		marks, records[r.Entries[read].Address] = append(marks, read), true
	}
	for i := r.start; i < len(r.Entries); i++ {
		if e := &r.Entries[i]; records[e.Address] && slices.Contains([]event.Kind{event.File, event.GlobalStore, event.GlobalChange}, e.Kind) {
			marks = append(marks, i)
		}
	}
	return marks
}

// lastRead returns an ECB's last read of a record or a global up to a line, or -1.
func (r *runner) lastRead(id event.ECB, line int) int {
	read, at := -1, 0
	for i := r.start; i < len(r.Entries) && id != 0; i++ {
		switch e := &r.Entries[i]; {
		case e.ECB != id:
		case e.Kind == event.Called:
			at = e.Place.Line
		case (e.Kind == event.Find || e.Kind == event.GlobalLoad) && at <= line:
			read = i
		}
	}
	return read
}
