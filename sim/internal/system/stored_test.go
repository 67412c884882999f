package system_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

// A job is something that a person does to a stored system.
type job struct {
	name string
	run  func(*testing.T, system.Options) error
}

func jobs() (all []job) {
	for _, w := range workload.Builtins() {
		w.Load.Messages, w.Load.Duration = 400, system.Delay{}
		all = append(all, job{w.Name, func(t *testing.T, o system.Options) error {
			s, err := w.Start(o)
			if err != nil {
				return err
			}
			_, err = w.Drive(t.Context(), s, nil)
			return errors.Join(err, s.Close())
		}})
	}
	return append(all, job{"idcams", loadClusters})
}

// loadClusters replaces a cluster and its alternate index, with constant splits.
func loadClusters(t *testing.T, o system.Options) error {
	var records strings.Builder
	for n := range 3000 {
		fmt.Fprintf(&records, "%08d%04d some data\n", n, n*7919%500)
	}
	input := filepath.Join(t.TempDir(), "records")
	if err := os.WriteFile(input, []byte(records.String()), 0o644); err != nil {
		return err
	}
	s, err := system.New(system.Config{}, o)
	if err != nil {
		return err
	}
	code, err := idcams.Run(s, []byte(` DELETE T.KSDS
 SET MAXCC = 0
 DEFINE CLUSTER (NAME(T.KSDS) KEYS(8 0) RECORDSIZE(22 40) -
   CISZ(512) TRACKS(5 5))
 REPRO INFILE(IN) OUTDATASET(T.KSDS)
 DEFINE AIX (NAME(T.AIX) RELATE(T.KSDS) KEYS(4 8) NONUNIQUEKEY -
   RECORDSIZE(80 200) TRACKS(5 5))
 BLDINDEX INDATASET(T.KSDS) OUTDATASET(T.AIX)
`), idcams.Options{DD: []idcams.DD{{Name: "IN", Path: input}}})
	err = errors.Join(err, s.Close())
	if err == nil && code != idcams.Done {
		err = fmt.Errorf("condition code %d", code)
	}
	return err
}

// hostFailures is how many times each job meets each failure of the host.
func hostFailures() int {
	if os.Getenv("TPFSIM_LONG") != "" {
		return 200
	}
	return 6
}

// checkStored does what `tpfsim check` does, while the disk is full, and again after a
// restart in the folder.
func checkStored(files vfs.FS) error {
	err := audit(system.OnFiles(system.Options{ReadOnly: true}, full(files)))
	if errors.Is(err, store.ErrNoSystem) {
		err = nil
	}
	return errors.Join(err, audit(system.OnFiles(system.Options{}, files)))
}

func full(files vfs.FS) vfs.FS { return atWrite(files, func(int) error { return syscall.ENOSPC }) }

func audit(o system.Options) error {
	s, err := system.New(system.Config{}, o)
	if err != nil {
		return err
	}
	checks := s.Audit()
	for _, name := range s.Applications() {
		if w, unknown := (config.Options{}).Find(name); unknown == nil {
			w.Load.Audit = false
			checks = append(checks, w.Verify((*sim.System)(s.Front()))...)
		}
	}
	for _, c := range checks {
		if c.Err != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", c.Name, c.Err))
		}
	}
	return errors.Join(err, s.Close())
}

// atWrite calls meddle before each change to the files, with its number.
func atWrite(files vfs.FS, meddle func(n int) error) vfs.FS {
	var writes atomic.Int64
	return errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind.ReadOrWrite() != errorfs.OpIsWrite || op.Kind == errorfs.OpFileClose {
			return nil
		}
		return meddle(int(writes.Add(1)))
	}))
}

// twice runs a job on a new system, and again on what that stored.
func (j job) twice(t *testing.T, files vfs.FS) error {
	if err := j.run(t, system.OnFiles(system.Options{Seed: 1}, files)); err != nil {
		return err
	}
	return j.run(t, system.OnFiles(system.Options{Seed: 2}, files))
}

// The host loses what was not synced, or a random part of it, at any of the
// writes of a first and a second run.
func TestAStoredSystemSurvivesAPowerFailureOfTheHost(t *testing.T) {
	for _, j := range jobs() {
		t.Run(j.name, func(t *testing.T) {
			r, files := rand.New(rand.NewPCG(1, 1)), vfs.NewCrashableMem()
			var guard sync.Mutex
			crashes := make([]*vfs.MemFS, hostFailures())
			if err := j.twice(t, atWrite(files, func(n int) error {
				guard.Lock()
				defer guard.Unlock()
				for i := range crashes { // each is a fair draw from the writes so far
					if r.IntN(n) == 0 {
						crashes[i] = files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: i % 2 * 70, RNG: r})
					}
				}
				return nil
			})); err != nil {
				t.Fatal(err)
			}
			for i, crashed := range crashes {
				if err := checkStored(crashed); err != nil {
					t.Errorf("crash %d: %v", i, err)
				}
			}
		})
	}
}

func TestAStoredSystemSurvivesAFullDisk(t *testing.T) {
	for _, j := range jobs() {
		t.Run(j.name, func(t *testing.T) {
			var total atomic.Int64
			if err := j.twice(t, atWrite(vfs.NewMem(), func(n int) error { total.Store(int64(n)); return nil })); err != nil {
				t.Fatal(err)
			}
			// Pebble's housekeeping varies, so the last writes may not all come again.
			for i := range hostFailures() {
				room, files := int(total.Load())*8/10*i/hostFailures(), vfs.NewMem()
				err := j.twice(t, atWrite(files, func(n int) error {
					if n > room {
						return syscall.ENOSPC
					}
					return nil
				}))
				if !errors.Is(err, syscall.ENOSPC) {
					t.Errorf("with room for %d writes, the error is %v", room, err)
				}
				if err := checkStored(files); err != nil {
					t.Errorf("after room for %d writes: %v", room, err)
				}
			}
		})
	}
}
