package process

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sort"
	"sync"
	"time"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// Where things stand in every address space. Libraries may map what they like below
// s390x.HostBase, and for 128 MB from modulesLimit.
const (
	variablesBase = 0x0020_0000
	modulesBase   = 0x0100_0000
	modulesLimit  = 0x1000_0000
	stackEnd      = 0x1F00_0000
	// stackStart leaves room for a save area, and for arguments that nobody passed.
	stackStart = stackEnd - 2*object.SaveAreaSize
	// gap is unmapped after each module and variable. It is not round, so that they do not compete in the address cache.
	gap      = 0x1_3000
	pageSize = 0x1000

	// MaxStack bounds [Options.Stack].
	MaxStack  = 64 << 20
	stackName = "the stack"
)

// Options are the settings of an [Image].
type Options struct {
	Page            codepage.Page
	InstructionCost time.Duration
	Stack           int // bytes
	Libraries       []Library
	Terminal        *Terminal
	// Count has every instruction counted, and Sample has stacks noted too.
	Count, Sample bool
}

// An Entry gives a function a program's name.
type Entry struct {
	Program  string
	Objects  []*object.Object // at least one
	Function string           // if empty, the one that the first object records, or has the program's name, or main
	// MustSucceed makes a dump of an exit with a status other than 0.
	MustSucceed bool
}

// An Image is shared objects that have been linked with one another and with
// the libraries. Systems on any goroutines can share it.
type Image struct {
	Options

	layout    memory.Layout
	segments  []memory.Segment
	modules   []*module // by address
	texts     []*s390x.Text
	functions []hostFunction    // by the processor's number
	variables map[string]uint64 // the libraries'
	errno     uint64

	programs     map[string]*program
	programNames map[uint64]string // by the address of a program, or of a stub

	callProgram func(*Process, string)

	profile *s390x.Profile
	samples *samples
	spare   sync.Pool
}

type hostFunction struct {
	name string
	call Function
}

// A module is an object at its address.
type module struct {
	*object.Object
	index     int
	base, tls uint64
	text      *s390x.Text

	needs                     []*module // those that it calls, or whose data it uses, with no stub between
	missing                   []int     // in Imports
	constructors, destructors []uint64
	hasCXXLibrary             bool

	sites sync.Map // from an object.Offset to its *siteFacts
}

func (m *module) offset(address uint64) object.Offset { return object.Offset(address - m.base) }
func (m *module) address(at object.Offset) uint64     { return m.base + uint64(at) }

// moduleAt returns the module that has an address, or nil.
func (im *Image) moduleAt(address uint64) *module {
	i := sort.Search(len(im.modules), func(i int) bool { return im.modules[i].base > address })
	if i == 0 || address-im.modules[i-1].base >= im.modules[i-1].Size() {
		return nil
	}
	return im.modules[i-1]
}

// Link links the entries' objects and the libraries into an image.
func Link(o Options, entries ...Entry) (*Image, error) {
	o.Libraries = append(slices.Clip(o.Libraries), runtimeLibrary())
	im := &Image{Options: o, programs: map[string]*program{}, programNames: map[uint64]string{}}
	im.segments = []memory.Segment{{Name: stackName, Addr: stackEnd - uint64(o.Stack), Size: uint64(o.Stack), Writable: true}}
	// At the end of the stack, the unwinder looks at the code there for a signal's return.
	im.segments = append(im.segments, memory.Segment{Name: "the system", Addr: s390x.ReturnAddress, Size: wordSize})
	im.texts = []*s390x.Text{s390x.NewText(trampoline, trampolineCode)}
	for _, entry := range entries {
		if err := im.addProgram(entry); err != nil {
			return nil, err
		}
	}
	l := newLinker(im)
	for _, m := range im.modules {
		if err := l.link(m); err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
	}
	im.startCounting()
	var err error
	im.layout, err = memory.NewLayout(im.segments...)
	return im, err
}

