package process

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
)

// Warnings returns a line for each thing in the image that will not work. The caller names
// the programs in other languages, since an import may be one of them.
func (im *Image) Warnings(otherPrograms []string) (warnings []string) {
	for _, m := range im.modules {
		for _, missing := range m.missingImports(otherPrograms) {
			where := m.Name
			if missing.use.Line > 0 {
				where = event.Place{File: missing.use.File, Line: missing.use.Line}.String()
			}
			warnings = append(warnings, fmt.Sprintf("%s: warning: no source, library or program has %s; using it will be a dump", where, object.Demangle(missing.name)))
		}
		if im.Page != codepage.ASCII && m.hasStreams() {
			warnings = append(warnings, fmt.Sprintf("%s: warning: the streams of C++ were built for ASCII; in %s they write text and integers, "+
				"but get padding, floating point and the reading of numbers wrong", m.Name, im.Page))
		}
	}
	return warnings
}

// hasStreams reports whether a module has the C++ library's locale, which only its streams and regex need.
func (m *module) hasStreams() bool {
	return m.hasCXXLibrary && slices.Contains(m.Imports, object.Import{Name: "__newlocale"})
}

type missingImport struct {
	name string
	use  object.Frame // the first; without a line if none has one
}

// missingImports leaves out what only the C++ library refers to, most of which is never called.
func (m *module) missingImports(otherPrograms []string) (found []missingImport) {
	var uses [][]object.Offset
	for _, index := range m.missing {
		name := m.Imports[index].Name
		if slices.Contains(otherPrograms, name) {
			continue
		}
		if uses == nil {
			uses = m.Uses()
		}
		use := m.firstUse(uses[index])
		if use.Line > 0 || len(uses[index]) == 0 || !m.hasCXXLibrary {
			found = append(found, missingImport{name, use})
		}
	}
	slices.SortFunc(found, func(a, b missingImport) int {
		return cmp.Or(strings.Compare(a.use.File, b.use.File), cmp.Compare(a.use.Line, b.use.Line), strings.Compare(a.name, b.name))
	})
	return found
}

func (m *module) firstUse(uses []object.Offset) (first object.Frame) {
	for _, at := range uses {
		frames := m.Frames(at)
		frame := frames[max(slices.IndexFunc(frames, object.Frame.IsUsers), 0)]
		if first.Line == 0 || frame.File == first.File && frame.Line < first.Line {
			first = frame
		}
	}
	return first
}
