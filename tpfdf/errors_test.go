package tpfdf_test

import (
	"errors"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A dump matches its own cause, and no other.
func TestDumpCauses(t *testing.T) {
	addWith := func(l tpfdf.LREC, hold tpfdf.Flag) func(*ecb.ECB) error {
		return func(e *ecb.ECB) error {
			return tpfdf.Use(e, file, func(f *tpfdf.File) error { return f.Dfadd(l) }, hold, tpfdf.Ord(0))
		}
	}
	first := func(call func(*tpfdf.File) error, open tpfdf.Flag) func(*ecb.ECB) error {
		return func(e *ecb.ECB) error { return tpfdf.Use(e, file, call, open, tpfdf.Ord(0)) }
	}
	programs := map[ecb.Cause]func(*ecb.ECB) error{
		tpfdf.DumpNotHeld: addWith(lrec("ADAMS"), tpfdf.NoHold),         // DF-54
		tpfdf.DumpLRECID:  addWith(tpfdf.LREC("\x90ADAMS"), tpfdf.Hold), // DF-83

		tpfdf.DumpCallSequence:    first(func(f *tpfdf.File) error { return f.Dfrep(lrec("ADAMS")) }, tpfdf.Hold), // DF-183
		tpfdf.DumpNothingToRetain: first(func(f *tpfdf.File) error { return f.Dfret() }, tpfdf.Hold),              // DF-184
		tpfdf.DumpPrefetchPending: first(func(*tpfdf.File) error { return nil }, tpfdf.Prefetch),                  // DF-180
		tpfdf.DumpSubfileOpen: func(e *ecb.ECB) error { // DF-65
			_, err := tpfdf.Dfopn(e, file, tpfdf.Ord(0))
			return err
		},
	}
	for want, program := range programs {
		err := start(t, config(dasd.L1, passengers(5))).Do(program)
		for cause := range programs {
			if got := errors.Is(err, cause); got != (cause == want) {
				t.Errorf("errors.Is(%q, %s) is %v", err, cause.Name, got)
			}
		}
	}
}
