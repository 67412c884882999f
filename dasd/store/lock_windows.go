package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const errSharingViolation syscall.Errno = 32

// lockHost opens a lock file. A writer shares it with nobody, so to have it open at all
// keeps writers out.
func lockHost(name string, exclusive bool) (lock io.Closer, err error) {
	if exclusive {
		lock, err = vfs.Default.Lock(name)
	} else if lock, err = os.Open(name); errors.Is(err, fs.ErrNotExist) {
		return unlock(noLock), nil
	}
	if errors.Is(err, errSharingViolation) {
		return nil, errInUse
	}
	return lock, err
}
