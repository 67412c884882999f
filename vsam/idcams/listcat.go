package idcams

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

func listcatKeywords() []deck.Keyword {
	const maxEntries = 100
	return append(typeKeywords(), catalogKeyword(), single("OUTFILE OFILE", outputGroup),
		valued("ENTRIES ENTRY ENT", "which", 1, maxEntries), single("LEVEL LVL", "which"),
		flag("NAME", "detail"), flag("HISTORY HIST", "detail"), flag("VOLUME VOL", "detail"),
		flag("ALLOCATION ALLOC", "detail"), flag("ALL", "detail"))
}

// A detail is how much LISTCAT says. Each includes those before it.
type detail int

const (
	withName detail = iota
	withHistory
	withVolume
	withAllocation
	withAll
)

// listcat is LISTCAT (VS-157).
func (c *command) listcat() error {
	args, err := deck.Bind(c.Params, listcatKeywords())
	if err != nil {
		return err
	}
	names, err := c.listcatNames(args)
	if err != nil {
		return err
	}
	level := withName
	if given := args["detail"]; given != nil {
		level = detail(slices.Index([]string{"NAME", "HISTORY", "VOLUME", "ALLOCATION", "ALL"}, given.Name))
	}
	return c.printTo(args, func(printLine func(string)) error {
		counts := map[string]int{}
		for _, name := range names {
			if err := c.listEntry(printLine, name, level); err != nil {
				return err
			}
			counts[c.typeOf(name).label]++
		}
		printLine("")
		printLine("         THE NUMBER OF ENTRIES PROCESSED WAS:")
		for _, label := range []string{"AIX", "CLUSTER", "DATA", "INDEX", "NONVSAM", "PATH"} {
			printLine(strings.Repeat(" ", 19) + field(label+" ", counts[label]))
		}
		printLine(strings.Repeat(" ", 19) + field("TOTAL ", len(names)))
		return nil
	})
}

// listcatNames returns the names to list, each entry's components after it.
func (c *command) listcatNames(args deck.Args) (names []string, _ error) {
	found, err := c.listcatMatches(args)
	if err != nil {
		return nil, err
	}
	listed := map[string]bool{}
	add := func(name string) {
		if !listed[name] && picks(args, c.typeOf(name)) {
			listed[name], names = true, append(names, name)
		}
	}
	for _, name := range found {
		if entry := c.catalog.Lookup(name); entry.Name == name {
			for _, name := range entry.Names() {
				add(name)
			}
		}
	}
	for _, name := range found { // components that were asked for alone
		add(name)
	}
	return names, nil
}

func (c *command) listcatMatches(args deck.Args) (found []string, _ error) {
	which := args["which"]
	if which == nil {
		return c.catalog.Names(), nil
	}
	for _, p := range which.List {
		asked := p.Text
		if which.Name == "LEVEL" {
			p.Text += ".**"
		}
		names, err := c.matching(p)
		if err != nil {
			return nil, err
		}
		if len(names) == 0 {
			c.report(Warning, notFound(asked)+"\nIDC1566I ** "+asked+" NOT LISTED", "the catalog has no such entry")
		}
		found = append(found, names...)
	}
	return found, nil
}

// field returns a name and its value, with hyphens between (VS-158).
func field(name string, value any) string {
	const width = 24
	text := fmt.Sprint(value)
	return name + strings.Repeat("-", max(width-len(name)-len(text), 1)) + text
}

// associations returns the names that an entry or a component is tied to.
func (c *command) associations(entry *catalog.Entry, name string) []string {
	if name != entry.Name {
		return []string{entry.Name}
	}
	names := entry.Names()[1:]
	if entry.Kind == catalog.Path {
		target := c.catalog.Lookup(entry.Related)
		names = target.Names()
		if target.Related != "" {
			names = append(names, c.catalog.Lookup(target.Related).Names()[1:]...)
		}
	} else if entry.Related != "" {
		names = append(names, entry.Related)
	}
	for _, dependent := range c.catalog.Dependents(name) {
		names = append(names, dependent.Name)
	}
	return names
}
