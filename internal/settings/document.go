// Package settings binds TOML to structs, with errors that a person can act on:
// each names the line, the key and the right form.
//
// A struct's keys are its toml tags, in any letter case. An embedded struct
// adds its keys to those of the outer one.
package settings

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Document is parsed TOML that remembers where its keys are.
type Document struct {
	File   string
	tree   table
	places map[string]place // by key, in lower case; nil for a flag
	// extends has the keys of the lists that Extend has made room for.
	extends map[string]bool
}

type table = map[string]any

// Parse reads TOML. Errors name the file.
func Parse(file, source string) (*Document, error) {
	places, err := findKeys(file, source)
	if err != nil {
		return nil, err
	}
	d := &Document{File: file, tree: table{}, places: places}
	if err := toml.Unmarshal([]byte(source), &d.tree); err != nil {
		return nil, syntaxError(file, source, err)
	}
	return d, nil
}

func syntaxError(file, source string, err error) error {
	fault := &text.Error{File: file}
	message := strings.TrimPrefix(err.Error(), "toml: ")
	if located, ok := errors.AsType[*toml.DecodeError](err); ok {
		fault.Line, _ = located.Position()
		if lines := strings.Split(source, "\n"); fault.Line <= len(lines) {
			if odd := text.Typographic(lines[fault.Line-1]); odd != nil {
				message = odd.Error()
			} else {
				message += `; a setting is written key = value, with text in quotes, such as state = "NORM"`
			}
		}
	}
	fault.Err = errors.New(message)
	return fault
}

// Assignment reads KEY=VALUE, as given to a flag. The key may have dots and
// indexes, such as fixed[0].ordinals, and text needs no quotes.
func Assignment(assignment string) (*Document, error) {
	key, value, ok := strings.Cut(assignment, "=")
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	if !ok || key == "" {
		return nil, fmt.Errorf("%q is not KEY=VALUE, such as istreams=4 or dasd.service=1ms", assignment)
	}
	if len(key) > maxKeyLen {
		return nil, fmt.Errorf("%.40s...: %w", key, errLongKey)
	}
	var leaf any = value
	if d, err := Parse("", "value = "+value); err == nil && len(d.tree) == 1 {
		leaf = d.tree["value"]
	}
	for {
		dot := strings.LastIndex(key, ".")
		tree := table{key[dot+1:]: leaf}
		if dot < 0 {
			return &Document{File: assignment, tree: tree}, nil
		}
		key, leaf = key[:dot], tree
	}
}

// Bind sets the fields of the struct that into points at, and leaves those that
// the document does not name. It changes no slice or map in place.
func (d *Document) Bind(into any) error {
	return d.Locate(d.binder().bind("", d.tree, reflect.ValueOf(into).Elem()))
}

// IsFile reports whether the document came from a file, and not from an assignment.
func (d *Document) IsFile() bool { return d.places != nil }

// Has reports whether the document sets a key, such as "dasd.modules".
func (d *Document) Has(key string) bool { return d.Value(key) != nil }

// Value returns what the document sets a key to, or nil.
func (d *Document) Value(key string) any { return valueAt(d.tree, key) }

func valueAt(within any, key string) any {
	part, rest, deeper := strings.Cut(key, ".")
	for _, value := range children(within, part) {
		if deeper {
			value = valueAt(value, rest)
		}
		if value != nil {
			return value
		}
	}
	return nil
}

// children returns a table's entries with a name in any letter case, or an element
// of each, as in "fixed[1]".
func children(within any, part string) (found []any) {
	entries, _ := within.(table)
	list, index, indexed := strings.Cut(strings.TrimSuffix(part, "]"), "[")
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		items, _ := entries[name].([]any)
		if strings.EqualFold(name, part) {
			found = append(found, entries[name])
		} else if n, err := strconv.Atoi(index); indexed && err == nil && n >= 0 && n < len(items) && strings.EqualFold(name, list) {
			found = append(found, items[n])
		}
	}
	return found
}

// Expand returns the keys that a pattern such as "fixed[].size" stands for: one for
// each element that the document sets.
func (d *Document) Expand(pattern string) (keys []string) {
	list, rest, isList := strings.Cut(pattern, "[]")
	if !isList {
		return []string{pattern}
	}
	items, _ := d.Value(list).([]any)
	for i := range items {
		keys = append(keys, d.Expand(element(list, i)+rest)...)
	}
	// An assignment names its element, and has no list.
	within, name := "", list
	if dot := strings.LastIndex(list, "."); dot >= 0 {
		within, name = list[:dot], list[dot+1:]
	}
	for _, key := range d.Keys(within) {
		if strings.HasPrefix(strings.ToLower(key), name+"[") {
			keys = append(keys, d.Expand(join(within, key)+rest)...)
		}
	}
	return keys
}

// Keys lists the names in the table at a key, or at the top for "", as they were written.
func (d *Document) Keys(key string) []string {
	entries := d.tree
	if key != "" {
		entries, _ = d.Value(key).(table)
	}
	return slices.Sorted(maps.Keys(entries))
}

// place returns the place of a key, or of the nearest one around it that has a place.
func (d *Document) place(key string) place {
	for key = strings.ToLower(key); key != ""; key = key[:max(strings.LastIndexAny(key, ".["), 0)] {
		if p, ok := d.places[key]; ok {
			return p
		}
	}
	return place{file: d.File}
}

// Locate adds to a [text.KeyError] the file and line of its key. It leaves other
// errors as they are.
func (d *Document) Locate(err error) error {
	fault, ok := errors.AsType[*text.KeyError](err)
	if _, located := errors.AsType[*text.Error](err); !ok || located {
		return err
	}
	p := d.place(fault.Key)
	return &text.Error{File: p.file, Line: p.line, Err: err}
}

// TextPlace returns the file of a key's text, and the line on which each line of the text
// is written. There are no lines if no file has it.
func (d *Document) TextPlace(key string) (file string, lines []int) {
	p := d.places[strings.ToLower(key)]
	if len(p.quoted) == 0 {
		return p.file, nil
	}
	return p.file, p.textLines()
}
