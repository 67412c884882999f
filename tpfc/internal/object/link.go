package object

import (
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

const (
	wordSize       = 8
	relocationSize = 24
)

// A relocation is a word of Data that depends on where things are.
type relocation struct {
	at     Offset
	kind   relocationKind
	target int // in Object.Imports, for toImport
	addend uint64
}

// A relocationKind says what is added to a relocation's addend.
type relocationKind uint8

const (
	toNothing relocationKind = iota
	toBase
	toImport
	toTLS
)

// readDynamic reads what the object offers and needs.
func (o *Object) readDynamic() error {
	symbols, err := o.symbolTable(elf.SHT_DYNSYM)
	if errors.Is(err, elf.ErrNoSymbols) {
		return errors.New("the object has no table of symbols")
	} else if err != nil {
		return err
	}
	o.exports = map[string]Symbol{}
	imports := map[int]int{} // from an index in symbols to one in Imports
	for i, s := range symbols {
		if s.Section == elf.SHN_UNDEF && s.Name != "" {
			imports[i] = len(o.Imports)
			o.Imports = append(o.Imports, Import{Name: s.Name, Weak: elf.ST_BIND(s.Info) == elf.STB_WEAK})
		} else {
			o.define(s)
		}
	}
	for _, section := range o.file.Sections {
		place := Range{Offset(section.Addr), section.Size}
		switch section.Type {
		case elf.SHT_INIT_ARRAY:
			o.Constructors = place
		case elf.SHT_FINI_ARRAY:
			o.Destructors = place
		case elf.SHT_RELA: //nolint:misspell // ELF's name
			if err := o.readRelocations(section, symbols, imports); err != nil {
				return err
			}
		}
	}
	for _, array := range []Range{o.Constructors, o.Destructors} {
		if array.Size > 0 && !o.Data.holds(array) || array.Size%wordSize != 0 {
			return fmt.Errorf("%w: its constructors are outside it", errDamaged)
		}
	}
	return nil
}

func (o *Object) define(s elf.Symbol) {
	if page, ok := strings.CutPrefix(s.Name, "__tpfsim_codepage_"); ok {
		o.CodePage = page
	} else if entry, ok := strings.CutPrefix(s.Name, "__tpfsim_entry_"); ok {
		o.Entry = entry
	} else if symbol, ok := o.symbol(s); ok && elf.ST_BIND(s.Info) != elf.STB_LOCAL {
		o.exports[s.Name] = symbol
	}
}

// symbol converts a function or a variable that is inside the object.
func (o *Object) symbol(s elf.Symbol) (Symbol, bool) {
	kind := elf.ST_TYPE(s.Info)
	symbol := Symbol{Name: s.Name, Range: Range{Offset(s.Value), s.Size}, Function: kind == elf.STT_FUNC}
	defined := s.Section != elf.SHN_UNDEF && (kind == elf.STT_FUNC || kind == elf.STT_OBJECT)
	return symbol, defined && Range{Size: o.Size()}.holds(symbol.Range)
}

func (o *Object) readRelocations(section *elf.Section, symbols []elf.Symbol, imports map[int]int) error {
	if section.Flags&elf.SHF_ALLOC == 0 {
		return nil
	}
	table, err := section.Data()
	if err != nil {
		return fmt.Errorf("%w: %w", errDamaged, err)
	}
	for ; len(table) >= relocationSize; table = table[relocationSize:] {
		r := relocation{at: Offset(binary.BigEndian.Uint64(table)), addend: binary.BigEndian.Uint64(table[16:])}
		info := binary.BigEndian.Uint64(table[8:])
		kind, index := elf.R_390(elf.R_TYPE64(info)), int(elf.R_SYM64(info))-1 // symbol 0 is left out
		if index >= len(symbols) {
			return fmt.Errorf("%w: a relocation has no symbol", errDamaged)
		}
		target, imported := imports[index]
		if index >= 0 && !imported {
			r.addend += symbols[index].Value
		}
		switch kind {
		case elf.R_390_NONE:
			continue
		case elf.R_390_RELATIVE, elf.R_390_64, elf.R_390_GLOB_DAT, elf.R_390_JMP_SLOT:
			r.kind = toBase
			if imported {
				r.kind, r.target = toImport, target
			}
		case elf.R_390_TLS_DTPMOD:
			r.kind, r.addend = toTLS, 0
		case elf.R_390_TLS_DTPOFF:
		case elf.R_390_TLS_TPOFF:
			r.kind = toTLS
		default:
			return fmt.Errorf("the object has a relocation of type %v, which is not supported; build it with -fPIC", kind)
		}
		if imported && r.kind != toImport {
			return fmt.Errorf("the object uses the thread-local variable %s of another, which is not supported", Demangle(symbols[index].Name))
		}
		if !o.Data.holds(Range{r.at, wordSize}) {
			return errors.New("the object has a relocation outside its static data; build it with -fPIC")
		}
		o.relocations = append(o.relocations, r)
	}
	return nil
}

// A Layout says where an object, and all that it refers to, will be.
type Layout struct {
	Base uint64
	// TLS is the address of its thread-local data. That also stands for its
	// module's number, and the thread pointer is taken to be 0.
	TLS     uint64
	Imports []uint64 // for each of Object.Imports
}

// Link returns the bytes that go at Text and at Data.
func (o *Object) Link(l Layout) (text, data []byte) {
	text, data = o.content(o.Text), o.content(o.Data)
	for _, r := range o.relocations {
		value := r.addend
		switch r.kind {
		case toBase:
			value += l.Base
		case toImport:
			value += l.Imports[r.target]
		case toTLS:
			value += l.TLS
		case toNothing:
		}
		binary.BigEndian.PutUint64(data[r.at-o.Data.Start:], value)
	}
	return text, data
}

func (o *Object) content(part Range) []byte {
	content := make([]byte, part.Size)
	for _, s := range o.segments {
		if part.Contains(s.at) {
			copy(content[s.at-part.Start:], s.content)
		}
	}
	return content
}

// Uses returns, for each of Imports, the instructions that call it or take its address.
func (o *Object) Uses() [][]Offset {
	// Code reaches an import through its word in Data, or through the stub that loads that word.
	routes := map[Offset]int{}
	for _, r := range o.relocations {
		if r.kind == toImport {
			routes[r.at] = r.target
		}
	}
	var stubs Range
	if section := o.file.Section(".plt"); section != nil {
		stubs = Range{Offset(section.Addr), section.Size}
	}
	text := o.content(o.Text)
	uses := make([][]Offset, len(o.Imports))
	for _, inStubs := range []bool{true, false} {
		for at := Offset(0); int(at)+6 <= len(text); at += 2 {
			target, refers := relativeTarget(text[at:], at)
			if !refers || stubs.Contains(at) != inStubs {
				continue
			}
			if index, ok := routes[target]; ok && inStubs {
				routes[at] = index
			} else if ok {
				uses[index] = append(uses[index], at)
			}
		}
	}
	return uses
}

// relativeTarget returns what an instruction refers to, if it is LARL, BRCL, BRASL or LGRL.
func relativeTarget(code []byte, at Offset) (Offset, bool) {
	switch binary.BigEndian.Uint16(code) &^ 0x00F0 {
	case 0xC000, 0xC004, 0xC005, 0xC408:
		return at + Offset(2*int64(int32(binary.BigEndian.Uint32(code[2:])))), true
	}
	return 0, false
}
