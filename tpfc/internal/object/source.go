package object

import (
	"cmp"
	"debug/dwarf"
	"path"
	"slices"
	"sort"
	"strings"
)

// A Frame is a function at one of its lines.
type Frame struct {
	Function string // empty if it is not known
	File     string // empty, and Line 0, if the code has no debugging information
	Line     int
}

// libraryFolders are in the paths of the compiler's headers, and of ours.
var libraryFolders = []string{"/include/c++/", "/usr/include/", "-linux-gnu/include/", "/lib/gcc/", "/lib/gcc-cross/", "/libgcc/", "/libstdc++-v3/", "/tpfsim-include/"}

// IsUsers reports whether the frame is at a line that the program's author wrote.
func (f Frame) IsUsers() bool {
	return f.Line > 0 && !slices.ContainsFunc(libraryFolders, func(folder string) bool { return strings.Contains(f.File, folder) })
}

// source is what DWARF says of an object.
type source struct {
	lines   []Line    // by address
	inlined []inlined // by address; one comes before those that are inlined in it
}

// A Line is a range of instructions that came from one line of source.
type Line struct {
	Range
	File   string
	Number int
}

// An inlined is a range of instructions of a function that was expanded in another.
type inlined struct {
	Range
	depth    int
	function string
	callFile string
	callLine int
}

// Lines returns the object's instructions that have a line, by address.
func (o *Object) Lines() []Line { return o.source().lines }

// Frames says where an instruction is: its own function first, and then each
// that the one before was inlined in. There is always at least one.
func (o *Object) Frames(at Offset) []Frame {
	var frame Frame
	lines := o.Lines()
	if i := sort.Search(len(lines), func(i int) bool { return lines[i].Start > at }); i > 0 && lines[i-1].Contains(at) {
		frame.File, frame.Line = lines[i-1].File, lines[i-1].Number
	}
	symbol, ok := o.SymbolAt(at)
	if !ok {
		return []Frame{frame}
	}
	var frames []Frame
	for _, in := range o.inlinedAt(symbol, at) {
		frame.Function = in.function
		frames = append(frames, frame)
		frame = Frame{File: in.callFile, Line: in.callLine}
	}
	frame.Function = Demangle(symbol.Name)
	return append(frames, frame)
}

// inlinedAt returns what is inlined at an instruction of a function, innermost first.
func (o *Object) inlinedAt(function Symbol, at Offset) (found []inlined) {
	s := o.source()
	first := sort.Search(len(s.inlined), func(i int) bool { return s.inlined[i].Start >= function.Start })
	for _, in := range s.inlined[first:] {
		if in.Start > at {
			break
		}
		if in.Contains(at) {
			found = append(found, in)
		}
	}
	slices.SortStableFunc(found, func(a, b inlined) int { return cmp.Compare(b.depth, a.depth) })
	return found
}

// maxSourceEntries bounds the lines, and the inlined ranges, that are kept of one object.
const maxSourceEntries = 10_000_000

// A sourceReader gathers a source from DWARF, up to the first fault in that.
type sourceReader struct {
	source
	data  *dwarf.Data
	code  Offset            // the linker points what it has dropped below this
	files []*dwarf.LineFile // of the current unit
	names map[dwarf.Offset]string
}

func (o *Object) readSource() source {
	data, err := o.file.DWARF()
	text := o.file.Section(".text")
	if err != nil || text == nil {
		return source{}
	}
	r := &sourceReader{data: data, code: Offset(text.Addr), names: map[dwarf.Offset]string{}}
	entries, depth := data.Reader(), 0
	// Each entry takes a byte or more, but the reader can fail to move on in a damaged unit.
	for range MaxFileSize / 8 {
		entry, err := entries.Next()
		if err != nil || entry == nil || depth < 0 || len(r.lines)+len(r.inlined) > maxSourceEntries {
			break
		}
		switch entry.Tag {
		case 0:
			depth--
		case dwarf.TagCompileUnit:
			r.readLines(entry)
		case dwarf.TagInlinedSubroutine:
			r.readInlined(entry, depth)
		}
		if entry.Children {
			depth++
		}
	}
	slices.SortStableFunc(r.lines, func(a, b Line) int { return cmp.Compare(a.Start, b.Start) })
	slices.SortStableFunc(r.inlined, func(a, b inlined) int { return cmp.Compare(a.Start, b.Start) })
	return r.source
}

func (r *sourceReader) readLines(unit *dwarf.Entry) {
	r.files = nil
	rows, err := r.data.LineReader(unit)
	if err != nil || rows == nil {
		return
	}
	folder, _ := unit.Val(dwarf.AttrCompDir).(string)
	var row, next dwarf.LineEntry
	row.EndSequence = true
	dropped := false
	for rows.Next(&next) == nil && len(r.lines) <= maxSourceEntries {
		if row.EndSequence {
			dropped = Offset(next.Address) < r.code
		} else if !dropped && next.Address > row.Address && row.File != nil {
			place := Range{Offset(row.Address), next.Address - row.Address}
			r.lines = append(r.lines, Line{Range: place, File: absolute(folder, row.File.Name), Number: row.Line})
		}
		row = next
	}
	r.files = rows.Files()
	for _, file := range r.files {
		if file != nil {
			file.Name = absolute(folder, file.Name)
		}
	}
}

func absolute(folder, file string) string {
	if path.IsAbs(file) || strings.Contains(file, ":") {
		return file
	}
	return path.Join(folder, file)
}

func (r *sourceReader) readInlined(entry *dwarf.Entry, depth int) {
	in := inlined{depth: depth, function: r.name(entry)}
	if file, ok := entry.Val(dwarf.AttrCallFile).(int64); ok && uint64(file) < uint64(len(r.files)) && r.files[file] != nil {
		line, _ := entry.Val(dwarf.AttrCallLine).(int64)
		in.callFile, in.callLine = r.files[file].Name, int(line)
	}
	ranges, _ := r.data.Ranges(entry) // without them, the function is taken for part of its caller
	for _, bounds := range ranges {
		if Offset(bounds[0]) >= r.code && bounds[1] > bounds[0] {
			in.Range = Range{Offset(bounds[0]), bounds[1] - bounds[0]}
			r.inlined = append(r.inlined, in)
		}
	}
}

// name follows an inlined function's entry to its declaration.
func (r *sourceReader) name(entry *dwarf.Entry) string {
	origin, _ := entry.Val(dwarf.AttrAbstractOrigin).(dwarf.Offset)
	if name, ok := r.names[origin]; ok {
		return name
	}
	const maxHops = 4
	name, at, entries := "", origin, r.data.Reader()
	for range maxHops {
		entries.Seek(at)
		declaration, err := entries.Next()
		if err != nil || declaration == nil {
			break
		}
		linked, _ := declaration.Val(dwarf.AttrLinkageName).(string)
		plain, _ := declaration.Val(dwarf.AttrName).(string)
		name = cmp.Or(Demangle(linked), plain)
		specification, _ := declaration.Val(dwarf.AttrSpecification).(dwarf.Offset)
		abstract, _ := declaration.Val(dwarf.AttrAbstractOrigin).(dwarf.Offset)
		at = cmp.Or(specification, abstract)
		if name != "" || at == 0 {
			break
		}
	}
	r.names[origin] = name
	return name
}
