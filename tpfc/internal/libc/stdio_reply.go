package libc

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// A reply is the device of stdout or stderr. What is written is sent as one
// message, at fflush or at exit. If there is a terminal, it goes there at once.
type reply struct {
	p        *process.Process
	isErrors bool
	text     []byte
	failed   bool
}

func (r *reply) Fwrite(data []byte) (int, error) {
	if t := r.p.Terminal(); t != nil {
		to := t.Stdout
		if r.isErrors {
			to = t.Stderr
		}
		_, _ = to.Write(data) // the command reports a failure; the program's run must not depend on one
		return len(data), nil
	}
	// The ECB keeps its replies until it ends.
	if !ecb.Internal(r.p.ECB).Reserve(len(data)) {
		r.p.Fail(ecb.DumpOutOfStorage, "the ECB has no room for more output; write less, or raise ecb_storage")
	}
	r.text = append(r.text, data...)
	return len(data), nil
}

// Fflush sends the reply, which inside a commit scope is a dump (TX-69). A
// program's diagnostics should not be the end of it, so those wait.
func (r *reply) Fflush() error {
	if !r.isErrors || ecb.Internal(r.p.ECB).Scope() == 0 {
		r.send()
	}
	return nil
}

func (r *reply) send() {
	if len(r.text) > 0 {
		r.p.ECB.Routc(withoutLineEnd(setOf(r.p), r.text))
		r.text = r.text[:0]
	}
}

func (r *reply) Fread([]byte) (int, error) {
	r.failed = true
	return 0, errBadFile
}

func (r *reply) Fclose() error        { return r.Fflush() }
func (*reply) Fseek(int64, int) error { return errCannotSeek }
func (*reply) Ftell() (int64, error)  { return 0, errCannotSeek }
func (*reply) Rewind() error          { return errCannotSeek }
func (*reply) Feof() bool             { return false }
func (r *reply) Ferror() bool         { return r.failed }
func (r *reply) Clearerr()            { r.failed = false }
