package calls

import (
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func format1Steps() step.Group {
	return step.Group{
		Title: "Format-1 globals",
		Doc:   "TAG names a `[[global]]` or one of its fields, as `_ns1ns` or `@NS1NS`.",
		Calls: []step.Call{
			{Name: "glob", Usage: "TAG [OFFSET LENGTH]", Go: "ECB.Glob", Doc: "Gives the bytes of a field or record.", Parse: parseGlob},
			{Name: "glob_slot", Usage: "TAG", Go: "ECB.GlobSlot", Doc: "Gives the file address in the record's directory slot.", Parse: parseGlobSlot},
			{Name: "store", Usage: "TAG [OFFSET] VALUE", Go: "ECB.GlobStore", Doc: "A direct store, which needs the area's key.", Parse: parseGlobStore},
			{Name: "glob_add", Usage: "TAG [OFFSET] VALUE", Go: "ECB.Glob, ECB.GlobStore", Doc: "Loads, adds and stores; another I-stream can come in between.", Parse: parseGlobAdd},
			{Name: "tpf_glmod", Usage: "[1|2|3|format2_protect|format2_unprotect]", Go: "ECB.Glmod", Doc: "Takes an area's key, by default area 1's.", Parse: parseGlmod},
			{Name: "keyrc", Go: "ECB.Keyrc", Doc: "Restores protection.", Parse: plain((*ecb.ECB).Keyrc)},
			{Name: "tpf_filkw", Usage: "[restore|no_restore] [field] TAG...", Go: "ECB.Filkw", Doc: "Keypoints 1 to 8 records; in 1052 state, only marks them.", Parse: parseFilkw},
			{Name: "glouc", Usage: "[all|TAG...]", Go: "ECB.Glouc, ECB.GloucAll", Doc: "Files the marked records, or all, or keypoints those named.", Parse: parseGlouc},
			{Name: "glob_keypoint", Usage: "TAG", Go: "ECB.GlobKeypoint", Doc: "Keypoints one record.", Parse: onName(takeTag, (*ecb.ECB).GlobKeypoint)},
			{Name: "glob_modify", Usage: "TAG [OFFSET] VALUE", Go: "ECB.GlobModify", Doc: "Changes memory, with no key.", Parse: parseGlobChange((*ecb.ECB).GlobModify)},
			{Name: "glob_update", Usage: "TAG [OFFSET] VALUE", Go: "ECB.GlobUpdate", Doc: "Changes memory, and then keypoints the record, or synchronizes and unlocks it.", Parse: parseGlobChange((*ecb.ECB).GlobUpdate)},
			{Name: "global", Usage: "TAG modify|update|lock|unlock [VALUE]", Go: "ECB.Global", Doc: "Acts on a field. `update` also keypoints or synchronizes it.", Parse: parseGlobal},
			{Name: "glob_lock", Usage: "TAG", Go: "ECB.GlobLock", Doc: "Locks a synchronizable record, and reloads it.", Parse: parseGlobLock},
			{Name: "glob_sync", Usage: "TAG", Go: "ECB.GlobSync", Doc: "Restores protection, files the record and unlocks it.", Parse: onName(takeTag, (*ecb.ECB).GlobSync)},
			{Name: "glob_unlock", Usage: "TAG", Go: "ECB.GlobUnlock", Doc: "Unlocks it, and files nothing.", Parse: onName(takeTag, (*ecb.ECB).GlobUnlock)},
		},
		Errors: []step.NamedError{
			{Name: "length", Err: ecb.ErrGlobLength}, {Name: "range", Err: ecb.ErrGlobRange}, {Name: "overlap", Err: ecb.ErrGlobOverlap},
			{Name: "length_error", Err: ecb.ErrGlobLength}, {Name: "range_error", Err: ecb.ErrGlobRange}, {Name: "overlap_error", Err: ecb.ErrGlobOverlap},
		},
	}
}

func takeTag(a *step.Args) string {
	tag := a.Word("the tag")
	if err := global.CheckTag(a.Config().Globals, tag); err != nil {
		a.Warnf("%v", err)
	}
	return tag
}

func takeTags(a *step.Args) (tags []string) {
	for a.More() {
		tags = append(tags, takeTag(a))
	}
	return tags
}

// takeStoredValue takes [OFFSET] VALUE.
func takeStoredValue(a *step.Args) (at step.Operand[int], value step.Operand[[]byte]) {
	return takeOptionalOffset(a), a.Value("the value")
}

func takeOptionalOffset(a *step.Args) step.Operand[int] {
	if a.Len() > 1 {
		return a.Int("the offset")
	}
	return step.Fixed(0)
}

// takeSpan takes [OFFSET LENGTH], and returns what cuts that much from some memory.
func takeSpan(a *step.Args) func(*step.Exec, []byte) []byte {
	if !a.More() {
		return func(_ *step.Exec, memory []byte) []byte { return memory }
	}
	at, length := a.Int("the offset"), a.Int("the length")
	return func(x *step.Exec, memory []byte) []byte { return x.Within(memory, at(x), length(x)) }
}

// load returns part of a global, and tells the explorer that it is being read.
func load(x *step.Exec, part []byte) []byte {
	x.ECB.GlobLoaded(part)
	return part
}

func parseGlob(a *step.Args) step.Action {
	tag, part := takeTag(a), takeSpan(a)
	return func(x *step.Exec) (step.Value, error) { return step.Data(load(x, part(x, x.ECB.Glob(tag)))), nil }
}

func parseGlobSlot(a *step.Args) step.Action {
	tag := takeTag(a)
	return func(x *step.Exec) (step.Value, error) { return step.Address(x.ECB.GlobSlot(tag).File), nil }
}

func parseGlobStore(a *step.Args) step.Action {
	tag := takeTag(a)
	at, value := takeStoredValue(a)
	return do(func(x *step.Exec) { x.ECB.GlobStore(tag, at(x), value(x)) })
}

func parseGlobAdd(a *step.Args) step.Action {
	tag := takeTag(a)
	at, value := takeOptionalOffset(a), a.Addend("the value")
	return do(func(x *step.Exec) {
		offset, addend := at(x), value(x)
		sum := slices.Clone(load(x, x.Within(x.ECB.Glob(tag), offset, len(addend))))
		addTo(sum, addend)
		x.ECB.GlobStore(tag, offset, sum)
	})
}

func parseGlobChange(method func(*ecb.ECB, string, int, []byte) error) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		tag := takeTag(a)
		at, value := takeStoredValue(a)
		return try(func(x *step.Exec) error { return method(x.ECB, tag, at(x), value(x)) })
	}
}

