package system_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// generation returns an export in which every item of every kind has a mark.
func generation(t *testing.T, mark string, records int, last string) system.DataFile {
	t.Helper()
	lines := []string{
		`{"tpfsim_export":1}`,
		`{"declare":{"fixed":[{"type":"#A","id":"AA","size":381,"ordinals":9999},{"type":"#S","id":"SS","size":381,"ordinals":9999}]}}`,
		`{"declare":{"dbdef":[{"name":"SR01SR","id":"SS","type":"#S"}],"global":[{"name":"_mark"}]}}`,
		`{"define":{"kind":"KSDS","name":"T.K","data":"T.D","index":"T.I","key_len":4,"average_len":9,"max_len":400,"space":{"primary":15,"secondary":15}}}`,
		fmt.Sprintf(`{"global":"_mark","data":"C'%s'"}`, mark),
	}
	for i := range records {
		filler := strings.Repeat(mark, 60)
		lrec := fmt.Sprintf(`{"lrec":"80","data":"+3 C'%s'"}`, filler)
		lines = append(lines,
			fmt.Sprintf(`{"fixed":"#A","ordinal":%d,"data":"+16 C'%s'"}`, i, filler),
			fmt.Sprintf(`{"pool":"SST","ordinal":%d,"id":"PP","data":"+16 C'%s'"}`, 2*i, filler),
			fmt.Sprintf(`{"subfile":"SR01SR","fixed":"#S","ordinal":%d}`, i), lrec, lrec, lrec,
			fmt.Sprintf(`{"vsam":"T.K","size":300,"data":"C'%04d%s'"}`, i, filler))
	}
	path := filepath.Join(t.TempDir(), mark)
	if err := os.WriteFile(path, []byte(strings.Join(append(lines, last, `{"end":true}`), "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
	return system.DataFile{File: system.Path(path)}
}

// contentsOn returns the export of the system on some files, which must be sound.
func contentsOn(t *testing.T, files vfs.FS) string {
	t.Helper()
	return exportOf(t, system.OnFiles(system.Options{}, files))
}

func exportOf(t *testing.T, o system.Options) string {
	t.Helper()
	s, err := system.New(system.Config{}, o)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err = export.Write(&out, s.Data(), nil, nil)
	for _, check := range s.Audit() {
		err = errors.Join(err, check.Err)
	}
	if err := errors.Join(err, s.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// An import takes many batches. Wherever the host fails among them, and if its last line
// is bad, the folder has all of it or none.
func TestAnImportIsWholeOrNotAtAll(t *testing.T) {
	for name, records := range map[string]int{"new": 0, "stored": 150} {
		t.Run(name, func(t *testing.T) {
			files, r := vfs.NewCrashableMem(), rand.New(rand.NewPCG(1, 2))
			load := func(file system.DataFile, progress func(float64)) error {
				s, _, err := system.Import(system.Config{}, system.OnFiles(system.Options{}, files), file, data.Replace, progress)
				if err != nil {
					return err
				}
				return s.Close()
			}
			if records > 0 {
				if err := load(generation(t, "OLD", records, ""), nil); err != nil {
					t.Fatal(err)
				}
			}
			before := contentsOn(t, files.CrashClone(vfs.CrashCloneCfg{}))

			if err := load(generation(t, "BAD", 300, `{"global":"_none"}`), nil); err == nil {
				t.Fatal("a global that is not declared was loaded")
			}
			if contentsOn(t, files.CrashClone(vfs.CrashCloneCfg{})) != before {
				t.Fatal("an import that failed has changed the data")
			}

			var crashes []*vfs.MemFS
			err := load(generation(t, "NEW", 300, ""), func(done float64) {
				if done > 0.5 { // the first half only reads
					crashes = append(crashes, files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 100, RNG: r}))
				}
			})
			if err != nil || len(crashes) < 5 {
				t.Fatalf("%d crashes, and the error %v", len(crashes), err)
			}
			for i, crashed := range crashes {
				if exportOf(t, system.OnFiles(system.Options{ReadOnly: true}, full(crashed))) != before || contentsOn(t, crashed) != before {
					t.Errorf("crash %d of %d has left a part of the import", i+1, len(crashes))
				}
			}
			if after := contentsOn(t, files); strings.Contains(after, "OLD") || strings.Count(after, "NEW'") != 300*6 || !strings.Contains(after, "X'4E4557'") {
				t.Errorf("the import has left\n%.1000s", after)
			}
		})
	}
}
