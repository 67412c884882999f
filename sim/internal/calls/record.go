package calls

import (
	"math"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func recordSteps() step.Group {
	const onRecord, withFARW = "L [TYPE ORDINAL] [gds]", "L [TYPE ORDINAL|ADDRESS] [id=ID] [rcc=N] [gds]"
	return step.Group{
		Title: "Records and holds",
		Doc:   "Given a type and ordinal, a call first sets the FARW to that address and the type's record ID. `gds` says that the FARW names a general data set.",
		Calls: []step.Call{
			{Name: "face", Usage: "L TYPE ORDINAL", Go: "ECB.Face", Doc: "Puts a fixed record's address in the FARW, and gives it.", Parse: parseFace},
			{Name: "tpf_fac8c", Usage: "TYPE ORDINAL", Go: "ECB.Fac8c", Doc: "Gives a fixed record's address, of either width.", Parse: parseFac8c},
			{Name: "ordinals", Usage: "TYPE", Go: "ECB.Ordinals", Doc: "Counts the records of a fixed type.", Parse: parseOrdinals},
			{Name: "farw", Usage: "L [ADDRESS] [id=ID] [rcc=N]", Go: "ECB.SetFARW, ECB.FARW", Doc: "Sets those parts of the FARW, and gives its address.", Parse: parseFARW},
			{Name: "findc", Usage: onRecord, Go: "ECB.Findc", Doc: "Starts a read.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Findc), ecb.GDS)},
			{Name: "finhc", Usage: onRecord, Go: "ECB.Finhc", Doc: "Asks for the hold, and then starts a read.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Finhc), ecb.GDS)},
			{Name: "finwc", Usage: onRecord, Go: "ECB.Finwc, ECB.Find", Doc: "Reads and waits.", Parse: parseRecordCall(dropsBlock((*ecb.ECB).Finwc), ecb.GDS)},
			{Name: "fiwhc", Usage: onRecord, Go: "ECB.Fiwhc, ECB.FindHold", Doc: "Holds, reads and waits.", Parse: parseRecordCall(dropsBlock((*ecb.ECB).Fiwhc), ecb.GDS)},
			{Name: "find_record", Usage: withFARW + " [hold] [nowait]", Go: "ECB.FindRecord", Doc: "Any of the four finds.", Parse: parseFARWCall(findRecord, ecb.GDS, ecb.Hold, ecb.NoWait)},
			{Name: "finsc", Usage: "L [TYPE ORDINAL] [duplicate]", Go: "ECB.Finsc", Doc: "Starts a read of one copy.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Finsc), ecb.Duplicate)},
			{Name: "filec", Usage: onRecord + " [notag]", Go: "ECB.Filec", Doc: "Files the block, and takes it.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Filec), ecb.GDS, ecb.NoTag)},
			{Name: "filnc", Usage: onRecord + " [notag]", Go: "ECB.Filnc", Doc: "Files the block, and keeps it for after a `waitc`.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Filnc), ecb.GDS, ecb.NoTag)},
			{Name: "filuc", Usage: onRecord + " [notag]", Go: "ECB.Filuc", Doc: "Files the block, and unholds.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Filuc), ecb.GDS, ecb.NoTag)},
			{Name: "file_record", Usage: withFARW + " [notag] [unhold] [norel]", Go: "ECB.FileRecord", Doc: "Any of the three files.", Parse: parseFARWCall(fileRecord, ecb.GDS, ecb.NoTag, ecb.Unhold, ecb.NoRelease)},
			{Name: "filsc", Usage: "L [TYPE ORDINAL] [duplicate]", Go: "ECB.Filsc", Doc: "Files through the module of one copy.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Filsc), ecb.Duplicate)},
			{Name: "unfrc", Usage: onRecord, Go: "ECB.Unfrc", Doc: "Unholds.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Unfrc), ecb.GDS)},
			{Name: "rcunc", Usage: onRecord, Go: "ECB.Rcunc", Doc: "Unholds, and releases the block.", Parse: parseRecordCall(returnsNothing((*ecb.ECB).Rcunc), ecb.GDS)},
			{Name: "holds", Usage: "L", Go: "ECB.Holds", Doc: "Gives 1 if the ECB holds the FARW's record at ECB level, and otherwise 0.", Parse: parseHolds},
			{Name: "waitc", Go: "ECB.Waitc", Doc: "Waits for the ECB's I/O.", Parse: fallible((*ecb.ECB).Waitc)},
			{Name: "ce1sud", Usage: "L", Go: "ECB.Detail", Doc: "Gives the detail error byte.", Parse: parseDetail},
			{Name: "ce1sug", Go: "ECB.Gross", Doc: "Gives the gross error byte.", Parse: parseGross},
			{Name: "gdsnc", Usage: "L NAME [close]", Go: "ECB.Gdsnc, ECB.GdsncClose", Doc: "Opens or closes a general data set.", Parse: parseGdsnc},
			{Name: "gdsrc", Usage: "L NAME RECORD", Go: "ECB.Gdsrc", Doc: "Puts the address of one of its records, counted from 0, in the FARW.", Parse: parseGdsrc},
		},
		Errors: []step.NamedError{
			{Name: "deadlock", Err: ecb.ErrDeadlock}, {Name: "hardware", Err: ecb.ErrHardware}, {Name: "record_id", Err: ecb.ErrRecordID}, {Name: "rcc", Err: ecb.ErrRCC},
			{Name: "invalid_address", Err: ecb.ErrInvalidAddress}, {Name: "record_type", Err: ecb.ErrRecordType}, {Name: "ordinal", Err: ecb.ErrOrdinal},
			{Name: "needs_decb", Err: ecb.ErrNeedsDECB}, {Name: "not_mounted", Err: ecb.ErrNotMounted}, {Name: "record_number", Err: ecb.ErrRecordNumber},
		},
	}
}

func addressOrError(a dasd.Address, err error) (step.Value, error) { return step.Address(a), err }

func parseFace(a *step.Args) step.Action {
	ref := takeRef(a)
	recordType, ordinal := takeRecord(a)
	return func(x *step.Exec) (step.Value, error) {
		return addressOrError(x.ECB.Face(ref(x), recordType, ordinal(x)))
	}
}

func parseFac8c(a *step.Args) step.Action {
	recordType, ordinal := takeRecord(a)
	return func(x *step.Exec) (step.Value, error) { return addressOrError(x.ECB.Fac8c(recordType, ordinal(x))) }
}

func parseOrdinals(a *step.Args) step.Action {
	recordType := a.Word("the record type")
	return func(x *step.Exec) (step.Value, error) { return step.Count(x.ECB.Ordinals(recordType)), nil }
}

func parseHolds(a *step.Args) step.Action {
	ref := takeRef(a)
	return func(x *step.Exec) (step.Value, error) {
		return step.Bool(x.ECB.Holds(x.ECB.FARW(ref(x)).Address)), nil
	}
}

func parseFARW(a *step.Args) step.Action {
	ref := takeRef(a)
	fill := takeFARW(a, ref)
	return func(x *step.Exec) (step.Value, error) {
		farw := fill(x)
		x.ECB.SetFARW(ref(x), farw)
		return step.Address(farw.Address), nil
	}
}

// takeFARW takes [ADDRESS] [id=ID] [rcc=N], and returns a level's FARW with those parts changed.
func takeFARW(a *step.Args, ref step.Operand[ecb.Ref]) step.Operand[ecb.FARW] {
	var changes []func(*step.Exec, *ecb.FARW)
	if a.More() {
		address := a.Address("the address")
		changes = append(changes, func(x *step.Exec, farw *ecb.FARW) { farw.Address = address(x) })
	}
	if named := a.Named("id"); named != nil {
		id := takeRecordID(named)
		changes = append(changes, func(_ *step.Exec, farw *ecb.FARW) { farw.ID = id })
	}
	if named := a.Named("rcc"); named != nil {
		rcc := named.UpTo("the RCC", math.MaxUint8)
		changes = append(changes, func(x *step.Exec, farw *ecb.FARW) { farw.RCC = dasd.RCC(rcc(x)) })
	}
	return func(x *step.Exec) ecb.FARW {
		farw := x.ECB.FARW(ref(x))
		for _, change := range changes {
			change(x, &farw)
		}
		return farw
	}
}

func parseDetail(a *step.Args) step.Action {
	ref := takeRef(a)
	return func(x *step.Exec) (step.Value, error) { return step.Data([]byte{byte(x.ECB.Detail(ref(x)))}), nil }
}

func parseGross(*step.Args) step.Action {
	return func(x *step.Exec) (step.Value, error) { return step.Data([]byte{byte(x.ECB.Gross())}), nil }
}

func parseGdsnc(a *step.Args) step.Action {
	ref, name := takeRef(a), a.Word("the data set")
	if a.Flag("close") {
		return try(func(x *step.Exec) error { return x.ECB.GdsncClose(name) })
	}
	return try(func(x *step.Exec) error { return x.ECB.Gdsnc(ref(x), name) })
}

func parseGdsrc(a *step.Args) step.Action {
	ref, name, record := takeRef(a), a.Word("the data set"), a.Number("the record number")
	return try(func(x *step.Exec) error { return x.ECB.Gdsrc(ref(x), name, record(x)) })
}
