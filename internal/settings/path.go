package settings

import (
	"errors"
	"path/filepath"
	"reflect"
	"slices"
)

// A Path names a file or a folder. A document names one from its own folder, and
// [Document.Bind] joins the two, so that a bound Path can be opened as it is.
type Path string

func (b binder) bindPath(key string, value any, to *Path) error {
	name, ok := value.(string)
	if !ok || name == "" {
		return mismatch(key, value, "a path in quotes")
	}
	*to = b.document.Resolve(key, name)
	return nil
}

// Resolve returns the path that a name stands for as the value of a key.
func (d *Document) Resolve(key, name string) Path {
	name = filepath.FromSlash(name)
	if filepath.IsAbs(name) || !d.IsFile() {
		return Path(filepath.Clean(name))
	}
	return Path(filepath.Join(filepath.Dir(d.place(key).file), name))
}

// From returns the path as a document in a folder would write it.
func (p Path) From(dir string) string {
	dir, dirErr := filepath.Abs(dir)
	absolute, pathErr := filepath.Abs(string(p))
	relative, err := filepath.Rel(dir, absolute)
	if errors.Join(dirErr, pathErr, err) != nil {
		return filepath.ToSlash(string(p))
	}
	return filepath.ToSlash(relative)
}

// Paths returns every [Path] that a struct's settings name, sorted.
func Paths(v any) []Path {
	return slices.Compact(slices.Sorted(slices.Values(appendPaths(nil, reflect.ValueOf(v)))))
}

func appendPaths(paths []Path, v reflect.Value) []Path {
	switch v.Kind() {
	case reflect.String:
		if path, ok := reflect.TypeAssert[Path](v); ok && path != "" {
			paths = append(paths, path)
		}
	case reflect.Pointer:
		paths = appendPaths(paths, v.Elem())
	case reflect.Struct:
		for _, f := range fieldsOf(v) {
			paths = appendPaths(paths, f.value)
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		for _, item := range v.Seq2() {
			paths = appendPaths(paths, item)
		}
	default:
	}
	return paths
}
