// Package include holds the headers that C and C++ programs are compiled with.
// They were written for tpfsim: the names are IBM's, but the numeric values are
// our own, so an object that was built with IBM's headers does not run here.
//
// docs/reference/c-headers.md is generated from them. A header starts with a comment that
// says what it is for. After that, each paragraph that starts with a comment is
// shown, and a last sentence "Assumed: ..." says what no text of IBM's confirms.
//
// The headers have no inline functions, so that a dump names the program's line.
// Go code repeats a constant with a comment such as "// C: FIND_GDS", and a test
// has the compiler check each.
package include

import (
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/keypoint"
)

//go:embed *.h sys tpf
var embedded embed.FS

const globalsHeader = "tpf/c_globz.h"

// synonyms are the names of a header that do not follow from its own.
var synonyms = map[string][]string{
	"tpf/tpfapi.h": {"tx.h", "c_tmcr.h"},
	"tpf/c_decb.h": {"i_decb.h"},
	"tpf/c_std8.h": {"istd8.h"},
}

// Files returns the text of every header, under each of its names, for a system
// with some globals. The keys are paths with slashes.
func Files(globals []keypoint.Global) map[string][]byte {
	files := written()
	files[globalsHeader] = globalTags(globals)
	for _, header := range slices.Sorted(maps.Keys(files)) {
		for _, name := range otherNames(header) {
			if files[name] == nil {
				files[name] = fmt.Appendf(nil, "#include <%s>\n", header)
			}
		}
	}
	return files
}

// written returns the headers that are in this folder.
func written() map[string][]byte {
	files := map[string][]byte{}
	for _, pattern := range []string{"*.h", "*/*.h"} {
		names, _ := fs.Glob(embedded, pattern) // the pattern is valid
		for _, name := range names {
			files[name], _ = embedded.ReadFile(name)
		}
	}
	return files
}

// otherNames lists the other names of a header. z/TPF has it in tpf/, and TPF 4.1
// in no folder, with c$ for c_. One of the C library's has no other name.
func otherNames(header string) (names []string) {
	base := path.Base(header)
	if path.Dir(header) != "tpf" && !strings.HasPrefix(base, "c_") {
		return nil
	}
	for _, name := range append([]string{base}, synonyms[header]...) {
		names = append(names, "tpf/"+name, name)
		if name[1] == '_' {
			names = append(names, name[:1]+"$"+name[2:])
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == header })
}
