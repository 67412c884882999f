package export

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// MaxLineLen is the most bytes in a line, which is room for the longest spanned record.
const MaxLineLen = 64 << 20

// ErrNotExport is the error of a file that does not start as an export does.
var ErrNotExport = errors.New(`this is not an export, which starts with {"tpfsim_export":1}`)

// A Reader returns the items of an export. Its errors are [text.Error]s.
type Reader struct {
	data.Heading

	name   string
	lines  *bufio.Scanner
	number int   // of the latest line
	ahead  *line // read, and not yet used; nil at the end
	ended  bool
}

// NewReader reads the heading of an export. Errors show name as the file.
func NewReader(name string, file io.Reader) (*Reader, error) {
	r := &Reader{name: name, lines: text.NewLineScanner(file, MaxLineLen)}
	if err := r.advance(); err != nil && r.lines.Err() != nil {
		return nil, err
	}
	if err := r.readFirstLine(); err != nil {
		return nil, err
	}
	declared := declaring{lines: map[string][]int{}}
	for {
		if err := r.advance(); err != nil {
			return nil, err
		}
		var err error
		switch l := r.ahead; {
		case l != nil && l.Declare != nil:
			err = declared.add(l.Declare, r.number)
		case l != nil && l.Define != nil:
			d := data.Definition{Line: r.number}
			err = decode(l.Define, &d.Definition)
			r.DataSets = append(r.DataSets, d)
		default:
			// The first release said neither whole nor only, but left these out under --only.
			r.Scope.Whole = r.Scope.Whole || r.Scope.Only == nil && (declared.Applications != nil || declared.RanIDCAMS)
			r.Schema, err = data.Compile(declared.Declarations)
			return r, r.errorAt(declared.lineOf(err), err)
		}
		if err != nil {
			return nil, r.errorAt(r.number, err)
		}
	}
}

// readFirstLine passes over any keys that a later format has beside the version.
func (r *Reader) readFirstLine() error {
	var first struct {
		Version int `json:"tpfsim_export"`
		data.Scope
	}
	switch err := json.Unmarshal(r.lines.Bytes(), &first); { // which goes on after a value of the wrong kind
	case first.Version < 1:
		return r.errorAt(0, ErrNotExport)
	case first.Version > Version:
		return r.errorAt(r.number, fmt.Errorf("the export is in format %d, but this tpfsim reads only up to format %d; use a newer tpfsim", first.Version, Version))
	case err != nil:
		return r.errorAt(r.number, errors.New("only takes a list of names, and whole takes true or false"))
	case first.Whole && first.Only != nil:
		return r.errorAt(r.number, errors.New("an export is whole, or has only some names, not both"))
	}
	r.Scope = first.Scope
	return nil
}

func (r *Reader) errorAt(line int, err error) error {
	if err == nil {
		return nil
	}
	return &text.Error{File: r.name, Line: line, Err: err}
}

// advance reads the next line that is neither blank nor the end.
func (r *Reader) advance() error {
	r.ahead = nil
	for r.lines.Scan() {
		r.number++
		if len(bytes.TrimSpace(r.lines.Bytes())) == 0 {
			continue
		}
		l := new(line)
		if err := l.parse(r.lines.Bytes()); err != nil {
			return r.errorAt(r.number, err)
		}
		if !l.End {
			r.ahead = l
			return nil
		}
		r.ended = true
	}
	switch err := text.ScanError(r.lines, r.name, r.number+1, MaxLineLen); {
	case err != nil:
		return err
	case !r.ended:
		return r.errorAt(r.number, errors.New(`the export is cut short: it has no line {"end":true}`))
	}
	return nil
}

func (l *line) parse(source []byte) error {
	if err := decode(source, l); err != nil {
		return err
	}
	keys := l.keys()
	if len(keys) == 0 {
		keys = []string{""}
	}
	allowed, known := companions[keys[0]]
	if !known {
		return errors.New("the line needs one of the keys fixed, pool, subfile, lrec, gds, global, vsam and extent")
	}
	for _, key := range keys[1:] {
		if !slices.Contains(allowed, key) {
			return fmt.Errorf("a line with %q takes no %q", keys[0], key)
		}
	}
	return nil
}

// decode reads one JSON object, all of whose keys must be known.
func decode(source []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(source))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the %s cannot be a JSON %s", cmp.Or(mistyped.Field, "line"), mistyped.Value)
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the line ends inside its JSON object; each object takes one whole line")
	case err != nil:
		return errors.New(strings.Replace(strings.TrimPrefix(err.Error(), "json: "), "unknown field", "no key is named", 1))
	case len(bytes.TrimSpace(source[decoder.InputOffset():])) > 0:
		return errors.New("something follows the JSON object; each object takes a line of its own")
	}
	return nil
}

// Next returns the next item and its first line, or [io.EOF].
func (r *Reader) Next() (item *data.Item, line int, err error) {
	if r.ahead == nil {
		return nil, 0, io.EOF
	}
	line = r.number
	item, err = r.item(r.ahead)
	if err != nil {
		return nil, 0, r.errorAt(line, err)
	}
	for {
		if err := r.advance(); err != nil {
			return nil, 0, err
		}
		if item.Subfile == nil || r.ahead == nil || r.ahead.LREC == "" {
			return item, line, nil
		}
		lrec, err := r.lrec(item.Subfile.File, r.ahead)
		if err != nil {
			return nil, 0, r.errorAt(r.number, err)
		}
		item.Subfile.LRECs = append(item.Subfile.LRECs, lrec)
	}
}
