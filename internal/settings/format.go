package settings

import (
	"encoding"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Setting is a key and its value, as TOML.
type Setting struct{ Key, Value string }

// Of returns the settings of a struct in the order of its fields, leaving out
// those at their zero value.
func Of(v any) []Setting { return writer{}.settings(v) }

// Format returns TOML that [Document.Bind] turns back into the same struct.
func Format(v any) string { return FormatIn("", v) }

// FormatIn is [Format] for a document that will be in a folder, from which it names its paths.
func FormatIn(dir string, v any) string {
	var document strings.Builder
	for _, s := range (writer{dir}).settings(v) {
		fmt.Fprintf(&document, "%s = %s\n", s.Key, s.Value)
	}
	return document.String()
}

type writer struct {
	dir string // empty to leave paths as they are
}

func (w writer) settings(v any) []Setting { return w.settingsOf(reflect.ValueOf(v), "\n  ") }

func (w writer) settingsOf(v reflect.Value, lineBreak string) (all []Setting) {
	for _, f := range fieldsOf(v) {
		kind := f.value.Kind()
		if empty := (kind == reflect.Slice || kind == reflect.Map) && f.value.Len() == 0; !empty && !f.value.IsZero() {
			all = append(all, Setting{f.key, w.format(f.value, lineBreak)})
		}
	}
	return all
}

// format returns a value. If lineBreak is set, it goes before each table of a list.
func (w writer) format(v reflect.Value, lineBreak string) string {
	if v.Kind() == reflect.Pointer {
		return w.format(v.Elem(), lineBreak)
	}
	if path, ok := v.Interface().(Path); ok && w.dir != "" {
		return quote(path.From(w.dir))
	}
	if scalar, ok := v.Interface().(Scalar); ok {
		return scalar.format()
	}
	if word, ok := v.Interface().(encoding.TextMarshaler); ok {
		text, _ := word.MarshalText() // those of settings never fail
		return quote(string(text))
	}
	var items []string
	switch v.Kind() {
	case reflect.String:
		return quote(v.String())
	case reflect.Struct:
		for _, s := range w.settingsOf(v, "") {
			items = append(items, s.Key+" = "+s.Value)
		}
	case reflect.Map:
		for key, value := range v.Seq2() {
			items = append(items, bareKey.ReplaceAllString(w.format(key, ""), "$1")+" = "+w.format(value, ""))
		}
		slices.Sort(items)
	case reflect.Slice, reflect.Array:
		for _, item := range v.Seq2() {
			items = append(items, w.format(item, ""))
		}
		if lineBreak != "" && len(items) > 1 && v.Type().Elem().Kind() == reflect.Struct {
			return "[" + lineBreak + strings.Join(items, ","+lineBreak) + ",\n]"
		}
		return "[" + strings.Join(items, ", ") + "]"
	case reflect.Float64:
		return strconv.FormatFloat(v.Float(), 'f', -1, 64)
	case reflect.Bool:
		return strconv.FormatBool(v.Bool())
	default:
		return fmt.Sprintf("%d", v.Interface())
	}
	return "{ " + strings.Join(items, ", ") + " }"
}

var bareKey = regexp.MustCompile(`^"([\w-]+)"$`)

// quote returns a basic string. TOML lacks some of Go's escapes.
func quote(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r == '\n':
			quoted.WriteString(`\n`)
		case r < ' ' || r == 0x7F:
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}
