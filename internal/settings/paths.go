package settings

import (
	"reflect"
	"slices"
)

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
