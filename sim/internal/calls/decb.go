package calls

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

const decbName step.NameKind = "DECB"

var noSuchDECB = ecb.Cause{Name: "bad_decb", Rule: "ECB-25"} //nolint:errname // a cause of dumps, and never returned

func takeDECB(a *step.Args) step.Operand[*ecb.DECB] {
	name := a.Word("the DECB")
	if !a.Declared(decbName, name) {
		a.Warnf("%.40s is not a level, D0 to DF, or a name that a tpf_decb_create gives", name)
	}
	return func(x *step.Exec) *ecb.DECB {
		if d := stateOf(x).decbs[name]; d != nil {
			return d
		}
		d, err := x.ECB.LocateDECB(name) // a Go program may have created it
		if err != nil {
			ecb.Internal(x.ECB).Fail(noSuchDECB, "this ECB has no DECB named %s", name)
		}
		return d
	}
}

func parseCreateDECB(a *step.Args) step.Action {
	name := a.Word("the DECB's name")
	if _, isLevel := parseLevel(name); isLevel {
		a.Failf("%s is a level, so it cannot name a DECB", name)
	}
	a.Declare(decbName, name)
	return try(func(x *step.Exec) error {
		d, err := x.ECB.CreateDECB(name)
		if err == nil {
			stateOf(x).decbs[name] = d
		}
		return err
	})
}

func parseLocateDECB(a *step.Args) step.Action {
	name := a.Word("the DECB's name")
	return try(func(x *step.Exec) error {
		_, err := x.ECB.LocateDECB(name)
		return err
	})
}

func parseValidateDECB(a *step.Args) step.Action {
	name := a.Word("the DECB's name")
	return try(func(x *step.Exec) error {
		if !x.ECB.ValidateDECB(stateOf(x).decbs[name]) {
			return ecb.ErrNoSuchDECB
		}
		return nil
	})
}

func parseSwapBlock(a *step.Args) step.Action {
	decb, level := takeDECB(a), takeLevel(a)
	return do(func(x *step.Exec) { x.ECB.SwapBlock(decb(x), level) })
}
