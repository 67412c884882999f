package sim_test

import (
	"os"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/dsect"
)

func TestAStoredSystemRemembersItsFields(t *testing.T) {
	type fields = map[string]string
	dir := t.TempDir()
	for i, opening := range []struct {
		given []dsect.DSECT
		want  []string
	}{
		{[]dsect.DSECT{{ID: "AC", Fields: fields{"balance": "16 F"}}, {ID: "HO", Fields: fields{"left": "16 F", "sold": "20 F"}}}, []string{"balance", "left", "sold"}},
		{nil, []string{"balance", "left", "sold"}},
		{[]dsect.DSECT{{ID: "AC", Fields: fields{"amount": "16 F", "LEFT": "20 H"}}}, []string{"LEFT", "amount", "sold"}},
		{nil, []string{"LEFT", "amount", "sold"}},
	} {
		if got := fieldsOnOpening(t, dir, opening.given); !slices.Equal(got, opening.want) {
			t.Errorf("opening %d has %q, want %q", i, got, opening.want)
		}
	}
}

// The fixture was stored by a release that kept DSECTs in a record of their own.
func TestFieldsStoredBesideTheManifestAreKeptUntilReplaced(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format2-fields/system")); err != nil {
		t.Fatal(err)
	}
	stored, renamed := []string{"balance", "branch", "holder"}, []dsect.DSECT{{ID: "AC", Fields: map[string]string{"amount": "16 F"}}}
	for i, opening := range []struct {
		given []dsect.DSECT
		want  []string
	}{{nil, stored}, {nil, stored}, {renamed, []string{"amount"}}, {nil, []string{"amount"}}} {
		if got := fieldsOnOpening(t, dir, opening.given); !slices.Equal(got, opening.want) {
			t.Errorf("opening %d has %q, want %q", i, got, opening.want)
		}
	}
}

func TestFieldsStoredInFormat3AreKept(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format3/system")); err != nil {
		t.Fatal(err)
	}
	if got, want := fieldsOnOpening(t, dir, nil), []string{"first", "name"}; !slices.Equal(got, want) {
		t.Errorf("the system has %q, want %q", got, want)
	}
}

func fieldsOnOpening(t *testing.T, dir string, given []dsect.DSECT) []string {
	t.Helper()
	system, err := sim.New(sim.Config{DSECTs: given}, sim.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	names := system.Fields().Names()
	if err := system.Close(); err != nil {
		t.Fatal(err)
	}
	return names
}
