package output

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A File is an output that is being written. It is a draft beside its target
// until Commit, so a file is replaced whole or not at all, and its other hard
// links keep what they had.
type File struct {
	*bufio.Writer
	path   string // as the user gave it
	target string // what the draft will replace; empty if the file is written in place
	file   *os.File
}

// Write makes a file, unless the path is empty.
func Write(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	f, err := Create(path)
	if err != nil {
		return err
	}
	if err := write(f); err != nil {
		f.Abandon()
		return text.FileError(path, err)
	}
	return f.Commit()
}

// WriteBytes makes a file that holds data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Create starts a file. One that it replaces keeps its permissions, and a
// symbolic link keeps pointing at it.
func Create(path string) (*File, error) { return open(path, create) }

// Append goes on at the end of a file, in place.
func Append(path string) (*File, error) { return open(path, extend) }

func open(path string, how func(string) (*File, error)) (*File, error) {
	if !isStream(path) && isStored(resolve(path)) { // it may have been made since the check
		return nil, text.FileError(path, errStored)
	}
	f, err := how(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	f.Writer = bufio.NewWriterSize(f.file, 64<<10)
	return f, nil
}

func extend(path string) (*File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	return &File{path: path, file: file}, err
}

func create(path string) (*File, error) {
	if isStream(path) {
		return extend(path)
	}
	f := &File{path: path, target: resolve(path)}
	mode, err := writableMode(f.target)
	if err != nil {
		return nil, err
	}
	folder, _ := filepath.Split(f.target)
	f.file, err = os.OpenFile(folder+".tpfsim-"+rand.Text()+".partial", os.O_WRONLY|os.O_CREATE|os.O_EXCL, cmp.Or(mode, 0o666))
	if err == nil && mode != 0 {
		_ = f.file.Chmod(mode) // it undoes the umask, where the file system has permissions
	}
	return f, err
}

// writableMode returns the permissions of a file that can be written, or 0 if it is missing.
func writableMode(path string) (fs.FileMode, error) {
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	info, err := old.Stat()
	if err = errors.Join(err, old.Close()); err != nil {
		return 0, err
	}
	if info.Mode()&0o200 == 0 {
		return 0, fs.ErrPermission // even for root
	}
	return info.Mode().Perm(), nil
}

// Commit closes the file and puts it in place.
func (f *File) Commit() error {
	err := f.Flush()
	if err == nil && f.target != "" {
		err = f.file.Sync()
	}
	err = cmp.Or(err, f.file.Close())
	if err == nil && f.target != "" {
		err = os.Rename(f.file.Name(), f.target)
	}
	if err != nil {
		f.Abandon()
		return text.FileError(f.path, err)
	}
	return nil
}

// Abandon closes the file, and leaves in place the one that it would have replaced.
func (f *File) Abandon() {
	_ = f.file.Close() // what it holds is not wanted
	if f.target != "" {
		_ = os.Remove(f.file.Name())
	}
}
