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

func (p *program) noteGone(path string) {
	fmt.Fprintf(p.Stderr, "%s is gone, so this runs the copy that was saved with the failure\n", path)
}

func (p *program) noteChanged(path string) {
	fmt.Fprintf(p.Stderr, "%s has changed since the failure was saved; this runs it as it is now\n", path)
}

// includeReader returns a function that reads the files that a target includes. It keeps a copy
// of each in the target, and falls back on the copy that a saved failure has.
func (t *target) includeReader(p *program) func(path string) (string, error) {
	return func(path string) (string, error) {
		name := t.nameOf(path)
		copied, saved := t.Included[name]
		now, err := text.ReadFile(path)
		switch {
		case saved && errors.Is(err, fs.ErrNotExist):
			p.noteGone(path)
			return copied, nil
		case err != nil:
			return "", err
		case saved && now != copied:
			p.noteChanged(path)
		}
		if t.Included == nil {
			t.Included = map[string]string{}
		}
		t.Included[name] = now
		return now, nil
	}
}

// maxSavedData bounds the files of data that a saved failure has copies of, in all.
const maxSavedData = 4 << 20

// dataReader is [target.includeReader] for files of data. The function returns nil for one that still exists.
func (t *target) dataReader(p *program) func(path string) []byte {
	room := int64(maxSavedData)
	return func(path string) []byte {
		name := t.nameOf(path)
		copied, saved := t.Data[name]
		info, err := os.Stat(path)
		if saved && errors.Is(err, fs.ErrNotExist) {
			p.noteGone(path)
			return copied
		}
		if err != nil || !info.Mode().IsRegular() || info.Size() > room {
			t.leaveOut(name)
			return nil
		}
		now, _ := os.ReadFile(path) // its load meets any error again
		if saved && !bytes.Equal(now, copied) {
			p.noteChanged(path)
		}
		if t.Data == nil {
			t.Data = map[string][]byte{}
		}
		t.Data[name] = now
		room -= info.Size()
		return nil
	}
}
