package idcams

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// An output is a sequential data set that is open to be written.
type output struct {
	name string
	put  func(record []byte) error
	// close keeps what was put, unless that is not whole and would replace a file.
	close     func(whole bool) error
	replacing bool
}

// openOutput opens a data set for records that would best lie in some layout.
func (c *command) openOutput(target allocation, natural host.Layout) (*output, error) {
	out := &output{name: target.name, put: func([]byte) error { return nil }, close: func(bool) error { return nil }}
	switch p := target.parts[0]; p.Kind {
	case jcl.Dummy:
	case jcl.InStream:
		return nil, c.errorf("IDC3300I  ERROR OPENING "+out.name, "in-stream data cannot be written")
	case jcl.Sysout:
		out.put = func(record []byte) error {
			c.listing.printLine("%s", strings.TrimRight(c.page.Display(record), " "))
			return nil
		}
	case jcl.DataSet:
		if p.entry != nil {
			return c.writeSequential(p)
		}
		holder := c.holdersOf(target)[0]
		if p.Status != jcl.Mod {
			if err := c.mayDiscard(holder, emptied); err != nil {
				return nil, err
			}
		}
		file, err := c.files.Create(p.file.Path, p.outputLayout(natural), p.Status == jcl.Mod)
		if err != nil {
			return nil, c.errorf("IDC3300I  ERROR OPENING "+out.name, "%v", err)
		}
		if !p.temporary {
			c.listing.printLine("         writing %s as %v", p.file.Path, file.Layout)
		}
		out.put, out.replacing = file.Put, file.Replaces
		out.close = func(whole bool) error {
			if !whole && out.replacing {
				c.listing.printLine("         %s is left as it was", p.file.Path)
				file.Abandon()
			} else if err := file.Commit(); err != nil {
				return c.fileError(out.name, err)
			} else if out.replacing {
				c.noteDiscard(holder)
			}
			return nil
		}
	}
	return out, nil
}

func (p part) outputLayout(natural host.Layout) host.Layout {
	l := p.layout()
	switch {
	case l.Format != host.Unknown:
	case strings.EqualFold(filepath.Ext(p.file.Path), ".txt"):
		l.Format = host.Lines
	case strings.HasPrefix(p.RecordFormat, "F"):
		l.Format = host.Fixed
	case strings.HasPrefix(p.RecordFormat, "V"):
		l.Format = host.RDW
	default:
		l.Format = natural.Format
	}
	l.Length = cmp.Or(l.Length, natural.Length)
	return l
}

func (c *command) fileError(name string, err error) *deck.Error {
	return c.errorf("IDC3302I  ACTION ERROR ON "+name+"\nIDC3313I ** WRONG LENGTH RECORD OR WRITE ERROR", "%v", err)
}

// printTo runs list, whose lines go to the command's OUTFILE if that is not SYSOUT,
// and otherwise to the listing.
func (c *command) printTo(args deck.Args, list func(printLine func(line string)) error) error {
	toListing := func(line string) { c.listing.printLine("%s", line) }
	if !args.Has(outputGroup) {
		return list(toListing)
	}
	target, err := c.allocate(args, outputGroup)
	switch {
	case err != nil:
		return err
	case target.parts == nil:
		return c.errorf("IDC3300I  ERROR OPENING "+target.name, "%s cannot print to a VSAM data set", c.Verb.Text)
	case target.parts[0].Kind == jcl.Sysout:
		return list(toListing)
	}
	p := &target.parts[0]
	if !p.temporary {
		p.file.Format = Lines
	}
	out, err := c.openOutput(target, host.Layout{})
	if err != nil {
		return err
	}
	err = list(func(line string) {
		for _, record := range c.printRecords(line, p.entry) {
			_ = out.put(record) // close gives the error again
		}
	})
	return cmp.Or(err, out.close(err == nil))
}
