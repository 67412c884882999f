package idcams

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// An original is the records that a data set had when the run copied them. A job that
// discards them often means to load them back. If it fails on the way, as it can at
// anything that tpfsim lacks, their last copy is kept (VS-174).
type original struct {
	name string
	// holders has the data sets and files that have some of them, and whether it is all.
	holders map[string]bool
	// discarded says that the data set has lost them, after so many of the run's mishaps.
	discarded bool
	mishaps   int
}

// holdersOf names what has an allocation's records: clusters, other data sets, or files.
func (c *command) holdersOf(a allocation) (names []string) {
	if a.parts == nil {
		return []string{c.catalog.BaseOf(a.name)}
	}
	for _, p := range a.parts {
		switch {
		case p.entry != nil:
			names = append(names, p.entry.Name)
		case p.temporary:
			names = append(names, p.file.Name)
		case p.Kind == jcl.DataSet:
			names = append(names, p.file.Path)
		}
	}
	return names
}

// originalOf gives the records that a data set has of its own, if the run has copied them.
func (r *run) originalOf(name string) *original {
	if i := slices.IndexFunc(r.held[name], func(o *original) bool { return o.name == name && !o.discarded }); i >= 0 {
		return r.held[name][i]
	}
	return nil
}

// noteCopy remembers that records have been copied.
func (c *command) noteCopy(t transfer) {
	for _, from := range t.from {
		if c.catalog.Lookup(from) != nil && c.originalOf(from) == nil {
			c.held[from] = append(c.held[from], &original{name: from, holders: map[string]bool{from: true}})
		}
		for _, o := range c.held[from] {
			for _, to := range t.to {
				whole, holds := o.holders[to]
				if !holds {
					c.held[to] = append(c.held[to], o)
				}
				o.holders[to] = whole || t.whole && o.holders[from]
			}
		}
	}
}

// noteDiscard remembers that a data set or a file has lost its records.
func (r *run) noteDiscard(name string) {
	for _, o := range r.held[name] {
		delete(o.holders, name)
		if o.name == name && !o.discarded {
			o.discarded, o.mishaps = true, r.mishaps
		}
	}
	delete(r.held, name)
}

// stranded gives records that were discarded before a mishap, and that would be lost
// with a holder and with whatever else goes. It gives nil if there are none.
func (r *run) stranded(holder string, goes func(name string) bool) *original {
	for _, o := range r.held[holder] {
		safe := !o.discarded || o.mishaps == r.mishaps
		for other, whole := range o.holders {
			safe = safe || whole && other != holder && !goes(other)
		}
		if !safe {
			return o
		}
	}
	return nil
}

// endsWithJob reports whether a data set would be deleted if the job ended now.
func (r *run) endsWithJob(name string) bool {
	return isTemporary(name) || slices.Contains(r.passed, name)
}

// keepStranded keeps the data sets that would take the last copy of some records with
// them when the job ends.
func (j *job) keepStranded() {
	goes := func(name string) bool { return j.endsWithJob(name) || j.aborted } // then no copy need have been stored
	for _, name := range slices.Sorted(maps.Keys(j.held)) {
		if !j.endsWithJob(name) {
			continue
		}
		if o := j.stranded(name, goes); o != nil {
			j.highest = j.listing.report(Severe, j.Name, &deck.Error{ // the user must hear of this above all
				Line: j.steps[len(j.steps)-1].Line, Message: "KEPT: THE LAST COPY OF " + o.name,
				Detail: fmt.Sprintf("the job did not load back the records that it took from %s; they are in %s", o.name, j.keep(name)),
			})
		}
		if isTemporary(name) {
			j.noteDiscard(name)
		}
	}
}

// keep makes a data set outlast the job, and says where it is.
func (j *job) keep(name string) (kept string) {
	if !isTemporary(name) {
		j.passed = slices.DeleteFunc(j.passed, func(other string) bool { return other == name })
		return name
	}
	if j.atEnd(func(c *command) (err error) {
		kept, err = c.catalogTemporary(name)
		return err
	}).code == Done {
		return kept
	}
	j.spared = true
	return fmt.Sprintf("the file %s, of the format bdw", filepath.Join(j.temporary, name))
}

// catalogTemporary copies a && data set to a new one in the catalog, and names that.
func (c *command) catalogTemporary(name string) (string, error) {
	stem := "KEPT." + strings.TrimPrefix(name, "&&")
	kept := stem
	for n := 2; c.catalog.Lookup(kept) != nil; n++ {
		kept = fmt.Sprintf("%s.N%d", stem, n)
	}
	from, err := c.allocateDataSet(jcl.DD{}, name)
	entry, undefined := catalog.NewSequential(kept, "", 0)
	if err := cmp.Or(err, undefined); err != nil {
		return "", err
	}
	if err := c.catalog.Define(c.e, entry); err != nil {
		return "", err
	}
	job := &copying{command: c, strict: true}
	err = job.copy(from, c.allocateEntry(jcl.DD{Status: jcl.Mod}, kept), nil, func(uint64) {})
	if err != nil || c.outcome.code != Done {
		return "", errors.Join(err, c.remove(kept))
	}
	return kept, nil
}
