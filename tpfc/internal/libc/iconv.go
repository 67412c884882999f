package libc

import (
	"strings"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

var iconvH = table{
	"iconv_open":  iconvOpen,
	"iconv":       iconv,
	"iconv_close": returning(0),
}

// An encoding is a code page of the system's, or one of these.
type encoding uint8

const (
	isoLatin1 = encoding(codepage.IBM1047) + 1 + iota
	unicodeUTF8
)

func parseEncoding(name string) (encoding, bool) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToUpper(name)) {
	case "ISO88591", "LATIN1", "819":
		return isoLatin1, true
	case "UTF8":
		return unicodeUTF8, true
	case "USASCII":
		return encoding(codepage.ASCII), true
	}
	page, err := codepage.Parse(name)
	return encoding(page), err == nil && name != ""
}

// decode returns the first character of data, and its length; or why there is none.
func (e encoding) decode(data []byte) (rune, int, errno) {
	switch {
	case e == unicodeUTF8 && !utf8.FullRune(data):
		return 0, 0, errInvalid
	case e == unicodeUTF8:
		if r, n := utf8.DecodeRune(data); r != utf8.RuneError || n > 1 {
			return r, n, 0
		}
	case e == isoLatin1:
		return rune(data[0]), 1, 0
	case e != encoding(codepage.ASCII) || data[0] < utf8.RuneSelf:
		return codepage.Page(e).DecodeByte(data[0]), 1, 0
	}
	return 0, 0, errEncoding
}

func (e encoding) encode(r rune) (_ []byte, ok bool) {
	switch e {
	case unicodeUTF8:
		return utf8.AppendRune(nil, r), true
	case isoLatin1:
		return []byte{byte(r)}, r <= 0xFF
	}
	b, ok := codepage.Page(e).EncodeRune(r)
	return []byte{b}, ok
}

// No conversion has a state, so a descriptor is just this mark and its two encodings.
const descriptorMark = 0xC0

// iconv_t iconv_open(const char *to, const char *from)
func iconvOpen(p *process.Process) {
	to, knowsTo := parseEncoding(latin(p, p.Arg(0)))
	from, knowsFrom := parseEncoding(latin(p, p.Arg(1)))
	if !knowsTo || !knowsFrom {
		fail(p, errInvalid)
		return
	}
	p.Return(descriptorMark<<16 | uint64(to)<<8 | uint64(from))
}

// size_t iconv(iconv_t, char **in, size_t *in_left, char **out, size_t *out_left)
func iconv(p *process.Process) {
	descriptor, in, inLeft, out, outLeft := p.Arg(0), p.Arg(1), p.Arg(2), p.Arg(3), p.Arg(4)
	to, from := encoding(descriptor>>8), encoding(descriptor)
	if descriptor>>16 != descriptorMark || max(to, from) > unicodeUTF8 {
		fail(p, errBadFile)
		return
	}
	p.Return(0)
	if in == 0 || loadWord(p, in) == 0 {
		return
	}
	input := view(p, loadWord(p, in), loadWord(p, inLeft))
	output, taken, failure := convert(to, from, input, loadWord(p, outLeft))
	p.Charge(taken)
	p.Mem.Write(loadWord(p, out), output)
	advance := func(pointer, left uint64, n int) {
		storeWord(p, pointer, loadWord(p, pointer)+uint64(n))
		storeWord(p, left, loadWord(p, left)-uint64(n))
	}
	advance(in, inLeft, taken)
	advance(out, outLeft, len(output))
	if failure != 0 {
		fail(p, failure)
	}
}

func convert(to, from encoding, input []byte, room uint64) (output []byte, taken int, _ errno) {
	for taken < len(input) {
		r, n, failure := from.decode(input[taken:])
		encoded, ok := to.encode(r)
		switch {
		case failure != 0:
			return output, taken, failure
		case !ok:
			return output, taken, errEncoding
		case uint64(len(output)+len(encoded)) > room:
			return output, taken, errTooBig
		}
		output = append(output, encoded...)
		taken += n
	}
	return output, taken, 0
}
