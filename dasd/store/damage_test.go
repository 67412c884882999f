package store_test

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/store"
)

// An image is a folder's files by their paths. A folder within it ends in a slash.
type image map[string]string

func imageOf(t *testing.T, files vfs.FS, dir string) image {
	t.Helper()
	im := image{}
	names, err := files.List(dir)
	must(t, err)
	for _, name := range names {
		info, err := files.Stat(files.PathJoin(dir, name))
		must(t, err)
		if info.IsDir() {
			im[name+"/"] = ""
			for inner, contents := range imageOf(t, files, files.PathJoin(dir, name)) {
				im[path.Join(name, inner)] = contents
			}
			continue
		}
		f, err := files.Open(files.PathJoin(dir, name))
		must(t, err)
		data := make([]byte, info.Size())
		if len(data) > 0 {
			_, err = f.ReadAt(data, 0)
		}
		must(t, errors.Join(err, f.Close()))
		im[name] = string(data)
	}
	return im
}

func (im image) writeTo(t *testing.T, files vfs.FS, dir string) {
	t.Helper()
	for name, contents := range im {
		must(t, files.MkdirAll(files.PathJoin(dir, path.Dir(name)), 0o755))
		if !strings.HasSuffix(name, "/") {
			f, err := files.Create(files.PathJoin(dir, name), vfs.WriteCategoryUnspecified)
			must(t, err)
			_, err = f.Write([]byte(contents))
			must(t, errors.Join(err, f.Close()))
		}
	}
}

// without leaves out the files that match a pattern.
func (im image) without(patterns ...string) image {
	rest := maps.Clone(im)
	maps.DeleteFunc(rest, func(name, _ string) bool {
		return slices.ContainsFunc(patterns, func(pattern string) bool {
			matched, _ := path.Match(pattern, name)
			return matched
		})
	})
	return rest
}

// damages gives the image with one file deleted, cut or flipped, in many ways.
func (im image) damages(name string) map[string]image {
	places := 12
	if os.Getenv("TPFSIM_LONG") != "" {
		places = 400
	}
	all, contents := map[string]image{"deleted": im.without(name, name+"*")}, im[name]
	for i := range min(places, len(contents)) {
		at := i * (len(contents) - 1) / (min(places, len(contents)) - 1)
		cut, flipped := maps.Clone(im), maps.Clone(im)
		cut[name] = contents[:at]
		flipped[name] = contents[:at] + string([]byte{contents[at] ^ 1<<(i%8)}) + contents[at+1:]
		all[fmt.Sprint("cut at ", at)], all[fmt.Sprint("flipped at ", at)] = cut, flipped
	}
	return all
}

// threeRuns gives a system as a kill leaves it after its last sync, and as it is once closed.
func threeRuns(t *testing.T) (killed, closed image, m model) {
	t.Helper()
	r, files := rand.New(rand.NewPCG(5, 5)), vfs.NewCrashableMem()
	m = model{}
	for range 3 {
		s := open(t, files)
		for range 600 {
			m.exercise(t, r, s)
			if s.Due() {
				must(t, s.Commit(false))
			}
		}
		must(t, s.Commit(true))
		killed = imageOf(t, files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 100, RNG: r}), "system")
		must(t, s.Close())
	}
	return killed, imageOf(t, files, "system"), m
}

// opensWholeOrNotAtAll gives the error, if the system is refused.
func (im image) opensWholeOrNotAtAll(t *testing.T, m model, what string) error {
	t.Helper()
	files := vfs.NewMem()
	im.writeTo(t, files, "system")
	if reading, err := openReadOnly(t, files); err == nil {
		if !m.isIn(reading) {
			t.Errorf("%s: the system was read without all its records", what)
		}
		must(t, reading.Close())
	}
	s, err := store.OpenPebble("system", store.PebbleOptions{Create: true, Files: files})
	if err != nil {
		if !maps.Equal(im, imageOf(t, files, "system")) {
			t.Errorf("%s: the folder was refused, but changed", what)
		}
		return err
	}
	if !m.isIn(s) || s.Err() != nil {
		t.Errorf("%s: the system opened without all its records (%v)", what, s.Err())
	}
	must(t, s.Close())
	return nil
}

func TestDamageIsHarmlessOrRefused(t *testing.T) {
	killed, closed, m := threeRuns(t)
	for state, im := range map[string]image{"closed": closed, "killed": killed} {
		must(t, im.opensWholeOrNotAtAll(t, m, state))
		for name := range im {
			for how, damaged := range im.damages(name) {
				what := fmt.Sprintf("%s, with %s %s", state, name, how)
				err := damaged.opensWholeOrNotAtAll(t, m, what)
				stem, _, _ := strings.Cut(path.Base(name), ".0") // a marker's own name is lost with it
				if err != nil && !strings.Contains(err.Error(), stem) && !strings.Contains(err.Error(), "use a newer tpfsim") {
					t.Errorf("%s: the error does not name the file: %v", what, err)
				}
			}
		}
	}
	must(t, closed.without("dasd/*.log", "dasd/LOCK").opensWholeOrNotAtAll(t, m, "closed, without logs"))
	if killed.without("dasd/*.log", "dasd/LOCK").opensWholeOrNotAtAll(t, m, "killed, without logs") == nil {
		t.Error("a killed system opened without its logs")
	}
}

