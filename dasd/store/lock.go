package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// The store takes its own lock. Pebble's is keyed by the text of a path, is dropped when
// the process closes any descriptor of its file, and cannot be shared or taken without a write.

var errInUse = errors.New("the stored system is in use by another tpfsim, or is open already in this one; wait for that to end")

// An unlock releases a lock.
type unlock func() error

// Close implements [io.Closer].
func (u unlock) Close() error { return u() }

func noLock() error { return nil }

// hostFolder returns a folder of the host by a path that leads there even after a change of
// the working directory or of a link.
func hostFolder(dir string) (folder, error) {
	dir, err := filepath.Abs(dir)
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return folder{vfs.Default, dir, lockHost}, err
}

// folderOn returns a folder of a file system that stands in for the host's. That has
// only Pebble's kind of lock, which readers cannot take.
func folderOn(files vfs.FS, dir string) folder {
	return folder{files, dir, func(name string, exclusive bool) (io.Closer, error) {
		if !exclusive {
			return unlock(noLock), nil
		}
		lock, err := files.Lock(name)
		if errors.Is(err, syscall.EAGAIN) {
			err = errInUse
		}
		return lock, err
	}}
}

// lockToRead keeps writers out of the folder, and writes nothing.
func (f folder) lockToRead() (io.Closer, error) {
	if !f.has(databaseName) {
		return unlock(noLock), nil
	}
	lock, err := f.lock(f.path(databaseName, lockName), false)
	return lock, lockError(err)
}

// lockToWrite keeps everyone else out of the folder. Once the lock has been closed,
// tidy removes whatever had to be made for it.
func (f folder) lockToWrite() (lock io.Closer, tidy func(), err error) {
	hadDatabase, hadLock := f.has(databaseName), f.has(databaseName, lockName)
	if err := f.MkdirAll(f.path(databaseName), 0o755); err != nil {
		return nil, nil, writeError(err)
	}
	lock, err = f.lock(f.path(databaseName, lockName), true)
	if _, ofFile := errors.AsType[*fs.PathError](err); ofFile || errors.Is(err, syscall.ENOSPC) {
		return nil, nil, writeError(err)
	}
	return lock, func() { // what cannot be removed is empty, and harmless
		if !hadLock {
			_ = f.Remove(f.path(databaseName, lockName))
		}
		if !hadDatabase {
			_ = f.Remove(f.path(databaseName))
		}
	}, lockError(err)
}

func lockError(err error) error {
	if err == nil || errors.Is(err, errInUse) {
		return err
	}
	return fmt.Errorf("the stored system cannot be locked: %w", err)
}
