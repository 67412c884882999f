package store_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/store"
)

// A model is what a store should hold.
type model map[dasd.Address]store.Record

func contents(s store.Store, first, last dasd.Address) (order []dasd.Address, m model) {
	m = model{}
	s.Scan(first, last, func(a dasd.Address, r store.Record) bool {
		order, m[a] = append(order, a), store.Record{Stamp: r.Stamp, Data: bytes.Clone(r.Data)}
		return true
	})
	return order, m
}

func same(a, b store.Record) bool { return a.Stamp == b.Stamp && bytes.Equal(a.Data, b.Data) }

func (m model) isIn(s store.Store) bool {
	_, stored := contents(s, 0, ^dasd.Address(0))
	return maps.EqualFunc(m, stored, same)
}

// exercise makes one random call, on the store and the model.
func (m model) exercise(t *testing.T, r *rand.Rand, s store.Store) {
	t.Helper()
	a := dasd.Address(r.IntN(200)) | dasd.Address(r.IntN(2))<<63
	last := a + dasd.Address(r.IntN(40))
	inside := func(other dasd.Address) bool { return other >= a && other <= last }
	switch n := r.IntN(20); {
	case n < 10:
		m[a] = store.Record{Stamp: store.Stamp(r.Uint64()), Data: bytes.Repeat([]byte{byte(r.Uint32())}, r.IntN(70))}
		s.Put(a, m[a])
	case n < 18:
		want, wanted := m[a]
		if got, found := s.Get(a); s.Err() == nil && (found != wanted || !same(got, want)) {
			t.Fatalf("Get(%v) = %v, %v; want %v, %v", a, got, found, want, wanted)
		}
	case n == 18:
		maps.DeleteFunc(m, func(other dasd.Address, _ store.Record) bool { return inside(other) })
		s.Erase(a, last)
	default:
		want := maps.Clone(m)
		maps.DeleteFunc(want, func(other dasd.Address, _ store.Record) bool { return !inside(other) })
		if order, got := contents(s, a, last); s.Err() == nil && (!maps.EqualFunc(got, want, same) || !slices.Equal(order, slices.Sorted(maps.Keys(want)))) {
			t.Fatalf("Scan(%v, %v) = %v, want %v", a, last, got, want)
		}
	}
}

func open(t *testing.T, files vfs.FS) *store.Pebble {
	t.Helper()
	s, err := store.OpenPebble("system", store.PebbleOptions{Create: true, Files: files, Batch: 2000})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// openReadOnly fails the test at any attempt to write.
func openReadOnly(t *testing.T, files vfs.FS) (store.Store, error) {
	return store.OpenReadOnly("system", store.PebbleOptions{Files: errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind.ReadOrWrite() == errorfs.OpIsWrite && op.Kind != errorfs.OpFileClose {
			t.Errorf("a read-only store has written to %s", op.Path)
		}
		return nil
	}))})
}

// openAfterReading checks that a folder holds the same whether it is opened to be read or written.
func openAfterReading(t *testing.T, files vfs.FS) *store.Pebble {
	t.Helper()
	read := model{}
	if reading, err := openReadOnly(t, files); !errors.Is(err, store.ErrNoSystem) {
		must(t, err)
		_, read = contents(reading, 0, ^dasd.Address(0))
		must(t, reading.Close())
	}
	s := open(t, files)
	if !read.isIn(s) {
		t.Error("the store held other records when it was only read")
	}
	return s
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Both stores behave as a map does, however their commits fall.
func TestStoresAgreeWithAMap(t *testing.T) {
	for name, s := range map[string]store.Store{"memory": store.NewMemory(), "fork": store.NewMemory().Fork(), "pebble": open(t, vfs.NewMem())} {
		t.Run(name, func(t *testing.T) {
			r, m := rand.New(rand.NewPCG(1, 1)), model{}
			for range 20_000 {
				m.exercise(t, r, s)
				if s.Due() || r.IntN(30) == 0 {
					must(t, s.Commit(r.IntN(4) == 0))
				}
			}
			if !m.isIn(s) {
				t.Error("the store and the map differ at the end")
			}
			must(t, errors.Join(s.Err(), s.Close()))
		})
	}
}

func TestForksLeaveTheirBaseAndEachOtherAlone(t *testing.T) {
	r, base, original := rand.New(rand.NewPCG(2, 2)), store.NewMemory(), model{}
	for range 1000 {
		original.exercise(t, r, base)
	}
	forks, models := []store.Store{base.Fork(), base.Fork()}, []model{maps.Clone(original), maps.Clone(original)}
	for i := range 4000 {
		models[i%2].exercise(t, r, forks[i%2])
	}
	if !original.isIn(base) {
		t.Error("a fork changed its base")
	}
}

// history is the states at each commit since the last that was synced.
type history []model

func (h *history) commit(s store.Store, m model, sync bool) error {
	*h = append(*h, maps.Clone(m))
	err := s.Commit(sync)
	if err == nil && sync {
		*h = (*h)[len(*h)-1:]
	}
	return err
}

func (h history) check(t *testing.T, files vfs.FS) {
	t.Helper()
	s := openAfterReading(t, files)
	if !slices.ContainsFunc(h, func(m model) bool { return m.isIn(s) }) {
		t.Error("the store holds no state that was committed since the last sync")
	}
	must(t, s.Close())
}

func TestAHostCrashLeavesACommittedState(t *testing.T) {
	r, files := rand.New(rand.NewPCG(3, 3)), vfs.NewCrashableMem()
	s, m, h := open(t, files), model{}, history{{}}
	for i := range 6000 {
		m.exercise(t, r, s)
		if s.Due() {
			must(t, h.commit(s, m, r.IntN(5) == 0))
		}
		if i%150 == 0 {
			h.check(t, files.CrashClone(vfs.CrashCloneCfg{}))
		}
	}
	must(t, s.Close())
}

// A power failure keeps any part of what was not synced, at any write of a first and a second start.
func TestAHostCrashWhileOpeningIsNotTakenForDamage(t *testing.T) {
	r, files := rand.New(rand.NewPCG(6, 6)), vfs.NewCrashableMem()
	var guard sync.Mutex
	var crashes []*vfs.MemFS
	crashing := errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
		guard.Lock()
		defer guard.Unlock()
		if op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			for range 3 {
				crashes = append(crashes, files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50, RNG: r}))
			}
		}
		return nil
	}))
	for range 2 {
		s := open(t, crashing)
		s.Put(1, store.Record{Data: []byte("one")})
		must(t, errors.Join(s.Commit(true), s.Close()))
	}
	for _, crashed := range crashes {
		must(t, openAfterReading(t, crashed).Close())
	}
}

