package libc

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// In the C locale, to collate is to compare bytes.
var stringH = table{
	"strlen":  func(p *process.Process) { p.ReturnInt(len(text(p, p.Arg(0)))) },
	"strnlen": func(p *process.Process) { p.ReturnInt(len(textUpTo(p, p.Arg(0), p.Arg(1)))) },

	"strcpy __strcpy_chk":          func(p *process.Process) { copyText(p, p.Arg(0), unlimited) },
	"stpcpy __stpcpy __stpcpy_chk": func(p *process.Process) { p.Return(copyText(p, p.Arg(0), unlimited)) },
	"strcat __strcat_chk":          func(p *process.Process) { copyText(p, endOf(p, p.Arg(0)), unlimited) },
	"strncat __strncat_chk":        func(p *process.Process) { copyText(p, endOf(p, p.Arg(0)), p.Arg(2)) },
	"strncpy __strncpy_chk":        func(p *process.Process) { copyPadded(p) },
	"stpncpy __stpncpy_chk":        func(p *process.Process) { p.Return(copyPadded(p)) },
	"strlcpy strxfrm __strxfrm_l":  func(p *process.Process) { copyWithin(p, 0) },
	"strlcat":                      func(p *process.Process) { copyWithin(p, uint64(len(textUpTo(p, p.Arg(0), p.Arg(2))))) },
	"strdup __strdup":              func(p *process.Process) { p.Return(allocateText(p, text(p, p.Arg(0)))) },
	"strndup __strndup":            func(p *process.Process) { p.Return(allocateText(p, textUpTo(p, p.Arg(0), p.Arg(1)))) },

	"strcmp strcoll __strcoll_l": func(p *process.Process) { compare(p, unlimited, false) },
	"strncmp":                    func(p *process.Process) { compare(p, p.Arg(2), false) },
	"strcasecmp":                 func(p *process.Process) { compare(p, unlimited, true) },
	"strncasecmp":                func(p *process.Process) { compare(p, p.Arg(2), true) },

	"strchr index":   strchr,
	"strchrnul":      func(p *process.Process) { p.Return(span(p, p.Arg(0), []byte{byte(p.Arg(1))}, false)) },
	"strrchr rindex": strrchr,
	"strspn":         func(p *process.Process) { p.Return(span(p, p.Arg(0), text(p, p.Arg(1)), true) - p.Arg(0)) },
	"strcspn":        func(p *process.Process) { p.Return(span(p, p.Arg(0), text(p, p.Arg(1)), false) - p.Arg(0)) },
	"strpbrk":        strpbrk,
	"strstr":         func(p *process.Process) { search(p, false) },
	"strcasestr":     func(p *process.Process) { search(p, true) },

	"strtok":              func(p *process.Process) { tokenize(p, p.Variable(tokenPlace)) },
	"strtok_r __strtok_r": func(p *process.Process) { tokenize(p, p.Arg(2)) },
	"strsep":              strsep,
}

const tokenPlace = "the place of strtok"

func stringVariables(v variables, _ *charset.Set) {
	v[tokenPlace] = process.Variable{Size: pointerSize}
}

func endOf(p *process.Process, address uint64) uint64 { return address + uint64(len(text(p, address))) }

// copyText copies the second argument, and returns the address of the null byte that it adds.
func copyText(p *process.Process, to, limit uint64) uint64 {
	return storeText(p, to, textUpTo(p, p.Arg(1), limit))
}

// copyPadded is stpncpy.
func copyPadded(p *process.Process) (end uint64) {
	to, size := p.Arg(0), p.Arg(2)
	s := textUpTo(p, p.Arg(1), size)
	end = to + uint64(len(s))
	p.Mem.Write(to, s)
	fill(p, end, size-uint64(len(s)), 0)
	return end
}

// copyWithin is strlcpy, after some bytes that are kept.
func copyWithin(p *process.Process, kept uint64) {
	s := text(p, p.Arg(1))
	storeWithin(p, p.Arg(0)+kept, p.Arg(2)-kept, s)
	p.Return(kept + uint64(len(s)))
}

// A reader returns the bytes at an address one by one. It faults only on one that is
// asked for, and its work does not depend on the length of the rest.
type reader struct {
	mem   *memory.Space
	next  uint64 // the address after ahead
	ahead []byte
}