// A system that kept no count of its batches is checked as far as it can be.
func TestDamageToAnUncountedSystem(t *testing.T) {
	im := imageOf(t, vfs.Default, "../../sim/testdata/format1/system")
	files := vfs.NewMem()
	im.writeTo(t, files, "system")
	s := open(t, files)
	_, m := contents(s, 0, ^dasd.Address(0))
	must(t, s.Close())
	for name := range im {
		for how, damaged := range im.damages(name) {
			likeACrash := strings.HasSuffix(name, ".log") && how != "deleted" || name == "dasd/" ||
				strings.Contains(name, "MANIFEST") && strings.HasPrefix(how, "cut")
			if !likeACrash {
				_ = damaged.opensWholeOrNotAtAll(t, m, name+" "+how) // either will do
			}
		}
	}
}

func TestSalvage(t *testing.T) {
	killed, closed, m := threeRuns(t)
	for _, im := range []image{killed, closed} {
		im = im.without("dasd/MANIFEST*", "dasd/marker*", "dasd/LOCK", "TPFSIM")
		dir, salvaged := t.TempDir(), filepath.Join(t.TempDir(), "new")
		im.writeTo(t, vfs.Default, dir)
		records, err := store.Salvage(dir, salvaged)
		must(t, err)
		if records != len(m) || !maps.Equal(im, imageOf(t, vfs.Default, dir)) {
			t.Errorf("%d of %d records were salvaged, or the damaged folder was changed", records, len(m))
		}
		must(t, imageOf(t, vfs.Default, salvaged).opensWholeOrNotAtAll(t, m, "salvaged"))
		if _, err := store.Salvage(dir, salvaged); err == nil {
			t.Error("a salvage replaced a system")
		}
	}
}

func TestSalvageReadsPastABadBlock(t *testing.T) {
	const stored = 5000
	dir := t.TempDir()
	s, err := store.OpenPebble(dir, store.PebbleOptions{Create: true})
	must(t, err)
	for a := range dasd.Address(stored) {
		s.Put(a, store.Record{Data: fmt.Appendf(nil, "%x", uint64(a)*0x9E3779B97F4A7C15)})
	}
	must(t, errors.Join(s.Commit(true), s.Close()))
	tables, err := fs.Glob(os.DirFS(dir), "dasd/*.sst")
	must(t, err)
	im := imageOf(t, vfs.Default, dir)
	table := []byte(im[tables[0]])
	table[len(table)/3] ^= 1
	im[tables[0]], dir = string(table), t.TempDir()
	im.without("dasd/*.log").writeTo(t, vfs.Default, dir) // a spent log has it all too
	records, err := store.Salvage(dir, filepath.Join(t.TempDir(), "new"))
	if err != nil || records < stored*9/10 || records >= stored {
		t.Errorf("%d of %d records were salvaged (%v), want all but a block's", records, stored, err)
	}
}

func TestOfTwoFirstStartsOneIsToldThatTheFolderIsInUse(t *testing.T) {
	for range 200 {
		files := vfs.NewMem()
		var starts sync.WaitGroup
		var stores [2]*store.Pebble
		var errs [2]error
		for i := range stores {
			starts.Go(func() {
				stores[i], errs[i] = store.OpenPebble("system", store.PebbleOptions{Create: true, Files: files})
			})
		}
		starts.Wait()
		winner := slices.Index(errs[:], nil)
		if winner < 0 || !strings.Contains(fmt.Sprint(errs[1-winner]), "in use") {
			t.Fatalf("the errors are %v", errs)
		}
		must(t, stores[winner].Close())
	}
}

// Nothing is written to a new folder before its lock is held.
func TestANewFolderIsLockedBeforeItIsLabelled(t *testing.T) {
	files := vfs.NewMem()
	must(t, files.MkdirAll("system/dasd", 0o755))
	lock, err := pebble.LockDirectory("system/dasd", files)
	must(t, err)
	_, err = store.OpenPebble("system", store.PebbleOptions{Create: true, Files: files})
	if im := imageOf(t, files, "system"); !strings.Contains(fmt.Sprint(err), "in use") || len(im) != 2 {
		t.Errorf("error %v, and the folder holds %v", err, im)
	}
	must(t, lock.Close())
	must(t, open(t, files).Close())
}
