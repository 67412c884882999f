package calls

import (
	"math"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func poolSteps() step.Group {
	return step.Group{
		Title: "Pools",
		Calls: []step.Call{
			{Name: "getfc", Usage: "L ID [block] [noserrc] [norecycle] [choice=N|pool=POOL]", Go: "ECB.Getfc, ECB.GetfcFrom", Parse: parseGetfc,
				Doc: "Gives a pool address, and puts it and the ID in the FARW. `block` attaches a zeroed block; `noserrc` makes a failure an error, not a dump."},
			{Name: "relfc", Usage: "L", Go: "ECB.Relfc", Doc: "Releases the address in the FARW.", Parse: onOperand(takeRef, (*ecb.ECB).Relfc)},
			{Name: "tpf_rcrfc", Usage: "L", Go: "ECB.Rcrfc", Doc: "Releases the address and the block.", Parse: onOperand(takeRef, (*ecb.ECB).Rcrfc)},
			{Name: "rlcha", Usage: "L [header8]", Go: "ECB.Rlcha", Doc: "Releases the chain that the block's header leads to.", Parse: parseRlcha},
		},
		Errors: []step.NamedError{{Name: "pool_empty", Err: ecb.ErrPoolEmpty}, {Name: "no_pool", Err: ecb.ErrNoPool}},
	}
}

func parseGetfc(a *step.Args) step.Action {
	ref, id := takeRef(a), takeRecordID(a)
	flags := takeECBFlags(a, ecb.WithBlock, ecb.ErrorReturn, ecb.NoRecycle)
	if named := a.Named("pool"); named != nil {
		pool := takePool(named)
		return func(x *step.Exec) (step.Value, error) {
			return addressOrError(x.ECB.GetfcFrom(ref(x), pool, id, flags))
		}
	}
	choice := a.Option("choice", math.MaxUint8)
	return func(x *step.Exec) (step.Value, error) {
		return addressOrError(x.ECB.Getfc(ref(x), id, flags, ecb.PoolChoice(uint8(choice(x)))))
	}
}

func parseRlcha(a *step.Args) step.Action {
	header, flags := takeArea(a).bytes, takeECBFlags(a, ecb.Header8)
	return do(func(x *step.Exec) { x.ECB.Rlcha(header(x), flags) })
}
