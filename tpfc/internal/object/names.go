package object

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

// Names in ELF may overlap, so a small file can have gigabytes of them. Package elf
// copies each one, and is therefore given only those that have been bounded here.
const (
	maxSections     = 1000
	maxSectionNames = 64 << 10
	maxSymbolNames  = MaxFileSize // of one table, together
)

// checkHeader refuses what is no s390x shared object, before package elf reads it.
func checkHeader(content []byte) error {
	if !bytes.HasPrefix(content, []byte(elf.ELFMAG)) {
		return errors.New(`this is not an ELF object; "tpfsim cc" builds one`)
	}
	var order binary.ByteOrder = binary.LittleEndian
	if len(content) > elf.EI_DATA && elf.Data(content[elf.EI_DATA]) == elf.ELFDATA2MSB {
		order = binary.BigEndian
	}
	var h elf.Header64
	if _, err := binary.Decode(content, order, &h); err != nil {
		return errDamaged
	}
	switch machine := elf.Machine(h.Machine); {
	case machine != elf.EM_S390:
		return fmt.Errorf(`the object is for %s, and not for s390x; "tpfsim cc" builds one that is`, strings.TrimPrefix(machine.String(), "EM_"))
	case elf.Class(h.Ident[elf.EI_CLASS]) != elf.ELFCLASS64 || order != binary.BigEndian:
		return errors.New("the object is not 64-bit and big-endian")
	case elf.Type(h.Type) != elf.ET_DYN:
		return fmt.Errorf(`this is not a shared object, but %v; "tpfsim cc" builds one`, elf.Type(h.Type))
	}
	return checkSectionNames(&h, content)
}

func checkSectionNames(h *elf.Header64, content []byte) error {
	if h.Shoff == 0 {
		return nil
	}
	var names elf.Section64
	at := min(h.Shoff, uint64(len(content))) + uint64(h.Shstrndx)*uint64(h.Shentsize)
	_, err := binary.Decode(content[min(at, uint64(len(content))):], binary.BigEndian, &names)
	switch {
	case h.Shnum == 0 || h.Shnum > maxSections: // 0 stands for too many to count here
		return fmt.Errorf("an object may have %d sections, and this has more", maxSections)
	case err != nil:
		return errDamaged
	case names.Size > maxSectionNames || elf.SectionFlag(names.Flags)&elf.SHF_COMPRESSED != 0:
		return fmt.Errorf("the names of an object's sections may have %d KB", maxSectionNames>>10)
	}
	return nil
}

// symbolTable is [elf.File.Symbols] for either table, with names that share their memory.
func (o *Object) symbolTable(kind elf.SectionType) ([]elf.Symbol, error) {
	section := o.file.SectionByType(kind)
	if section == nil || section.Size == 0 {
		return nil, elf.ErrNoSymbols
	}
	if int(section.Link) >= len(o.file.Sections) {
		return nil, fmt.Errorf("%w: its symbols have no names", errDamaged)
	}
	table, tableErr := section.Data()
	text, textErr := o.file.Sections[section.Link].Data()
	entries := make([]elf.Sym64, len(table)/elf.Sym64Size)
	_, err := binary.Decode(table, binary.BigEndian, entries)
	if err := errors.Join(tableErr, textErr, err); err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	names, total := string(text), 0
	var symbols []elf.Symbol
	for _, e := range entries[min(1, len(entries)):] { // symbol 0 stands for none
		name, _, _ := strings.Cut(names[min(int(e.Name), len(names)):], "\x00")
		if total += len(name); total > maxSymbolNames {
			return nil, fmt.Errorf("the names of an object's symbols may have %d MB together", maxSymbolNames>>20)
		}
		symbols = append(symbols, elf.Symbol{Name: name, Info: e.Info, Section: elf.SectionIndex(e.Shndx), Value: e.Value, Size: e.Size})
	}
	return symbols, nil
}
