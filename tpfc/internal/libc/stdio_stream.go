package libc

import (
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/format"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/vsam"
)

// A device is what a stream reads and writes: a data set, the reply, or a file in
// memory. Its methods are those of [vsam.File].
type device interface {
	Fread(buffer []byte) (int, error)
	Fwrite(data []byte) (int, error)
	Fflush() error
	Fseek(offset int64, whence int) error
	Ftell() (int64, error)
	Rewind() error
	Feof() bool
	Ferror() bool
	Clearerr()
	Fclose() error
}

// A stream is an open FILE.
type stream struct {
	p       *process.Process
	address uint64
	device  device
	unread  []byte // what ungetc has pushed back; the last comes first
}

// A FILE is all zeros, so that the inline functions of glibc's header find no buffer, and make a call.
const fileSize = 216

var standardNames = [...]string{"stdin", "stdout", "stderr"}

var standardFiles = [...]string{"the FILE of stdin", "the FILE of stdout", "the FILE of stderr"}

func stdioVariables(v variables, _ *charset.Set) {
	for i, name := range standardNames {
		v[standardFiles[i]] = process.Variable{Size: fileSize, ReadOnly: true}
		v[name] = pointerTo(standardFiles[i], 0)
	}
	v[amrcVariable] = process.Variable{Size: amrcSize}
	v[dataSetName] = process.Variable{Size: maxNameLen + 1}
}

// streams are an ECB's. It is set up by the first call that needs one.
type streams struct {
	open    []*stream // in the order of their opening
	ready   bool
	files   map[string]*content
	scratch []byte // for one call

	// The standard ones are kept for the next ECB.
	standard [len(standardNames)]stream
	message  content
	input    memoryFile
	replies  [2]reply
}

func (all *streams) Reset() {
	clear(all.open)
	*all = streams{open: all.open[:0], scratch: format.Reuse(all.scratch), replies: [2]reply{{text: format.Reuse(all.replies[0].text)}}}
}

func streamsOf(p *process.Process) *streams {
	all := process.State[streams](p)
	if all.ready {
		return all
	}
	all.ready = true
	all.message = content{data: p.ECB.Message()}
	all.input = memoryFile{content: &all.message, mode: mode{read: true}}
	all.replies = [2]reply{{p: p, text: all.replies[0].text}, {p: p, isErrors: true}}
	for i, d := range []device{&all.input, &all.replies[0], &all.replies[1]} {
		all.standard[i] = stream{p: p, address: p.Variable(standardFiles[i]), device: d}
		all.open = append(all.open, &all.standard[i])
	}
	return all
}

// streamAt returns the stream that a FILE pointer leads to. If there is none, that is a dump.
func streamAt(p *process.Process, address uint64) *stream {
	for _, s := range streamsOf(p).open {
		if s.address == address {
			return s
		}
	}
	if address == 0 {
		p.Fail(ecb.DumpAddressing, "the stream is a null pointer; did fopen fail?")
	}
	p.Fail(ecb.DumpBadParameter, "the stream has been closed, or fopen did not give it")
	return nil
}

// streamArg returns the stream that an argument names.
func streamArg(p *process.Process, i int) *stream { return streamAt(p, p.Arg(i)) }

// standard returns the stream in stdin, stdout or stderr, which a program may change.
func standard(p *process.Process, name string) *stream {
	return streamAt(p, loadWord(p, p.Variable(name)))
}

// ended sets errno and __amrc after a call on the device, and reports whether it succeeded.
func (s *stream) ended(err error) bool {
	if _, isDataSet := s.device.(*vsam.File); isDataSet {
		postStatus(s.p, err)
	} else {
		setErrno(s.p, err)
	}
	return err == nil
}

// returnStatus sets the result to 0, or to EOF after an error.
func (s *stream) returnStatus(err error) {
	if s.ended(err) {
		s.p.Return(0)
	} else {
		s.p.ReturnInt(eof)
	}
}

func (s *stream) write(data []byte) int {
	s.p.Charge(len(data))
	n, err := s.device.Fwrite(data)
	s.ended(err)
	return n
}

func (s *stream) read(buffer []byte) (n int) {
	for ; n < len(buffer) && len(s.unread) > 0; n++ {
		buffer[n] = s.unread[len(s.unread)-1]
		s.Skip()
	}
	if n < len(buffer) {
		more, err := s.device.Fread(buffer[n:])
		s.ended(err)
		n += more
	}
	s.p.Charge(n)
	return n
}

// readInto is one read of the device, and so of one record. Only what is read has to fit.
func (s *stream) readInto(address, size uint64) uint64 {
	const trusted = 64 << 10
	if size > trusted {
		// Allocate no more than shows that the program's buffer is too small.
		room := uint64(0)
		if o := s.p.Mem.Find(address); o != nil && address < o.End() {
			room = o.End() - address
		}
		size = min(size, max(room+1, trusted))
	}
	all := streamsOf(s.p)
	all.scratch = slices.Grow(all.scratch[:0], int(size))
	n := s.read(all.scratch[:size])
	s.p.Mem.Write(address, all.scratch[:n])
	return uint64(n)
}

// Peek implements [format.Input].
func (s *stream) Peek() (b byte, ok bool) {
	if len(s.unread) == 0 {
		if f, inMemory := s.device.(*memoryFile); inMemory && f.mode.read {
			return f.peek()
		}
		next := make([]byte, 1)
		s.unread = next[:s.read(next)]
	}
	if len(s.unread) == 0 {
		return 0, false
	}
	return s.unread[len(s.unread)-1], true
}

// Skip implements [format.Input].
func (s *stream) Skip() {
	if len(s.unread) > 0 {
		s.unread = s.unread[:len(s.unread)-1]
		return
	}
	s.device.(*memoryFile).position++
	s.p.Charge(1)
}

// atExit sends what has not been sent, which only replies keep back. Inside a scope
// it cannot be, and the exit is the mistake to report.
func atExit(p *process.Process) {
	if all := process.State[streams](p); all.ready && ecb.Internal(p.ECB).Scope() == 0 {
		all.replies[0].send()
		all.replies[1].send()
	}
}
