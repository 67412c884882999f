package libc

import (
	"cmp"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/format"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// The inline forms of getc_unlocked and putc_unlocked call __uflow and __overflow.
var charactersH = table{
	"fgetc getc fgetc_unlocked getc_unlocked _IO_getc __uflow": func(p *process.Process) { getc(streamArg(p, 0)) },
	"getchar getchar_unlocked":                                 func(p *process.Process) { getc(standard(p, "stdin")) },
	"ungetc":                                                   ungetc,

	"fgets fgets_unlocked": func(p *process.Process) { fgets(streamArg(p, 2), p.Int(1)) },
	"__fgets_chk":          func(p *process.Process) { fgets(streamArg(p, 3), p.Int(2)) },
	"gets __gets_chk":      gets,
	"getline":              func(p *process.Process) { getdelim(streamArg(p, 2), setOf(p).Encode('\n')) },
	"getdelim __getdelim":  func(p *process.Process) { getdelim(streamArg(p, 3), byte(p.Arg(2))) },

	"fputc putc fputc_unlocked putc_unlocked _IO_putc": func(p *process.Process) { putc(streamArg(p, 1), byte(p.Arg(0))) },
	"putchar putchar_unlocked":                         func(p *process.Process) { putc(standard(p, "stdout"), byte(p.Arg(0))) },
	"__overflow":                                       func(p *process.Process) { putc(streamArg(p, 0), byte(p.Arg(1))) },
	"fputs fputs_unlocked":                             func(p *process.Process) { streamArg(p, 1).put(text(p, p.Arg(0)), 1) },
	"puts":                                             puts,
}

// maxUnread bounds what ungetc has pushed back.
const maxUnread = 4096

func getc(s *stream) {
	b, ok := s.Peek()
	if !ok {
		s.p.ReturnInt(eof)
		return
	}
	s.Skip()
	s.p.Return(uint64(b))
}

// int ungetc(int c, FILE *)
func ungetc(p *process.Process) {
	s := streamArg(p, 1)
	if p.Int(0) == eof || len(s.unread) == maxUnread {
		p.ReturnInt(eof)
		return
	}
	s.unread = append(s.unread, byte(p.Arg(0)))
	p.Return(p.Arg(0) & 0xFF)
}

// line reads up to a limit, or through a delimiter. Either of EBCDIC's line ends stands for both.
func (s *stream) line(delimiter byte, limit int) (line []byte) {
	set := setOf(s.p)
	for len(line) < limit {
		b, ok := s.Peek()
		if !ok {
			break
		}
		s.Skip()
		line = append(line, b)
		if set.Decode(b) == set.Decode(delimiter) {
			break
		}
	}
	return line
}

// char *fgets(char *buffer, int size, FILE *)
func fgets(s *stream, size int) {
	line := s.line(setOf(s.p).Encode('\n'), size-1)
	if len(line) == 0 && size != 1 {
		s.p.Return(0)
		return
	}
	storeText(s.p, s.p.Arg(0), line)
}

func gets(p *process.Process) {
	set := setOf(p)
	line := standard(p, "stdin").line(set.Encode('\n'), format.MaxOutput)
	if len(line) == 0 {
		p.Return(0)
		return
	}
	storeText(p, p.Arg(0), withoutLineEnd(set, line))
}

func withoutLineEnd(set *charset.Set, line []byte) []byte {
	if last := len(line) - 1; set.Decode(line[last]) == '\n' {
		return line[:last]
	}
	return line
}

// ssize_t getdelim(char **buffer, size_t *size, int delimiter, FILE *)
func getdelim(s *stream, delimiter byte) {
	p, line := s.p, s.line(delimiter, format.MaxOutput)
	buffer, needed := loadWord(p, p.Arg(0)), uint64(len(line))+1
	if buffer == 0 || loadWord(p, p.Arg(1)) < needed {
		buffer = reallocate(p, buffer, needed)
		if buffer == 0 {
			p.ReturnInt(eof)
			return
		}
		storeWord(p, p.Arg(0), buffer)
		storeWord(p, p.Arg(1), needed)
	}
	storeText(p, buffer, line)
	p.ReturnInt(cmp.Or(len(line), eof))
}

// put writes bytes, and sets the call's result: the one passed, or EOF if not all were written.
func (s *stream) put(data []byte, result int) {
	if len(data) > 0 && s.write(data) < len(data) {
		result = eof
	}
	s.p.ReturnInt(result)
}

func putc(s *stream, b byte) { s.put(joined(s.p, nil, b), int(b)) }

func puts(p *process.Process) {
	line := joined(p, text(p, p.Arg(0)), setOf(p).Encode('\n'))
	standard(p, "stdout").put(line, len(line))
}

// joined returns data with a byte appended, in the scratch buffer.
func joined(p *process.Process, data []byte, last byte) []byte {
	all := streamsOf(p)
	all.scratch = append(append(all.scratch[:0], data...), last)
	return all.scratch
}
