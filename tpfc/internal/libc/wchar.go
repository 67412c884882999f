package libc

import (
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// A wide character is Unicode's, in 4 bytes. A multibyte one is a byte of the code page.
var wcharH = table{
	"wcslen":           func(p *process.Process) { p.ReturnInt(len(wideText(p, p.Arg(0), unlimited))) },
	"wcsnlen":          func(p *process.Process) { p.ReturnInt(len(wideText(p, p.Arg(0), p.Arg(1)))) },
	"wcscpy":           func(p *process.Process) { copyWide(p, p.Arg(0), unlimited) },
	"wcscat":           func(p *process.Process) { copyWide(p, wideEnd(p, p.Arg(0)), unlimited) },
	"wcsncat":          func(p *process.Process) { copyWide(p, wideEnd(p, p.Arg(0)), p.Arg(2)) },
	"wcsncpy":          wcsncpy,
	"wcscmp wcscoll":   func(p *process.Process) { compareWide(p, wideText, unlimited) },
	"wcsncmp":          func(p *process.Process) { compareWide(p, wideText, p.Arg(2)) },
	"wmemcmp":          func(p *process.Process) { compareWide(p, wideArray, p.Arg(2)) },
	"wcschr":           func(p *process.Process) { findWide(p, append(wideText(p, p.Arg(0), unlimited), 0)) },
	"wmemchr":          func(p *process.Process) { findWide(p, wideArray(p, p.Arg(0), p.Arg(2))) },
	"wmemcpy wmemmove": func(p *process.Process) { move(p, p.Arg(0), p.Arg(1), times(p.Arg(2), wideSize)) },
	"wmemset":          wmemset,

	"btowc":          btowc,
	"wctob":          wctob,
	"mblen mbrlen":   func(p *process.Process) { toWide(p, 0, p.Arg(0), p.Arg(1)) },
	"mbtowc mbrtowc": func(p *process.Process) { toWide(p, p.Arg(0), p.Arg(1), p.Arg(2)) },
	"wctomb wcrtomb": wctomb,
	"mbstowcs":       mbstowcs,
	"wcstombs":       wcstombs,
}

const (
	wideSize = 4
	wideEOF  = math.MaxUint32
)

func wideText(p *process.Process, address, limit uint64) (s []rune) {
	for i := range limit {
		r := rune(p.Mem.Load(address+i*wideSize, wideSize))
		if r == 0 {
			break
		}
		s = append(s, r)
	}
	p.Charge(len(s))
	return s
}

func wideArray(p *process.Process, address, count uint64) (s []rune) {
	for data := range slices.Chunk(view(p, address, times(count, wideSize)), wideSize) {
		s = append(s, rune(bigEndian.Uint32(data)))
	}
	return s
}

func wideEnd(p *process.Process, address uint64) uint64 {
	return address + uint64(len(wideText(p, address, unlimited)))*wideSize
}

func storeWide(p *process.Process, address uint64, s []rune) (end uint64) {
	for _, r := range s {
		p.Mem.Store(address, wideSize, uint64(r))
		address += wideSize
	}
	return address
}

func copyWide(p *process.Process, to, limit uint64) {
	storeWide(p, to, append(wideText(p, p.Arg(1), limit), 0))
}

func wcsncpy(p *process.Process) {
	s := wideText(p, p.Arg(1), p.Arg(2))
	fill(p, storeWide(p, p.Arg(0), s), times(p.Arg(2)-uint64(len(s)), wideSize), 0)
}

func compareWide(p *process.Process, load func(*process.Process, uint64, uint64) []rune, limit uint64) {
	p.ReturnInt(slices.Compare(load(p, p.Arg(0), limit), load(p, p.Arg(1), limit)))
}

func findWide(p *process.Process, s []rune) {
	returnPlace(p, p.Arg(0), slices.Index(s, rune(p.Int(1)))*wideSize)
}

func wmemset(p *process.Process) {
	for i := range p.Arg(2) {
		p.Mem.Store(p.Arg(0)+i*wideSize, wideSize, p.Arg(1))
	}
	p.Charge(int(p.Arg(2)))
}

func btowc(p *process.Process) {
	r := p.Page.DecodeByte(byte(p.Arg(0)))
	if _, ok := p.Page.EncodeRune(r); ok && p.Int(0) != eof {
		p.Return(uint64(r))
	} else {
		p.Return(wideEOF)
	}
}

func narrow(p *process.Process, r rune) (byte, bool) {
	b, ok := p.Page.EncodeRune(r)
	return b, ok && r >= 0
}

func wctob(p *process.Process) {
	if b, ok := narrow(p, rune(p.Int(0))); ok {
		p.Return(uint64(b))
	} else {
		p.ReturnInt(eof)
	}
}

// toWide is mbtowc.
func toWide(p *process.Process, result, from, size uint64) {
	switch {
	case from == 0:
		p.Return(0)
	case size == 0:
		p.ReturnInt(-1)
	default:
		b := byte(p.Mem.Load(from, 1))
		storeIfWanted(p, result, wideSize, uint64(p.Page.DecodeByte(b)))
		p.ReturnBool(b != 0)
	}
}

// int wctomb(char *result, wchar_t)
func wctomb(p *process.Process) {
	b, ok := narrow(p, rune(p.Int(1)))
	if !ok {
		fail(p, errEncoding)
		return
	}
	storeIfWanted(p, p.Arg(0), 1, uint64(b))
	p.ReturnBool(p.Arg(0) != 0)
}

// conversionLimit returns how many characters mbstowcs or wcstombs may take. With no result, they count them all.
func conversionLimit(p *process.Process) uint64 {
	if p.Arg(0) == 0 {
		return unlimited
	}
	return p.Arg(2)
}

// size_t mbstowcs(wchar_t *result, const char *from, size_t limit)
func mbstowcs(p *process.Process) {
	s := []rune(p.Page.Decode(textUpTo(p, p.Arg(1), conversionLimit(p))))
	p.Charge(len(s))
	if p.Arg(0) != 0 {
		storeWide(p, p.Arg(0), append(s, 0)[:min(uint64(len(s))+1, p.Arg(2))])
	}
	p.ReturnInt(len(s))
}

// size_t wcstombs(char *result, const wchar_t *from, size_t limit)
func wcstombs(p *process.Process) {
	s, err := p.Page.Encode(string(wideText(p, p.Arg(1), conversionLimit(p))))
	if err != nil {
		fail(p, errEncoding)
		return
	}
	if p.Arg(0) != 0 {
		p.Mem.Write(p.Arg(0), append(s, 0)[:min(uint64(len(s))+1, p.Arg(2))])
	}
	p.ReturnInt(len(s))
}