func parseGlobLock(a *step.Args) step.Action {
	tag := takeTag(a)
	return try(func(x *step.Exec) error { return x.ECB.GlobLock(tag) })
}

func parseGlmod(a *step.Args) step.Action {
	key := ecb.Global1
	if a.More() {
		word := a.Word("the area")
		key = map[string]ecb.GlobalKey{"1": ecb.Global1, "2": ecb.Global2, "3": ecb.Global3,
			"format2_protect": ecb.GlobalFormat2Protect, "format2_unprotect": ecb.GlobalFormat2Unprotect}[strings.ToLower(word)]
		if key == 0 {
			a.Warnf("the area is %.40s, but must be 1, 2, 3, format2_protect or format2_unprotect", word)
		}
	}
	return do(func(x *step.Exec) { x.ECB.Glmod(key) })
}

func parseFilkw(a *step.Args) step.Action {
	var options ecb.FilkwOptions
	for name, option := range map[string]ecb.FilkwOptions{"restore": ecb.FilkwRestore, "no_restore": ecb.FilkwNoRestore, "field": ecb.FilkwField} {
		if a.Flag(name) {
			options |= option
		}
	}
	tags := takeTags(a)
	if len(tags) == 0 {
		a.Warnf("tpf_filkw takes 1 to 8 tags")
	}
	return do(func(x *step.Exec) { x.ECB.Filkw(options, tags...) })
}

func parseGlouc(a *step.Args) step.Action {
	if a.Flag("all") {
		return do(func(x *step.Exec) { x.ECB.GloucAll() })
	}
	tags := takeTags(a)
	return do(func(x *step.Exec) { x.ECB.Glouc(tags...) })
}

func parseGlobal(a *step.Args) step.Action {
	var action ecb.GlobalAction
	for i, name := range []string{"modify", "update", "lock", "unlock"} {
		if action == 0 && a.Flag(name) {
			action = ecb.GlobalModify + ecb.GlobalAction(i)
		}
	}
	tag, value := takeTag(a), step.Fixed[[]byte](nil)
	switch action {
	case ecb.GlobalModify, ecb.GlobalUpdate:
		value = a.Value("the value")
	case ecb.GlobalLock, ecb.GlobalUnlock:
	default:
		a.Failf("the action is missing")
	}
	return try(func(x *step.Exec) error { return x.ECB.Global(tag, action, value(x)) })
}
