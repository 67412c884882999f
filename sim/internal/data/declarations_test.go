package data_test

import (
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

func declare(t *testing.T, source string) (d data.Declarations) {
	t.Helper()
	document, err := settings.Parse("test", source)
	if err == nil {
		err = document.Bind(&d)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDeclarations_Merging(t *testing.T) {
	const own = `codepage = "ascii"
fixed = [{ type = "#OWN" }, { type = "#both", ordinals = 1 }]
pools = { SLT = 1 }
riat = [{ id = "AA", references = [{ at = 8 }], keep_lost = true }]
dsect = [{ id = "AA", fields = { a = "16 F", b = "20 F" } }]`
	const export = `applications = ["shop"]
fixed = [{ type = "#BOTH", ordinals = 2 }, { type = "#NEW" }]
pools = { SLT = 2, LLT = 2 }
dsect = [{ id = "AA", fields = { c = "16 F" } }, { id = "BB", fields = { A = "16 F", d = "20 F" } }]`
	const rest = `codepage = "ascii"
pools = { SLT = 1, LLT = 2 }
riat = [{ id = "AA", references = [{ at = 8 }], keep_lost = true }]
dsect = [{ id = "AA", fields = { a = "16 F", b = "20 F" } }, { id = "BB", fields = { d = "20 F" } }]
`
	withExport := func(isNew bool) func(a, b data.Declarations) (data.Declarations, error) {
		return func(a, b data.Declarations) (data.Declarations, error) { return a.WithExport(b, isNew) }
	}
	for name, c := range map[string]struct {
		merge       func(a, b data.Declarations) (data.Declarations, error)
		other, want string
	}{
		"a new system takes an export's order": {withExport(true), export,
			rest + `fixed = [{ type = "#both", ordinals = 1 }, { type = "#NEW" }, { type = "#OWN" }]`},
		"a stored system keeps its own order": {withExport(false), export,
			rest + `fixed = [{ type = "#OWN" }, { type = "#both", ordinals = 1 }, { type = "#NEW" }]`},
		"a configuration keeps the references, and takes over a field's name": {data.Declarations.WithConfig,
			`fixed = [{ type = "#NEW" }, { type = "#OWN", duplicate = true }]
pools = { SLT = 3 }
riat = [{ id = "AA", vfa = "delay" }]
dsect = [{ id = "BB", fields = { A = "16 F" } }]`,
			`codepage = "ascii"
fixed = [{ type = "#OWN", duplicate = true }, { type = "#both", ordinals = 1 }, { type = "#NEW" }]
pools = { SLT = 3 }
riat = [{ id = "AA", vfa = "delay", references = [{ at = 8 }], keep_lost = true }]
dsect = [{ id = "BB", fields = { A = "16 F" } }, { id = "AA", fields = { b = "20 F" } }]`},
	} {
		a, b := declare(t, own), declare(t, c.other)
		got, err := c.merge(a, b)
		if want := settings.Format(declare(t, c.want)); err != nil || settings.Format(got) != want {
			t.Errorf("%s: got %v and\n%swant\n%s", name, err, settings.Format(got), want)
		}
		if settings.Format(a)+settings.Format(b) != settings.Format(declare(t, own))+settings.Format(declare(t, c.other)) {
			t.Errorf("%s: the merge changed what it was given", name)
		}
	}
}

func TestDeclarations_WithConfig_RefusesWhatCouldMisreadARecord(t *testing.T) {
	stored := declare(t, `fixed = [{ type = "#A", ordinals = 1 }]
gds = [{ name = "G", records = 1 }]
global = [{ name = "g", size = 8 }]
dbdef = [{ name = "F" }]`)
	for given, want := range map[string]string{
		`codepage = "ibm037"`:                     "stored in code page ascii, but the configuration has ibm037",
		`fixed = [{ type = "#A", ordinals = 2 }]`: "record type #A is stored with ordinals = 1, but the configuration has ordinals = 2",
		`gds = [{ name = "G" }]`:                  "data set G is stored with records = 1, but the configuration has no records",
		`global = [{ name = "g", size = 9 }]`:     "global g is stored with size = 8",
		`dbdef = [{ name = "F", unique = true }]`: "TPFDF file F is stored with no unique",
	} {
		if _, err := stored.WithConfig(declare(t, given)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", given, err, want)
		}
	}
}
