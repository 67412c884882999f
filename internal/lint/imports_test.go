package lint

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const architecture = "docs/internals/architecture.md"

// An order lists patterns. A package may import those of its own pattern and of later ones.
type order []pattern

var codeSpan = regexp.MustCompile("`([^`]+)`")

// readOrder takes the patterns from the first column of the table under "Packages".
func readOrder(page string) (o order) {
	_, section, _ := strings.Cut(page, "\n## Packages\n")
	section, _, _ = strings.Cut(section, "\n#")
	for line := range strings.Lines(section) {
		row, isRow := strings.CutPrefix(line, "|")
		if !isRow {
			continue
		}
		cell, _, _ := strings.Cut(row, "|")
		for _, span := range codeSpan.FindAllStringSubmatch(cell, -1) {
			o = append(o, pattern(span[1]))
		}
	}
	return o
}

// place gives the index of the most exact pattern that matches a package, or -1.
func (o order) place(name string) int {
	if i := slices.Index(o, pattern(name)); i >= 0 {
		return i
	}
	best := -1
	for i, p := range o {
		if p.matches(name) && (best < 0 || len(p) > len(o[best])) {
			best = i
		}
	}
	return best
}

func (o order) faults(f *folder) (faults []string) {
	place := o.place(f.path)
	if place < 0 {
		return []string{f.path + " matches no row"}
	}
	for _, imported := range f.imports {
		if i := o.place(imported); i >= 0 && i < place {
			faults = append(faults, fmt.Sprintf("%s imports %s, but %s stands before %s", f.path, imported, o[i], o[place]))
		}
	}
	return faults
}

func TestImportsPointDown(t *testing.T) {
	page, err := os.ReadFile(root + "/" + architecture)
	if err != nil {
		t.Fatal(err)
	}
	o := readOrder(string(page))
	for _, f := range folders(t) {
		for _, fault := range o.faults(f) {
			t.Errorf("%s: %s", architecture, fault)
		}
	}
}

func TestOrderFindsFaults(t *testing.T) {
	o := readOrder("\n## Packages\n| `top/...` | Not `lost`. |\n| `top`, `top/low/...` | |\n## Next\n| `lost` | |\n")
	for _, c := range []struct{ from, to, want string }{
		{"top/a", "top/b", ""},
		{"top/a", "top", ""},
		{"top", "top/low/a", ""},
		{"top", "top/a", "top imports top/a, but top/... stands before top"},
		{"top/low", "top", "top/low imports top, but top stands before top/low/..."},
		{"topmost", "top", "topmost matches no row"},
		{"lost", "top", "lost matches no row"},
	} {
		got := strings.Join(o.faults(&folder{path: c.from, imports: []string{c.to}}), "; ")
		if got != c.want {
			t.Errorf("%s importing %s: got %q, want %q", c.from, c.to, got, c.want)
		}
	}
}
