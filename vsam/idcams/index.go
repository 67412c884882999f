package idcams

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

func bldindexKeywords() []deck.Keyword {
	const maxIndexes = 255
	return append(inputKeywords(), catalogKeyword(), valued("WORKFILES WFILE", "", 2, 2),
		valued("OUTFILE OFILE", outputGroup, 1, maxIndexes), valued("OUTDATASET ODS", outputGroup, 1, maxIndexes),
		flag("INTERNALSORT ISORT", "sort"), flag("EXTERNALSORT ESORT", "sort"), flag("SORTCALL", "call"), flag("NOSORTCALL", "call"))
}

// bldindex is BLDINDEX (VS-142). A path may stand for its base or its index.
func (c *command) bldindex() error {
	args, err := deck.Bind(c.Params, bldindexKeywords())
	if err != nil {
		return err
	}
	base, err := c.cataloged(args, inputGroup)
	if err == nil {
		_, err = c.cataloged(args, outputGroup)
	}
	if err != nil {
		return err
	}
	for _, p := range args[outputGroup].List {
		a, err := c.resolve(args[outputGroup].Name, p)
		if err != nil {
			return err
		}
		index := c.catalog.Target(a.name)
		if index == nil || index.Kind != catalog.AlternateIndex || index.Related != c.catalog.Target(base).Name {
			return c.errorf(fmt.Sprintf("IDC2640I %s NOT A RELATED ALTERNATE INDEX", a.name), "%s is not an alternate index over %s", a.name, base)
		}
		if err := c.buildIndex(index); err != nil {
			return err
		}
	}
	return nil
}

func (c *command) buildIndex(index *catalog.Entry) error {
	const maxListed = 1000
	omitted := 0
	err := c.catalog.BuildIndex(c.e, index.Name, func(key, ref []byte) {
		omitted++
		if omitted <= maxListed {
			c.listOmission(index, key, ref)
		}
	})
	switch {
	case errors.Is(err, access.ErrNoSpace):
		return c.actionError(index.Name, err)
	case err != nil:
		return c.openError(index.Name, err)
	case omitted > 0:
		c.report(Warning, "IDC1653I "+index.Name+" BUILT WITH ERRORS", "%d of the base's records are not in the index", omitted)
	default:
		c.listing.printLine("IDC0652I %s SUCCESSFULLY BUILT", index.Name)
	}
	return nil
}

// listOmission reports a repeated unique key (VS-143) or an excess pointer (VS-144).
func (c *command) listOmission(index *catalog.Entry, key, ref []byte) {
	message := "IDC1646I EXCESS POINTER FOR AIX KEY"
	if index.Unique {
		message = "IDC1645I NONUNIQUE AIX KEY"
	}
	if c.catalog.Lookup(index.Related).Kind == catalog.ESDS {
		c.listing.printLine("%s %s RBA IS %d", message, c.showKey(key), access.RBAOf(ref))
	} else {
		c.listing.printLine("%s %s PRIME KEY IS %s", message, c.showKey(key), c.showKey(ref))
	}
}

// showKey returns a key as characters if it can be, and otherwise in hex.
func (c *command) showKey(key []byte) string {
	if slices.ContainsFunc(key, func(b byte) bool { return !c.page.Printable(b) }) {
		return fmt.Sprintf("X'%X'", key)
	}
	return "'" + c.page.Display(key) + "'"
}

// verify is VERIFY. Any open after an IPL does its work, so it has only to open.
func (c *command) verify() error {
	args, err := deck.Bind(c.Params, []deck.Keyword{single("FILE", inputGroup), single("DATASET DS", inputGroup), flag("RECOVER", "")})
	if err != nil {
		return err
	}
	if _, err := c.required(args, inputGroup, "FILE(ddname) or DATASET(name)"); err != nil {
		return err
	}
	name, err := c.cataloged(args, inputGroup)
	if err == nil {
		_, err = c.catalog.Describe(c.e, name)
	}
	return err
}

// examine is EXAMINE. Whatever it is asked to test, it audits the whole cluster.
func (c *command) examine() error {
	args, err := deck.Bind(c.Params, []deck.Keyword{single("NAME", inputGroup), single("ERRORLIMIT ELIMIT", ""),
		flag("INDEXTEST ITEST", "index"), flag("NOINDEXTEST NOITEST", "index"), flag("DATATEST DTEST", "data"), flag("NODATATEST NODTEST", "data")})
	if err != nil {
		return err
	}
	if _, err := c.required(args, inputGroup, "NAME(cluster)"); err != nil {
		return err
	}
	name, err := c.cataloged(args, inputGroup)
	if err != nil {
		return err
	}
	if err := c.catalog.Audit(c.e, name); err != nil {
		c.report(Skipped, "IDC21703I MAJOR ERRORS FOUND BY DATATEST", "%v", err)
		return nil
	}
	c.listing.printLine("IDC01724I INDEXTEST COMPLETE - NO ERRORS DETECTED\nIDC01709I DATATEST COMPLETE - NO ERRORS DETECTED")
	return nil
}
