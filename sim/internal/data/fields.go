package data

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/dsect"
)

// FieldNamed returns one of a record's fields, in any letter case.
func FieldNamed(name string, fields []dsect.Field) (dsect.Field, error) {
	if i := slices.IndexFunc(fields, func(f dsect.Field) bool { return strings.EqualFold(f.Name, name) }); i >= 0 {
		return fields[i], nil
	}
	var names []string
	for _, f := range fields {
		names = append(names, f.Name)
	}
	if hint := text.DidYouMean(name, names); hint != "" || len(names) == 0 {
		return dsect.Field{}, fmt.Errorf("no field of this record is named %.64q%s", name, hint)
	}
	return dsect.Field{}, fmt.Errorf("no field of this record is named %.64q; they are %s", name, text.Some(names))
}

// A Value is the bytes that a field was given.
type Value struct {
	field dsect.Field
	data  []byte
}

// ValueOf returns what a field holds now. It must lie within the record.
func ValueOf(f dsect.Field, record []byte) Value {
	from, to := f.Span()
	return Value{f, bytes.Clone(record[from:to])}
}

// CheckOverlaps refuses a record in which one field's value has spoiled another's.
func CheckOverlaps(values []Value, record []byte) error {
	for _, v := range values {
		if from, to := v.field.Span(); !bytes.Equal(v.data, record[from:to]) {
			return fmt.Errorf("%s shares its bytes with another field, whose value disagrees; give only one of them", v.field.Name)
		}
	}
	return nil
}
