package libc

import (
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// The only descriptors are 0, 1 and 2, which stand for stdin, stdout and stderr.
var unistdH = table{
	"read __read_chk": read,
	"write":           write,
	"isatty":          func(p *process.Process) { failNull(p, errNotTerminal) },
	"getpid":          func(p *process.Process) { p.Return(identity(p) % (1 << 31)) },
	"sleep":           func(p *process.Process) { sleep(p, time.Duration(p.Uint(0))*time.Second) },
	"usleep":          func(p *process.Process) { sleep(p, time.Duration(p.Uint(0))*time.Microsecond) },

	// Those of arpa/inet.h have nothing to do on a big-endian processor.
	"htons htonl ntohs ntohl": firstArgument,
}

func sleep(p *process.Process, d time.Duration) {
	p.ECB.Sleep(d)
	p.Return(0)
}

// descriptor returns the stream that the first argument stands for, if it is one of those wanted.
func descriptor(p *process.Process, wanted ...int) *stream {
	if !slices.Contains(wanted, p.Int(0)) {
		fail(p, errBadFile)
		return nil
	}
	return standard(p, standardNames[p.Int(0)])
}

// ssize_t read(int descriptor, void *buffer, size_t size)
func read(p *process.Process) {
	if s := descriptor(p, 0); s != nil {
		p.Return(s.readInto(p.Arg(1), p.Arg(2)))
	}
}

// ssize_t write(int descriptor, const void *data, size_t size)
func write(p *process.Process) {
	if s := descriptor(p, 1, 2); s != nil {
		p.ReturnInt(s.write(p.Mem.View(p.Arg(1), p.Arg(2))))
	}
}

func identity(p *process.Process) uint64 {
	ecb.Internal(p.ECB).TouchIdentity()
	return p.ECB.ID()
}
