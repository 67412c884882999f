package calls

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// peekDBDef returns the declaration of the file that the next argument names, or nil.
func peekDBDef(a *step.Args) *tpfdf.DBDef {
	defs, ref := a.Config().DBDefs, strings.ToUpper(a.Peek())
	if i := slices.IndexFunc(defs, func(d tpfdf.DBDef) bool { return strings.HasPrefix(ref, strings.ToUpper(d.Name)) }); i >= 0 {
		return &defs[i]
	}
	return nil
}

// peekSizeField returns the length of the size field in the LRECs of that file.
func peekSizeField(a *step.Args) int {
	if d := peekDBDef(a); d != nil && d.LRECSize > 0 {
		return 0
	}
	return 2
}

func takeReferenceName(a *step.Args) string {
	declared, ref := peekDBDef(a) != nil, a.Word("the reference name")
	if !declared {
		var names []string
		for _, d := range a.Config().DBDefs {
			names = append(names, d.Name)
		}
		a.Warnf("no [[dbdef]] declares the file %.40s%s", ref, text.DidYouMean(ref, names))
	}
	return ref
}

// takeSlot takes a reference name.
func takeSlot(a *step.Args) step.Operand[*tpfdf.File] {
	ref := takeReferenceName(a)
	return func(x *step.Exec) *tpfdf.File { return tpfdf.Slot(x.ECB, ref) }
}

// numberOptions are the options of the form key=N.
var numberOptions = []struct {
	key  string
	max  uint64
	make func(uint64) tpfdf.Option
}{
	{"ord", math.MaxUint64, asOption[tpfdf.Ord]}, {"faddr", math.MaxUint64, asOption[tpfdf.Faddr]}, {"toa", math.MaxUint64, asOption[tpfdf.Toa]},
	{"pth", math.MaxInt32, asOption[tpfdf.Pth]}, {"partition", math.MaxUint64, asOption[tpfdf.Partition]}, {"interleave", math.MaxUint64, asOption[tpfdf.Interleave]},
	{"seq", math.MaxUint16, asOption[tpfdf.Seq]}, {"stackref", math.MaxUint32, asOption[tpfdf.StackRef]}, {"lrecnbr", math.MaxInt32, asOption[tpfdf.LRECNbr]},
	{"beg", math.MaxUint64, asOption[tpfdf.Beg]}, {"end", math.MaxUint64, asOption[tpfdf.End]}, {"strip", math.MaxInt32, asOption[tpfdf.Strip]},
}

func asOption[T interface {
	tpfdf.Option
	~int | ~uint16 | ~uint32 | ~uint64
}](n uint64) tpfdf.Option {
	return T(n)
}

// takeTPFDFOptions takes every TPFDF option that is there. It is for the call to say
// which it accepts.
func takeTPFDFOptions(a *step.Args) step.Operand[[]tpfdf.Option] {
	var flags tpfdf.Flag
	for _, f := range tpfdf.Flags() {
		if a.Flag(f.String()) {
			flags |= f
		}
	}
	operands := []step.Operand[tpfdf.Option]{step.Fixed[tpfdf.Option](flags)}
	for _, option := range numberOptions {
		if named := a.Named(option.key); named != nil {
			n := named.UpTo(option.key, option.max)
			operands = append(operands, func(x *step.Exec) tpfdf.Option { return option.make(n(x)) })
		}
	}
	operands = append(operands, takeOtherOptions(a)...)
	return func(x *step.Exec) []tpfdf.Option { return step.Evaluate(x, operands) }
}

func takeOtherOptions(a *step.Args) (operands []step.Operand[tpfdf.Option]) {
	if named := a.Named("alg"); named != nil {
		argument := named.Value("alg")
		operands = append(operands, func(x *step.Exec) tpfdf.Option { return tpfdf.Alg(argument(x)) })
	}
	if named := a.Named("stack"); named != nil {
		name := named.Word("the stack area")
		operands = append(operands, func(x *step.Exec) tpfdf.Option { return stackArea(x, name) })
	}
	if named := a.Named("include"); named != nil {
		operands = append(operands, step.Fixed[tpfdf.Option](tpfdf.Include(strings.Split(named.Word("include"), ","))))
	}
	if named := a.Named("exclude"); named != nil {
		operands = append(operands, step.Fixed[tpfdf.Option](tpfdf.Exclude(strings.Split(named.Word("exclude"), ","))))
	}
	if named := a.Named("list"); named != nil {
		var list tpfdf.LRECList
		for word := range strings.SplitSeq(named.Word("list"), ",") {
			n, err := strconv.Atoi(word)
			list = append(list, n)
			if err != nil {
				a.Failf("list takes LREC numbers, as in list=1,3")
			}
		}
		operands = append(operands, step.Fixed[tpfdf.Option](list))
	}
	return operands
}

// stackArea returns the ECB's STACK area of a name, which starts empty.
func stackArea(x *step.Exec, name string) *tpfdf.Stack {
	areas := stateOf(x).stacks
	if areas[name] == nil {
		areas[name] = new(tpfdf.Stack)
	}
	return areas[name]
}
