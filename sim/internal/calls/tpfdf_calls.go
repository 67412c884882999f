package calls

import (
	"strings"

	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/tpfdf"
)

func currentBlock(f *tpfdf.File) step.Value {
	address, _ := f.Position()
	return step.Address(address)
}

// onFile parses a method that takes options alone.
func onFile(method func(*tpfdf.File, ...tpfdf.Option) error) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		file, options := takeSlot(a), takeTPFDFOptions(a)
		return try(func(x *step.Exec) error { return method(file(x), options(x)...) })
	}
}

// onFileGiving is onFile for a method with a result, which value turns into the step's.
func onFileGiving[T any](method func(*tpfdf.File, ...tpfdf.Option) (T, error), value func(T) step.Value) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		file, options := takeSlot(a), takeTPFDFOptions(a)
		return func(x *step.Exec) (step.Value, error) {
			result, err := method(file(x), options(x)...)
			return value(result), err
		}
	}
}

func primeAddress(prime tpfdf.BlockHeader) step.Value { return step.Address(prime.Address) }

func showsSlot(field func(*tpfdf.File) step.Value) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		file := takeSlot(a)
		return func(x *step.Exec) (step.Value, error) { return field(file(x)), nil }
	}
}

func parseDfopn(a *step.Args) step.Action {
	ref, options := takeReferenceName(a), takeTPFDFOptions(a)
	return try(func(x *step.Exec) error {
		_, err := tpfdf.Dfopn(x.ECB, ref, options(x)...)
		return err
	})
}

func parseDfwait(*step.Args) step.Action {
	return func(x *step.Exec) (step.Value, error) { return step.Count(tpfdf.Dfwait(x.ECB)), nil }
}

func parseDfcls(a *step.Args) step.Action {
	several := a.HasFlag("all") || a.HasNamed("include") || a.HasNamed("exclude")
	if peekDBDef(a) != nil || !several {
		return onFile((*tpfdf.File).Dfcls)(a)
	}
	options := takeTPFDFOptions(a)
	return try(func(x *step.Exec) error { return tpfdf.DfclsAll(x.ECB, options(x)...) })
}

func parseDfifb(a *step.Args) step.Action {
	ref := a.Word("the reference name")
	return func(x *step.Exec) (step.Value, error) {
		if f := tpfdf.Dfifb(x.ECB, ref); f != nil {
			return step.Word(f.Name()), nil
		}
		return step.Word("none"), nil
	}
}

func parseDfred(a *step.Args) step.Action {
	noteRead, file, options := peekReadNoter(a), takeSlot(a), takeTPFDFOptions(a)
	return func(x *step.Exec) (step.Value, error) {
		lrec, err := file(x).Dfred(options(x)...)
		noteRead(x, lrec)
		return step.Data(lrec), err
	}
}

func parseDfadd(a *step.Args) step.Action {
	file, lrec, options := takeSlot(a), a.Value("the LREC"), takeTPFDFOptions(a)
	return func(x *step.Exec) (step.Value, error) {
		f := file(x)
		err := f.Dfadd(lrec(x), options(x)...)
		return step.Data(f.Rec()), err
	}
}

func parseDfrep(a *step.Args) step.Action {
	file, lrec := takeSlot(a), a.Value("the LREC")
	return func(x *step.Exec) (step.Value, error) {
		f := file(x)
		err := f.Dfrep(lrec(x))
		return step.Data(f.Rec()), err
	}
}

func parseDfrst(a *step.Args) step.Action {
	file, to, options := takeSlot(a), a.Address("the address"), takeTPFDFOptions(a)
	return try(func(x *step.Exec) error { return file(x).Dfrst(to(x), options(x)...) })
}

func parseDfadr(a *step.Args) step.Action {
	file, givesOrdinal, options := takeSlot(a), a.Flag("ordinal"), takeTPFDFOptions(a)
	return func(x *step.Exec) (step.Value, error) {
		address, ordinal, err := file(x).Dfadr(options(x)...)
		if givesOrdinal {
			return step.Count(ordinal), err
		}
		return step.Address(address), err
	}
}

func parseDfdsp(a *step.Args) step.Action {
	file, options := takeSlot(a), takeTPFDFOptions(a)
	return func(x *step.Exec) (step.Value, error) {
		var display strings.Builder
		err := file(x).Dfdsp(&display, options(x)...)
		return step.Response(display.String()), err
	}
}

func parseBlocks(a *step.Args) step.Action {
	file, options := takeSlot(a), takeTPFDFOptions(a)
	return func(x *step.Exec) (step.Value, error) {
		chain, err := file(x).Chain(0, options(x)...)
		return step.Count(len(chain)), err
	}
}

func parseSW00REC(a *step.Args) step.Action {
	sizeField := peekSizeField(a)
	file, at, value := takeSlot(a), step.Fixed(sizeField), step.Fixed[[]byte](nil)
	if a.More() {
		place := takeDisplacement(a)
		at, value = place.at, place.takeValue(a)
	}
	return func(x *step.Exec) (step.Value, error) {
		lrec, from, stored := file(x).Rec(), at(x)-sizeField, value(x)
		if lrec == nil {
			return step.Value{}, tpfdf.ErrNoCurrent
		}
		if from < 0 || from+len(stored) > len(lrec) {
			x.Failf("the store lies outside the current LREC, which runs from %d to %d", sizeField, sizeField+len(lrec))
		}
		copy(lrec[from:], stored)
		return step.Data(lrec), nil
	}
}
