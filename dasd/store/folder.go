package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/google/uuid"
)

// Format is the version of everything that a stored system holds. Format 1 kept no
// count of its batches, and format 2 kept DSECTs apart from the layout. A system takes
// this format when it is opened to be written.
const Format = 3

// A stored system is a folder that holds a label, a Pebble database, and
// a note of how far that had got.
const (
	labelName    = "TPFSIM"
	labelText    = "tpfsim stored system\nformat %d\nuuid %s\n"
	databaseName = "dasd"
	lockName     = "LOCK" // in the database
	draftSuffix  = ".new"
)

// ErrNoSystem says that a folder is missing or empty.
var ErrNoSystem = errors.New("no system is stored here; make one with `tpfsim run WORKLOAD --dir`")

// A folder is where a system is stored.
type folder struct {
	vfs.FS
	dir  string
	lock func(name string, exclusive bool) (io.Closer, error)
}

func (f folder) path(names ...string) string { return f.PathJoin(append([]string{f.dir}, names...)...) }

func (f folder) has(names ...string) bool {
	_, err := f.Stat(f.path(names...))
	return err == nil
}

// list returns no names for a folder that is missing.
func (f folder) list(names ...string) ([]string, error) {
	found, err := f.List(f.path(names...))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	slices.Sort(found)
	return found, err
}

func (f folder) read(names ...string) ([]byte, error) {
	const maxLen = 1 << 28 // above the largest manifest
	file, err := f.Open(f.path(names...))
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxLen))
	return data, errors.Join(err, file.Close())
}

// write makes a small file, whole and durable or not at all.
func (f folder) write(name, contents string) error {
	draft, err := f.Create(f.path(name+draftSuffix), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = draft.Write([]byte(contents))
	if err = errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := f.Rename(f.path(name+draftSuffix), f.path(name)); err != nil {
		return err
	}
	return f.sync(f.dir)
}

func (f folder) sync(path string) error {
	dir, err := f.OpenDir(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// A label says which system a folder holds.
type label struct {
	format int
	id     uuid.UUID
}

// identify returns the label of the stored system, or the zero one if a system is to
// be made here. Any other folder is an error.
func (f folder) identify(create bool) (label, error) {
	if info, err := f.Stat(f.dir); err == nil && !info.IsDir() {
		return label{}, errors.New("this is a file, but a stored system is a folder")
	}
	names, err := f.list()
	if err != nil {
		return label{}, err
	}
	if slices.Contains(names, labelName) {
		return f.readLabel()
	}
	if !f.databaseIsEmpty() && (f.has(progressName) || f.has(databaseName, lockName)) {
		return label{}, missing(labelName)
	}
	for _, name := range names {
		switch {
		case name == labelName+draftSuffix, name == databaseName && f.databaseIsEmpty():
			create = true // a first start was cut short
		case name != "lost+found" && name != ".DS_Store":
			return label{}, fmt.Errorf("the folder holds other files (such as %s) and is not a stored system; name a new or empty folder, or one that tpfsim made", name)
		}
	}
	if !create {
		return label{}, ErrNoSystem
	}
	return label{}, nil
}

func (f folder) databaseIsEmpty() bool {
	names, err := f.list(databaseName)
	return err == nil && (len(names) == 0 || slices.Equal(names, []string{lockName}))
}

func (f folder) readLabel() (label, error) {
	contents, err := f.read(labelName)
	if err != nil {
		return label{}, err
	}
	var format int
	var text string
	_, scanErr := fmt.Sscanf(string(contents), labelText, &format, &text)
	if format > Format {
		return label{}, fmt.Errorf("the system is stored in format %d, but this tpfsim reads only up to format %d; use a newer tpfsim", format, Format)
	}
	id, err := uuid.Parse(text)
	if scanErr != nil || err != nil || format < 1 {
		return label{}, damagef("its %s file is damaged, or was not written by tpfsim", labelName)
	}
	return label{format, id}, nil
}

func (f folder) writeLabel(id uuid.UUID) error {
	if err := f.write(labelName, fmt.Sprintf(labelText, Format, id)); err != nil {
		return err
	}
	return f.sync(f.PathDir(f.dir))
}
