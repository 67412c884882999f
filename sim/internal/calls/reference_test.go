package calls

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/reference/calls.md from the table")

const referencePath = "../../../docs/reference/calls.md"

const referenceHead = `# Calls

Each z/TPF call, with its scenario step and its Go method. A step has the call's C name, and an ` + "`_ext`" + ` form is the same step with
flags. [Scenarios](../guide/scenarios.md) describes values and outcomes, and ` + "`go doc`" + ` each method. The types are in packages ` + "`ecb`, `tpfdf`, `vsam` and `sim`" + `.

This page is written from the table of steps by ` + "`go test ./sim/internal/calls -update`" + `.
`

func reference() string {
	code := func(text string) string { return "`" + strings.ReplaceAll(text, "|", `\|`) + "`" }
	var page strings.Builder
	page.WriteString(referenceHead)
	for _, g := range Table().Groups() {
		fmt.Fprintf(&page, "\n## %s\n\n", g.Title)
		if g.Doc != "" {
			page.WriteString(g.Doc + "\n\n")
		}
		page.WriteString("| Step | Go | Does |\n|---|---|---|\n")
		for _, c := range g.Calls {
			var methods []string
			for method := range strings.FieldsSeq(strings.ReplaceAll(c.Go, ",", " ")) {
				methods = append(methods, code(method))
			}
			fmt.Fprintf(&page, "| %s | %s | %s |\n", code(c.Form()), strings.Join(methods, ", "), strings.ReplaceAll(c.Doc, "|", `\|`))
		}
		var errs []string
		for _, named := range g.Errors {
			errs = append(errs, code(named.Name))
		}
		errs = slices.Compact(errs)
		if len(errs) > 0 {
			fmt.Fprintf(&page, "\nErrors: %s.\n", strings.Join(errs, ", "))
		}
	}
	return page.String()
}

func TestTheReferencePageIsCurrent(t *testing.T) {
	if *update {
		if err := os.WriteFile(referencePath, []byte(reference()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(referencePath); err != nil || string(page) != reference() {
		t.Errorf("docs/reference/calls.md is out of date (%v); run this test with -update", err)
	}
}

func TestEveryRowIsDocumentedAndCanBeReached(t *testing.T) {
	for _, g := range Table().Groups() {
		for i, c := range g.Calls {
			if c.Doc == "" || Table().Lookup(c.Name, c.System) != &g.Calls[i] {
				t.Errorf("%s has no description, or shares its name", c.Name)
			}
		}
	}
}
