package idcams

import (
	"path"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// An entryType is what the catalog calls the thing that a name is of.
type entryType struct {
	keyword string // that picks it in DELETE and LISTCAT
	label   string // in LISTCAT
	letter  byte   // in DELETE's messages
}

func (c *command) typeOf(name string) entryType {
	return typeIn(c.catalog.Lookup(name), name)
}

// typeIn returns the type of one of an entry's names.
func typeIn(entry *catalog.Entry, name string) entryType {
	switch {
	case entry.Sequential():
		return entryType{"NONVSAM", "NONVSAM", 'A'}
	case name == entry.DataName:
		return entryType{"DATA", "DATA", 'D'}
	case name == entry.IndexName:
		return entryType{"INDEX", "INDEX", 'I'}
	case entry.Kind == catalog.Path:
		return entryType{"PATH", "PATH", 'R'}
	case entry.Kind == catalog.AlternateIndex:
		return entryType{"ALTERNATEINDEX", "AIX", 'G'}
	}
	return entryType{"CLUSTER", "CLUSTER", 'C'}
}

// typeKeywords includes types that no entry here has, which so pick nothing.
func typeKeywords() (keywords []deck.Keyword) {
	for names := range strings.SplitSeq("CLUSTER CL,ALTERNATEINDEX AIX,PATH,DATA,INDEX IX,NONVSAM NVSAM,ALIAS,GENERATIONDATAGROUP GDG,"+
		"USERCATALOG UCAT,PAGESPACE PGSPC", ",") {
		keywords = append(keywords, flag(names, ""))
	}
	return keywords
}

// picks reports whether a command names no type, or this one.
func picks(args deck.Args, t entryType) bool {
	return args.Has(t.keyword) || !slices.ContainsFunc(typeKeywords(), func(k deck.Keyword) bool { return args.Has(k.Name()) })
}

// matching returns the names in the catalog that a value stands for. In a generic
// name, * is any part of a qualifier, % one character and ** any qualifiers.
func (c *command) matching(p deck.Param) ([]string, error) {
	if catalog.CheckName(strings.NewReplacer("**", "A", "*", "A", "%", "A").Replace(p.Text)) != nil {
		return nil, checkName(p)
	}
	if !isGeneric(p.Text) {
		if c.catalog.Lookup(p.Text) == nil {
			return nil, nil
		}
		return []string{p.Text}, nil
	}
	return slices.DeleteFunc(c.catalog.Names(), func(name string) bool { return !matches(p.Text, name) }), nil
}

func isGeneric(name string) bool { return strings.ContainsAny(name, "*%") }

func matches(generic, name string) bool {
	pattern, qualifiers := strings.Split(strings.ReplaceAll(generic, "%", "?"), "."), strings.Split(name, ".")
	// reached[n] says that the pattern so far can stand for the first n qualifiers.
	reached := make([]bool, len(qualifiers)+1)
	reached[0] = true
	for _, part := range pattern {
		next := make([]bool, len(reached))
		for n := range next {
			if part == "**" {
				next[n] = reached[n] || n > 0 && next[n-1]
			} else if n > 0 && reached[n-1] {
				next[n], _ = path.Match(part, qualifiers[n-1]) // the pattern has no character that could be malformed
			}
		}
		reached = next
	}
	return reached[len(qualifiers)]
}

func notFound(name string) string {
	return "IDC3012I ENTRY " + name + " NOT FOUND\n" + catalogReturn(8, 42)
}
