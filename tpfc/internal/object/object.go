// Package object reads s390x ELF shared objects. It lays one out at an address,
// and says what is at an offset in it: a function, a variable, a line of source.
//
// An object may come from anywhere, so nothing in it is trusted.
package object

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"strings"
	"sync"
)

// Limits on one object.
const (
	MaxFileSize  = 256 << 20
	maxImageSize = 128 << 20 // of its code and static data in storage
	maxTLSSize   = 1 << 20
)

// An Offset is an address in an object that is laid out at 0.
type Offset uint64

// A Range is a run of consecutive offsets.
type Range struct {
	Start Offset
	Size  uint64
}

// Contains reports whether an offset is in the range.
func (r Range) Contains(at Offset) bool { return uint64(at-r.Start) < r.Size }

// End returns the first offset after the range.
func (r Range) End() Offset { return r.Start + Offset(r.Size) }

// holds reports whether all of another range is inside this one.
func (r Range) holds(inner Range) bool {
	return inner.Start >= r.Start && inner.Size <= r.Size && uint64(inner.Start-r.Start) <= r.Size-inner.Size
}

// An Object is a shared object. It never changes, so systems may share it.
type Object struct {
	Name string
	// CodePage and Entry are what the toolchain recorded, or empty.
	CodePage, Entry string

	Text Range // code and constants
	Data Range // static data that can be written; it lies after Text
	// TLS is the first value of the thread-local data, which zeros extend to TLSSize.
	TLS     Range
	TLSSize uint64
	// FrameIndex is where the unwinder of C++ starts to look; 0 if there is none.
	FrameIndex Offset
	// Constructors and Destructors are arrays of addresses, in Data.
	Constructors, Destructors Range

	Imports []Import
	exports map[string]Symbol

	file        *elf.File
	segments    []segment
	relocations []relocation

	symbols func() []Symbol
	source  func() source
	frames  func() []frameDescription
}

type segment struct {
	at      Offset
	content []byte
}

// An Import is a function or a variable that an object needs from outside.
type Import struct {
	Name string
	Weak bool // the object can do without it
}

// A Symbol is a function or a variable.
type Symbol struct {
	Name string // as the linker knows it
	Range
	Function bool
}

// Parse reads a shared object. Its errors start with the name.
func Parse(name string, content []byte) (*Object, error) {
	o := &Object{Name: name}
	if err := guarded(func() error { return o.parse(content) }); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	o.symbols = lazily(o.readSymbols)
	o.source = lazily(o.readSource)
	o.frames = lazily(o.readFrames)
	return o, nil
}

var errDamaged = errors.New("the object is damaged or cut short")

// guarded runs f. Packages elf and dwarf say that bad input can make them panic.
func guarded(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: %v", errDamaged, r)
		}
	}()
	return f()
}

// lazily returns a function that reads debugging data on first use. If the data is damaged,
// the function returns the zero value.
func lazily[T any](read func() T) func() T {
	return sync.OnceValue(func() (value T) {
		_ = guarded(func() error {
			value = read()
			return nil
		})
		return value
	})
}

func (o *Object) parse(content []byte) error {
	if len(content) > MaxFileSize {
		return fmt.Errorf("an object may have %d MB, and this has more", MaxFileSize>>20)
	}
	if err := checkHeader(content); err != nil {
		return err
	}
	file, err := elf.NewFile(bytes.NewReader(content))
	if err != nil {
		return fmt.Errorf("%w: %w", errDamaged, err)
	}
	o.file = file
	if err := o.checkSections(uint64(len(content))); err != nil {
		return err
	}
	if err := o.readSegments(content); err != nil {
		return err
	}
	return o.readDynamic()
}

// checkSections bounds what reading all the sections can allocate.
func (o *Object) checkSections(fileSize uint64) error {
	var total uint64
	for _, s := range o.file.Sections {
		if s.Type == elf.SHT_NOBITS {
			continue
		}
		if !(Range{Size: fileSize}).holds(Range{Offset(s.Offset), s.FileSize}) {
			return fmt.Errorf("%w: section %q ends after the file", errDamaged, s.Name)
		}
		total += min(s.Size, MaxFileSize+1)
		if total > MaxFileSize || strings.HasPrefix(s.Name, ".zdebug") {
			return fmt.Errorf("the object's sections may have %d MB when they are unpacked", MaxFileSize>>20)
		}
	}
	return nil
}

func (o *Object) readSegments(content []byte) error {
	for _, p := range o.file.Progs {
		place := Range{Offset(p.Vaddr), p.Memsz}
		switch p.Type {
		case elf.PT_GNU_EH_FRAME:
			o.FrameIndex = place.Start
		case elf.PT_TLS:
			o.TLS, o.TLSSize = Range{place.Start, p.Filesz}, p.Memsz
		case elf.PT_LOAD:
			if !(Range{Size: maxImageSize}).holds(place) {
				return fmt.Errorf("an object may have %d MB of code and static data, and this has more", maxImageSize>>20)
			}
			if p.Filesz > p.Memsz || !(Range{Size: uint64(len(content))}).holds(Range{Offset(p.Off), p.Filesz}) {
				return fmt.Errorf("%w: a segment ends after the file", errDamaged)
			}
			if err := o.addSegment(place, p.Flags&elf.PF_W != 0); err != nil {
				return err
			}
			o.segments = append(o.segments, segment{place.Start, content[p.Off:][:p.Filesz]})
		}
	}
	switch {
	case o.Text.Size == 0:
		return errors.New("the object has no code")
	case o.TLSSize > maxTLSSize:
		return fmt.Errorf("an object may have %d MB of thread-local data, and this has more", maxTLSSize>>20)
	case o.TLS.Size > o.TLSSize || o.TLS.Size > 0 && !o.Data.holds(o.TLS):
		return fmt.Errorf("%w: its thread-local data is outside it", errDamaged)
	}
	if o.Data.Size == 0 {
		o.Data.Start = o.Text.End()
	}
	return nil
}

// addSegment extends Text or Data. Linkers put all that is writable last.
func (o *Object) addSegment(place Range, writable bool) error {
	if place.Start < max(o.Text.End(), o.Data.End()) || !writable && o.Data.Size > 0 {
		return fmt.Errorf("%w: its segments are out of order", errDamaged)
	}
	part := &o.Text
	if writable {
		part = &o.Data
		if part.Size == 0 {
			part.Start = place.Start
		}
	}
	part.Size = uint64(place.End() - part.Start)
	return nil
}

// Section returns the content of a section, or nil if the object has none of that name.
func (o *Object) Section(name string) (content []byte, err error) {
	if s := o.file.Section(name); s != nil {
		err = guarded(func() error {
			content, err = s.Data()
			return err
		})
	}
	return content, err
}

// Size returns how many addresses the object takes.
func (o *Object) Size() uint64 { return uint64(o.Data.End()) }

// Export returns the function or variable that the object offers under a name.
func (o *Object) Export(name string) (Symbol, bool) {
	s, ok := o.exports[name]
	return s, ok
}
