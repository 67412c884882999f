package calls

import (
	"math"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func createSteps() step.Group {
	return step.Group{
		Title: "Creates and enters",
		Doc:   "PROGRAM is a `[[program]]`, or a Go program. A VALUE arrives at the start of the new ECB's EBW, and a block on its D0.",
		Calls: []step.Call{
			{Name: "cremc", Usage: "PROGRAM [VALUE]", Go: "ECB.Cremc", Doc: "Creates an ECB on the ready list.", Parse: parseCreate((*ecb.ECB).Cremc)},
			{Name: "credc", Usage: "PROGRAM [VALUE]", Go: "ECB.Credc", Doc: "Creates one on the deferred list.", Parse: parseCreate((*ecb.ECB).Credc)},
			{Name: "crexc", Usage: "PROGRAM [VALUE]", Go: "ECB.Crexc", Doc: "As `credc`, but waits for more free storage.", Parse: parseCreate((*ecb.ECB).Crexc)},
			{Name: "creec", Usage: "PROGRAM L [VALUE] [deferred]", Go: "ECB.Creec", Doc: "Creates one, and passes it the block.", Parse: parseCreec},
			{Name: "cretc", Usage: "PROGRAM SECONDS [VALUE] [minutes] [1052]", Go: "ECB.Cretc", Doc: "Creates one later. `1052` lets it start in that state.", Parse: parseCretc(false)},
			{Name: "cretc_level", Usage: "PROGRAM SECONDS L [VALUE] [minutes] [1052]", Go: "ECB.CretcLevel", Doc: "As `cretc`, and passes the block.", Parse: parseCretc(true)},
			{Name: "swisc_create", Usage: "PROGRAM [VALUE] [istream=N] [input|deferred] [block=L]", Go: "ECB.SwiscCreate", Doc: "Creates one on an I-stream, by default the least busy.", Parse: parseSwiscCreate},
			{Name: "entrc", Usage: "PROGRAM", Go: "ECB.Entrc", Doc: "Runs a program on this ECB, and comes back.", Parse: parseEntrc},
			{Name: "entnc", Usage: "PROGRAM", Go: "ECB.Entnc", Doc: "Goes to a program, and does not come back.", Parse: onName(takeProgram, (*ecb.ECB).Entnc)},
			{Name: "entdc", Usage: "PROGRAM", Go: "ECB.Entdc", Doc: "As `entnc`, and drops every return point.", Parse: onName(takeProgram, (*ecb.ECB).Entdc)},
			{Name: "swisc_enter", Usage: "PROGRAM [istream=N]", Go: "ECB.SwiscEnter", Doc: "As `entdc`, on another I-stream.", Parse: parseSwiscEnter},
			{Name: "backc", Go: "ECB.Backc", Doc: "Returns to the latest `entrc`.", Parse: plain((*ecb.ECB).Backc)},
		},
	}
}

func parseCreate(method func(*ecb.ECB, string, []byte)) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		program, parameters := takeProgram(a), a.OptionalValue("the parameters")
		return do(func(x *step.Exec) { method(x.ECB, program, parameters(x)) })
	}
}

func takeList(a *step.Args) ecb.List {
	switch {
	case a.Flag("deferred"):
		return ecb.DeferredList
	case a.Flag("input"):
		return ecb.InputList
	}
	return ecb.ReadyList
}

func takeIStream(a *step.Args) step.Operand[ecb.IStream] {
	named := a.Named("istream")
	if named == nil {
		return step.Fixed(ecb.LeastBusy)
	}
	n := named.Int("the I-stream")
	return func(x *step.Exec) ecb.IStream { return ecb.IStream(n(x)) }
}

func parseCreec(a *step.Args) step.Action {
	program, block, list, parameters := takeProgram(a), takeRef(a), takeList(a), a.OptionalValue("the parameters")
	return do(func(x *step.Exec) { x.ECB.Creec(program, parameters(x), block(x), list) })
}

func parseCretc(withBlock bool) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		program, delay := takeProgram(a), a.UpTo("the delay", math.MaxUint32)
		var block step.Operand[ecb.Ref]
		if withBlock {
			block = takeRef(a)
		}
		flags := takeECBFlags(a, ecb.Minutes, ecb.In1052)
		if a.Flag("seconds") {
			flags |= ecb.Seconds
		}
		value := a.OptionalValue("the action word")
		return do(func(x *step.Exec) {
			var action [4]byte
			data := value(x)
			copy(x.Within(action[:], 0, len(data)), data)
			if withBlock {
				x.ECB.CretcLevel(program, uint32(delay(x)), action, block(x), flags)
			} else {
				x.ECB.Cretc(program, uint32(delay(x)), action, flags)
			}
		})
	}
}

func parseSwiscCreate(a *step.Args) step.Action {
	program, istream, list, block := takeProgram(a), takeIStream(a), takeList(a), step.Fixed[ecb.Ref](nil)
	if named := a.Named("block"); named != nil {
		block = takeRef(named)
	}
	parameters := a.OptionalValue("the parameters")
	return do(func(x *step.Exec) {
		x.ECB.SwiscCreate(program, ecb.Switch{IStream: istream(x), List: list, Parameters: parameters(x), Block: block(x)})
	})
}

func parseEntrc(a *step.Args) step.Action {
	program := takeProgram(a)
	return try(func(x *step.Exec) error { return x.ECB.Entrc(program) })
}

func parseSwiscEnter(a *step.Args) step.Action {
	program, istream := takeProgram(a), takeIStream(a)
	return do(func(x *step.Exec) { x.ECB.SwiscEnter(program, istream(x)) })
}
