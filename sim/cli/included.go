package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// nameOf names a file from the target's folder.
func (t *target) nameOf(path string) string { return system.Path(path).From(filepath.Dir(t.Name)) }

// beside returns the path of a file that was named from the folder of another.
func beside(other, name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(other), name)
}

// leaveOut notes a file that is too large for a saved failure.
func (t *target) leaveOut(name string) {
	if !slices.Contains(t.leftOut, name) {
		t.leftOut = append(t.leftOut, name)
	}
}

// compareWithCopy notes a file that has gone, or is not the same as a saved failure's copy.
// It takes the error of reading the file, and reports whether the copy must stand in.
func (p *program) compareWithCopy(path string, same bool, err error) (gone bool) {
	gone = errors.Is(err, fs.ErrNotExist)
	if gone {
		fmt.Fprintf(p.Stderr, "%s is gone, so this runs the copy that was saved with the failure\n", path)
	} else if err == nil && !same {
		fmt.Fprintf(p.Stderr, "%s has changed since the failure was saved; this runs it as it is now\n", path)
	}
	return gone
}

// includeReader returns a function that reads the files that a target includes. It keeps a copy
// of each in the target or, in a replay, falls back on that copy.
func (t *target) includeReader(p *program) func(path string) (string, error) {
	return func(path string) (string, error) {
		name := t.nameOf(path)
		now, err := text.ReadFile(path)
		if !t.replay {
			t.Included[name] = now
		} else if copied, saved := t.Included[name]; saved && p.compareWithCopy(path, now == copied, err) {
			return copied, nil
		}
		return now, err
	}
}

// maxSavedData bounds the files of data that a saved failure has copies of, in all.
const maxSavedData = 4 << 20

// dataReader is [target.includeReader] for files of data. The function returns nil for one that still exists.
func (t *target) dataReader(p *program) func(path string) []byte {
	room := int64(maxSavedData)
	return func(path string) []byte {
		name := t.nameOf(path)
		if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > room) {
			t.leaveOut(name)
			return nil
		}
		now, err := os.ReadFile(path) // its load meets any error again
		room -= int64(len(now))
		if !t.replay {
			t.Data[name] = now
		} else if copied, saved := t.Data[name]; saved && p.compareWithCopy(path, bytes.Equal(now, copied), err) {
			return copied
		}
		return nil
	}
}