func (im *Image) addProgram(entry Entry) error {
	var modules []*module
	for _, o := range entry.Objects {
		m, err := im.place(o)
		if err != nil {
			return err
		}
		modules = append(modules, m)
	}
	candidates := []string{entry.Program, "main"}
	if named := cmp.Or(entry.Function, modules[0].Entry); named != "" {
		candidates = []string{named}
	}
	for _, name := range candidates {
		for _, m := range modules {
			if symbol, ok := m.Export(name); ok && symbol.Function {
				prog := &program{name: entry.Program, module: m, address: m.address(symbol.Start), isMain: name == "main", mustSucceed: entry.MustSucceed}
				im.programs[prog.name] = prog
				if _, taken := im.programNames[prog.address]; !taken || name == prog.name {
					im.programNames[prog.address] = prog.name
				}
				return nil
			}
		}
	}
	return &NoEntryError{Program: entry.Program, object: entry.Objects[0], wanted: candidates}
}

// A NoEntryError says that a program's object lacks the function to start at.
type NoEntryError struct {
	Program string
	object  *object.Object
	wanted  []string
}

// ErrNoEntry is every [NoEntryError].
var ErrNoEntry = errors.New("there is no function to start at")

func (e *NoEntryError) Unwrap() error { return ErrNoEntry }

func (e *NoEntryError) Error() string {
	message := fmt.Sprintf("%s has no function %s", e.object.Name, e.wanted[0])
	if len(e.wanted) > 1 && e.wanted[0] != e.wanted[1] {
		message += ", and no main"
	}
	var plain []string
	for _, name := range e.object.Functions() {
		if object.Demangle(name) == e.wanted[0] {
			return message + `; in C++, declare it extern "C"`
		} else if object.Demangle(name) == name {
			plain = append(plain, name)
		}
	}
	if len(plain) > 0 {
		message += "; it has " + text.Some(plain)
	}
	return message
}

// place returns an object's module, and adds one if there is none.
func (im *Image) place(o *object.Object) (*module, error) {
	base := uint64(modulesBase)
	for _, m := range im.modules {
		if m.Object == o {
			return m, nil
		}
		base = after(m.tls, m.TLSSize)
	}
	if o.CodePage != "" && o.CodePage != im.Page.String() {
		return nil, fmt.Errorf("%s was built for the code page %s, and the system's is %s; build it with --set codepage=%[3]s", o.Name, o.CodePage, im.Page)
	}
	m := &module{Object: o, index: len(im.modules), base: base, tls: after(base, o.Size())}
	if m.tls+o.TLSSize > modulesLimit {
		return nil, fmt.Errorf("%s: a system's objects may have %d MB of code and static data, and with this one they have more", o.Name, (modulesLimit-modulesBase)>>20)
	}
	im.modules = append(im.modules, m)
	return m, nil
}

// after returns the next free address beyond an end, with a gap between.
func after(address, size uint64) uint64 { return (address + size + gap) &^ (pageSize - 1) }

// placeVariables assigns each variable its address and its initial value.
func (im *Image) placeVariables(variables map[string]Variable) {
	im.variables = map[string]uint64{}
	names := slices.Sorted(maps.Keys(variables))
	address := uint64(variablesBase)
	for _, name := range names {
		im.variables[name] = address
		address = (address + uint64(variables[name].Size) + 2*pageSize) &^ (pageSize - 1)
	}
	for _, name := range names {
		v := variables[name]
		content := make([]byte, v.Size)
		if v.Init != nil {
			v.Init(content, func(name string) uint64 { return im.variables[name] })
		}
		im.segments = append(im.segments, memory.Segment{Name: name, Addr: im.variables[name], Size: uint64(v.Size), Data: content, Writable: !v.ReadOnly})
	}
	im.errno = im.variables["errno"]
}

// argv is the variable that main is given: the program's name, and no more.
func (im *Image) argv(program string) Variable {
	name, _ := im.Page.Encode(program) // a name that cannot be spelled is empty
	return Variable{Size: 2*wordSize + len(name) + 1, Init: func(content []byte, addressOf func(string) uint64) {
		binary.BigEndian.PutUint64(content, addressOf(argvOf(program))+2*wordSize)
		copy(content[2*wordSize:], name)
	}}
}
