package vsam

import (
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

// A streamLock makes the calls on a shared stream take turns. It is a hold on a
// block that stores nothing, so waits are first come, first served, and deadlock
// detection sees them.
type streamLock struct {
	block  uint64
	shared bool
	owner  *thread
	depth  int
	// inCall is the ECB that is in a call, which an unlocked call is without
	// owning the stream.
	inCall *thread
}

// lockBlock returns a block for the stream that the ECB is opening. Two streams
// that come to share one only wait for each other more than they need.
func (t *thread) lockBlock() uint64 { return t.e.ID()&(1<<24-1)<<12 | t.opens&(1<<12-1) }

// A SharedFile is a stream that several ECBs may use, as threads do in C. It
// stays open until one of them closes it, or the ECB that opened it ends.
type SharedFile struct{ stream *stream }

// Share returns the stream in a form that can be handed to other ECBs. From then on
// each call on it waits for the one before.
func (f *File) Share() SharedFile {
	f.lock.shared = true
	return SharedFile{f.stream}
}

// For returns the stream, with its position and flags, for e to use.
func (s SharedFile) For(e *ecb.ECB) *File { return &File{stream: s.stream, e: e, thread: threadOf(e)} }

// Unlocked returns the stream with each call replaced by its _unlocked form, which
// does not wait for the stream. C leaves such a call undefined while another
// thread owns the stream; here it fails with [ErrNotOwner].
func (f *File) Unlocked() *File {
	return &File{stream: f.stream, e: f.e, thread: f.thread, unlocked: true}
}

// Flockfile waits until the ECB owns the stream, so that other ECBs' calls on it
// wait. Calls nest. It does not lock the data set: other streams go on.
func (f *File) Flockfile() error {
	ecb.Internal(f.e).Call("flockfile")
	return f.lockNested()
}

func (f *File) lockNested() error {
	if err := f.acquire(); err != nil {
		return err
	}
	f.lock.depth++
	return nil
}

// Ftrylockfile is Flockfile, but returns [ErrBusy] rather than wait.
func (f *File) Ftrylockfile() error {
	ecb.Internal(f.e).Call("ftrylockfile")
	if f.takenByAnother() {
		return ErrBusy
	}
	return f.lockNested()
}

// Funlockfile undoes one Flockfile.
func (f *File) Funlockfile() error {
	ecb.Internal(f.e).Call("funlockfile")
	if f.lock.owner != f.thread {
		return ErrNotOwner
	}
	f.lock.depth--
	f.release()
	return nil
}

func (f *File) takenByAnother() bool {
	ecb.Internal(f.e).TouchLayer(kernel.VSAMStreamResource, f.lock.block, true)
	return f.lock.owner != nil && f.lock.owner != f.thread || f.lock.inCall != nil
}

// holds reports whether the ECB holds a lock's block, for any stream.
func (t *thread) holds(block uint64) bool {
	return slices.ContainsFunc(t.owned, func(l *streamLock) bool { return l.block == block && l.owner == t })
}

func (f *File) acquire() error {
	if f.lock.owner == f.thread {
		return nil
	}
	if !f.thread.holds(f.lock.block) {
		if err := ecb.Internal(f.e).HoldBlock(access.StreamExtent, f.lock.block); err != nil {
			return err
		}
	}
	ecb.Internal(f.e).TouchLayer(kernel.VSAMStreamResource, f.lock.block, true)
	f.lock.owner, f.thread.owned = f.thread, append(f.thread.owned, &f.lock)
	return nil
}

// release lets the stream go, unless a Flockfile is outstanding.
func (f *File) release() {
	if f.lock.owner == f.thread && f.lock.depth == 0 {
		f.thread.unlock(&f.lock)
	}
}

func (t *thread) unlock(l *streamLock) {
	ecb.Internal(t.e).TouchLayer(kernel.VSAMStreamResource, l.block, true)
	l.owner, l.depth = nil, 0
	t.owned = slices.DeleteFunc(t.owned, func(other *streamLock) bool { return other == l })
	if !t.holds(l.block) {
		ecb.Internal(t.e).UnholdBlock(access.StreamExtent, l.block)
	}
}

// lockForCall takes the stream for the length of one call.
func (f *File) lockForCall() error {
	if f.lock.shared && !f.unlocked {
		if err := f.acquire(); err != nil {
			return err
		}
	}
	if f.takenByAnother() {
		f.release()
		return ErrNotOwner
	}
	f.lock.inCall, f.thread.calling = f.thread, &f.lock
	return nil
}

func (f *File) unlockAfterCall() {
	f.lock.inCall, f.thread.calling = nil, nil
	f.release()
}

// ScopeEnding does nothing: streams are outside commit scopes.
func (*thread) ScopeEnding(*ecb.ECB, ecb.ScopeID) {}

// Exiting lets go of the streams that the ECB still owns.
func (t *thread) Exiting(*ecb.ECB) {
	for len(t.owned) > 0 {
		t.unlock(t.owned[0])
	}
}

// Discard unlocks the streams of an ECB that ended with a system error. Its holds are already free.
func (t *thread) Discard() {
	if t.calling != nil {
		t.calling.inCall = nil
	}
	for _, l := range t.owned {
		l.owner, l.depth = nil, 0
	}
}
