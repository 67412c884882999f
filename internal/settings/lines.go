package settings

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/tpfsim/tpfsim/internal/text"
)

// Limits that are checked before a document is decoded, since the decoder takes
// time in the square of the keys in a table, and stack for each part of a key.
const (
	maxKeyLen      = 256 // with the keys of the tables around it
	maxKeysInTable = 10_000
)

var (
	errLongKey  = fmt.Errorf("the key, with those of the tables around it, is longer than the limit of %d bytes", maxKeyLen)
	errManyKeys = fmt.Errorf("the table has more than the limit of %s keys", text.Number(maxKeysInTable))
)

// A place is where a key is.
type place struct {
	file   string
	line   int
	quoted []byte // its value as written, if that is a string
}

// breakOrEscape matches, in a string that has escapes, a line break, an escape that stands for one,
// a backslash that joins lines, or one that is itself escaped.
var breakOrEscape = regexp.MustCompile(`\n|\\(n|(x|u00|U000000)0[aA])|\\\s+|\\\\`)

var lineBreak = regexp.MustCompile(`\n`)

// textLines returns the line of the file on which each line of the string starts.
func (p place) textLines() []int {
	quotes := min(3, len(p.quoted)-len(bytes.TrimLeft(p.quoted, `"'`)))
	body, line, marks := p.quoted[quotes:], p.line, lineBreak
	if rest, opens := bytes.CutPrefix(body, []byte("\n")); opens { // TOML drops that break
		body, line = rest, line+1
	}
	if p.quoted[0] == '"' {
		marks = breakOrEscape
	}
	lines, start := []int{line}, 0
	for _, at := range marks.FindAllIndex(body, -1) {
		mark := body[at[0]:at[1]]
		line += bytes.Count(mark, []byte("\n"))
		switch {
		case string(mark) == `\\`:
		case string(bytes.TrimSpace(mark)) != `\`:
			lines, start = append(lines, line), at[1]
		case len(bytes.TrimSpace(body[start:at[0]])) == 0: // lines are joined before this one has any text
			lines[len(lines)-1], start = line, at[1]
		}
	}
	return lines
}

// A finder notes the place of every key, as far as a document is valid.
type finder struct {
	file   string
	parser unstable.Parser
	breaks []int // offsets of the line breaks
	places map[string]place
	counts map[string]int             // of the elements of each array of tables
	names  map[string]map[string]bool // in each table, as they are spelled
	err    error
}

func findKeys(file, source string) (map[string]place, error) {
	f := finder{file: file, places: map[string]place{}, counts: map[string]int{}, names: map[string]map[string]bool{}}
	for i := range len(source) {
		if source[i] == '\n' {
			f.breaks = append(f.breaks, i)
		}
	}
	within := ""
	for f.parser.Reset([]byte(source)); f.err == nil && f.parser.NextExpression(); {
		if n := f.parser.Expression(); n.Kind == unstable.KeyValue {
			f.keyValue(within, n)
		} else {
			within, _ = f.key("", n)
		}
	}
	return f.places, f.err
}

func (f *finder) line(r unstable.Range) int {
	before, _ := slices.BinarySearch(f.breaks, int(r.Offset))
	return before + 1
}

func (f *finder) note(key string, line int) {
	if len(key) > maxKeyLen {
		f.err = &text.Error{File: f.file, Line: line, Err: errLongKey}
	}
	if _, seen := f.places[key]; !seen {
		f.places[key] = place{file: f.file, line: line}
	}
}

func (f *finder) count(table, name string, line int) {
	if f.names[table] == nil {
		f.names[table] = map[string]bool{}
	}
	f.names[table][name] = true
	if len(f.names[table]) > maxKeysInTable {
		f.err = &text.Error{File: f.file, Line: line, Err: errManyKeys}
	}
}

// key notes the parts of a dotted key, and returns the whole.
func (f *finder) key(within string, n *unstable.Node) (key string, line int) {
	key = within
	for parts := n.Key(); f.err == nil && parts.Next(); {
		name := string(parts.Node().Data)
		line = f.line(parts.Node().Raw)
		f.count(key, name, line)
		key = join(key, strings.ToLower(name))
		f.note(key, line)
		if n.Kind == unstable.ArrayTable && parts.IsLast() {
			f.counts[key]++
		}
		if count := f.counts[key]; count > 0 {
			key = element(key, count-1)
			f.note(key, line)
		}
	}
	return key, line
}

func (f *finder) keyValue(within string, n *unstable.Node) {
	key, line := f.key(within, n)
	f.value(key, line, n.Value())
}

func (f *finder) value(key string, line int, n *unstable.Node) {
	if n.Raw.Length > 0 {
		line = f.line(n.Raw)
	}
	f.note(key, line)
	switch children := n.Children(); n.Kind {
	case unstable.InlineTable:
		for f.err == nil && children.Next() {
			f.keyValue(key, children.Node())
		}
	case unstable.Array:
		for i := 0; f.err == nil && children.Next(); i++ {
			f.value(element(key, i), line, children.Node())
		}
	case unstable.String:
		f.places[key] = place{f.file, f.places[key].line, f.parser.Raw(n.Raw)}
	default:
	}
}

func join(within, name string) string {
	if within == "" {
		return name
	}
	return within + "." + name
}

func element(list string, index int) string { return fmt.Sprintf("%s[%d]", list, index) }
