package system

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"go.uber.org/zap"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/data/tabular"
)

// A DataFile is a file of records to load: an export, or with Into, CSV.
type DataFile struct {
	File Path `toml:"file"`
	// Into names what the rows of CSV are: a fixed record type, a TPFDF file, or such a
	// file and an LREC ID, as in "GR21SR:80".
	Into string `toml:"into"`
	// Contents, if it is not nil, stands in for the file, as for one that is embedded.
	Contents []byte `toml:"-"`
	// Replay loads the file for a saved failure, even if it points to records that have moved.
	Replay bool `toml:"-"`
}

// read gives use the file from its start, and its size.
func (f DataFile) read(use func(file io.ReadSeeker, size int64) error) error {
	name := string(f.File)
	switch info, err := os.Stat(name); {
	case f.Contents != nil:
		return use(bytes.NewReader(f.Contents), int64(len(f.Contents)))
	case name == "":
		return errors.New("the file is not named")
	case err != nil:
		return text.FileError(name, err)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: data is read more than once, so it must be a file, and not a folder or a pipe", name)
	default:
		file, err := os.Open(name)
		if err != nil {
			return text.FileError(name, err)
		}
		defer func() { _ = file.Close() }() // it was only read
		return use(file, info.Size())
	}
}

// An importJob is a file to load into a system, new or not, as it starts.
type importJob struct {
	DataFile
	mode     data.Mode
	progress func(float64)
	loaded   data.Loaded
}

// Import is [New], and then loads a file. The system gains whatever an export declares
// and it lacks. A folder gets all of that or none, even if the process is killed.
// Progress, if set, hears the share that is done.
func Import(c Config, o Options, file DataFile, mode data.Mode, progress func(float64)) (*System, data.Loaded, error) {
	o.job = &importJob{DataFile: file, mode: mode, progress: progress}
	sys, err := New(c, o)
	return sys, o.job.loaded, err
}

// WithData returns the configuration with the declarations of the exports in its Data.
// Those come first, so that records keep their file addresses, but where both declare
// one name the configuration's wins. [New] does this itself.
func (c Config) WithData() (Config, error) {
	if len(c.Data) == 0 {
		return c, nil
	}
	all := c.declarations()
	for i, f := range slices.Backward(c.Data) {
		declared, err := f.declarations()
		if declared != nil {
			all, err = all.WithExport(*declared, true)
		}
		if err != nil {
			return c, &text.KeyError{Key: text.Element("data", i, "file"), Err: err}
		}
	}
	return c.withDeclarations(all), nil
}

// declarations returns those of an export, or nil for CSV.
func (f DataFile) declarations() (declared *data.Declarations, err error) {
	err = f.read(func(file io.ReadSeeker, _ int64) error {
		r, err := export.NewReader(string(f.File), file)
		switch {
		case f.Into != "" && err == nil:
			return fmt.Errorf("%s is an export, which says itself what its records are; only CSV takes `into`", f.File)
		case f.Into != "":
			return nil
		case errors.Is(err, export.ErrNotExport):
			return fmt.Errorf("%w; for CSV, say with `into` what its rows are", err)
		case err == nil:
			declared = &r.Declared
		}
		return err
	})
	return declared, err
}

// loadData loads the configuration's files.
func (s *System) loadData() error {
	for _, f := range s.config.Data {
		loaded, err := s.load(f, data.Merge, nil)
		if err != nil {
			return err
		}
		for _, note := range loaded.Notes {
			s.log("data", zap.String("note", note))
		}
	}
	return nil
}

func (s *System) load(f DataFile, mode data.Mode, progress func(float64)) (loaded data.Loaded, err error) {
	name, state := string(f.File), s.State()
	declared, err := f.declarations()
	if err != nil {
		return loaded, err
	}
	if declared != nil {
		s.declared = s.declared.Merge(data.Declarations{Applications: declared.Applications, RanIDCAMS: declared.RanIDCAMS})
	}
	// Pools dispense only in NORM state, and what is loaded must have landed.
	if err := s.reach(keypoint.Norm); err != nil {
		return loaded, err
	}
	s.Disk.SetDelaying(false)
	err = f.read(func(file io.ReadSeeker, size int64) (err error) {
		loaded, err = s.Data().Load(name, mode, func(l *data.Loader) error {
			if declared == nil {
				return tabular.Load(l, name, &meter{ReadSeeker: file, total: size, progress: progress}, f.Into)
			}
			return export.Load(l, name, &meter{ReadSeeker: file, total: export.Passes * size, progress: progress}, f.Replay)
		})
		return err
	})
	s.Disk.SetDelaying(true)
	return loaded, cmp.Or(s.err, err, s.reach(state))
}

func (s *System) reach(state keypoint.State) error {
	if s.State() == state {
		return nil
	}
	return s.Cycle(state)
}

// A meter tells how much of a file has been read.
type meter struct {
	io.ReadSeeker
	done, total int64
	progress    func(float64)
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.ReadSeeker.Read(p)
	m.done += int64(n)
	if m.progress != nil {
		m.progress(float64(m.done) / float64(m.total+1))
	}
	return n, err
}

// Data returns the system's contents as records, for exports and comparisons.
func (s *System) Data() *data.System {
	declared := s.declared
	for _, d := range s.Globals.System().Definitions { // what the operator has done to globals
		declared.Globals = slices.DeleteFunc(slices.Clone(declared.Globals), func(g keypoint.Global) bool { return g.Format == 2 && g.Name == d.Name })
		if !d.Deleted && d.Size > 0 {
			declared.Globals = append(declared.Globals, d.Global)
		}
	}
	schema := &data.Schema{Declared: declared, Layout: s.layout, Catalog: s.catalog, Fields: s.fields}
	parts := func() data.Parts {
		return data.Parts{Store: s.Store, Disk: s.Disk, Pools: s.Pools, Globals: s.Globals, Machine: s.Machine}
	}
	return &data.System{Schema: schema, Parts: parts, Do: s.Do}
}
