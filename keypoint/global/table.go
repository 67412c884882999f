package global

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
)

// A Table is the globals in memory, from one IPL to the next.
type Table struct {
	directory *Directory
	kernel    *kernel.Kernel
	disk      *disk.Disk
	format1   []*Record // by slot; nil where the slot is a format-2 global's
	format2   map[string]*Record
	system    SystemKeypoint
}

// Load reads the system keypoint, and then every global from its file copy (KP-23, KP-84).
func Load(d *Directory, k *kernel.Kernel, dasd *disk.Disk) (*Table, error) {
	t := &Table{directory: d, kernel: k, disk: dasd, format1: make([]*Record, len(d.globals)), format2: map[string]*Record{}}
	if err := t.readSystemKeypoint(); err != nil {
		return nil, err
	}
	for slot, g := range d.globals {
		if r := t.load(g, slot); g.Format == 1 {
			t.format1[slot] = r
		} else {
			t.format2[g.Name] = r
		}
	}
	for _, d := range t.system.Definitions {
		delete(t.format2, d.Name)
		if !d.Deleted {
			t.format2[d.Name] = t.load(d.Global, d.Slot)
		}
	}
	return t, nil
}

func newRecord(g keypoint.Global, slot int) *Record {
	return &Record{Global: g, Address: layout.GlobalArea.Address(uint64(slot)), Window: make([]byte, g.Size), accepted: make([]byte, g.Size)}
}

func (t *Table) load(g keypoint.Global, slot int) *Record {
	r := newRecord(g, slot)
	t.Reload(r)
	return r
}

// CopyFrom copies the globals' memory from o, which must have the same globals and DASD.
func (t *Table) CopyFrom(o *Table) {
	from := o.All()
	for i, r := range t.All() {
		r.Store(0, from[i].Window)
		r.Marked = from[i].Marked
	}
}

// Unfiled lists the globals whose memory differs from their file copy.
func (t *Table) Unfiled() []*Record {
	return slices.DeleteFunc(t.All(), func(r *Record) bool { return bytes.Equal(r.Contents(), t.FileCopy(r)) })
}

// Reload replaces a record's memory copy with its file copy.
func (t *Table) Reload(r *Record) {
	t.Touch(r, true)
	t.disk.Peek(r.Address, r.Window)
	r.accept()
}

// FileCopy returns what a restart would load, once the writes in flight have landed.
func (t *Table) FileCopy(r *Record) []byte {
	image := make([]byte, r.Size)
	t.disk.Peek(r.Address, image)
	return image
}

// Touch tells the schedule explorer that a record was read or changed.
func (t *Table) Touch(r *Record, write bool) {
	t.kernel.Touch(kernel.GlobalResource, uint64(r.Address), write)
}

// Tag returns what a format-1 tag names, in either spelling.
func (t *Table) Tag(tag string) (Tag, error) {
	p, found := t.directory.tags[tag]
	if !found {
		p, found = t.directory.tags[CTag(tag)]
	}
	if !found {
		return Tag{}, CheckTag(t.directory.globals, tag)
	}
	return Tag{Record: t.format1[p.slot], Field: p.extent, IsField: p.isField}, nil
}

// Tags lists the format-1 tags in order.
func (t *Table) Tags() []string { return slices.Sorted(maps.Keys(t.directory.tags)) }

// Named returns the format-2 global with a name, which may be padded with blanks (KP-68).
func (t *Table) Named(name string) (*Record, error) {
	if r := t.format2[strings.TrimRight(name, " ")]; r != nil {
		return r, nil
	}
	return nil, fmt.Errorf("no format-2 global is named %.40q%s", name, text.DidYouMean(name, slices.Sorted(maps.Keys(t.format2))))
}

// At returns the record whose file copy has an address, or nil.
func (t *Table) At(a dasd.Address) *Record {
	for _, r := range t.All() {
		if r.Address == a {
			return r
		}
	}
	return nil
}

// All lists the format-1 records, and then the format-2 globals.
func (t *Table) All() []*Record { return append(t.Format1(), t.Format2()...) }

// Format1 lists the format-1 records, in the order declared.
func (t *Table) Format1() []*Record {
	return slices.DeleteFunc(slices.Clone(t.format1), func(r *Record) bool { return r == nil })
}

// Format2 lists the format-2 globals, by name.
func (t *Table) Format2() []*Record {
	return slices.SortedFunc(maps.Values(t.format2), func(a, b *Record) int { return strings.Compare(a.Name, b.Name) })
}

// Mark asks for a record to be keypointed, if it can be (KP-57).
func (t *Table) Mark(r *Record) {
	t.Touch(r, r.Keypointable)
	r.Marked = r.Keypointable
}

// Marked lists the records whose keypoint is pending.
func (t *Table) Marked() (marked []*Record) {
	for _, r := range t.Format1() {
		t.Touch(r, false)
		if r.Marked {
			marked = append(marked, r)
		}
	}
	return marked
}

// File starts the write of a record as it stands now (KP-53). Landed may be nil.
func (t *Table) File(r *Record, by event.ECB, landed disk.Completion) {
	t.Touch(r, r.Marked)
	r.Marked = false
	if k := t.kernel; k.Heard(event.Keypoint) {
		k.Event(event.Keypoint, by).Address = r.Address
		k.Send()
	}
	t.disk.Keypoint(disk.Request{Address: r.Address, ECB: by, Done: landed}, store.Trim(r.Contents()))
}
