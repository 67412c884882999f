package data_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/data/diff"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, c system.Config) *system.System {
	t.Helper()
	sys, err := system.New(c, system.Options{Seed: 1})
	must(t, err)
	t.Cleanup(func() { must(t, sys.Close()) })
	return sys
}

func save(t testing.TB, contents string) system.Path {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	must(t, os.WriteFile(path, []byte(contents), 0o644))
	return system.Path(path)
}

// from starts a system that has nothing but an export.
func from(t testing.TB, exported string) *system.System {
	t.Helper()
	return start(t, system.Config{Data: []system.DataFile{{File: save(t, exported)}}})
}

func exportOf(t testing.TB, sys *system.System) string {
	t.Helper()
	var out bytes.Buffer
	must(t, export.Write(&out, sys.Data(), nil, nil))
	return out.String()
}

func differences(t testing.TB, a, b *system.System) string {
	t.Helper()
	c, err := diff.Between(a.Data(), b.Data(), nil, nil)
	must(t, err)
	var lines []string
	for pair, err := range diff.Merge(a.Data().Items(nil, nil), b.Data().Items(nil, nil)) {
		must(t, err)
		lines = append(lines, c.Compare(pair)...)
	}
	return strings.Join(lines, "\n")
}

func audit(t testing.TB, sys *system.System) {
	t.Helper()
	for _, check := range sys.Audit() {
		if check.Err != nil {
			t.Errorf("%s: %v", check.Name, check.Err)
		}
	}
}
