package tpfc

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/toolchain"
)

// IsSource reports whether a file's name says that it is C or C++.
func IsSource(path string) bool { return toolchain.IsSource(path) }

func (l *Loader) build(job toolchain.Job) ([]byte, error) {
	compiler, err := toolchain.Find(l.Compiler)
	if err != nil {
		return nil, err
	}
	result, err := compiler.Build(job)
	if err != nil {
		return nil, err
	}
	l.warn(result.Warnings)
	l.keep(result.Read...)
	return result.Object, nil
}

// objectsOf returns the objects of one program: that of its sources first.
func (l *Loader) objectsOf(job toolchain.Job, paths []string) (objects []*object.Object, err error) {
	if len(paths) == 0 {
		return nil, errors.New("it has no source")
	}
	originals := paths
	job.Include, paths = l.relocate(job.Include, paths)
	for i, path := range paths {
		switch {
		case slices.Contains(paths[:i], path):
			return nil, fmt.Errorf("%s is given twice", path)
		case IsSource(path):
			job.Sources = append(job.Sources, toolchain.Source{Path: path})
		case strings.EqualFold(filepath.Ext(path), ".mak"):
			return nil, fmt.Errorf(`%s is a makefile, which can run commands; build it with "tpfsim cc", and give the .so here`, path)
		case filepath.Ext(path) != ".so":
			return nil, fmt.Errorf("%s is not C (.c), C++ (.cpp, .cc, .cxx) or a shared object (.so)", path)
		default:
			o, err := l.readObject(path, originals[i])
			if err != nil {
				return nil, err
			}
			objects = append(objects, o)
		}
	}
	if len(job.Sources) == 0 {
		return objects, nil
	}
	content, err := l.build(job)
	if err != nil {
		return nil, err
	}
	o, err := l.parse(filepath.Base(job.Sources[0].Path), content)
	if err != nil {
		return nil, err
	}
	return slices.Insert(objects, 0, o), nil
}

// readObject reads the user's object, or the archive's copy of it. One that has gone is
// never out of date: the copy is wanted as it was.
func (l *Loader) readObject(path, original string) (*object.Object, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, text.FileError(path, err)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file", path)
	case info.Size() > object.MaxFileSize:
		return nil, fmt.Errorf("%s: an object may have %d MB, and this has more", path, object.MaxFileSize>>20)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	l.keep(path)
	o, err := l.parse(filepath.Base(path), content)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(original); errors.Is(err, os.ErrNotExist) {
		return o, nil
	}
	note, err := o.Section(toolchain.OriginNote)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return o, toolchain.CheckOrigin(original, note)
}

func (l *Loader) parse(name string, content []byte) (*object.Object, error) {
	key := objectKey{name, sha256.Sum256(content)}
	if o := l.objects[key]; o != nil {
		return o, nil
	}
	o, err := object.Parse(name, content)
	if err == nil {
		remember(&l.objects, key, o)
	}
	return o, err
}
