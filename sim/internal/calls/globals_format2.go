package calls

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func format2Steps() step.Group {
	return step.Group{
		Title: "Format-2 globals",
		Doc:   "G is a descriptor, or the name of a global that the ECB has opened.",
		Calls: []step.Call{
			{Name: "tpf_glOpen", Usage: "NAME glrd|glrdwr|glrdfst|glrwtnlk", Go: "ECB.GlOpen", Doc: "Opens a global, and gives its descriptor.", Parse: parseGlOpen},
			{Name: "gl_get", Usage: "G [OFFSET LENGTH]", Go: "ECB.GlOpen", Doc: "Gives its bytes.", Parse: parseGlGet},
			{Name: "gl_put", Usage: "G [OFFSET] VALUE", Go: "ECB.GlStore", Doc: "A direct store.", Parse: parseGlPut},
			{Name: "tpf_glWrite", Usage: "G [glall|glpart OFFSET LENGTH]", Go: "ECB.GlWrite, ECB.GlWritePart", Doc: "Files it, and keeps it open.", Parse: parseGlWrite},
			{Name: "tpf_glClose", Usage: "G [glupd|glnoupd]", Go: "ECB.GlClose", Doc: "Closes it; with `glupd`, files it first.", Parse: parseGlClose},
		},
		Errors: []step.NamedError{
			{Name: "badname", Err: ecb.ErrGlBadName}, {Name: "not_found", Err: ecb.ErrGlBadName}, {Name: "baddesc", Err: ecb.ErrGlBadDesc}, {Name: "badoffset", Err: ecb.ErrGlBadOffset},
			{Name: "badlength", Err: ecb.ErrGlBadLength}, {Name: "badoptions", Err: ecb.ErrGlBadOptions}, {Name: "noupdates", Err: ecb.ErrGlNoUpdates}, {Name: "deleted", Err: ecb.ErrGlDeleted},
		},
	}
}

// An openGlobal is what a tpf_glOpen step gave.
type openGlobal struct {
	name       string
	descriptor ecb.GlDescriptor
	memory     ecb.Block // nil if the ECB never opened it
}

func (s *ecbState) addGlobal(opened openGlobal) {
	s.globals = append(slices.DeleteFunc(s.globals, func(old openGlobal) bool {
		return old.descriptor == opened.descriptor && (old.descriptor != 0 || old.name == opened.name)
	}), opened)
}

func (s *ecbState) latestGlobal(matches func(openGlobal) bool, otherwise ecb.GlDescriptor) openGlobal {
	for _, opened := range slices.Backward(s.globals) {
		if matches(opened) {
			return opened
		}
	}
	return openGlobal{descriptor: otherwise}
}

func takeOpenGlobal(a *step.Args) step.Operand[openGlobal] {
	if !a.NextIsValue() {
		name := strings.TrimRight(a.Word("the global"), " ")
		return func(x *step.Exec) openGlobal {
			return stateOf(x).latestGlobal(func(g openGlobal) bool { return g.name == name }, -1)
		}
	}
	number := a.Int("the descriptor")
	return func(x *step.Exec) openGlobal {
		d := ecb.GlDescriptor(number(x))
		return stateOf(x).latestGlobal(func(g openGlobal) bool { return g.descriptor == d }, d)
	}
}

func parseGlOpen(a *step.Args) step.Action {
	name, word := strings.TrimRight(a.Word("the global's name"), " "), a.Word("the mode")
	mode := map[string]ecb.GlMode{"glrd": ecb.GlRead, "glrdwr": ecb.GlReadWrite, "glrdfst": ecb.GlReadFast, "glrwtnlk": ecb.GlReadWriteNoLock}[strings.ToLower(word)]
	if mode == 0 {
		a.Warnf("the mode is %.40s, but must be glrd, glrdwr, glrdfst or glrwtnlk", word)
	}
	return func(x *step.Exec) (step.Value, error) {
		d, memory, err := x.ECB.GlOpen(name, mode)
		if err == nil {
			stateOf(x).addGlobal(openGlobal{name, d, memory})
		}
		return step.Count(d), err
	}
}

func parseGlGet(a *step.Args) step.Action {
	opened, part := takeOpenGlobal(a), takeSpan(a)
	return func(x *step.Exec) (step.Value, error) {
		if memory := opened(x).memory; memory != nil {
			return step.Data(load(x, part(x, memory))), nil
		}
		return step.Value{}, fmt.Errorf("%w: this ECB has not opened the global", ecb.ErrGlBadDesc)
	}
}

func parseGlPut(a *step.Args) step.Action {
	opened := takeOpenGlobal(a)
	at, value := takeStoredValue(a)
	return try(func(x *step.Exec) error { return x.ECB.GlStore(opened(x).descriptor, at(x), value(x)) })
}

func parseGlWrite(a *step.Args) step.Action {
	opened := takeOpenGlobal(a)
	if a.Flag("glall") || !a.Flag("glpart") && !a.More() {
		return try(func(x *step.Exec) error { return x.ECB.GlWrite(opened(x).descriptor) })
	}
	at, length := a.Int("the offset"), a.Int("the length")
	return try(func(x *step.Exec) error { return x.ECB.GlWritePart(opened(x).descriptor, at(x), length(x)) })
}

func parseGlClose(a *step.Args) step.Action {
	opened, option := takeOpenGlobal(a), ecb.GlNoUpdate
	if !a.Flag("glnoupd") && a.Flag("glupd") {
		option = ecb.GlUpdate
	}
	return try(func(x *step.Exec) error { return x.ECB.GlClose(opened(x).descriptor, option) })
}
