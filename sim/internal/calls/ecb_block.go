package calls

import (
	"math"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func blockSteps() step.Group {
	return step.Group{
		Title: "Blocks, levels and DECBs",
		Doc: "L is a level, D0 to DF, or a DECB's name. For `get`, `put` and `add` it may also be a work area, EBW or EBX, " +
			"or the REF of a TPFDF file, for its current LREC. FIELD is a [named field](configuration.md#named-fields).",
		Calls: []step.Call{
			{Name: "get", Usage: "L FIELD | L OFFSET LENGTH", Go: "ECB.Block", Doc: "Gives a field, or bytes of the block.", Parse: parseGet},
			{Name: "put", Usage: "L FIELD|OFFSET VALUE", Go: "ECB.Block", Doc: "Stores a field, or bytes in the block.", Parse: parsePut},
			{Name: "add", Usage: "L FIELD|OFFSET VALUE", Go: "ECB.Block", Doc: "Adds a signed number to a field, or at the value's width.", Parse: parseAdd},
			{Name: "let", Usage: "VALUE", Doc: "Gives a value, a draw or an expression, to save it for several steps.", Parse: parseLet},
			{Name: "getcc", Usage: "L SIZE|id=ID [fill=N]", Go: "ECB.Getcc, ECB.GetccID", Doc: "Attaches a block of zeros, or of the fill byte. SIZE is bytes, or L0, L1, L2 or L4.", Parse: parseGetcc},
			{Name: "relcc", Usage: "L", Go: "ECB.Relcc", Doc: "Releases the block.", Parse: onOperand(takeRef, (*ecb.ECB).Relcc)},
			{Name: "crusa", Usage: "L...", Go: "ECB.Crusa", Doc: "Releases the blocks that are there.", Parse: parseCrusa},
			{Name: "levtest", Usage: "L", Go: "ECB.Levtest", Doc: "Gives the block's size, or 0.", Parse: parseLevtest},
			{Name: "flipc", Usage: "LEVEL LEVEL", Go: "ECB.Flipc", Doc: "Exchanges two levels.", Parse: parseFlipc},
			{Name: "detac", Usage: "L [nocheck]", Go: "ECB.Detac", Doc: "Parks the block and FARW.", Parse: onRefWith((*ecb.ECB).Detac, ecb.NoCheck)},
			{Name: "attac", Usage: "L", Go: "ECB.Attac", Doc: "Restores what was last parked.", Parse: onOperand(takeRef, func(e *ecb.ECB, ref ecb.Ref) { e.Attac(ref) })},
			{Name: "attac_id", Usage: "L", Go: "ECB.AttacID", Doc: "Restores the parked block that had this FARW.", Parse: onOperand(takeRef, func(e *ecb.ECB, ref ecb.Ref) { e.AttacID(ref) })},
			{Name: "tpf_decb_create", Usage: "NAME", Go: "ECB.CreateDECB", Doc: "Creates a DECB.", Parse: parseCreateDECB, Declares: decbName},
			{Name: "tpf_decb_locate", Usage: "NAME", Go: "ECB.LocateDECB", Doc: "Is an error unless the ECB has the DECB.", Parse: parseLocateDECB},
			{Name: "tpf_decb_validate", Usage: "NAME", Go: "ECB.ValidateDECB", Doc: "Is an error unless the DECB is in use.", Parse: parseValidateDECB},
			{Name: "tpf_decb_release", Usage: "NAME", Go: "ECB.ReleaseDECB", Doc: "Releases a DECB.", Parse: onOperand(takeDECB, (*ecb.ECB).ReleaseDECB)},
			{Name: "tpf_decb_swapblk", Usage: "NAME LEVEL", Go: "ECB.SwapBlock", Doc: "Exchanges the blocks of a DECB and a level.", Parse: parseSwapBlock},
		},
		Errors: []step.NamedError{{Name: "duplicate", Err: ecb.ErrDuplicateName}, {Name: "not_found", Err: ecb.ErrNoSuchDECB}},
	}
}

func parseLet(a *step.Args) step.Action {
	value := a.Any("the value")
	return func(x *step.Exec) (step.Value, error) { return value(x), nil }
}

func parseGetcc(a *step.Args) step.Action {
	get, fill := takeNewBlock(a, takeRef(a)), a.Option("fill", math.MaxUint8)
	return do(func(x *step.Exec) {
		if block, with := get(x), byte(fill(x)); with != 0 {
			for i := range block {
				block[i] = with
			}
		}
	})
}

// takeNewBlock takes a size, a block type or id=ID, to attach such a block.
func takeNewBlock(a *step.Args, ref step.Operand[ecb.Ref]) step.Operand[ecb.Block] {
	if named := a.Named("id"); named != nil {
		id := takeRecordID(named)
		return func(x *step.Exec) ecb.Block { return x.ECB.GetccID(ref(x), id) }
	}
	if size, ok := map[string]dasd.Size{"L0": dasd.L0, "L1": dasd.L1, "L2": dasd.L2, "L4": dasd.L4}[strings.ToUpper(a.Peek())]; ok {
		a.Next("the size")
		return func(x *step.Exec) ecb.Block { return x.ECB.Getcc(ref(x), size) }
	}
	size := a.Int("the size")
	return func(x *step.Exec) ecb.Block { return x.ECB.Getcc(ref(x), dasd.Size(size(x))) }
}

func parseCrusa(a *step.Args) step.Action {
	operands := []step.Operand[ecb.Ref]{takeRef(a)}
	for a.More() {
		operands = append(operands, takeRef(a))
	}
	return do(func(x *step.Exec) { x.ECB.Crusa(step.Evaluate(x, operands)...) })
}

func parseLevtest(a *step.Args) step.Action {
	ref := takeRef(a)
	return func(x *step.Exec) (step.Value, error) { return step.Count(x.ECB.Levtest(ref(x))), nil }
}

func parseFlipc(a *step.Args) step.Action {
	first, second := takeLevelOnly(a), takeLevelOnly(a)
	return do(func(x *step.Exec) { x.ECB.Flipc(first, second) })
}

// takeLevelOnly takes a level. Any other word is an invalid one, for a step that expects the dump.
func takeLevelOnly(a *step.Args) ecb.Level {
	word := a.Word("the level")
	level, ok := parseLevel(word)
	if !ok {
		a.Warnf("%.40s is not a level, D0 to DF", word)
		return ecb.DF + 1
	}
	return level
}
