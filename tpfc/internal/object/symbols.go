package object

import (
	"cmp"
	"debug/elf"
	"maps"
	"slices"
	"sort"
	"strings"

	"github.com/ianlancetaylor/demangle"
)

// Demangle returns a symbol's name as a programmer would say it.
func Demangle(name string) string {
	const maxLengthBits = 8 // a crafted name can unfold without end
	if !strings.HasPrefix(name, "_Z") {
		// GCC's own copies of a function, and a function's static variables, have suffixes.
		plain, _, _ := strings.Cut(name, ".")
		return cmp.Or(plain, name)
	}
	return demangle.Filter(name, demangle.NoParams, demangle.NoTemplateParams, demangle.NoClones, demangle.MaxLength(maxLengthBits))
}

// Functions returns the names of the functions that the object offers, sorted.
func (o *Object) Functions() []string {
	names := slices.Sorted(maps.Keys(o.exports))
	return slices.DeleteFunc(names, func(name string) bool { return !o.exports[name].Function })
}

// Constant returns the bytes of a variable that the object offers, as they are in the file.
func (o *Object) Constant(name string) ([]byte, bool) {
	symbol, ok := o.Export(name)
	for _, s := range o.segments {
		if ok && (Range{s.at, uint64(len(s.content))}).holds(symbol.Range) {
			return s.content[symbol.Start-s.at:][:symbol.Size], true
		}
	}
	return nil, false
}

// readSymbols returns the functions and variables by address, the local ones too.
func (o *Object) readSymbols() []Symbol {
	symbols := slices.Collect(maps.Values(o.exports))
	all, _ := o.symbolTable(elf.SHT_SYMTAB) // a stripped object has only its exports
	for _, s := range all {
		if symbol, ok := o.symbol(s); ok && symbol.Size > 0 {
			symbols = append(symbols, symbol)
		}
	}
	slices.SortFunc(symbols, func(a, b Symbol) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.Size, b.Size), cmp.Compare(a.Name, b.Name))
	})
	return symbols
}

// SymbolAt returns the function or variable that has an offset in it.
func (o *Object) SymbolAt(at Offset) (Symbol, bool) {
	symbols := o.symbols()
	i := sort.Search(len(symbols), func(i int) bool { return symbols[i].Start > at })
	if i == 0 || !symbols[i-1].Contains(at) {
		return Symbol{}, false
	}
	return symbols[i-1], true
}

// Local is [Object.Export] that also finds what the object keeps to itself. It is slower.
func (o *Object) Local(name string) (Symbol, bool) {
	for _, s := range o.symbols() {
		if s.Name == name {
			return s, true
		}
	}
	return Symbol{}, false
}
