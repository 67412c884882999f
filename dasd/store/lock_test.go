//go:build !windows

package store_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tpfsim/tpfsim/dasd/store"
)

// The commands are other processes that try a folder, and print the error.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"open-store": func() { fmt.Print(tryToWrite(os.Args[1])) },
		"lock-as-pebble": func() { // as the releases of formats 1 and 2 did
			_, err := vfs.Default.Lock(filepath.Join(os.Args[1], "dasd", "LOCK"))
			fmt.Print(err)
		},
	})
}

func inAnotherProcess(t *testing.T, command, dir string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), command, dir).Output()
	must(t, err)
	return string(out)
}

func tryToWrite(dir string) error {
	s, err := store.OpenPebble(dir, store.PebbleOptions{})
	if err != nil {
		return err
	}
	return s.Close()
}

func inUse(err any) bool { return strings.Contains(fmt.Sprint(err), "in use") }

func create(t *testing.T, dir string) *store.Pebble {
	t.Helper()
	s, err := store.OpenPebble(dir, store.PebbleOptions{Create: true})
	must(t, err)
	return s
}

func TestAnOpenFolderIsRefusedByEveryPath(t *testing.T) {
	top := t.TempDir()
	t.Chdir(top)
	first := create(t, "bank")
	must(t, errors.Join(os.Symlink("bank", "link"), os.Symlink(".", "here")))
	for _, path := range []string{"bank", "./bank/", filepath.Join(top, "bank"), "link", "here/bank"} {
		_, reading := store.OpenReadOnly(path, store.PebbleOptions{})
		_, salvaging := store.Salvage(path, "new")
		if writing := tryToWrite(path); !inUse(writing) || !inUse(reading) || !inUse(salvaging) {
			t.Errorf("%s: to write gives %v, to read %v, and to salvage %v", path, writing, reading, salvaging)
		}
	}
	if inAnotherProcess(t, "lock-as-pebble", "bank") == "<nil>" {
		t.Error("an earlier release could take the lock")
	}
	staysLocked := func(after string, err error) {
		must(t, err)
		if got := inAnotherProcess(t, "open-store", "bank"); !inUse(got) {
			t.Errorf("after %s, another process gets %s", after, got)
		}
	}
	staysLocked("the refusals", nil)
	staysLocked("a copy of its files", os.CopyFS("copy", os.DirFS("bank")))
	staysLocked("the loss of LOCK", os.Remove("bank/dasd/LOCK"))
	must(t, first.Close())
	second := create(t, "link")
	if second.ID != first.ID {
		t.Errorf("the system's UUID changed from %v to %v", first.ID, second.ID)
	}
	must(t, second.Close())
}

func TestReadersShareAFolderAndKeepWritersOut(t *testing.T) {
	dir := t.TempDir()
	must(t, create(t, dir).Close())
	first, err := store.OpenReadOnly(dir, store.PebbleOptions{})
	must(t, err)
	second, err := store.OpenReadOnly(dir, store.PebbleOptions{})
	must(t, err)
	must(t, second.Close())
	if here, there := tryToWrite(dir), inAnotherProcess(t, "open-store", dir); !inUse(here) || !inUse(there) {
		t.Errorf("a writer gets %v in this process, and %s in another", here, there)
	}
	must(t, errors.Join(first.Close(), tryToWrite(dir)))
}

// One relative path names two folders, and each system stays in its own.
func TestAnotherFolderOfTheSameNameIsNotInUse(t *testing.T) {
	tops := []string{t.TempDir(), t.TempDir()}
	var stores []*store.Pebble
	for _, top := range tops {
		t.Chdir(top)
		stores = append(stores, create(t, "bank"))
	}
	for i, s := range stores {
		s.Put(1, store.Record{Data: []byte(tops[i])})
		must(t, errors.Join(s.Commit(true), s.Close()))
	}
	for _, top := range tops {
		s := create(t, filepath.Join(top, "bank"))
		if r, _ := s.Get(1); string(r.Data) != top {
			t.Errorf("%s holds %q", top, r.Data)
		}
		must(t, s.Close())
	}
}

func TestAHostThatGivesNoLockIsNotTakenForAnotherUser(t *testing.T) {
	files := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind == errorfs.OpLock {
			return errors.New("no locks available")
		}
		return nil
	}))
	_, err := store.OpenPebble("system", store.PebbleOptions{Create: true, Files: files})
	if want := "system: the stored system cannot be locked: no locks available"; fmt.Sprint(err) != want {
		t.Errorf("the error is %q, want %q", err, want)
	}
}
