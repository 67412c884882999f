package calls

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// A recordCall is a find, file or unhold.
type recordCall func(*ecb.ECB, ecb.Ref, ...ecb.Flag) error

func returnsNothing(method func(*ecb.ECB, ecb.Ref, ...ecb.Flag)) recordCall {
	return func(e *ecb.ECB, ref ecb.Ref, flags ...ecb.Flag) error {
		method(e, ref, flags...)
		return nil
	}
}

func dropsBlock(method func(*ecb.ECB, ecb.Ref, ...ecb.Flag) (ecb.Block, error)) recordCall {
	return func(e *ecb.ECB, ref ecb.Ref, flags ...ecb.Flag) error {
		_, err := method(e, ref, flags...)
		return err
	}
}

// takeRecordFlags takes the flags of a find, file or unhold. One that the call does not
// take is passed on all the same, for a step that expects the dump.
func takeRecordFlags(a *step.Args, allowed ...ecb.Flag) []ecb.Flag {
	flags := takeECBFlags(a, allowed...)
	for _, other := range [...]ecb.Flag{ecb.GDS, ecb.NoTag, ecb.Hold, ecb.NoWait, ecb.Unhold, ecb.NoRelease, ecb.Duplicate} {
		if takeECBFlags(a, other) != 0 {
			a.Warnf("this call does not take %s", flagNames[other])
			flags |= other
		}
	}
	return []ecb.Flag{flags}
}

func parseRecordCall(call recordCall, allowed ...ecb.Flag) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		ref, flags := takeRef(a), takeRecordFlags(a, allowed...)
		if !a.More() {
			return try(func(x *step.Exec) error { return call(x.ECB, ref(x), flags...) })
		}
		setFARW := takeFixedRecord(a, ref)
		return try(func(x *step.Exec) error {
			if err := setFARW(x); err != nil {
				return err
			}
			return call(x.ECB, ref(x), flags...)
		})
	}
}

// takeFixedRecord takes a type and ordinal, to put their address and record ID in a FARW.
func takeFixedRecord(a *step.Args, ref step.Operand[ecb.Ref]) step.Operand[error] {
	recordType, ordinal := takeRecord(a)
	return func(x *step.Exec) error {
		e, on := x.ECB, ref(x)
		address, err := e.Face(on, recordType, ordinal(x))
		if err == nil {
			record, _ := e.Describe(address)
			e.SetFARW(on, ecb.FARW{Address: address, ID: record.ID, RCC: e.FARW(on).RCC})
		}
		return err
	}
}

// parseFARWCall parses find_record and file_record, which take the parts of a FARW.
func parseFARWCall(call func(*ecb.ECB, ecb.Ref, ecb.FARW, ...ecb.Flag) error, allowed ...ecb.Flag) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		ref, flags, setFARW := takeRef(a), takeRecordFlags(a, allowed...), step.Fixed[error](nil)
		if a.Len() > 1 {
			setFARW = takeFixedRecord(a, ref)
		}
		fill := takeFARW(a, ref)
		return try(func(x *step.Exec) error {
			if err := setFARW(x); err != nil {
				return err
			}
			return call(x.ECB, ref(x), fill(x), flags...)
		})
	}
}

func findRecord(e *ecb.ECB, ref ecb.Ref, farw ecb.FARW, flags ...ecb.Flag) error {
	_, err := e.FindRecord(ref, farw, flags...)
	return err
}

func fileRecord(e *ecb.ECB, ref ecb.Ref, farw ecb.FARW, flags ...ecb.Flag) error {
	e.FileRecord(ref, farw, flags...)
	return nil
}
