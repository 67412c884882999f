package text

import (
	"errors"
	"fmt"
)

// A KeyError is a fault in the value of a configuration key. Whoever read the
// configuration from a file can turn the key into a line.
type KeyError struct {
	Key string // such as "fixed[1].size"
	Err error
}

// KeyErrorf makes a [KeyError].
func KeyErrorf(key, format string, args ...any) error {
	return &KeyError{Key: key, Err: fmt.Errorf(format, args...)}
}

// Element returns the key of a field of a list's element, such as "fixed[1].size".
func Element(list string, index int, field string) string {
	return fmt.Sprintf("%s[%d].%s", list, index, field)
}

// Within puts a table's key before that of a [KeyError] inside the table.
func Within(table string, err error) error {
	if inner, ok := errors.AsType[*KeyError](err); ok {
		return &KeyError{Key: table + "." + inner.Key, Err: inner.Err}
	}
	return &KeyError{Key: table, Err: err}
}

func (e *KeyError) Error() string { return e.Key + ": " + e.Err.Error() }

func (e *KeyError) Unwrap() error { return e.Err }
