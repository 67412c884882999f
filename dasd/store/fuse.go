package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
	"go.uber.org/zap"
)

// A fuse stands between Pebble and the host's files, and blows at the first
// write that fails.
//
// Pebble answers such a failure with a panic, an exit or an endless retry, often
// on a goroutine of its own. So the fuse never lets it see one: the goroutine
// that met it, and any that writes later, stops for good. The folder is then as
// a crash would have left it, and the store reports the cause.
type fuse struct {
	vfs.FS
	once  sync.Once
	blown chan struct{}
	cause error // set before blown is closed
}

func newFuse(files vfs.FS) *fuse { return &fuse{FS: files, blown: make(chan struct{})} }

func (f *fuse) blow(cause error) {
	f.once.Do(func() {
		f.cause = writeError(cause)
		close(f.blown)
	})
}

// writeError returns the user's message for a failure to write.
func writeError(cause error) error {
	if errors.Is(cause, syscall.ENOSPC) {
		cause = syscall.ENOSPC
	} else if path, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = path.Err
	}
	return fmt.Errorf("the system cannot be stored: %w; nothing that was stored before is harmed", cause)
}

// err returns the cause, if the fuse has blown.
func (f *fuse) err() error {
	select {
	case <-f.blown:
		return f.cause
	default:
		return nil
	}
}

// start runs something that may write on a goroutine that can be left behind.
// The function that it returns waits for that to end, or for the fuse to blow.
func (f *fuse) start(work func() error) (await func() error) {
	done := make(chan error, 1)
	go func() { done <- work() }()
	return func() error {
		select {
		case err := <-done:
			return err
		case <-f.blown:
			return f.cause
		}
	}
}

// guard makes one change to the files, and returns only if that succeeds.
func guard[T any](f *fuse, change func() (T, error)) T {
	if f.err() == nil {
		result, err := change()
		if err == nil {
			return result
		}
		f.blow(err)
	}
	select {}
}

func (f *fuse) guard(change func() error) error {
	guard(f, func() (struct{}, error) { return struct{}{}, change() })
	return nil
}

func (f *fuse) open(open func() (vfs.File, error)) (vfs.File, error) {
	return fusedFile{guard(f, open), f}, nil
}

func (f *fuse) Create(name string, c vfs.DiskWriteCategory) (vfs.File, error) {
	// Pebble does not sync the folder between a new manifest and the marker that
	// points at it, so a power failure could keep the marker alone.
	if strings.HasPrefix(f.PathBase(name), manifestMarker) {
		_ = f.guard(func() error { return folder{FS: f.FS}.sync(f.PathDir(name)) }) // it returns only if all is well
	}
	return f.open(func() (vfs.File, error) { return f.FS.Create(name, c) })
}

func (f *fuse) ReuseForWrite(old, name string, c vfs.DiskWriteCategory) (vfs.File, error) {
	return f.open(func() (vfs.File, error) { return f.FS.ReuseForWrite(old, name, c) })
}

func (f *fuse) OpenDir(name string) (vfs.File, error) {
	return f.open(func() (vfs.File, error) { return f.FS.OpenDir(name) })
}

func (f *fuse) Rename(old, name string) error {
	return f.guard(func() error { return f.FS.Rename(old, name) })
}

// Remove may fail, which Pebble tolerates, but not after the fuse has blown.
func (f *fuse) Remove(name string) error {
	if f.err() != nil {
		select {}
	}
	return f.FS.Remove(name)
}

// Lock does nothing, since the store has locked the folder itself.
func (*fuse) Lock(string) (io.Closer, error) { return unlock(noLock), nil }

type fusedFile struct {
	vfs.File
	fuse *fuse
}

func (f fusedFile) Write(p []byte) (int, error) {
	return guard(f.fuse, func() (int, error) { return f.File.Write(p) }), nil
}

func (f fusedFile) Sync() error     { return f.fuse.guard(f.File.Sync) }
func (f fusedFile) SyncData() error { return f.fuse.guard(f.File.SyncData) }
func (f fusedFile) Close() error    { return f.fuse.guard(f.File.Close) }

func (f fusedFile) SyncTo(length int64) (fullSync bool, err error) {
	return guard(f.fuse, func() (bool, error) { return f.File.SyncTo(length) }), nil
}

// A fusedLogger makes whatever else Pebble finds fatal blow the fuse.
type fusedLogger struct {
	*zap.SugaredLogger
	fuse *fuse
}

func (l fusedLogger) Fatalf(format string, args ...any) {
	l.fuse.blow(fmt.Errorf(format, args...))
	select {}
}
