package vsam

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// Fopen opens a cluster or a path that IDCAMS has defined.
//
// The name is a data set name, as "A.B" or "//'A.B'", or "DD:" and a name given
// to [Dynalloc]. The mode is "rb", "rb+", "ab", "ab+", "wb" or "wb+", then
// ",type=record", and ",acc=BWD" to start reading from the last record. Without
// type=record the data set can only be read, as a stream of bytes.
//
// The stream is closed when e ends, if not before.
func Fopen(e *ecb.ECB, name, mode string) (*File, error) {
	ecb.Internal(e).Call("fopen")
	t := threadOf(e)
	t.opens++
	f := &File{e: e, thread: t, stream: &stream{lock: streamLock{block: t.lockBlock()}}}
	if err := f.open(name, mode); err != nil {
		return nil, err
	}
	return f, nil
}

// Freopen closes the stream and opens it again on another data set, or, if name
// is empty, on the same one.
func (f *File) Freopen(name, mode string) error {
	if err := f.enter("freopen"); err != nil {
		return err
	}
	if name == "" {
		name = f.opened.Name
	}
	err := f.handle.Close(f.e)
	if err == nil {
		err = f.open(name, mode)
	}
	f.unlockAfterCall()
	return err
}

// Fclose closes the stream. It has nothing to flush, and stores the statistics
// if the stream could write.
func (f *File) Fclose() error {
	if err := f.enter("fclose"); err != nil {
		return err
	}
	return f.leave(f.handle.Close(f.e))
}

func (f *File) open(name, modeText string) error {
	f.thread.status = Status{LastOp: "fopen"}
	if err := f.attach(name, modeText); err != nil {
		f.thread.status.post(err)
		return fmt.Errorf("fopen: %w", err)
	}
	return nil
}

func (f *File) attach(name, modeText string) error {
	m, err := parseMode(modeText)
	if err != nil {
		return fmt.Errorf("%q: %w: %w", modeText, ErrBadMode, err)
	}
	name, err = f.thread.resolve(name)
	if err != nil {
		return err
	}
	c, err := access.CatalogOf(f.e)
	if err != nil {
		return err
	}
	h, err := c.Open(f.e, name, m.intent())
	if err != nil {
		return err
	}
	*f.stream = stream{lock: f.lock, handle: h, mode: m, direction: access.Forward, hideKey: f.thread.hideKey}
	f.opened, f.ordering, f.records = h.Entries()
	if m.backward {
		f.direction = access.Backward
	}
	if readsByKey := m.update && f.hasKeys(); m.backward || m.letter == 'a' && !readsByKey { // VS-27
		f.cursor = access.End()
	}
	return nil
}

// Dynalloc allocates a data set to a DD name for the rest of e's life, as a DD
// statement does for a job step. [Fopen] then takes "DD:" and that name.
func Dynalloc(e *ecb.ECB, ddname, dataSet string) error {
	ecb.Internal(e).Call("dynalloc")
	ddname = strings.ToUpper(ddname)
	if err := catalog.CheckQualifier(ddname); err != nil {
		return fmt.Errorf("dynalloc: %w: %w", ErrBadName, err)
	}
	dataSet, err := parseName(dataSet)
	if err != nil {
		return fmt.Errorf("dynalloc: %w", err)
	}
	t := threadOf(e)
	if t.allocated == nil {
		t.allocated = map[string]string{}
	}
	t.allocated[ddname] = dataSet
	return nil
}

// resolve returns the data set name that fopen's argument stands for (VS-22).
func (t *thread) resolve(name string) (string, error) {
	ddname, ok := strings.CutPrefix(strings.TrimPrefix(strings.ToUpper(name), "//"), "DD:")
	if !ok {
		return parseName(name)
	}
	if err := catalog.CheckQualifier(ddname); err != nil {
		return "", fmt.Errorf("%s: %w: %w", name, ErrBadName, err)
	}
	if dataSet, ok := t.allocated[ddname]; ok {
		return dataSet, nil
	}
	return "", fmt.Errorf("%w: none is allocated to the DD name %s", ErrNoDataSet, ddname)
}

func parseName(text string) (string, error) {
	name := strings.TrimPrefix(strings.ToUpper(text), "//")
	if len(name) > 1 && name[0] == '\'' && name[len(name)-1] == '\'' {
		name = name[1 : len(name)-1]
	}
	if err := catalog.CheckName(name); err != nil {
		return "", fmt.Errorf("%s: %w: %w", text, ErrBadName, err)
	}
	return name, nil
}

// A mode is a parsed mode string (VS-21).
type mode struct {
	name     string // the positional part, such as "rb+"
	letter   byte   // r, w or a
	update   bool
	binary   bool
	record   bool
	backward bool
}

func (m mode) reads() bool  { return m.letter == 'r' || m.update }
func (m mode) writes() bool { return m.letter != 'r' || m.update }

func (m mode) intent() access.Intent {
	switch {
	case m.letter == 'w':
		return access.Rewrite
	case m.writes():
		return access.Write
	}
	return access.Read
}

func parseMode(text string) (mode, error) {
	first, rest, more := strings.Cut(text, ",")
	first = strings.TrimSpace(first)
	if first == "" || !strings.ContainsAny(first[:1], "rwa") || !slices.Contains([]string{"", "+", "b", "b+", "+b"}, first[1:]) {
		return mode{}, errors.New("it must start with rb, rb+, ab, ab+, wb or wb+")
	}
	m := mode{letter: first[0], update: strings.Contains(first, "+"), binary: strings.Contains(first, "b")}
	m.name = strings.Replace(first, "+b", "b+", 1)
	seen := make([]string, 0, 4)
	for more {
		var part string
		part, rest, more = strings.Cut(rest, ",")
		keyword, value, _ := strings.Cut(strings.ToLower(part), "=")
		keyword, value = strings.TrimSpace(keyword), strings.TrimSpace(value)
		if slices.Contains(seen, keyword) {
			return mode{}, fmt.Errorf("%s is given twice", keyword)
		}
		seen = append(seen, keyword)
		switch {
		case keyword == "type" && value == "record":
			m.record = true
		case keyword == "acc" && (value == "fwd" || value == "bwd"):
			m.backward = value == "bwd"
		case slices.Contains([]string{"recfm", "lrecl", "blksize", "space", "password", "abend", "asis", "byteseek", "noseek", "samethread"}, keyword):
			// The catalog has already settled what these could say.
		default:
			return mode{}, fmt.Errorf("%q is not known; use type=record, acc=FWD or acc=BWD", strings.TrimSpace(part))
		}
	}
	switch {
	case m.record && !m.binary:
		return mode{}, fmt.Errorf("type=record needs a binary mode, such as %cb", m.letter)
	case !m.record && (m.letter != 'r' || m.backward):
		return mode{}, errors.New("writing, and reading backward, need type=record")
	}
	return m, nil
}
