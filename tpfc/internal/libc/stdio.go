package libc

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/vsam"
)

// An ECB is one thread, and its streams are its own. So a function whose name
// ends in _unlocked does just what its twin does (VS-94).
var stdioH = table{
	"fopen fopen64":     fopen,
	"freopen freopen64": freopen,
	"tmpfile tmpfile64": func(p *process.Process) {
		open(p, func() (device, error) { return openMemoryFile(p, "", mode{read: true, write: true}) })
	},
	"fclose fclose_unlocked": fclose,
	"remove unlink":          remove,
	"rename":                 rename,
	"fileno fileno_unlocked": fileno,

	"fread fread_unlocked":             func(p *process.Process) { fread(p, 1) },
	"__fread_chk __fread_unlocked_chk": func(p *process.Process) { fread(p, 2) },
	"fwrite fwrite_unlocked":           fwrite,
	"fflush fflush_unlocked":           fflush,

	// When a reply is sent does not depend on a buffer.
	"setvbuf setbuf setbuffer setlinebuf": returning(0),

	"fseek fseeko fseeko64 fseek_unlocked fseeko_unlocked": fseek,
	"ftell ftello ftello64 ftell_unlocked ftello_unlocked": func(p *process.Process) { p.Return(uint64(streamArg(p, 0).tell())) },
	"rewind rewind_unlocked":                               rewind,
	"fgetpos fgetpos64 fgetpos_unlocked":                   fgetpos,
	"fsetpos fsetpos64 fsetpos_unlocked":                   fsetpos,

	"feof feof_unlocked":         feof,
	"ferror ferror_unlocked":     func(p *process.Process) { p.ReturnBool(streamArg(p, 0).device.Ferror()) },
	"clearerr clearerr_unlocked": func(p *process.Process) { streamArg(p, 0).device.Clearerr() },
}

// maxStreams bounds those that an ECB has open.
const maxStreams = 256

// open sets the result to a new FILE for a device, or to a null pointer.
func open(p *process.Process, openDevice func() (device, error)) {
	all := streamsOf(p)
	if len(all.open) == maxStreams {
		failNull(p, errTooManyFiles)
		return
	}
	address := allocate(p, fileSize)
	if address != 0 {
		if d, err := openDevice(); err == nil {
			all.open = append(all.open, &stream{p: p, address: address, device: d})
		} else {
			setErrno(p, err)
			p.Free(address)
			address = 0
		}
	}
	p.Return(address)
}

// setErrno sets errno, if the error is one.
func setErrno(p *process.Process, err error) {
	if e, ok := errors.AsType[errno](err); ok {
		e.set(p)
	}
}

// openNamed opens a data set or a file in memory. A name or a mode that only z/OS
// has means a data set, and so does a name that is in the catalog.
func openNamed(p *process.Process, name, modeText string) (device, error) {
	positional, keywords, _ := strings.Cut(modeText, ",")
	inMemory := strings.EqualFold(strings.TrimSpace(keywords), "type=memory") || streamsOf(p).files[name] != nil && keywords == ""
	if !inMemory && (keywords != "" || namesDataSet(p, name)) {
		f, err := vsam.Fopen(p.ECB, name, modeText)
		postStatus(p, err)
		return f, err
	}
	m, ok := parseMode(positional)
	switch {
	case !ok:
		return nil, errInvalid
	case name == "":
		return nil, errNoFile
	}
	return openMemoryFile(p, name, m)
}

// FILE *fopen(const char *name, const char *mode)
func fopen(p *process.Process) {
	name, modeText := p.Text(p.Arg(0)), p.Text(p.Arg(1))
	open(p, func() (device, error) { return openNamed(p, name, modeText) })
}

// FILE *freopen(const char *name, const char *mode, FILE *)
func freopen(p *process.Process) {
	s, name, modeText := streamArg(p, 2), "", p.Text(p.Arg(1))
	if p.Arg(0) != 0 {
		name = p.Text(p.Arg(0))
	}
	s.unread = nil
	var err error
	if f, isDataSet := s.device.(*vsam.File); isDataSet {
		err = f.Freopen(name, modeText)
		s.ended(err)
	} else {
		s.ended(s.device.Fclose())
		s.device, err = openNamed(p, name, modeText)
		setErrno(p, err)
	}
	if err != nil {
		s.forget()
		p.Return(0)
		return
	}
	p.Return(s.address)
}

