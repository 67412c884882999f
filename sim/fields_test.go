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

// Format 2 kept DSECTs in a record of their own, and format 3 has them in the manifest.
func TestTheFieldsOfEachFormatAreKeptUntilReplaced(t *testing.T) {
	renamed := []dsect.DSECT{{ID: "AC", Fields: map[string]string{"amount": "16 F"}}}
	for fixture, want := range map[string]struct{ stored, afterwards []string }{
		"format2-fields": {[]string{"balance", "branch", "holder"}, []string{"amount"}},
		"format3":        {[]string{"first", "name"}, []string{"amount", "first", "name"}},
	} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("testdata/"+fixture+"/system")); err != nil {
			t.Fatal(err)
		}
		for i, opening := range []struct {
			given []dsect.DSECT
			want  []string
		}{{nil, want.stored}, {nil, want.stored}, {renamed, want.afterwards}, {nil, want.afterwards}} {
			if got := fieldsOnOpening(t, dir, opening.given); !slices.Equal(got, opening.want) {
				t.Errorf("%s: opening %d has %q, want %q", fixture, i, got, opening.want)
			}
		}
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
