package idcams

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

func deleteKeywords() []deck.Keyword {
	return append(typeKeywords(), catalogKeyword(), single("FILE", ""),
		flag("PURGE PRG", "purge"), flag("NOPURGE NPRG", "purge"), flag("ERASE ERAS", "erase"), flag("NOERASE NERAS", "erase"),
		flag("SCRATCH SCR", "scratch"), flag("NOSCRATCH NSCR", "scratch"), flag("FORCE FRC", "force"), flag("NOFORCE NFRC", "force"),
		flag("MASK", "mask"), flag("NOMASK", "mask"))
}

// delete is DELETE (VS-160). It never touches a file of the host.
func (c *command) delete() error {
	if len(c.Params) == 0 {
		return deck.Missing(c.Verb.Line, "DELETE needs a name; a line that goes on ends with -")
	}
	names := c.Params[:1] // VS-118
	if first := c.Params[0]; first.HasList && first.Text == "" {
		names = first.List
	} else if first.HasList { // a member of a library, which the catalog cannot have
		c.notDeleted(notFound(first.Text), first.Text, "libraries are not modelled")
		return nil
	}
	args, err := deck.Bind(c.Params[1:], deleteKeywords())
	if err != nil {
		return err
	}
	found := make([][]string, len(names))
	for i, p := range names { // so that a bad name deletes nothing
		found[i], err = c.matching(p)
		if err != nil {
			return err
		}
		for _, name := range found[i] {
			if picks(args, c.typeOf(name)) {
				err = cmp.Or(err, c.mayDiscard(name, deleted))
			}
		}
		if err != nil {
			return err
		}
	}
	for i, p := range names {
		c.deleteNames(p.Text, found[i], args)
	}
	return nil
}

func (c *command) deleteNames(asked string, found []string, args deck.Args) {
	isComponent := func(name string) bool { return c.catalog.Lookup(name).Name != name }
	found = slices.DeleteFunc(found, func(name string) bool { return c.catalog.Lookup(name) == nil })
	wanted := slices.DeleteFunc(slices.Clone(found), func(name string) bool { return isComponent(name) || !picks(args, c.typeOf(name)) })
	switch {
	case len(wanted) > 0:
	case len(found) == 0 || isGeneric(asked): // VS-161
		c.notDeleted(notFound(asked), asked, "the catalog has no such entry; if that is expected, follow with SET MAXCC = 0")
	case isComponent(asked):
		c.notDeleted("IDC3014I CATALOG ERROR", asked, "it is a component, and goes only with "+c.catalog.Lookup(asked).Name)
	default:
		c.notDeleted(notFound(asked), asked, "its type is "+strings.ToLower(c.typeOf(asked).keyword))
	}
	for _, name := range wanted {
		if c.catalog.Lookup(name) != nil { // it may have gone with its base
			c.deleteEntry(name)
		}
	}
}

func (c *command) deleteEntry(name string) {
	gone, err := c.catalog.Delete(c.e, name)
	for _, entry := range gone {
		c.noteDiscard(entry.Name)
		for _, name := range append(entry.Names()[1:], entry.Name) {
			c.listing.printLine("IDC0550I ENTRY (%c) %s DELETED", typeIn(entry, name).letter, name)
		}
	}
	if err != nil {
		c.notDeleted("IDC3014I CATALOG ERROR", name, err.Error())
	}
}

func (c *command) notDeleted(message, name, why string) {
	c.report(Skipped, message+"\nIDC0551I ** ENTRY "+name+" NOT DELETED", "%s", why)
}
