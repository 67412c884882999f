package calls

import (
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func stateSteps() step.Group {
	return step.Group{
		Title: "System states",
		Calls: []step.Call{
			{Name: "state", Go: "ECB.State", Doc: "Gives the system state.", Parse: parseState, GivesWord: true},
			{Name: "send_from", Usage: "terminal|cras|switching PROGRAM [VALUE]", Go: "System.SendFrom", Parse: parseSendFrom, System: true,
				Doc: "Is `send` for input that a state either takes or refuses, with `error restricted`."},
		},
		Errors: []step.NamedError{{Name: "restricted", Err: system.ErrRestricted}},
	}
}

func parseState(*step.Args) step.Action {
	return func(x *step.Exec) (step.Value, error) { return step.Word(x.ECB.State().String()), nil }
}

func parseSendFrom(a *step.Args) step.Action {
	origin := takeChoice(a, "the origin", map[string]keypoint.Origin{"terminal": keypoint.Terminal, "cras": keypoint.CrasTerminal, "switching": keypoint.MessageSwitching})
	program, data := takeProgram(a), a.OptionalValue("the message")
	return func(x *step.Exec) (step.Value, error) {
		return awaitReplies(x.System, x.System.SendFrom(origin, program, data(x)))
	}
}
