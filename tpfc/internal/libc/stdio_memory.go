package libc

import (
	"io"
	"math"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// content is the bytes of a file in memory, which count towards the ECB's storage.
type content struct {
	data []byte
	uses int // its name, and each stream that has it open
}

// fileOverhead is what a file counts as, besides its name and its bytes.
const fileOverhead = 64

func (c *content) truncate(e *ecb.ECB) {
	ecb.Internal(e).Reserve(-len(c.data))
	c.data = nil
}

func (c *content) release(e *ecb.ECB) {
	c.uses--
	if c.uses == 0 {
		c.truncate(e)
	}
}

// A mode is what fopen's second argument says.
type mode struct {
	read, write, appends        bool
	create, truncate, exclusive bool
}

func parseMode(text string) (m mode, ok bool) {
	if text == "" || strings.Trim(text[1:], "+btxe") != "" {
		return m, false
	}
	switch text[0] {
	case 'r':
		m = mode{read: true}
	case 'w':
		m = mode{write: true, create: true, truncate: true, exclusive: strings.Contains(text, "x")}
	case 'a':
		m = mode{write: true, create: true, appends: true}
	default:
		return m, false
	}
	if strings.Contains(text, "+") {
		m.read, m.write = true, true
	}
	return m, true
}

// A memoryFile is the device of stdin, and of a file that lasts as long as its ECB.
type memoryFile struct {
	p *process.Process // nil for stdin, whose bytes are the message's
	*content
	mode        mode
	position    int64
	eof, failed bool
}

// openMemoryFile opens or makes a file. One with no name goes when it is closed.
func openMemoryFile(p *process.Process, name string, m mode) (*memoryFile, error) {
	all := streamsOf(p)
	c := all.files[name]
	switch {
	case c != nil && m.exclusive:
		return nil, errExists
	case c != nil:
	case name == "":
		c = new(content)
	case !m.create || strings.Contains(name, "/"): // there are no folders
		return nil, errNoFile
	case !ecb.Internal(p.ECB).Reserve(len(name) + fileOverhead):
		return nil, errNoSpace
	default:
		if all.files == nil {
			all.files = map[string]*content{}
		}
		c = &content{uses: 1}
		all.files[name] = c
	}
	if m.truncate {
		c.truncate(p.ECB)
	}
	c.uses++
	f := &memoryFile{p: p, content: c, mode: m}
	if m.appends && !m.read {
		f.position = int64(len(c.data))
	}
	return f, nil
}

// unlink takes a file's name away, and reports whether there was one.
func unlink(p *process.Process, name string) bool {
	files := streamsOf(p).files
	c, ok := files[name]
	if ok {
		delete(files, name)
		ecb.Internal(p.ECB).Reserve(-len(name) - fileOverhead)
		c.release(p.ECB)
	}
	return ok
}

func remove(p *process.Process) {
	if !unlink(p, p.Text(p.Arg(0))) {
		fail(p, errNoFile)
		return
	}
	p.Return(0)
}

func rename(p *process.Process) {
	from, to, files := p.Text(p.Arg(0)), p.Text(p.Arg(1)), streamsOf(p).files
	c := files[from]
	switch {
	case c == nil || to == "" || strings.Contains(to, "/"):
		fail(p, errNoFile)
	case !ecb.Internal(p.ECB).Reserve(len(to) + fileOverhead):
		fail(p, errNoSpace)
	default:
		c.uses++
		unlink(p, from)
		unlink(p, to)
		files[to] = c
		p.Return(0)
	}
}

func (f *memoryFile) refuse(e errno) (int, error) {
	f.failed = true
	return 0, e
}

func (f *memoryFile) Fread(buffer []byte) (int, error) {
	if !f.mode.read {
		return f.refuse(errBadFile)
	}
	n := copy(buffer, f.data[min(f.position, int64(len(f.data))):])
	f.position += int64(n)
	f.eof = f.eof || n < len(buffer)
	return n, nil
}

// peek returns the next byte, and does not move past it.
func (f *memoryFile) peek() (b byte, ok bool) {
	if f.position >= int64(len(f.data)) {
		f.eof = true
		return 0, false
	}
	return f.data[f.position], true
}

func (f *memoryFile) Fwrite(data []byte) (int, error) {
	if !f.mode.write {
		return f.refuse(errBadFile)
	}
	if f.mode.appends {
		f.position = int64(len(f.data))
	}
	if growth := int(f.position) + len(data) - len(f.data); growth > 0 {
		if !ecb.Internal(f.p.ECB).Reserve(growth) {
			return f.refuse(errNoSpace)
		}
		f.data = append(f.data, make([]byte, growth)...)
		chargeBytes(f.p, uint64(max(growth-len(data), 0))) // the gap that a seek left
	}
	f.position += int64(copy(f.data[f.position:], data))
	return len(data), nil
}

func (f *memoryFile) Fseek(offset int64, whence int) error {
	switch whence {
	case io.SeekStart:
	case io.SeekCurrent:
		offset += f.position
	case io.SeekEnd:
		offset += int64(len(f.data))
	default:
		return errInvalid
	}
	if offset < 0 || offset > math.MaxInt32 {
		return errInvalid
	}
	f.position, f.eof = offset, false
	return nil
}

func (f *memoryFile) Rewind() error {
	f.Clearerr()
	return f.Fseek(0, io.SeekStart)
}

func (f *memoryFile) Fclose() error {
	if f.p != nil {
		f.release(f.p.ECB)
	}
	return nil
}

func (f *memoryFile) Ftell() (int64, error) { return f.position, nil }
func (*memoryFile) Fflush() error           { return nil }
func (f *memoryFile) Feof() bool            { return f.eof }
func (f *memoryFile) Ferror() bool          { return f.failed }
func (f *memoryFile) Clearerr()             { f.eof, f.failed = false, false }
