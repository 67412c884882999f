package settings

import (
	"cmp"
	"encoding"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A field is a struct's field that has a key.
type field struct {
	key   string
	value reflect.Value
}

func fieldsOf(v reflect.Value) (fields []field) {
	for i := range v.NumField() {
		f := v.Type().Field(i)
		switch key, _, _ := strings.Cut(f.Tag.Get("toml"), ","); {
		case f.Anonymous && key == "":
			fields = append(fields, fieldsOf(v.Field(i))...)
		case key != "" && key != "-":
			fields = append(fields, field{key, v.Field(i)})
		}
	}
	return fields
}

// A binder sets values from one document.
type binder struct {
	document *Document
	set      map[string]string // how each key was spelled, by its lower case
	// extending is set within a list that adds to an earlier one.
	extending bool
}

func (d *Document) binder() binder { return binder{document: d, set: map[string]string{}} }

// once refuses a key that is set in two letter cases, which TOML takes for two keys.
// A table may be, so long as its entries are not.
func (b binder) once(key string, value any) error {
	if _, isTable := value.(table); isTable {
		return nil
	}
	if other, twice := b.set[strings.ToLower(key)]; twice {
		return text.KeyErrorf(key, "it is also set as %s; keys are the same in any letter case, so keep one", other)
	}
	b.set[strings.ToLower(key)] = key
	return nil
}

func (b binder) bind(key string, value any, to reflect.Value) error {
	switch target := to.Addr().Interface().(type) {
	case *Path:
		return b.bindPath(key, value, target)
	case *Scalar:
		return bindScalarText(key, value, target)
	case encoding.TextUnmarshaler:
		word, ok := asText(value)
		if !ok {
			return mismatch(key, value, "text in quotes")
		}
		if err := target.UnmarshalText([]byte(word)); err != nil {
			return &text.KeyError{Key: key, Err: err}
		}
		return nil
	}
	switch to.Kind() {
	case reflect.Struct, reflect.Map:
		return b.bindTable(key, value, to)
	case reflect.Slice, reflect.Array:
		return b.bindList(key, value, to)
	case reflect.Pointer:
		to.Set(reflect.New(to.Type().Elem()))
		return b.bind(key, value, to.Elem())
	default:
		return bindScalar(key, value, to)
	}
}

// asText takes a whole number for text too, since state = 1052 is natural.
func asText(value any) (string, bool) {
	if n, ok := value.(int64); ok {
		return strconv.FormatInt(n, 10), true
	}
	word, ok := value.(string)
	return word, ok
}

func mismatch(key string, value any, want string) error {
	got := fmt.Sprint(value)
	switch value := value.(type) {
	case string:
		got = fmt.Sprintf("%.40q", value)
	case table:
		got = "a table"
	case []any:
		got = "a list"
	}
	return text.KeyErrorf(key, "it is %s, but must be %s", got, want)
}

func bindScalar(key string, value any, to reflect.Value) error {
	whole, isWhole := value.(int64)
	fraction, isFraction := value.(float64)
	if isFraction && fraction == math.Trunc(fraction) && math.Abs(fraction) < 1<<53 {
		whole, isWhole = int64(fraction), true // such as 1e6
	}
	flag, isFlag := value.(bool)
	word, isText := asText(value)
	switch kind := to.Kind(); {
	case kind == reflect.String && isText:
		to.SetString(word)
	case kind == reflect.String:
		return mismatch(key, value, "text in quotes")
	case kind == reflect.Bool && isFlag:
		to.SetBool(flag)
	case kind == reflect.Bool:
		return mismatch(key, value, "true or false")
	case to.CanFloat() && isWhole:
		to.SetFloat(float64(whole))
	case to.CanFloat() && isFraction:
		to.SetFloat(fraction)
	case to.CanFloat():
		return mismatch(key, value, "a number")
	case !isWhole:
		return mismatch(key, value, "a whole number")
	case to.CanInt() && !to.OverflowInt(whole):
		to.SetInt(whole)
	case to.CanUint() && whole < 0:
		return mismatch(key, value, "0 or more")
	case to.CanUint() && !to.OverflowUint(uint64(whole)):
		to.SetUint(uint64(whole))
	default:
		return mismatch(key, value, fmt.Sprintf("a number that fits %d bits", to.Type().Bits()))
	}
	return nil
}

func (b binder) bindList(key string, value any, to reflect.Value) error {
	list, ok := value.([]any)
	switch {
	case !ok && to.Type().Elem().Kind() == reflect.Struct && to.Kind() == reflect.Slice:
		return mismatch(key, value, fmt.Sprintf("a list of tables: [{ ... }], or [[%s]] before each", key))
	case !ok:
		return mismatch(key, value, "a list in [brackets]")
	case b.document.extends[key]:
		b.extending = true
	case to.Kind() == reflect.Slice:
		to.Set(reflect.MakeSlice(to.Type(), len(list), len(list)))
	case len(list) != to.Len():
		return text.KeyErrorf(key, "it has %s, but must have %d", text.Count(len(list), "value"), to.Len())
	}
	for i, item := range list {
		if item == nil { // see Extend
			continue
		}
		if err := b.bind(element(key, i), item, to.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (b binder) bindTable(key string, value any, to reflect.Value) error {
	entries, ok := value.(table)
	if !ok {
		return mismatch(key, value, "a table, such as { key = value }")
	}
	bindOne := b.bindField
	if to.Kind() == reflect.Map {
		bindOne = b.bindEntry
		to.Set(b.copyMap(to, entries))
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		if err := bindOne(key, name, entries[name], to); err != nil {
			return err
		}
	}
	return nil
}

// copyMap returns a copy to bind some entries to. Where a declaration is being extended,
// it leaves out those that they name in any letter case, such as a field of a DSECT.
func (b binder) copyMap(m reflect.Value, entries table) reflect.Value {
	replaced := map[string]bool{}
	for name := range entries {
		replaced[strings.ToLower(name)] = b.extending
	}
	copied := reflect.MakeMap(m.Type())
	for k, v := range m.Seq2() {
		if !replaced[strings.ToLower(k.String())] {
			copied.SetMapIndex(k, v)
		}
	}
	return copied
}

func (b binder) bindEntry(within, name string, value any, to reflect.Value) error {
	key, k, v := join(within, name), reflect.New(to.Type().Key()).Elem(), reflect.New(to.Type().Elem()).Elem()
	if err := b.bind(key, name, k); err != nil {
		return err
	}
	if k.Kind() != reflect.String { // names that the user chooses keep their case
		if err := b.once(key, value); err != nil {
			return err
		}
	}
	err := b.bind(key, value, v)
	to.SetMapIndex(k, v)
	return err
}

func (b binder) bindField(within, name string, value any, to reflect.Value) error {
	key, fields := join(within, name), fieldsOf(to)
	name, index, indexed := strings.Cut(name, "[")
	i := slices.IndexFunc(fields, func(f field) bool { return strings.EqualFold(f.key, name) })
	if i < 0 {
		var known []string
		for _, f := range fields {
			known = append(known, f.key)
		}
		return &text.KeyError{Key: key, Err: &UnknownKeyError{Name: name, Known: known}}
	}
	if err := b.once(key, value); err != nil {
		return err
	}
	target := fields[i].value
	if !indexed {
		return b.bind(key, value, target)
	}
	n, err := strconv.Atoi(strings.TrimSuffix(index, "]"))
	if target.Kind() != reflect.Slice || err != nil || n < 0 || n >= target.Len() {
		return text.KeyErrorf(key, "%s has no such element; indexes count from 0", name)
	}
	target.Set(reflect.AppendSlice(reflect.Zero(target.Type()), target))
	return b.bind(key, value, target.Index(n))
}

// An UnknownKeyError is a key that its table does not have.
type UnknownKeyError struct {
	Name  string
	Known []string
}

func (e *UnknownKeyError) Error() string {
	return "unknown key" + cmp.Or(text.DidYouMean(e.Name, e.Known), "; the keys here are "+strings.Join(e.Known, ", "))
}
