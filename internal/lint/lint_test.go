// Package lint holds the house rules that are tests: imports point down the table
// in the page on architecture, and each of a program's calls has a binding for C.
package lint

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/tpfsim/tpfsim/"
	root   = "../.."
)

// A folder is one of the module's packages, without its tests.
type folder struct {
	path    string   // from the root
	imports []string // the paths of the module's own packages
}

// folders lists the packages in order. It reads the source itself, where go list
// would skip the files of other platforms and hide changes from the test cache.
func folders(t *testing.T) []*folder {
	t.Helper()
	found := map[string]*folder{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || strings.ContainsAny(entry.Name()[:1], "._")):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		dir := path.Dir(name)
		if found[dir] == nil {
			found[dir] = &folder{path: dir}
		}
		return found[dir].read(name)
	})
	if err != nil {
		t.Fatal(err)
	}
	return slices.SortedFunc(maps.Values(found), func(a, b *folder) int { return strings.Compare(a.path, b.path) })
}

func (f *folder) read(name string) error {
	file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.ImportsOnly)
	if err != nil {
		return err
	}
	for _, spec := range file.Imports {
		imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
		if ours && !slices.Contains(f.imports, imported) {
			f.imports = append(f.imports, imported)
		}
	}
	return nil
}

// A pattern is a package's path, or one that ends in "/..." for all below it too.
type pattern string

func (p pattern) matches(name string) bool {
	tree, isTree := strings.CutSuffix(string(p), "/...")
	return name == tree || isTree && strings.HasPrefix(name, tree+"/")
}
