package calls

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam"
)

// do makes an action of a call that gives nothing and returns no error.
func do(call func(*step.Exec)) step.Action {
	return func(x *step.Exec) (step.Value, error) {
		call(x)
		return step.Value{}, nil
	}
}

// try makes an action of a call that gives nothing.
func try(call func(*step.Exec) error) step.Action {
	return func(x *step.Exec) (step.Value, error) { return step.Value{}, call(x) }
}

// plain parses a method that takes nothing and returns nothing.
func plain(method func(*ecb.ECB)) func(*step.Args) step.Action {
	return func(*step.Args) step.Action { return do(func(x *step.Exec) { method(x.ECB) }) }
}

// fallible parses a method that takes nothing and returns an error.
func fallible(method func(*ecb.ECB) error) func(*step.Args) step.Action {
	return func(*step.Args) step.Action { return try(func(x *step.Exec) error { return method(x.ECB) }) }
}

// onOperand parses a method of one argument, which take reads.
func onOperand[T any](take func(*step.Args) step.Operand[T], method func(*ecb.ECB, T)) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		operand := take(a)
		return do(func(x *step.Exec) { method(x.ECB, operand(x)) })
	}
}

// onName parses a method of one name, which take reads.
func onName(take func(*step.Args) string, method func(*ecb.ECB, string)) func(*step.Args) step.Action {
	return onOperand(func(a *step.Args) step.Operand[string] { return step.Fixed(take(a)) }, method)
}

// onRefWith parses a method that takes a level or a DECB, and some flags.
func onRefWith(method func(*ecb.ECB, ecb.Ref, ...ecb.Flag), allowed ...ecb.Flag) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		ref, flags := takeRef(a), []ecb.Flag{takeECBFlags(a, allowed...)}
		return do(func(x *step.Exec) { method(x.ECB, ref(x), flags...) })
	}
}

// ecbState is what one ECB's steps have created, opened and saved, by their names for it.
type ecbState struct {
	step.Passive
	decbs     map[string]*ecb.DECB // even if released since
	globals   []openGlobal         // oldest first
	stacks    map[string]*tpfdf.Stack
	streams   map[string]*stream
	positions map[string]vsam.Fpos
}

func stateOf(x *step.Exec) *ecbState {
	return ecb.Attached(x.ECB, func() *ecbState {
		return &ecbState{decbs: map[string]*ecb.DECB{}, stacks: map[string]*tpfdf.Stack{},
			streams: map[string]*stream{}, positions: map[string]vsam.Fpos{}}
	})
}
