package tpfdf_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

const detail = "DR00SR"

// indexed gives a detail file that a key of 4 bytes reaches directly on path 0,
// and on path 1 through a middle level for each of its first 2 bytes.
func indexed() sim.Config {
	c := config(dasd.L1,
		tpfdf.DBDef{Name: file, ID: "PX", Type: "#PAX", Algorithm: "#TPFDB01", Nodes: "NR00SR"},
		tpfdf.DBDef{Name: "NR00SR", ID: "NX"},
		tpfdf.DBDef{Name: "MR00SR", ID: "MX", Size: dasd.L1, Paths: []tpfdf.Path{{Index: file, ID: 0x90, KeyLength: 2}}},
		tpfdf.DBDef{Name: detail, ID: "DX", Size: dasd.L1, AutoDeindex: true, Paths: []tpfdf.Path{
			{Index: file, ID: 0x80, KeyLength: 4}, {Number: 1, Index: "MR00SR", ID: 0x80, KeyAt: 2, KeyLength: 2}}})
	c.IStreams = 4
	return c
}

func addIndexed(key string) ecb.Program {
	return func(e *ecb.ECB) error {
		return tpfdf.Use(e, detail, func(f *tpfdf.File) error { return f.Dfadd(lrec(key), tpfdf.Index|tpfdf.PathAll) }, tpfdf.Hold, tpfdf.Alg(key))
	}
}

// everything gives the LRECs that fullfile processing reaches on a path.
func everything(t *testing.T, sys *sim.System, path tpfdf.Pth) (all []string) {
	t.Helper()
	check(t, sys.Do(func(e *ecb.ECB) error {
		return tpfdf.Use(e, detail, func(f *tpfdf.File) error { all = texts(t, f, tpfdf.FullFile, path); return nil })
	}))
	return all
}

// ECBs race to create the same subfiles and index levels. Those that lose add to
// the winner's, and give their own blocks back (DF-159).
func TestRacingIndexedAdds(t *testing.T) {
	sys := start(t, indexed())
	var want []string
	var entries []*sim.Entry
	for i := range 300 {
		key := fmt.Sprintf("A%c%02d", 'A'+i/3%2, i/6)
		want, entries = append(want, key), append(entries, sys.Start("ADDS", addIndexed(key)))
	}
	check(t, sys.Settle())
	for _, entry := range entries {
		check(t, entry.Err)
		if !entry.Done {
			t.Fatal(sys.Statuses())
		}
	}
	slices.Sort(want)
	wantTexts(t, everything(t, sys, 0), want...)
	wantTexts(t, everything(t, sys, 1), want...)
	audit(t, sys)
}

// A release by one path finds the references on the others (DF-160).
func TestAutoDeindex(t *testing.T) {
	sys := start(t, indexed())
	check(t, errors.Join(sys.Do(addIndexed("AB01")), sys.Do(addIndexed("AB02")), sys.Do(addIndexed("CD01"))))
	check(t, sys.Do(func(e *ecb.ECB) error {
		return tpfdf.Use(e, detail, func(f *tpfdf.File) error { return f.Dfcls(tpfdf.Relfc) }, tpfdf.Hold, tpfdf.Alg("AB02"))
	}))
	wantTexts(t, everything(t, sys, 0), "AB01", "CD01")
	wantTexts(t, everything(t, sys, 1), "AB01", "CD01")
	audit(t, sys)
}

// With no commit scope, an IPL may lose pool records, but no reference lands
// before its subfile or outlives it.
func TestIPLLeavesNoDanglingReference(t *testing.T) {
	seen := map[string]bool{}
	for seed := range uint64(4) {
		for steps, done := 0, false; !done; steps++ {
			sys, err := sim.New(indexed(), sim.Options{Seed: seed})
			check(t, err)
			sys.Start("LIFE", func(e *ecb.ECB) error {
				return errors.Join(addIndexed("AB01")(e),
					tpfdf.Use(e, detail, func(f *tpfdf.File) error { return f.Dfcls(tpfdf.Relfc | tpfdf.PathAll) }, tpfdf.Hold, tpfdf.Alg("AB01")))
			})
			for range steps {
				done = !sys.Step()
			}
			check(t, sys.IPL())
			check(t, auditError(sys))
			seen[strings.Join(everything(t, sys, 1), "")] = true
			check(t, sys.Close())
		}
	}
	wantTexts(t, slices.Sorted(maps.Keys(seen)), "", "AB01")
}

func TestAuditFindsDanglingReference(t *testing.T) {
	c := indexed()
	c.DBDefs[3].AutoDeindex = false
	sys := start(t, c)
	check(t, sys.Do(addIndexed("AB01")))
	check(t, sys.Do(func(e *ecb.ECB) error {
		return tpfdf.Use(e, detail, func(f *tpfdf.File) error { return f.Dfcls(tpfdf.Relfc) }, tpfdf.Hold, tpfdf.Alg("AB01"))
	}))
	checks := sys.Audit()
	wantError(t, checks[1].Err, tpfdf.ErrNoSubfile)
	if !strings.Contains(fmt.Sprint(checks[0].Err), "1 erroneously available record") {
		t.Errorf("recoup gave %v", checks[0].Err)
	}
}