func (r *reader) read() byte {
	if len(r.ahead) == 0 {
		r.refill()
	}
	b := r.ahead[0]
	r.ahead = r.ahead[1:]
	return b
}

func (r *reader) refill() {
	r.ahead = r.mem.Ahead(r.next)
	r.next += uint64(len(r.ahead))
}

// address returns the address of the next byte to be read.
func (r *reader) address() uint64 { return r.next - uint64(len(r.ahead)) }

func fold(set *charset.Set, b byte) byte { return byte(changeCase(set, int(b), charset.Lower)) }

// compare sets the result to the difference between the first bytes of two strings that differ.
func compare(p *process.Process, limit uint64, anyCase bool) {
	left, right := reader{mem: p.Mem, next: p.Arg(0)}, reader{mem: p.Mem, next: p.Arg(1)}
	var a, b byte
	var n uint64
	for ; n < limit; n++ {
		a, b = left.read(), right.read()
		if a != b && anyCase {
			a, b = fold(setOf(p), a), fold(setOf(p), b)
		}
		if a != b || a == 0 {
			break
		}
	}
	chargeBytes(p, n)
	p.ReturnInt(int(a) - int(b))
}

// span returns the address at which a run of bytes that are, or are not, among some members ends.
func span(p *process.Process, start uint64, members []byte, among bool) uint64 {
	r := reader{mem: p.Mem, next: start}
	for b := r.read(); b != 0 && slices.Contains(members, b) == among; {
		b = r.read()
	}
	end := r.address() - 1
	chargeBytes(p, (end-start)*uint64(1+len(members)/bytesPerInstruction))
	return end
}

func strchr(p *process.Process) {
	wanted := byte(p.Arg(1))
	end := span(p, p.Arg(0), []byte{wanted}, false)
	if byte(p.Mem.Load(end, 1)) != wanted {
		end = 0
	}
	p.Return(end)
}

func strrchr(p *process.Process) {
	s, wanted := text(p, p.Arg(0)), byte(p.Arg(1))
	if wanted == 0 {
		returnPlace(p, p.Arg(0), len(s))
	} else {
		returnPlace(p, p.Arg(0), bytes.LastIndexByte(s, wanted))
	}
}

func strpbrk(p *process.Process) {
	end := span(p, p.Arg(0), text(p, p.Arg(1)), false)
	if p.Mem.Load(end, 1) == 0 {
		end = 0
	}
	p.Return(end)
}

// search is strstr. It looks at ever more of the string, so that an early match in a long one is cheap.
func search(p *process.Process, anyCase bool) {
	prepare := func(s []byte) []byte {
		if anyCase {
			s = bytes.Clone(s)
			for i, b := range s {
				s[i] = fold(setOf(p), b)
			}
		}
		return s
	}
	wanted := prepare(text(p, p.Arg(1)))
	for limit := uint64(256); ; limit *= 4 {
		s := textUpTo(p, p.Arg(0), limit)
		if i := bytes.Index(prepare(s), wanted); i >= 0 || uint64(len(s)) < limit {
			returnPlace(p, p.Arg(0), i)
			return
		}
	}
}

// cut ends the field at an address at the first separator, and returns the address after that.
// If there is none, it returns the address of the null byte.
func cut(p *process.Process, field uint64, separators []byte) (rest uint64, found bool) {
	end := span(p, field, separators, false)
	if p.Mem.Load(end, 1) == 0 {
		return end, false
	}
	p.Mem.Store(end, 1, 0)
	return end + 1, true
}

// tokenize is strtok_r, with the address of the pointer that keeps its place.
func tokenize(p *process.Process, place uint64) {
	start, separators := p.Arg(0), text(p, p.Arg(1))
	if start == 0 {
		start = loadWord(p, place)
	}
	start = span(p, start, separators, true)
	rest, _ := cut(p, start, separators)
	storeWord(p, place, rest)
	if rest == start {
		start = 0
	}
	p.Return(start)
}

// char *strsep(char **place, const char *separators)
func strsep(p *process.Process) {
	place := p.Arg(0)
	field := loadWord(p, place)
	if field != 0 {
		rest, found := cut(p, field, text(p, p.Arg(1)))
		if !found {
			rest = 0
		}
		storeWord(p, place, rest)
	}
	p.Return(field)
}
