package tpfdf

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/internal/enum"
)

// The limits on key lists (DF-74).
const (
	maxKeys    = 180
	maxChanges = 6
)

// A Key tests one field of an LREC. Bytes past the end of an LREC count as zeros.
type Key struct {
	// At is the field's displacement. It counts the size field, so the ID of a
	// variable-length LREC is at 2 and its data starts at 3.
	At int
	// Length is that of Value, unless it is given.
	Length int
	Is     Condition
	// Value is the search argument, or a one-byte mask.
	Value []byte
	// Order says how the LRECs are organized by this field, which lets a search
	// stop early, and places an added LREC in a file with no default keys.
	Order Order
	// Packed compares the field and the value as packed decimal numbers.
	Packed bool
	// Or starts an alternative: an LREC matches if it passes every key of some
	// alternative.
	Or bool
	// AndIf and OrIf are "and" and "or" that bind less tightly than Or, and OrIf
	// least of all: A or B andif C means (A or B) and C (DF-177).
	AndIf, OrIf bool
}

// A Condition compares a field, on the left, with a key's value.
type Condition uint8

// The conditions. Those from Zeros on test the bits under a mask.
const (
	EQ Condition = iota
	NE
	GT
	GE
	LT
	LE
	Zeros
	Ones
	Mixed
	NotZeros
	NotOnes
	NotMixed
)

var conditionNames = enum.Names[Condition]{"eq", "ne", "gt", "ge", "lt", "le", "z", "o", "m", "nz", "no", "nm"}

func (c Condition) String() string { return conditionNames.Of(c) }

var (
	dfkey     = &signature{name: "dfkey", keepsCurrent: true}
	dfkeySave = &signature{name: "dfkey_save", keepsCurrent: true}
)

// Dfkey activates a list of at most 180 keys, which then limits what reads,
// deletes and displays find. An empty list drops the active keys. The position
// stays where it is.
//
// The slot keeps its own copy of the list but not of the values, so a program
// may change a value's bytes between reads.
func (f *File) Dfkey(keys ...Key) error {
	return f.call(dfkey, nil, func(*options) error { return f.activate(keys) })
}

// DfkeySave is [File.Dfkey], but copies the values too.
func (f *File) DfkeySave(keys ...Key) error {
	return f.call(dfkeySave, nil, func(*options) error {
		saved := slices.Clone(keys)
		for i := range saved {
			saved[i].Value = slices.Clone(saved[i].Value)
		}
		return f.activate(saved)
	})
}

// DfkeyDefault activates the default keys with an ID, taking their values, and
// the LREC ID to look for, from a prototype.
func (f *File) DfkeyDefault(id byte, prototype LREC) error {
	return f.call(dfkey, nil, func(*options) error {
		fields := f.def.keySets[id]
		if fields == nil || len(prototype) == 0 {
			return fmt.Errorf("%w: it needs a prototype, and default keys with ID X'%02X'", ErrOptions, id)
		}
		image := f.def.format.Image(prototype)
		keys := []Key{f.def.idKey(prototype.ID())}
		for _, field := range fields {
			keys = append(keys, Key{At: field.at, Value: field.in(image), Order: field.order})
		}
		return f.activate(keys)
	})
}

func (f *File) activate(keys []Key) error {
	compiled, err := compileKeys(keys, true)
	if err == nil {
		f.keys = compiled
	}
	return err
}
