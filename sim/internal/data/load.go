package data

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// maxWriting bounds the writes that a load has in progress.
const maxWriting = 256

// Loaded says what a load has done.
type Loaded struct {
	Records int // of all kinds, LRECs and globals too
	Notes   []string
}

// A Loader puts items into a system. It works in an ECB, so that TPFDF and VSAM lay
// out their own blocks. It cannot undo anything: after an error, the system must be
// thrown away.
type Loader struct {
	*System
	Loaded
	ECB *ecb.ECB

	mode    Mode
	vsam    *bulk.Loader
	taken   pool.Set // addresses that were not in use before the load
	writing int
}

// Load runs work with a loader. An error that is a [text.Error] gets the file's name.
func (s *System) Load(file string, mode Mode, work func(*Loader) error) (Loaded, error) {
	l := &Loader{mode: mode, taken: pool.Set{}}
	err := s.Do(func(e *ecb.ECB) error {
		within := *s
		within.Do = func(program ecb.Program) error { return program(e) }
		l.System, l.ECB, l.vsam = &within, e, bulk.NewLoader(e)
		if err := work(l); err != nil {
			return err
		}
		return l.vsam.Finish(l.Note)
	})
	if placed, ok := errors.AsType[*text.Error](err); ok {
		placed.File = file
		return l.Loaded, placed
	} else if err != nil {
		return l.Loaded, &text.Error{File: file, Err: err}
	}
	return l.Loaded, nil
}

// Note adds something that the user should know of the load.
func (l *Loader) Note(note string) { l.Notes = append(l.Notes, note) }

// Pause lets the system write, and keeps the ECB from its timeout. The caller must call it
// for each row or item that it reads.
func (l *Loader) Pause() {
	l.ECB.Sleep(time.Microsecond)
	for l.writing > maxWriting {
		l.ECB.Sleep(time.Millisecond)
	}
}

// Once adds an address to a set, and refuses one that is there already.
func (s *Schema) Once(given pool.Set, a dasd.Address) error {
	if !given.Add(a) {
		return fmt.Errorf("%s is given twice", s.Layout.Name(a))
	}
	return nil
}

// Put makes an item what the system has in its place. An error is a [text.Error] with
// the line of the item at fault, which for VSAM may be an earlier one.
func (l *Loader) Put(item *Item, line int) error {
	var err error
	switch item.Kind {
	case VSAM:
		return l.vsam.Put(item.Name, bulk.Record{Naming: item.Naming, Number: item.Number, Data: item.Data}, line)
	case Global:
		err = l.putGlobal(item)
	case Block:
		err = l.write(layout.ExtentAddress(uint32(item.Extent), item.Number), item.Data)
	default:
		err = l.putRecord(item)
	}
	if err != nil {
		return &text.Error{Line: line, Err: err}
	}
	return nil
}

func (l *Loader) putRecord(item *Item) error {
	section, a, err := l.Locate(item.Kind, item.Name, item.Number)
	if err != nil {
		return err
	}
	var old *Item
	if item.Kind != GDS && len(l.Declared.DBDefs) > 0 && !l.taken.Has(a) {
		old, err = l.Item(item.Kind, a)
	}
	replacing := old != nil && old.Subfile != nil
	switch {
	case err != nil:
		return err
	case replacing && (item.Subfile == nil || !Names{old.Subfile.File}.Has(item.Subfile.File)):
		return fmt.Errorf("%s is the prime block of a subfile of %s, whose other blocks would be lost", l.Layout.Name(a), old.Subfile.File)
	case item.Subfile != nil:
		return l.Catalog.Write(l.ECB, a, item.Subfile, replacing)
	}
	record := store.Trim(item.Data)
	if len(record) > int(section.Size) {
		return fmt.Errorf("the record has %d bytes, and those of %s have %d", len(record), section.Name, section.Size)
	}
	return l.write(a, record)
}

func (l *Loader) write(a dasd.Address, record []byte) error {
	switch l.Parts().Disk.Write(disk.Request{Address: a, Done: l}, store.Trim(record)) {
	case disk.Started:
		l.writing++
	case disk.Failed:
		return fmt.Errorf("no copy of %s can be reached", l.Layout.Name(a))
	case disk.Finished:
	}
	return nil
}

// Complete is called when a record has been written.
func (l *Loader) Complete() { l.writing-- }

func (l *Loader) putGlobal(item *Item) error {
	all := l.allGlobals()
	var names []string
	for _, g := range all {
		names = append(names, g.Name)
	}
	i := slices.Index(names, item.Name)
	if i < 0 {
		return fmt.Errorf("no global is named %.40q%s", item.Name, text.DidYouMean(item.Name, names))
	}
	g, contents := all[i], store.Trim(item.Data)
	if len(contents) > g.Size {
		return fmt.Errorf("the data has %d bytes, and %s has %d", len(contents), g.Name, g.Size)
	}
	g.Store(0, append(bytes.Clone(contents), make([]byte, g.Size-len(contents))...))
	l.Parts().Globals.File(g, 0, nil)
	return nil
}