func fclose(p *process.Process) {
	s := streamArg(p, 0)
	s.returnStatus(s.device.Fclose())
	s.forget()
}

func (s *stream) forget() {
	all := streamsOf(s.p)
	all.open = slices.DeleteFunc(all.open, func(other *stream) bool { return other == s })
	if s.descriptor() < 0 {
		s.p.Free(s.address)
	}
}

// descriptor returns the number of a standard stream, or -1.
func (s *stream) descriptor() int {
	return slices.IndexFunc(standardFiles[:], func(name string) bool { return s.p.Variable(name) == s.address })
}

func fileno(p *process.Process) {
	n := streamArg(p, 0).descriptor()
	if n < 0 {
		errBadFile.set(p)
	}
	p.ReturnInt(n)
}

// size_t fread(void *buffer, size_t size, size_t count, FILE *), whose size is at some argument
func fread(p *process.Process, at int) {
	size, total, s := p.Arg(at), times(p.Arg(at), p.Arg(at+1)), streamArg(p, at+2)
	if total == 0 {
		p.Return(0)
		return
	}
	p.Return(s.readInto(p.Arg(0), total) / size)
}

// size_t fwrite(const void *data, size_t size, size_t count, FILE *)
func fwrite(p *process.Process) {
	size, total, s := p.Arg(1), times(p.Arg(1), p.Arg(2)), streamArg(p, 3)
	if total == 0 {
		p.Return(0)
		return
	}
	p.Return(uint64(s.write(snapshot(p, p.Arg(0), total))) / size)
}

// snapshot returns a copy of some bytes, for a call in which the ECB may lose control.
func snapshot(p *process.Process, address, size uint64) []byte {
	return bytes.Clone(p.Mem.View(address, size))
}

func fflush(p *process.Process) {
	if p.Arg(0) != 0 {
		s := streamArg(p, 0)
		s.returnStatus(s.device.Fflush())
		return
	}
	for _, s := range streamsOf(p).open {
		s.ended(s.device.Fflush())
	}
}

// int fseek(FILE *, long offset, int whence)
func fseek(p *process.Process) { streamArg(p, 0).seek(p.Long(1), p.Int(2)) }

func (s *stream) seek(offset int64, whence int) {
	if whence == io.SeekCurrent {
		offset -= int64(len(s.unread))
	}
	s.moved(s.device.Fseek(offset, whence))
}

// moved sets the result of a call that repositions the stream.
func (s *stream) moved(err error) {
	if err == nil {
		s.unread = nil
	}
	s.returnStatus(err)
}

func (s *stream) tell() int64 {
	position, err := s.device.Ftell()
	if !s.ended(err) {
		return eof
	}
	return position - int64(len(s.unread))
}

func rewind(p *process.Process) {
	s := streamArg(p, 0)
	s.moved(s.device.Rewind())
}

// int fgetpos(FILE *, fpos_t *position)
func fgetpos(p *process.Process) {
	s := streamArg(p, 0)
	if f, isDataSet := s.device.(*vsam.File); isDataSet {
		savePosition(s, f, p.Arg(1))
		return
	}
	position := s.tell()
	storeWord(p, p.Arg(1), uint64(position))
	p.ReturnInt(int(min(position, 0)))
}

// int fsetpos(FILE *, const fpos_t *position)
func fsetpos(p *process.Process) {
	s, position := streamArg(p, 0), loadWord(p, p.Arg(1))
	if f, isDataSet := s.device.(*vsam.File); isDataSet {
		s.moved(f.Fsetpos(process.State[dataSetState](p).positions[position])) // it refuses the zero position
		return
	}
	s.seek(int64(position), io.SeekStart)
}

func feof(p *process.Process) {
	s := streamArg(p, 0)
	p.ReturnBool(s.device.Feof() && len(s.unread) == 0)
}
