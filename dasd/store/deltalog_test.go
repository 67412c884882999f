package store

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/tpfsim/tpfsim/dasd"
)

func FuzzDelta(f *testing.F) {
	f.Add([]byte("a long enough run of bytes to be found again"), []byte("then a long enough run of bytes, to be found"))
	f.Fuzz(func(t *testing.T, from, to []byte) {
		if got, err := applyDelta(nil, from, appendDelta(nil, from, to)); err != nil || !bytes.Equal(got, to) {
			t.Errorf("got %q, %v", got, err)
		}
		_, _ = applyDelta(nil, from, to) // nonsense must not panic
	})
}

func randomBytes(r *rand.Rand, n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	return data
}

func TestADeltaIsAboutAsLongAsItsChange(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	records, record := randomBytes(r, 3000), randomBytes(r, 80)
	without := slices.Concat(records, make([]byte, 1090), []byte("37 old"))
	with := slices.Concat(records[:800], record, records[800:], make([]byte, 1010), []byte("38 new"))
	updated := slices.Concat(without[:800], record, without[880:])
	for name, pair := range map[string][2][]byte{"insert": {without, with}, "delete": {with, without}, "update": {without, updated}} {
		if delta := appendDelta(nil, pair[0], pair[1]); len(delta) > 200 {
			t.Errorf("%s takes %d bytes", name, len(delta))
		}
	}
}

// images is what a store should hold.
type images map[dasd.Address]string

func imagesIn(s Store) images {
	m := images{}
	s.Scan(0, ^dasd.Address(0), func(a dasd.Address, r Record) bool {
		m[a] = string(append([]byte{byte(r.Stamp)}, r.Data...))
		return true
	})
	return m
}

// rewrite reads a record and changes a little of it, or now and then erases some.
func (m images) rewrite(t *testing.T, r *rand.Rand, s Store) {
	a := dasd.Address(r.IntN(50))
	old, found := s.Get(a)
	if want, wanted := m[a]; found != wanted || found && want != string(append([]byte{byte(old.Stamp)}, old.Data...)) {
		t.Fatalf("record %d is not what was put", a)
	}
	var data []byte
	switch at, n := r.IntN(len(old.Data)+1), r.IntN(100); {
	case n == 0:
		s.Erase(a, a+3)
		maps.DeleteFunc(m, func(other dasd.Address, _ string) bool { return span{a, a + 3}.has(other) })
		return
	case n == 1: // it becomes empty
	case n < 5 || len(old.Data) == 0:
		data = randomBytes(r, r.IntN(3000))
	default:
		data = slices.Concat(old.Data[:at], randomBytes(r, r.IntN(40)), old.Data[min(at+r.IntN(40), len(old.Data)):])
	}
	stamp := byte(r.Uint32())
	s.Put(a, Record{Stamp(stamp), data})
	m[a] = string(append([]byte{stamp}, data...))
}

func openWithDeltas(t *testing.T, dir string, files vfs.FS) *Pebble {
	t.Helper()
	s, err := OpenPebble(dir, PebbleOptions{Create: true, Files: files, Batch: 4000, UseDeltas: func(a dasd.Address) bool { return a%5 != 0 }})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// The process is killed at writes of all kinds, also inside checkpoints. What is left
// must be the store as it was at some commit, and no earlier than the last sync.
func TestADeltaLogSurvivesACrash(t *testing.T) {
	r, files := rand.New(rand.NewPCG(3, 3)), vfs.NewCrashableMem()
	crashes := make(chan *vfs.MemFS, 1000)
	var writes atomic.Int64
	s := openWithDeltas(t, "system", errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if filepath.Ext(op.Path) == ".log" && op.Kind == errorfs.OpFileWrite && writes.Add(1)%3 == 0 && len(crashes) < cap(crashes)/2 {
			crashes <- files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 100, RNG: rand.New(rand.NewPCG(0, 0))})
		}
		return nil
	})))
	m, replayed := images{}, 0
	committed := []images{{}}
	for i := 1; i <= 2000; i++ {
		m.rewrite(t, r, s)
		sync := i%500 == 0
		if !s.Due() && !sync {
			continue
		}
		committed = append(committed, maps.Clone(m))
		if err := s.Commit(sync); err != nil || !maps.Equal(m, imagesIn(s)) {
			t.Fatalf("after %d changes the store is wrong: %v", i, err)
		}
		for sync && len(crashes) > 0 {
			crashed := <-crashes
			reading, err := OpenReadOnly("system", PebbleOptions{Files: crashed})
			if err != nil {
				t.Fatal(err)
			}
			left := imagesIn(reading)
			_ = reading.Close()
			after := openWithDeltas(t, "system", crashed)
			if !maps.Equal(left, imagesIn(after)) {
				t.Fatal("the delta log gave other records when it was only read")
			}
			replayed += len(after.deltas.places)
			if !slices.ContainsFunc(committed, func(c images) bool { return maps.Equal(c, left) }) {
				t.Fatalf("a crash before change %d left what was never committed", i)
			}
			if err := after.Commit(true); err != nil || after.deltas.stored > 0 || !maps.Equal(left, imagesIn(after)) || after.Close() != nil {
				t.Fatalf("the checkpoint after a crash changed the store: %v", err)
			}
		}
		if sync {
			committed = committed[len(committed)-1:]
		}
	}
	if err := s.Close(); err != nil || replayed == 0 {
		t.Errorf("%d records were replayed; %v", replayed, err)
	}
}

func TestSalvageReadsTheDeltaLog(t *testing.T) {
	dir, r, m := t.TempDir(), rand.New(rand.NewPCG(4, 4)), images{}
	s := openWithDeltas(t, filepath.Join(dir, "old"), nil)
	for i := 1; i <= 500; i++ {
		m.rewrite(t, r, s)
		if i%20 == 0 {
			_ = s.Commit(false) // Err has it
		}
	}
	if len(s.deltas.places) == 0 || s.Err() != nil || s.Close() != nil {
		t.Fatalf("no delta log was left: %v", s.Err())
	}
	if _, err := Salvage(filepath.Join(dir, "old"), filepath.Join(dir, "new")); err != nil {
		t.Fatal(err)
	}
	s = openWithDeltas(t, filepath.Join(dir, "new"), nil)
	if !maps.Equal(m, imagesIn(s)) || s.deltas.stored > 0 || s.Close() != nil {
		t.Error("the salvage lost changes")
	}
}

// These bytes are part of the stored format, and must never be rewritten.
func TestStoredEntriesReplay(t *testing.T) {
	j := deltaLog{scratch: scratch{folder: folder{FS: vfs.NewMem()}}}
	for _, entry := range []string{
		"\x00\x07\x01\xa8\x80\xa1\x1a\x06\x00\x00\x03\x61\x63\x65",         // 7 becomes "ace"
		"\x00\x09\x01\x93\xbf\xf1\xc9\x0a\x04\x00\x00\x01\x78",             // 9 becomes "x"
		"\x00\x07\x02\xb2\x92\x8e\x85\x06\x07\x00\x01\x01\x62\x01\x02\x00", // 7 becomes "abce"
		"\x01\x08\x09", // 8 to 9 are erased
	} {
		if err := j.replayEntry(&fields{rest: []byte(entry)}); err != nil {
			t.Fatal(err)
		}
	}
	if r, err := j.get(7); err != nil || r.Stamp != 2 || string(r.Data) != "abce" || j.has(9) {
		t.Errorf("got %v, %v, among %v", r, err, j.places)
	}
}
