package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"
)

// manifestMarker starts the name of the empty file that says which manifest is current.
const manifestMarker = "marker.manifest."

// An inspection finds what a database has lost. It comes before the database is
// opened for writing, since Pebble then deletes the files that it has no use for.
type inspection struct {
	folder
	names    []string // of the database's files
	manifest string   // the current one, if any
	noted    *progress
}

// inspect returns the last batch of a database that is whole, and reports whether the
// database has been made at all. It writes nothing.
func (f folder) inspect(id uuid.UUID) (last batchNumber, made bool, err error) {
	in := inspection{folder: f}
	if in.noted, err = f.readProgress(); err != nil {
		return 0, false, err
	}
	if in.names, err = f.list(databaseName); err != nil {
		return 0, false, err
	}
	if err := in.findManifest(); err != nil || in.manifest == "" {
		return 0, false, err
	}
	found, err := in.readDatabase()
	if err == nil {
		err = in.checkProgress(found, id)
	}
	// A bad manifest shows as other faults. Where no batch was counted, it may not show at all.
	if (isDamage(err) || err == nil && !in.counted()) && !in.manifestIsSound() {
		err = corrupt(inDatabase(in.manifest))
	}
	return found.last, true, err
}

// counted is false for a new system, and for one that comes from format 1.
func (in *inspection) counted() bool { return in.noted != nil && in.noted.batch > 0 }

func (in *inspection) holds(prefix, suffix string) bool {
	return slices.ContainsFunc(in.names, func(name string) bool {
		return strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix)
	})
}

// findManifest also looks for the files that must be there. Pebble makes its manifest
// before any log, and a log and its version's marker before its options.
func (in *inspection) findManifest() error {
	opened := in.counted() || in.holds("OPTIONS-", "")
	switch {
	case in.counted() && in.databaseIsEmpty():
		return missing(databaseName + "/")
	case !in.holds(manifestMarker, "") && (opened || in.holds("", ".log") || in.holds("", ".sst")):
		return missing(inDatabase(manifestMarker + "*"))
	case opened && !in.holds("marker.format-version.", ""):
		return missing(inDatabase("marker.format-version.*"))
	case opened && !in.counted() && !in.holds("", ".log"):
		return missing(inDatabase("*.log"))
	case len(in.names) == 0:
		return nil
	}
	described, err := pebble.Peek(in.path(databaseName), in.FS)
	if err != nil {
		return damaged(err)
	}
	if described.Exists {
		in.manifest = in.PathBase(described.ManifestFilename)
		if !slices.Contains(in.names, in.manifest) {
			return missing(inDatabase(in.manifest))
		}
	}
	return nil
}

func (in *inspection) readDatabase() (found marks, _ error) {
	fuse := newFuse(in.FS)
	options := pebbleOptions(fuse, nil)
	options.ReadOnly = true
	options.DisableConsistencyCheck = true // checkTables is more thorough, and names the file
	var read marks
	err := fuse.start(func() error {
		db, err := pebble.Open(in.path(databaseName), options)
		if err != nil {
			return in.explainOpenError(err)
		}
		if err = in.checkTables(db); err == nil {
			read, err = readMarks(db)
		}
		return cmp.Or(err, db.Close())
	})()
	if err != nil {
		return found, err
	}
	return read, nil
}

// explainOpenError names the file that kept Pebble from opening, where its error does not.
func (in *inspection) explainOpenError(err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return err
	}
	var suspects []string
	for _, name := range in.names {
		isLog := strings.HasSuffix(name, ".log")
		if isLog && strings.Contains(err.Error(), "WAL") || strings.HasPrefix(name, "OPTIONS-") && !in.optionsAreSound(name) {
			suspects = append(suspects, inDatabase(name))
		}
	}
	if len(suspects) > 0 {
		return corrupt(strings.Join(suspects, " or "))
	}
	return damaged(err)
}

func (in *inspection) optionsAreSound(name string) bool {
	text, err := in.read(databaseName, name)
	return err == nil && formatOptions().CheckCompatibility(in.path(databaseName), string(text)) == nil
}

// checkTables tests every checksum, which Pebble would do only as it met them.
func (in *inspection) checkTables(db *pebble.DB) error {
	levels, err := db.SSTables()
	if err != nil {
		return damaged(err)
	}
	var checks errgroup.Group
	checks.SetLimit(runtime.GOMAXPROCS(0))
	for _, table := range slices.Concat(levels...) {
		name := table.BackingSSTNum.String() + ".sst"
		checks.Go(func() error {
			err := in.readTable(name, (*sstable.Reader).ValidateBlockChecksums)
			if err == nil || errors.Is(err, fs.ErrPermission) {
				return err
			}
			return corrupt(inDatabase(name))
		})
	}
	return checks.Wait()
}

func (f folder) readTable(name string, read func(*sstable.Reader) error) error {
	file, err := f.Open(f.path(databaseName, name))
	if err != nil {
		return err
	}
	readable, err := sstable.NewSimpleReadable(file)
	if err != nil {
		return errors.Join(err, file.Close())
	}
	table, err := sstable.NewReader(context.Background(), readable, formatOptions().MakeReaderOptions())
	if err != nil {
		return errors.Join(err, readable.Close())
	}
	return errors.Join(read(table), table.Close())
}

// checkProgress compares what the database has with what it is known to have had.
func (in *inspection) checkProgress(found marks, id uuid.UUID) error {
	switch {
	case in.counted() && found.last < in.noted.batch:
		log := fmt.Sprintf("%06d.log", in.noted.log)
		if slices.Contains(in.names, log) {
			return damagef("its latest writes are gone: %s has been cut short or changed", inDatabase(log))
		}
		return damagef("its latest writes are gone: %s is missing, or %s has been cut short", inDatabase(log), inDatabase(in.manifest))
	case !found.whole():
		return damagef("earlier writes are gone: %s has been cut short, or a log is missing", inDatabase(in.manifest))
	case found.last == 0:
		return nil
	case found.owner != id:
		return damagef("%s and %s/ are not of the same system", labelName, databaseName)
	case in.noted == nil:
		return missing(progressName)
	}
	return nil
}

func (in *inspection) manifestIsSound() bool {
	data, err := in.read(databaseName, in.manifest)
	return err == nil && isSoundManifest(data)
}
