package store

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// A damageError says that a stored system has lost something, or cannot be read.
// [Salvage] copies what is left of it.
type damageError struct{ cause string }

func (e *damageError) Error() string {
	return "the stored system is damaged: " + e.cause +
		"\n  restore it from a copy, or go on from what is left with `tpfsim check --dir DIR --salvage NEW`"
}

func isDamage(err error) bool {
	_, is := errors.AsType[*damageError](err)
	return is
}

func damagef(format string, args ...any) error { return &damageError{fmt.Sprintf(format, args...)} }

func missing(name string) error { return damagef("%s is missing", name) }

func corrupt(name string) error { return damagef("%s has been cut short or changed", name) }

// damaged turns an error of Pebble's into a [damageError].
func damaged(err error) error {
	if table := unknownTable.FindStringSubmatch(err.Error()); table != nil {
		return missing(inDatabase(table[1] + ".sst"))
	}
	cause, _, _ := strings.Cut(err.Error(), "\n") // a stack trace may follow
	return &damageError{cause}
}

var unknownTable = regexp.MustCompile(`file (\d+) \(type sstable\) unknown`)

// inDatabase names one of Pebble's files as the user sees it from the folder.
func inDatabase(name string) string { return databaseName + "/" + name }
