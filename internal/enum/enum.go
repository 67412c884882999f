// Package enum converts between the constants of a type and their names.
package enum

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Names has the name of each constant of T at its value. An empty one is not a name.
type Names[T ~uint8] []string

// Of returns a value's name, or "Pool(12)" and the like for one past the last.
func (n Names[T]) Of(value T) string {
	if int(value) >= len(n) {
		return fmt.Sprintf("%s(%d)", reflect.TypeFor[T]().Name(), uint8(value))
	}
	return n[value]
}

// Find returns the value with a name, in either letter case, and reports whether there is one.
func (n Names[T]) Find(name string) (T, bool) {
	i := slices.IndexFunc(n, func(known string) bool { return known != "" && strings.EqualFold(known, name) })
	return T(max(i, 0)), i >= 0
}
