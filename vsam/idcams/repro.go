package idcams

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

func reproKeywords() []deck.Keyword {
	return slices.Concat(inputKeywords(), outputKeywords(), spanKeywords(), []deck.Keyword{
		flag("REPLACE REP", "replace"), flag("NOREPLACE NREP", "replace"), flag("REUSE RUS", "reuse"), flag("NOREUSE NRUS", "reuse"),
		single("ERRORLIMIT ELIMIT", ""),
	})
}

// A sink is the open output of REPRO.
type sink interface {
	// write takes a record, or refuses it to the copy.
	write(record) error
	// finish stores what it has taken and closes it. whole says that the input was
	// read to its end.
	finish(whole bool) error
}

// A copier copies the records of a REPRO, and counts what becomes of them.
type copier struct {
	*command
	written, refused, limit uint64
	strict                  bool // no record may be left out
}

// refuse reports a record that is left out (VS-149), and fails at the limit (VS-150).
func (c *copier) refuse(fault *deck.Error) error {
	if c.strict {
		return fault
	}
	c.fault(Skipped, fault)
	c.refused++
	if c.refused < c.limit {
		return nil
	}
	return c.errorf("IDC31467I MAXIMUM ERROR LIMIT REACHED.", "%d records were refused, the last as %s; ERRORLIMIT(n) allows more", c.refused, fault.Detail)
}

// repro is REPRO (VS-146).
func (c *command) repro() error {
	args, err := deck.Bind(c.Params, reproKeywords())
	if err != nil {
		return err
	}
	job := &copier{command: c, limit: 4}
	if limit := args["ERRORLIMIT"]; limit != nil {
		job.limit, err = limit.List[0].Number(1, math.MaxInt32)
		if err != nil {
			return err
		}
	}
	target, err := c.allocate(args, outputGroup)
	if err != nil {
		return err
	}
	from, err := c.allocate(args, inputGroup)
	if err != nil {
		return err
	}
	return job.copy(from, target, args, c.listProcessed)
}

// copy copies one data set to another, and hands list the count of records.
func (c *copier) copy(from, target allocation, args deck.Args, list func(records uint64)) error {
	// The input comes first, so that a fault in it does not cost the output its records.
	in, err := c.openSource(from, args, c.sizesFor(target))
	if err != nil {
		return err
	}
	c.transfer = transfer{c.holdersOf(from), c.holdersOf(target), !isBounded(args)}
	var out sink
	if target.parts == nil {
		out, err = c.openLoader(in, target.name, args)
	} else {
		file := fileSink{copier: c}
		file.output, err = c.openOutput(target, in.layout)
		out = file
	}
	if err != nil {
		return cmp.Or(err, in.close())
	}
	err = c.each(in, out.write)
	if fault, ok := errors.AsType[*deck.Error](cmp.Or(out.finish(err == nil), err)); ok {
		c.fault(Failed, fault)
	}
	c.copied = c.written > 0
	list(c.written)
	return in.close()
}

// sizesFor returns the record lengths that a data set in the catalog requires, or zero if it takes any.
func (c *command) sizesFor(target allocation) host.Sizes {
	if target.parts == nil {
		return sizesOf(c.catalog.Lookup(c.catalog.BaseOf(target.name)))
	}
	if entry := target.parts[0].entry; entry != nil && entry.RecordFormat != "U" {
		return sizesOf(entry)
	}
	return host.Sizes{}
}

func (c *command) listProcessed(records uint64) {
	c.listing.printLine("IDC0005I NUMBER OF RECORDS PROCESSED WAS %d", records)
}

// A fileSink copies records to a sequential data set.
type fileSink struct {
	*copier
	*output
}

func (s fileSink) write(r record) error {
	switch err := s.put(r.Data); {
	case errors.Is(err, access.ErrRecordLength):
		return s.refuse(s.fileError(s.name, fmt.Errorf("record %d: %w", r.number, err)))
	case errors.Is(err, host.ErrUnfit):
		return s.refuse(s.fileError(s.name, fmt.Errorf("record %d: %w; after the path, ,rdw suits records that vary, and ,bdw those of any length", r.number, err)))
	case err != nil:
		return s.fileError(s.name, err)
	}
	s.written++
	return nil
}

func (s fileSink) finish(whole bool) error {
	err := s.close(whole)
	if !whole && s.replacing {
		s.written = 0
	}
	return err
}
