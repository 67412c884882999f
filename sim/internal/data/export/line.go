// Package export writes a system's items as JSON Lines, and reads them back. The format
// is described in docs/guide/data.md.
package export

import (
	"encoding/json"
	"fmt"
	"reflect"
	"unicode/utf8"
)

// Version is that of the format. Every later tpfsim reads it.
const Version = 1

// A line is any line of an export. The first of these keys that it has says what it is.
type line struct {
	Version *int            `json:"tpfsim_export"`
	Declare json.RawMessage `json:"declare"`
	Define  json.RawMessage `json:"define"`
	End     bool            `json:"end"`

	Subfile string `json:"subfile"`
	LREC    string `json:"lrec"`
	Fixed   string `json:"fixed"`
	Pool    string `json:"pool"`
	GDS     string `json:"gds"`
	Global  string `json:"global"`
	VSAM    string `json:"vsam"`

	Extent  *uint32 `json:"extent"`
	Block   *uint64 `json:"block"`
	Ordinal *uint64 `json:"ordinal"`
	RBA     *uint64 `json:"rba"`
	RRN     *uint64 `json:"rrn"`

	RCC       uint8  `json:"rcc"`
	Extension string `json:"extension"`

	ID     string                     `json:"id"`
	Size   int                        `json:"size"`
	Fields map[string]json.RawMessage `json:"fields"`
	Data   string                     `json:"data"`
}

// keys lists those that the line has, in the order of its fields.
func (l *line) keys() (keys []string) {
	for field, value := range reflect.ValueOf(l).Elem().Fields() {
		if !value.IsZero() {
			keys = append(keys, field.Tag.Get("json"))
		}
	}
	return keys
}

// companions has the keys that may follow each first key.
var companions = map[string][]string{
	"tpfsim_export": nil,
	"declare":       nil,
	"define":        nil,
	"end":           nil,
	"subfile":       {"fixed", "pool", "ordinal", "rcc", "extension"},
	"lrec":          {"size", "fields", "data"},
	"fixed":         {"ordinal", "id", "fields", "data"},
	"pool":          {"ordinal", "id", "fields", "data"},
	"gds":           {"ordinal", "data"},
	"global":        {"data"},
	"vsam":          {"rba", "rrn", "size", "data"},
	"extent":        {"block", "size", "data"},
}

// An object is a JSON object on its way out, with its keys in the order given.
type object []byte

func (o *object) key(name string) {
	if len(*o) == 0 {
		*o = append(*o, '{')
	} else {
		*o = append(*o, ',')
	}
	*o = append(appendString(*o, name), ':')
}

// raw adds a value that is JSON already.
func (o *object) raw(key, value string) {
	o.key(key)
	*o = append(*o, value...)
}

// text adds a string, unless it is empty.
func (o *object) text(key, value string) {
	if value != "" {
		o.key(key)
		*o = appendString(*o, value)
	}
}

func (o *object) number(key string, n uint64) {
	o.key(key)
	*o = fmt.Append(*o, n)
}

func appendString(to []byte, s string) []byte {
	to = append(to, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			to = append(to, '\\', byte(r))
		case r < ' ' || r >= 0x7F && r <= 0xA0:
			to = fmt.Appendf(to, `\u%04x`, r)
		default:
			to = utf8.AppendRune(to, r)
		}
	}
	return append(to, '"')
}
