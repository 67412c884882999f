package calls

import (
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/tpfdf"
)

func tpfdfSteps() step.Group {
	const sorting = "REF INPUT [AT LENGTH [up|down] [packed]]... [fullfile] [release] [relfc]"
	return step.Group{
		Title: "TPFDF",
		Doc: "REF is a file's name and an optional suffix. An LREC is written, and read, from its ID on; AT counts the size field, so the ID is at 2. " +
			"ACCESS names a subfile: `alg=VALUE [pth=N]`, `ord=N` or `faddr=ADDRESS`, with any `partition=N` or `interleave=N`.",
		Calls: []step.Call{
			{Name: "dfopn", Usage: "REF [hold] [detac] [ACCESS] [index_hold] [nochk] [prefetch] [nodump] [beg=N] [end=N] [wraparound]", Go: "tpfdf.Dfopn", Parse: parseDfopn,
				Doc: "Reserves a slot. It does no I/O without `prefetch`."},
			{Name: "dfwait", CountsErrors: true, Go: "tpfdf.Dfwait", Doc: "Waits for all I/O, and counts the prefetches that failed.", Parse: parseDfwait},
			{Name: "dfopt", Usage: "REF [beg=N] [end=N] [wraparound] [partition=N|interleave=N] [pth=N]", Go: "File.Dfopt", Parse: onFile((*tpfdf.File).Dfopt),
				Doc: "Sets the range, partition or path of later calls."},
			{Name: "dfcls", Usage: "REF|all|include=REF,...|exclude=REF,... [abort|relfc] [norelease|reuse] [pack|nopack] [tm|no_tm] [always]", Go: "File.Dfcls, tpfdf.DfclsAll", Parse: parseDfcls,
				Doc: "Writes, unholds and closes. With `relfc`, `alg=VALUE [pth=N|path_all]` names the index references to remove."},
			{Name: "dfckp", Usage: "REF [detac|nodet] [tm|no_tm]", Go: "File.Dfckp", Doc: "Writes the changed blocks, and stays open.", Parse: onFile((*tpfdf.File).Dfckp)},
			{Name: "dfifb", Usage: "REF", Go: "tpfdf.Dfifb", Doc: "Gives REF if it has a slot, or `none`.", Parse: parseDfifb, GivesWord: true},
			{Name: "dfkey", Usage: "REF [[and|or|andif|orif] AT CONDITION VALUE [up|down] [packed]]... | REF LREC default=ID", Go: "File.Dfkey, File.DfkeySave, File.DfkeyDefault", Parse: parseDfkey,
				Doc: "Activates keys. CONDITION is `eq`, `ne`, `gt`, `ge`, `lt` or `le`, or a test under a mask: `z`, `o`, `m`, `nz`, `no` or `nm`."},
			{Name: "dfred", Usage: "REF [ACCESS] [begin] [nokey] [last|current|backward|header|fullfile|lrecnbr=N] [previous|stackref=N|stack=NAME]", Go: "File.Dfred, File.LRECs", Parse: parseDfred,
				Doc: "Gives the next LREC that matches the keys, or the one asked for."},
			{Name: "dfret", Usage: "REF [current] [stackref=N|stack=NAME]", Go: "File.Dfret", Doc: "Retains the position of the current LREC.", Parse: onFile((*tpfdf.File).Dfret)},
			{Name: "dfadd", Usage: "REF LREC [ACCESS] [unique] [before|after|lrecnbr=N] [index [path_all]] [nullrec] [nokey]", Go: "File.Dfadd", Parse: parseDfadd,
				Doc: "Inserts an LREC, and gives it."},
			{Name: "dfrep", Usage: "REF LREC", Go: "File.Dfrep", Doc: "Replaces the current LREC, and gives the new one.", Parse: parseDfrep},
			{Name: "dfmod", Usage: "REF [AT OPERATION VALUE]... [all [begin|fullfile]] [nokey]", Go: "File.Dfmod", Parse: parseDfmod,
				Doc: "Declares a change made in place, or makes some. OPERATION is `move`, `add`, `subtract`, `or`, `and` or `xor`."},
			{Name: "dfdel", Usage: "REF [ACCESS] [next|begin|last|lrecnbr=N|list=N,...|all|all_upward|all_downward|initialize] [fullfile] [nokey] [include=FILE,...|exclude=FILE,...]",
				Go: "File.Dfdel", Doc: "Deletes the current LREC, or those asked for.", Parse: onFile((*tpfdf.File).Dfdel)},
			{Name: "dfcpy", Usage: "REF [ACCESS] [create] [toa=ADDRESS [held]]", Go: "File.Dfcpy", Parse: onFileGiving((*tpfdf.File).Dfcpy, primeAddress),
				Doc: "Copies the subfile, closes it, goes on with the copy, and gives the copy's address."},
			{Name: "dfrst", Usage: "REF ADDRESS [ACCESS] [seq=N] [flip]", Go: "File.Dfrst", Doc: "Puts a copy back at an address.", Parse: parseDfrst},
			{Name: "dfcre", Usage: "REF [index alg=VALUE [pth=N|path_all]]", Go: "File.Dfcre", Doc: "Makes an empty pool subfile, and gives its address.", Parse: onFileGiving((*tpfdf.File).Dfcre, primeAddress)},
			{Name: "dfidx", Usage: "REF [alg=VALUE] [pth=N|path_all]", Go: "File.Dfidx", Doc: "Adds index references to the subfile.", Parse: onFile((*tpfdf.File).Dfidx)},
			{Name: "dfdix", Usage: "REF [alg=VALUE] [pth=N|path_all]", Go: "File.Dfdix", Doc: "Removes index references.", Parse: onFile((*tpfdf.File).Dfdix)},
			{Name: "dfadr", Usage: "REF [alg=VALUE|ord=N] [beg=N] [end=N] [wraparound] [ordinal]", Go: "File.Dfadr", Parse: parseDfadr,
				Doc: "Gives a prime block's address, or its `ordinal`, and sets the range of fullfile processing."},
			{Name: "dfsrt", Usage: sorting, Go: "File.Dfsrt", Doc: "Replaces the subfile's LRECs by the input's, sorted.", Parse: parseSort((*tpfdf.File).Dfsrt)},
			{Name: "dfmrg", Usage: sorting, Go: "File.Dfmrg", Doc: "Merges the input's LRECs into the subfile.", Parse: parseSort((*tpfdf.File).Dfmrg)},
			{Name: "dfuky", Usage: "REF [ACCESS]", Go: "File.Dfuky", Doc: "Gives a new unique key.", Parse: onFileGiving((*tpfdf.File).Dfuky, step.Count)},
			{Name: "dfdsp", Usage: "REF [ACCESS] [fullfile] [nokey] [strip=N]", Go: "File.Dfdsp", Doc: "Shows the LRECs that match the keys, one a line.", Parse: parseDfdsp},
			{Name: "blocks", Usage: "REF [ACCESS]", Go: "File.Chain", Doc: "Counts the subfile's prime and overflow blocks.", Parse: parseBlocks},
			{Name: "sw00rec", Usage: "REF [AT VALUE]", Go: "File.Rec", Doc: "Gives the current LREC, after any store into it. Only `dfmod` keeps the store.", Parse: parseSW00REC},
			{Name: "sw00cfa", Usage: "REF", Go: "File.Position", Doc: "Gives the address of the current LREC's block.", Parse: showsSlot(currentBlock)},
			{Name: "sw00fad", Usage: "REF", Go: "File.Fad", Doc: "Gives the address of the prime block.", Parse: showsSlot(func(f *tpfdf.File) step.Value { return step.Address(f.Fad()) })},
			{Name: "sw00seq", Usage: "REF", Go: "File.Seq", Doc: "Gives the sequence number: after `dfcpy`, the original's.", Parse: showsSlot(func(f *tpfdf.File) step.Value { return step.Count(f.Seq()) })},
			{Name: "sw00rtn", Usage: "REF", Go: "File.RTN", Doc: "Gives the return indicator.", Parse: showsSlot(func(f *tpfdf.File) step.Value { return step.Data([]byte{byte(f.RTN())}) })},
			{Name: "sw00rt1", Usage: "REF", Go: "File.RT1", Doc: "Counts the errors of fullfile processing.", Parse: showsSlot(func(f *tpfdf.File) step.Value { return step.Count(f.RT1()) })},
			{Name: "sw00rt2", Usage: "REF", Go: "File.RT2", Doc: "Gives the second indicator.", Parse: showsSlot(func(f *tpfdf.File) step.Value { return step.Data([]byte{byte(f.RT2())}) })},
		},
		Errors: tpfdfErrors(),
	}
}

func tpfdfErrors() (named []step.NamedError) {
	for _, err := range []*tpfdf.Error{
		tpfdf.ErrNotFound, tpfdf.ErrDuplicate, tpfdf.ErrEndOfFile,
		tpfdf.ErrArgument, tpfdf.ErrFace, tpfdf.ErrNoSubfile, tpfdf.ErrIO, tpfdf.ErrCorrupt, tpfdf.ErrBTree,
		tpfdf.ErrUnknownFile, tpfdf.ErrOptions, tpfdf.ErrLRECSize, tpfdf.ErrLRECID, tpfdf.ErrFull, tpfdf.ErrKeyChange,
		tpfdf.ErrNoCurrent, tpfdf.ErrNotHeld, tpfdf.ErrNotRetained, tpfdf.ErrRetainLimit, tpfdf.ErrRetainMethod,
		tpfdf.ErrFormat, tpfdf.ErrSequence, tpfdf.ErrOrder, tpfdf.ErrDisplay,
	} {
		named = append(named, step.NamedError{Name: err.Name(), Err: err})
	}
	return named
}
