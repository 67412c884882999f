package cli_test

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim/cli"
)

// stateOf describes all that a write to a folder would change. A file that was made and
// removed again shows in the time of its folder.
func stateOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	state := map[string]string{}
	err := filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			contents, _ := os.ReadFile(path) // a folder has none
			state[path] = fmt.Sprintf("%v %x", info.ModTime(), sha256.Sum256(contents))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return state
}

// backupOf gives a copy of a folder, with old dates.
func backupOf(t *testing.T, dir string) string {
	t.Helper()
	backup, longAgo := t.TempDir(), time.Unix(1e9, 0)
	if err := os.CopyFS(backup, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	for path := range stateOf(t, backup) {
		if err := os.Chtimes(path, longAgo, longAgo); err != nil {
			t.Fatal(err)
		}
	}
	return backup
}

func TestCommandsThatOnlyReadWriteNothing(t *testing.T) {
	run := func(t *testing.T, args ...string) string {
		t.Helper()
		var out, complaints strings.Builder
		if status := (cli.App{Stdout: &out, Stderr: &complaints}).Run(t.Context(), args); status != 0 {
			t.Fatalf("%v: status %d\n%s%s", args, status, &out, &complaints)
		}
		return out.String()
	}
	today := t.TempDir()
	run(t, "run", "airline", "--messages", "200", "--dir", today)
	for name, dir := range map[string]string{
		"format 1": "../testdata/format1/system", "killed": "../testdata/format1-killed/system", "format 2": "../testdata/format2/system", "today": today,
	} {
		t.Run(name, func(t *testing.T) {
			backup, restarted := backupOf(t, dir), backupOf(t, dir)
			run(t, "idcams", os.DevNull, "--dir", restarted)
			before := stateOf(t, backup)
			for _, args := range [][]string{
				{"check", "--dir", backup}, {"check", "--dir", backup, "--salvage", filepath.Join(t.TempDir(), "new")},
				{"export", "--dir", backup}, {"diff", backup, restarted}, {"diff", backup, backup},
			} {
				run(t, args...)
				if after := stateOf(t, backup); !maps.Equal(before, after) {
					t.Fatalf("%v has changed the folder from\n%v\nto\n%v", args, before, after)
				}
			}
			if run(t, "export", "--dir", backup) != run(t, "export", "--dir", restarted) {
				t.Error("a restart in memory gives other data than one in the folder")
			}
		})
	}
}
