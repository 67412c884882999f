package idcams

import (
	"os"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// iebgener copies SYSUT1 to SYSUT2 (VS-171). The first record that does not fit ends it.
func (c *command) iebgener() error {
	from, err := c.allocateDD("SYSUT1")
	if err != nil {
		return err
	}
	target, err := c.allocateDD("SYSUT2")
	if err != nil {
		return err
	}
	job := &copier{command: c, strict: true}
	return job.copy(from, target, nil, func(records uint64) {
		c.listing.printLine("         copied %s from %s to %s", text.Count(int(records), "record"), from.name, target.name)
	})
}

// whyNoPlainCopy returns why an IEBGENER step is not run, or "".
func (r *run) whyNoPlainCopy(s *jcl.Step, later []*jcl.Step) string {
	isStatement := func(card deck.Card) bool { return card.Unnumbered() != "" && !strings.HasPrefix(card.Text, "*") }
	for _, dd := range s.DDs["SYSIN"] {
		if dd.Kind == jcl.DataSet || slices.ContainsFunc(dd.Cards, isStatement) {
			return "it has control statements, and only a plain copy is run"
		}
	}
	for _, ddName := range []string{"SYSUT1", "SYSUT2"} {
		if _, ok := r.givenFor(s, ddName); ok {
			continue
		}
		for _, dd := range s.DDs[ddName] {
			file, given := r.given(dd.DataSet)
			switch {
			case !given && dd.Unmodelled != "":
				return dd.Unmodelled + " is not modelled"
			case given && ddName == "SYSUT2" && r.standsIn(file, dd, later):
				return "--dd gives the later steps " + file.Path + " in place of its output"
			}
		}
	}
	return ""
}

// standsIn reports whether a file holds the user's own data for later steps to read,
// which a copy must not replace.
func (r *run) standsIn(file DD, output jcl.DD, later []*jcl.Step) bool {
	return hasData(file.Path) && output.Status != jcl.Mod && !r.files.Wrote(file.Path) &&
		slices.ContainsFunc(later, func(s *jcl.Step) bool { return slices.Contains(r.namesIn(s), output.DataSet) })
}

func hasData(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}
