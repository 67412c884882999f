package calls

import (
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/vsam"
)

func vsamSteps() step.Group {
	calls := []step.Call{
		{Name: "fopen", Usage: `S NAME "MODE"`, Go: "vsam.Fopen", Doc: "Opens a cluster or a path, in a mode such as `\"rb+,type=record\"`.", Parse: parseFopen},
		{Name: "freopen", Usage: `S NAME "MODE"`, Go: "vsam.File.Freopen", Doc: "Closes the stream, and opens it again.", Parse: onStream(parseFreopen, false)},
		{Name: "fclose", Usage: "S", Go: "vsam.File.Fclose", Doc: "Closes it.", Parse: onStream(simple((*vsam.File).Fclose), false)},
		{Name: "dynalloc", Usage: "DDNAME NAME", Go: "vsam.Dynalloc", Doc: "Lets `fopen` take `DD:DDNAME` for a data set.", Parse: parseDynalloc},
	}
	for _, c := range streamCalls() {
		calls = append(calls, c.call(c.name, "vsam.File."+c.method, c.doc, false))
	}
	calls = append(calls,
		step.Call{Name: "amrc", Usage: "S rba|xrba|rc|fdbk|code|errno|errno2|last_op|rrn", Go: "vsam.Amrc", Parse: parseAmrc, GivesWord: true,
			Doc: "Gives a field of the ECB's `__amrc`; `rrn` is the slot that the stream last read."},
		step.Call{Name: "idcams", Usage: `"COMMAND; ..."`, Go: "idcams.Run", Parse: parseIDCAMS,
			Doc: "Runs IDCAMS commands, which need no margins, and gives the listing. A code of 8 or more is an error."},
		step.Call{Name: "idcams", Usage: `"COMMAND; ..."`, Go: "idcams.Run", Doc: "The same after `sys:`, in an ECB of its own.", Parse: parseIDCAMS, System: true},
	)
	return step.Group{Title: "VSAM", Doc: "S is any name for a stream, and belongs to the ECB that opened it.", Calls: calls, Errors: vsamErrors()}
}

func streamCalls() []streamCall {
	return []streamCall{
		{"flocate", "OPTION [VALUE|rrn=N|rba=N]", "Flocate", parseFlocate,
			"Moves to a record by `key_first`, `key_last`, `key_eq`, `key_eq_bwd`, `key_ge`, `rba_eq` or `rba_eq_bwd`."},
		{"fread", "[LENGTH]", "Fread", parseFread, "Gives the next record's data, or its leading bytes."},
		{"fwrite", "VALUE [rrn=N]", "Fwrite", parseFwrite, "Adds a record, and gives the length stored, which is less if it was cut."},
		{"fupdate", "VALUE", "Fupdate", parseFupdate, "Replaces the record just read, and gives the length stored."},
		{"fdelrec", "", "Fdelrec", simple((*vsam.File).Fdelrec), "Deletes the record just read."},
		{"fflush", "", "Fflush", simple((*vsam.File).Fflush), "Lets a read follow a write."},
		{"rewind", "", "Rewind", simple((*vsam.File).Rewind), "Goes to the first record."},
		{"fseek", "RECORDS [set|cur|end]", "Fseek", parseFseek, "Moves by records."},
		{"ftell", "", "Ftell", parseFtell, "Counts the records before the position."},
		{"fgetpos", "[NAME]", "Fgetpos", parseFgetpos, "Saves the position, under a name or as its result."},
		{"fsetpos", "[NAME|$saved]", "Fsetpos", parseFsetpos, "Goes back to it."},
		{"feof", "", "Feof", predicate((*vsam.File).Feof), "Gives 1 if a read has met the end, or 0."},
		{"ferror", "", "Ferror", predicate((*vsam.File).Ferror), "Gives 1 if a call has failed, or 0."},
		{"clearerr", "", "Clearerr", simple(func(f *vsam.File) error { f.Clearerr(); return nil }), "Clears both."},
		{"fldata", "vsamtype|vsamkeylen|vsamrkp|maxreclen|openmode|dsname", "Fldata", parseFldata, "Describes the data set."},
	}
}

func sharedStreamSteps() step.Group {
	calls := []step.Call{
		{Name: "share", Usage: "S", Go: "vsam.File.Share", Doc: "Lets other ECBs use the stream.", Parse: sharing(func(*vsam.File) error { return nil })},
		{Name: "flockfile", Usage: "S", Go: "vsam.File.Flockfile", Doc: "Waits to own it.", Parse: sharing((*vsam.File).Flockfile)},
		{Name: "ftrylockfile", Usage: "S", Go: "vsam.File.Ftrylockfile", Doc: "Owns it, or is `error busy`.", Parse: sharing((*vsam.File).Ftrylockfile)},
		{Name: "funlockfile", Usage: "S", Go: "vsam.File.Funlockfile", Doc: "Undoes one lock.", Parse: onStream(simple((*vsam.File).Funlockfile), false)},
	}
	for _, c := range streamCalls() {
		calls = append(calls, c.call(c.name+"_unlocked", "vsam.File.Unlocked", "Is `"+c.name+"` without the wait.", true))
	}
	return step.Group{Title: "Shared VSAM streams", Calls: calls,
		Doc: "Once its ECB has shared or locked a stream, an ECB that has none of that name can use it."}
}

func vsamErrors() []step.NamedError {
	return []step.NamedError{
		{Name: "end_of_file", Err: vsam.ErrEndOfFile}, {Name: "not_found", Err: vsam.ErrNotFound}, {Name: "duplicate", Err: vsam.ErrDuplicate}, {Name: "locked", Err: vsam.ErrLocked},
		{Name: "no_space", Err: vsam.ErrNoSpace}, {Name: "bad_rba", Err: vsam.ErrBadRBA}, {Name: "bad_rrn", Err: vsam.ErrBadRRN}, {Name: "key_changed", Err: vsam.ErrKeyChanged},
		{Name: "record_length", Err: vsam.ErrRecordLength}, {Name: "key_length", Err: vsam.ErrKeyLength}, {Name: "no_base_record", Err: vsam.ErrNoBaseRecord},
		{Name: "too_many_pointers", Err: vsam.ErrTooManyPointers}, {Name: "damaged", Err: vsam.ErrDamaged}, {Name: "no_position", Err: vsam.ErrNoPosition},
		{Name: "read_after_write", Err: vsam.ErrReadAfterWrite}, {Name: "no_read", Err: vsam.ErrNoRead}, {Name: "open_mode", Err: vsam.ErrOpenMode},
		{Name: "not_offered", Err: vsam.ErrNotOffered}, {Name: "bad_argument", Err: vsam.ErrBadArgument}, {Name: "closed", Err: vsam.ErrClosed},
		{Name: "not_owner", Err: vsam.ErrNotOwner}, {Name: "busy", Err: vsam.ErrBusy}, {Name: "bad_name", Err: vsam.ErrBadName}, {Name: "bad_mode", Err: vsam.ErrBadMode},
		{Name: "no_data_set", Err: vsam.ErrNoDataSet}, {Name: "never_loaded", Err: vsam.ErrNeverLoaded}, {Name: "not_reusable", Err: vsam.ErrNotReusable}, {Name: "in_use", Err: vsam.ErrInUse},
		// Whatever was looked for, and however, these say that it is not there.
		{Name: "not_found", Err: vsam.ErrNoDataSet}, {Name: "not_found", Err: vsam.ErrBadRBA},
	}
}
