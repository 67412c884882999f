package store

import (
	"cmp"
	"errors"
	"syscall"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/vfs"
	"go.uber.org/zap"

	"github.com/google/uuid"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
)

// PebbleOptions say how to open a stored system.
type PebbleOptions struct {
	Create bool        // make a system if the folder is missing or empty
	Files  vfs.FS      // nil means the host's file system
	Logger *zap.Logger // nil means silence
	Batch  int         // bytes gathered before a commit is due; 0 means the default
	// UseDeltas reports whether an address has long records that are rewritten a little at
	// a time, and so belong in the delta log. It may be nil.
	UseDeltas func(dasd.Address) bool
}

// OpenPebble opens the stored system in a folder, and keeps everyone else out of it.
func OpenPebble(dir string, options PebbleOptions) (*Pebble, error) {
	return openWith(dir, options, (*Pebble).openToWrite)
}

// OpenReadOnly opens the stored system in a folder, and writes nothing there. The store
// takes changes, but only in memory. Others may read the folder meanwhile.
func OpenReadOnly(dir string, options PebbleOptions) (Store, error) {
	options.Create = false
	p, err := openWith(dir, options, (*Pebble).openToRead)
	if err != nil {
		return nil, err
	}
	return newOverlay(p), nil
}

func openWith(dir string, options PebbleOptions, open func(*Pebble, folder, PebbleOptions) error) (_ *Pebble, err error) {
	f := folderOn(options.Files, dir)
	if f.FS == nil {
		if f, err = hostFolder(dir); err != nil {
			return nil, text.FileError(dir, err)
		}
	}
	// A folder that has a lock may be changing, and is judged only once that is held.
	if _, err := f.identify(options.Create); err != nil && !f.has(databaseName, lockName) {
		return nil, text.FileError(dir, err)
	}
	p := &Pebble{dir: dir, fuse: newFuse(f.FS), cache: newCache(), batchSize: cmp.Or(options.Batch, defaultBatch)}
	if err := open(p, f, options); err != nil {
		return nil, text.FileError(dir, err)
	}
	return p, nil
}

func (p *Pebble) openToWrite(f folder, options PebbleOptions) error {
	lock, tidy, err := f.lockToWrite()
	if err != nil {
		return err
	}
	p.lock = lock
	if err := p.checkAndLabel(f, options.Create); err != nil {
		defer tidy()
		return errors.Join(err, lock.Close())
	}
	if err := p.openDatabase(f, pebbleOptions(p.fuse, options.Logger)); err != nil {
		return errors.Join(err, lock.Close())
	}
	p.deltas.folder, p.deltas.wanted = f, options.UseDeltas
	if err := p.deltas.replay(p.db, false); err != nil {
		return errors.Join(err, p.Close())
	}
	if p.progress, err = f.openProgress(); err != nil {
		return errors.Join(writeError(err), p.Close())
	}
	return nil
}

func (p *Pebble) openToRead(f folder, options PebbleOptions) (err error) {
	if p.lock, err = f.lockToRead(); err != nil {
		return err
	}
	found, err := f.identify(false)
	var made bool
	if err == nil && found != (label{}) {
		_, made, err = f.inspect(found.id)
	}
	if err != nil {
		return errors.Join(err, p.lock.Close())
	}
	memory := folder{FS: vfs.NewMem()}
	if !made { // a first start was cut short, so the system is empty
		f, p.fuse = memory, newFuse(memory.FS)
	}
	database := pebbleOptions(p.fuse, options.Logger)
	database.ReadOnly = made
	if err := p.openDatabase(f, database); err != nil {
		return errors.Join(err, p.lock.Close())
	}
	p.deltas.folder = memory
	if err := p.deltas.replay(p.db, false); err != nil {
		return errors.Join(err, p.Close())
	}
	return nil
}

// checkAndLabel makes sure that an old system is whole, and labels one that is new or
// in an older format.
func (p *Pebble) checkAndLabel(f folder, create bool) error {
	found, err := f.identify(create)
	if err != nil {
		return err
	}
	p.ID = cmp.Or(found.id, uuid.New())
	if found != (label{}) {
		p.batches, _, err = f.inspect(p.ID)
	}
	if err != nil || found.format == Format {
		return err
	}
	if err := f.writeLabel(p.ID); err != nil {
		return writeError(err)
	}
	return nil
}

func (p *Pebble) openDatabase(f folder, options *pebble.Options) error {
	options.Experimental.SpanPolicyFunc = p.deltas.tableEnd
	options.AddEventListener(pebble.EventListener{WALCreated: func(made pebble.WALCreateInfo) { p.log.Store(uint64(made.FileNum)) }})
	err := p.fuse.start(func() (err error) {
		p.db, err = pebble.Open(f.path(databaseName), options)
		return err
	})()
	switch {
	case err == nil || p.fuse.err() != nil:
		return err
	case errors.Is(err, syscall.ENOSPC):
		return writeError(err)
	}
	return damaged(err)
}

// formatOptions are those that say how the files are written and read.
func formatOptions() *pebble.Options {
	options := &pebble.Options{
		FormatMajorVersion: pebble.FormatValueSeparation, // pinned: it is part of Format
		CacheSize:          48 << 20,
		MemTableSize:       16 << 20,
		FS:                 vfs.Default,
	}
	options.Levels[0].FilterPolicy = bloom.FilterPolicy(10) // which the other levels inherit
	options.EnsureDefaults()
	return options
}

func pebbleOptions(fuse *fuse, log *zap.Logger) *pebble.Options {
	logger := fusedLogger{cmp.Or(log, zap.NewNop()).Sugar(), fuse}
	listener := pebble.MakeLoggingEventListener(logger)
	listener.DataCorruption = func(pebble.DataCorruptionInfo) {} // the read that met it returns it
	listener.BackgroundError = func(err error) {
		if !errors.Is(err, pebble.ErrCancelledCompaction) {
			fuse.blow(err) // or it would be tried again without end
		}
	}
	options := formatOptions()
	options.FS, options.Logger, options.EventListener = fuse, logger, &listener
	return options
}
