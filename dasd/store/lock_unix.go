//go:build !windows

package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// lockHost locks the folder that has a lock file, and then the file.
//
// The folder's flock is what keeps a system safe: it belongs to one descriptor, so it holds
// within a process too, by any path, and whatever becomes of the file. The file's record
// lock is the one that other hosts on NFS see, and earlier releases.
func lockHost(name string, exclusive bool) (io.Closer, error) {
	how, flag, kind := syscall.LOCK_SH, os.O_RDONLY, int16(syscall.F_RDLCK)
	if exclusive {
		how, flag, kind = syscall.LOCK_EX, os.O_RDWR|os.O_CREATE, syscall.F_WRLCK
	}
	dir, err := os.Open(filepath.Dir(name))
	if err != nil {
		return nil, err
	}
	// To close is not enough: a child process that is being started shares the descriptor.
	unlockDir := unlock(func() error { return errors.Join(syscall.Flock(int(dir.Fd()), syscall.LOCK_UN), dir.Close()) })
	if err := syscall.Flock(int(dir.Fd()), how|syscall.LOCK_NB); err != nil {
		return nil, errors.Join(refusal(err), dir.Close())
	}
	file, err := os.OpenFile(name, flag, 0o666) //nolint:gosec // as the database's other files
	if !exclusive && errors.Is(err, fs.ErrNotExist) {
		return unlockDir, nil
	} else if err != nil {
		return nil, errors.Join(err, unlockDir())
	}
	unlockBoth := unlock(func() error { return errors.Join(file.Close(), unlockDir()) })
	if err := syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: kind}); err != nil {
		return nil, errors.Join(refusal(err), unlockBoth())
	}
	return unlockBoth, nil
}

// refusal returns errInUse if err says that the lock is held, and otherwise err.
func refusal(err error) error {
	if errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EACCES) {
		return errInUse
	}
	return err
}
