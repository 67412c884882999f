package idcams

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A record is one that was read. From a file or from cards it has only Data.
type record struct {
	access.Record
	number uint64 // counts from 1, with those that were skipped
}

// A source is the open input of REPRO or PRINT.
type source struct {
	name string
	// ordering has the keys and records the data. Both are nil if it is sequential.
	ordering, records *catalog.Entry
	// layout is how its records would best lie in a file.
	layout host.Layout
	span   span

	readers []reader // those that are yet to end
	closers []func() error
}

// A reader returns the next record, or [io.EOF].
type reader func() (access.Record, error)

// openSource opens the input of a command, whose records go to a cluster with
// some sizes, or to none.
func (c *command) openSource(a allocation, args deck.Args, sizes host.Sizes) (in *source, err error) {
	in = &source{name: a.name}
	if a.parts == nil {
		err = c.openCluster(in, args)
	} else {
		err = c.openParts(in, args, a.parts, sizes)
	}
	if err != nil {
		_ = in.close() // the first fault is the one to report
		return nil, err
	}
	return in, nil
}

func (in *source) close() (err error) {
	for _, closer := range in.closers {
		err = errors.Join(err, closer())
	}
	return err
}

func (c *command) openCluster(in *source, args deck.Args) error {
	h, err := c.catalog.Open(c.e, in.name, access.Read)
	if err != nil {
		return c.openError(in.name, err)
	}
	in.closers = append(in.closers, func() error { return errors.Join(h.StoreStatistics(c.e), h.Close(c.e)) })
	_, in.ordering, in.records = h.Entries()
	in.layout = layoutOf(in.records)
	in.span, err = c.readSpan(args, in)
	if err != nil {
		return err
	}
	if args.Has("FROMADDRESS") {
		if _, err := h.FindRBA(c.e, in.span.fromRBA); err != nil {
			return c.errorf("IDC3006I FUNCTION TERMINATED DUE TO BEGINNING POSITIONING ERROR", "FROMADDRESS(%d): %v", in.span.fromRBA, err)
		}
	}
	in.readers = []reader{c.clusterReader(h, in)}
	return nil
}

func sizesOf(entry *catalog.Entry) host.Sizes {
	return host.Sizes{Average: entry.AverageLen, Max: entry.MaxLen}
}

// layoutOf returns how the records of an entry would best lie in a file.
func layoutOf(entry *catalog.Entry) host.Layout {
	if sizesOf(entry).Fixed() && entry.Kind != catalog.AlternateIndex {
		return host.Layout{Format: host.Fixed, Length: entry.MaxLen}
	}
	return host.Layout{Format: host.RDW}
}

func (c *command) clusterReader(h *access.Handle, in *source) reader {
	cursor := access.From(in.span.from)
	return func() (access.Record, error) {
		for {
			r, err := h.Read(c.e, cursor, access.Forward)
			cursor = r.After
			switch {
			case errors.Is(err, access.ErrEndOfData) || r.Key != nil && in.span.passed(r):
				return r, io.EOF
			case errors.Is(err, access.ErrNoBaseRecord):
				c.fault(Skipped, c.actionError(in.name, fmt.Errorf("the key %s: %w", c.showKey(r.Key), err)))
			case err != nil || in.span.covers(r):
				return r, err
			}
		}
	}
}

func (c *command) openParts(in *source, args deck.Args, parts []part, sizes host.Sizes) (err error) {
	in.layout.Format = host.Lines
	for _, p := range parts {
		switch p.Kind {
		case jcl.InStream:
			in.readers = append(in.readers, c.cardReader(p.Cards, sizes))
		case jcl.Sysout:
			return c.errorf("IDC3300I  ERROR OPENING "+in.name, "SYSOUT cannot be read")
		case jcl.DataSet:
			if p.entry != nil {
				err = c.readSequential(in, p.entry)
			} else {
				err = c.readFile(in, p, sizes)
			}
			if err != nil {
				return err
			}
		case jcl.Dummy:
		}
	}
	in.span, err = c.readSpan(args, in)
	return err
}

// readFile adds a file of the host to a source.
func (c *command) readFile(in *source, p part, sizes host.Sizes) error {
	c.files.Protect(p.file.Path)
	file, err := host.Open(p.file.Path, p.layout(), sizes)
	if errors.Is(err, host.ErrAmbiguous) {
		err = fmt.Errorf("%w; say which it is with --dd '%s=%s,lines', or with ,fixed or ,fixed=LENGTH or ,rdw", err, p.file.Name, p.file.Path)
	}
	if err != nil {
		return c.errorf("IDC3300I  ERROR OPENING "+in.name, "%v%s", err, c.whoSkipped(p.DataSet))
	}
	in.layout, in.closers = file.Layout, append(in.closers, file.Close)
	if p.temporary {
		in.layout.Format = host.RDW
	} else {
		c.listing.printLine("         reading %s as %v", p.file.Path, file.Layout)
	}
	if file.Blocked {
		c.report(Warning, "IDC3302I  ACTION ERROR ON "+in.name, "%s seems to have block descriptor words, and ,rdw takes each block for a record; ,bdw reads the records in them", p.file.Path)
	}
	in.readers = append(in.readers, func() (access.Record, error) {
		data, err := file.Next()
		return access.Record{Data: data}, err
	})
	return nil
}

// cardReader reads in-stream data. Cards have 80 bytes, but lose or gain trailing
// blanks to suit the cluster.
func (c *command) cardReader(cards []deck.Card, sizes host.Sizes) reader {
	length := deck.CardLen
	if sizes.Fixed() {
		length = sizes.Max
	} else if sizes.Max > 0 && sizes.Max < length {
		length = 0
	}
	return func() (access.Record, error) {
		if len(cards) == 0 {
			return access.Record{}, io.EOF
		}
		card := cards[0]
		cards = cards[1:]
		data, err := c.page.Encode(strings.TrimRight(card.Text, " "))
		if err != nil {
			err = fmt.Errorf("on line %d, %w", card.Line, err)
		}
		return access.Record{Data: host.Pad(data, length, c.page.Blank())}, err
	}
}

// each hands the records of the span to use, until that fails.
func (c *command) each(in *source, use func(record) error) error {
	for number, taken := uint64(1), uint64(0); len(in.readers) > 0 && taken < in.span.count; {
		r, err := in.readers[0]()
		switch {
		case errors.Is(err, io.EOF):
			in.readers = in.readers[1:]
			continue
		case err != nil && in.ordering == nil:
			return c.errorf("IDC3302I  ACTION ERROR ON "+in.name+"\nIDC3313I ** WRONG LENGTH RECORD OR READ ERROR", "record %d: %v", number, err)
		case err != nil:
			return c.actionError(in.name, fmt.Errorf("record %d: %w", number, err))
		}
		if number > in.span.skip {
			if err := use(record{r, number}); err != nil {
				return err
			}
			taken++
		}
		number++
	}
	return nil
}

// openError returns IDCAMS's message for a failure to open a VSAM data set (VS-154).
func (c *command) openError(name string, err error) *deck.Error {
	return c.errorf(fmt.Sprintf("IDC3300I  ERROR OPENING %s\nIDC3351I ** VSAM OPEN RETURN CODE IS %d", name, access.Feedback(err)), "%v", err)
}

// actionError returns IDCAMS's message for a failure to read or write a VSAM data set.
func (c *command) actionError(name string, err error) *deck.Error {
	return c.errorf(fmt.Sprintf("IDC3302I  ACTION ERROR ON %s\nIDC3351I ** VSAM I/O RETURN CODE IS %d", name, access.Feedback(err)), "%v", err)
}
