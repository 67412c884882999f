package process

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// A linker finds an address for each import of an image's modules.
type linker struct {
	*Image
	library map[string]Function
	stubs   map[string]uint64
}

func newLinker(im *Image) *linker {
	l := &linker{Image: im, library: map[string]Function{}, stubs: map[string]uint64{}}
	variables := map[string]Variable{}
	for _, library := range im.Libraries {
		for name, function := range library.Functions {
			if l.library[name] != nil {
				kernel.Broken("two libraries have the function %s", name)
			}
			l.library[name] = function
		}
		maps.Copy(variables, library.Variables)
		if library.CallProgram != nil {
			im.callProgram = library.CallProgram
		}
	}
	for name, prog := range im.programs {
		if prog.isMain {
			variables[argvOf(name)] = im.argv(name)
		}
	}
	im.placeVariables(variables)
	return l
}

// link lays a module out.
func (l *linker) link(m *module) error {
	if len(l.functions)+len(m.Imports) > s390x.MaxHostFunctions {
		return fmt.Errorf("a system's objects may have %d imports, and with this one they have more", s390x.MaxHostFunctions)
	}
	layout := object.Layout{Base: m.base, TLS: m.tls}
	for i := range m.Imports {
		address, err := l.resolve(m, i)
		if err != nil {
			return err
		}
		layout.Imports = append(layout.Imports, address)
	}
	text, data := m.Link(layout)
	inData := func(r object.Range) []byte {
		if r.Size == 0 {
			return nil
		}
		return data[r.Start-m.Data.Start:][:r.Size]
	}
	m.text = s390x.NewText(m.base, text)
	l.texts = append(l.texts, m.text)
	for _, s := range []memory.Segment{
		{Name: "the code and constants of " + m.Name, Addr: m.base, Size: m.Text.Size, Data: text},
		{Name: "the static data of " + m.Name, Addr: m.address(m.Data.Start), Size: m.Data.Size, Data: data, Writable: true},
		{Name: "the thread-local data of " + m.Name, Addr: m.tls, Size: m.TLSSize, Data: inData(m.TLS), Writable: true},
	} {
		if s.Size > 0 {
			l.segments = append(l.segments, s)
		}
	}
	m.destructors = words(inData(m.Destructors))
	// The C++ library would set 72 KB aside in each ECB, for when malloc fails. The heap's overdraft does that job.
	m.constructors = slices.DeleteFunc(words(inData(m.Constructors)), func(address uint64) bool {
		symbol, _ := m.SymbolAt(m.offset(address))
		return symbol.Name == "_GLOBAL__sub_I_eh_alloc.cc"
	})
	// Each module has its own copy of the unwinder, which sets itself up when it
	// first throws. To catch what another has thrown, it must be ready before.
	if len(l.modules) > 1 {
		if setUp, ok := m.Local("init_dwarf_reg_size_table"); ok {
			m.constructors = slices.Insert(m.constructors, 0, m.address(setUp.Start))
		}
	}
	return nil
}

func words(data []byte) (all []uint64) {
	for word := range slices.Chunk(data, wordSize) {
		all = append(all, binary.BigEndian.Uint64(word))
	}
	return all
}

// resolve returns the address of one of a module's imports. It looks among the C
// programs, in the libraries, and then in the other modules: one program's own
// strlen must not become another's.
func (l *linker) resolve(m *module, index int) (uint64, error) {
	imported := m.Imports[index]
	name := imported.Name
	m.hasCXXLibrary = m.hasCXXLibrary || name == terminateHandler || name == "__tls_get_offset"
	if prog := l.programs[name]; prog != nil && prog.module == m {
		return prog.address, nil
	} else if prog != nil {
		return l.programStub(name, func(p *Process) { p.callProgram(prog) }), nil
	}
	if name == liteFormatter {
		name = "vsnprintf"
	}
	if function := l.library[name]; function != nil {
		return l.stub(name, function), nil
	}
	if address := l.variables[name]; address != 0 {
		return address, nil
	}
	if address, err := l.exported(m, name); address != 0 || err != nil || imported.Weak {
		return address, err
	}
	m.missing = append(m.missing, index)
	return l.programStub(name, func(p *Process) { p.callOther(name) }), nil
}

// exported returns the address of what another module has under a name, or 0.
func (l *linker) exported(m *module, name string) (address uint64, err error) {
	var owners []*module
	for _, other := range l.modules {
		if symbol, ok := other.Export(name); ok && other != m {
			owners = append(owners, other)
			address = other.address(symbol.Start)
		}
	}
	switch {
	case len(owners) > 1:
		return 0, fmt.Errorf("it uses %s, which both %s and %s have; put its source among this program's", object.Demangle(name), owners[0].Name, owners[1].Name)
	case len(owners) == 1 && !slices.Contains(m.needs, owners[0]):
		m.needs = append(m.needs, owners[0])
	}
	return address, nil
}

// stub returns the address at which C calls a function of Go's.
func (l *linker) stub(name string, function Function) uint64 {
	if l.stubs[name] == 0 {
		l.stubs[name] = s390x.HostAddress(len(l.functions))
		l.functions = append(l.functions, hostFunction{name, function})
	}
	return l.stubs[name]
}

func (l *linker) programStub(name string, function Function) uint64 {
	address := l.stub(name, function)
	l.programNames[address] = name
	return address
}