// A power failure in a first start can keep the label, and lose the database's folder.
func TestALabelAloneIsAnEmptySystem(t *testing.T) {
	made, files := vfs.NewMem(), vfs.NewMem()
	must(t, open(t, made).Close())
	image{"TPFSIM": imageOf(t, made, "system")["TPFSIM"]}.writeTo(t, files, "system")
	must(t, openAfterReading(t, files).Close())
}

// Whichever write meets a full disk, the store says so, and opens again afterwards.
func TestAFullDiskIsAClearError(t *testing.T) {
	for room := range int32(90) {
		t.Run(fmt.Sprint(room), func(t *testing.T) {
			var writes atomic.Int32
			files := vfs.NewMem()
			filling := errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
				if op.Kind.ReadOrWrite() == errorfs.OpIsWrite && op.Kind != errorfs.OpFileClose && writes.Add(1) > room {
					return syscall.ENOSPC
				}
				return nil
			}))
			r, m, h := rand.New(rand.NewPCG(4, 4)), model{}, history{{}}
			s, err := store.OpenPebble("system", store.PebbleOptions{Create: true, Files: filling, Batch: 2000})
			if err == nil {
				for err == nil {
					m.exercise(t, r, s)
					if s.Due() {
						err = h.commit(s, m, r.IntN(2) == 0)
					}
				}
				must(t, s.Close())
			}
			if !errors.Is(err, syscall.ENOSPC) || !strings.HasPrefix(err.Error(), "system: the system cannot be stored: no space") {
				t.Fatalf("error %q", err)
			}
			h.check(t, files)
		})
	}
}

// A store that is opened to be read behaves as a map does too, and its folder keeps what it had.
func TestChangesToAReadOnlyStoreStayInMemory(t *testing.T) {
	r, files, stored := rand.New(rand.NewPCG(7, 7)), vfs.NewMem(), model{}
	s := open(t, files)
	for range 1000 {
		stored.exercise(t, r, s)
	}
	must(t, errors.Join(s.Commit(true), s.Close()))
	for range 20 {
		reading, err := openReadOnly(t, files)
		must(t, err)
		m := maps.Clone(stored)
		for range 200 {
			m.exercise(t, r, reading)
		}
		must(t, reading.Commit(true))
		if !m.isIn(reading) {
			t.Fatal("the store and the map differ at the end")
		}
		must(t, reading.Close())
	}
}

func TestExpandUndoesTrim(t *testing.T) {
	for length := range 100 {
		block := make([]byte, 100)
		copy(block, bytes.Repeat([]byte{0, 7}, 50)[100-length:])
		trimmed, back := store.Trim(block), bytes.Repeat([]byte{9}, 100)
		store.Expand(back, trimmed)
		if len(trimmed) != length || !bytes.Equal(back, block) {
			t.Errorf("%d bytes were trimmed to %d, and came back as %x", length, len(trimmed), back)
		}
	}
}

// Records that lie far apart take a page each, so these overflow the cache.
func TestPebbleKeepsMoreThanItsCacheHolds(t *testing.T) {
	s, err := store.OpenPebble("system", store.PebbleOptions{Create: true, Files: vfs.NewMem()})
	must(t, err)
	r, m := rand.New(rand.NewPCG(3, 3)), model{}
	for n := range 100_000 {
		a := dasd.Address(r.IntN(50_000)*32 + r.IntN(2))
		if got, _ := s.Get(a); !same(got, m[a]) {
			t.Fatalf("Get(%v) = %v, want %v", a, got, m[a])
		}
		if r.IntN(2) == 0 {
			m[a] = store.Record{Stamp: store.Stamp(n), Data: bytes.Repeat([]byte{byte(n)}, r.IntN(80))}
			s.Put(a, m[a])
		}
		if s.Due() {
			must(t, s.Commit(false))
		}
	}
	if !m.isIn(s) {
		t.Error("the store and the map differ at the end")
	}
	must(t, errors.Join(s.Err(), s.Close()))
}

func TestTrimStopsAtTheLastByteThatIsNotZero(t *testing.T) {
	for _, size := range []int{0, 1, 127, 381, 1055, 4095, 5000} {
		for length := range size + 1 {
			data := make([]byte, size)
			if length > 0 {
				data[length-1] = 1
			}
			if got := len(store.Trim(data)); got != length {
				t.Fatalf("%d bytes were trimmed to %d, want %d", size, got, length)
			}
		}
	}
}
