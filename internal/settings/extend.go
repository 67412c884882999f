package settings

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// An Identity says when two tables of a list declare the same thing.
type Identity struct {
	Keys    []string
	AnyCase bool // of their values
	// Whole makes the later table replace the earlier. Otherwise it only changes the keys that it has.
	Whole bool
}

// of returns what an element declares, or "" if it does not say.
func (id Identity) of(element reflect.Value) string {
	if len(id.Keys) == 0 || fieldOf(element, id.Keys[0]).IsZero() {
		return ""
	}
	name := ""
	for _, key := range id.Keys {
		name += fmt.Sprintf("%#v ", fieldOf(element, key))
	}
	if id.AnyCase {
		return strings.ToLower(name)
	}
	return name
}

// Extend makes the lists at the top of the document add to those of the struct that into
// points at, for the keys that adds accepts. An empty list still replaces. Identities are
// by key, in lower case. The caller must then bind the document to the same struct.
//
// From then on, the document knows each element by its index in the struct's list.
func (d *Document) Extend(into any, identities map[string]Identity, adds func(key string) bool) {
	written := &Document{File: d.File, places: maps.Clone(d.places)}
	d.extends = map[string]bool{}
	for spelling, value := range d.tree {
		key := strings.ToLower(spelling)
		items, _ := value.([]any)
		list := fieldOf(reflect.ValueOf(into).Elem(), key)
		if len(items) == 0 || list.Kind() != reflect.Slice || !adds(key) {
			continue
		}
		indexes := d.makeRoom(list, items, identities[key])
		moved := make([]any, list.Len()) // nil for an element that the document leaves alone
		for i, at := range indexes {
			moved[at] = items[i]
			d.copyPlaces(written, element(key, i), element(key, at), items[i])
		}
		d.tree[spelling], d.extends[spelling] = moved, true
	}
}

// makeRoom replaces a list by a copy that has an element for each item, and returns their indexes.
func (d *Document) makeRoom(list reflect.Value, items []any, id Identity) (indexes []int) {
	list.Set(reflect.AppendSlice(reflect.Zero(list.Type()), list))
	unmatched := map[string]int{}
	for i := range list.Len() {
		unmatched[id.of(list.Index(i))] = i
	}
	delete(unmatched, "")
	for _, item := range items {
		named := reflect.New(list.Type().Elem()).Elem()
		for _, key := range id.Keys {
			_ = d.binder().bind(key, valueAt(item, key), fieldOf(named, key)) // Bind reports a bad value
		}
		at, matches := unmatched[id.of(named)]
		delete(unmatched, id.of(named)) // so that a document that declares a thing twice is still refused
		if !matches {
			at = list.Len()
			list.Set(reflect.Append(list, named))
		} else if id.Whole {
			list.Index(at).Set(named)
		}
		indexes = append(indexes, at)
	}
	return indexes
}

// copyPlaces copies the places of a value, and of all within it, from one key to another.
func (d *Document) copyPlaces(from *Document, was, now string, value any) {
	d.places[now] = from.place(was)
	switch value := value.(type) {
	case table:
		for name, entry := range value {
			d.copyPlaces(from, join(was, strings.ToLower(name)), join(now, strings.ToLower(name)), entry)
		}
	case []any:
		for i, item := range value {
			d.copyPlaces(from, element(was, i), element(now, i), item)
		}
	}
}

// fieldOf returns a struct's field with a key, or the zero Value.
func fieldOf(v reflect.Value, key string) reflect.Value {
	fields := fieldsOf(v)
	if i := slices.IndexFunc(fields, func(f field) bool { return f.key == key }); i >= 0 {
		return fields[i].value
	}
	return reflect.Value{}
}
