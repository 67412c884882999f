package report

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
)

const maxErrorKinds = 20

// An errorTable counts system errors by program and cause, and the errors that
// programs returned by program. It keeps the first of each.
type errorTable struct {
	kinds []errorKind
	dumps int64
}

type errorKind struct {
	program, cause string
	first          error
	count          int64
}

// add hears a dump, or the exit of an ECB that failed.
func (t *errorTable) add(e *event.Event) {
	switch note := e.Note.(type) {
	case *ecb.Dump:
		t.dumps++
		t.count(errorKind{program: note.Program, cause: note.Name, first: note})
	case event.Failure:
		if _, counted := errors.AsType[*ecb.Dump](note.Err); !counted {
			t.count(errorKind{program: e.Entry.Program, first: note.Err})
		}
	}
}

func (t *errorTable) count(kind errorKind) {
	if i := slices.IndexFunc(t.kinds, func(k errorKind) bool { return k.program == kind.program && k.cause == kind.cause }); i >= 0 {
		t.kinds[i].count++
	} else if len(t.kinds) < maxErrorKinds {
		kind.count = 1
		t.kinds = append(t.kinds, kind)
	}
}

// list returns the commonest first.
func (t *errorTable) list() []Error {
	list := []Error{}
	for _, k := range t.kinds {
		first := k.first.Error()
		if k.cause == "" {
			first = k.program + " returned an error: " + first
		}
		list = append(list, Error{Count: k.count, First: first})
	}
	slices.SortStableFunc(list, func(a, b Error) int { return cmp.Compare(b.Count, a.Count) })
	return list
}
