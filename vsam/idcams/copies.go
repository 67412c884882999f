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
// discards them often means to load them back. If that reload is bypassed or incomplete,
// their last copy is kept (VS-174).
type original struct {
	name string
	// holders has the data sets and files that have some of them, and whether it is all.
	holders map[string]bool
	// missedReload names the step or command that was to read a copy, and did not finish.
	missedReload string
}

// inPlace reports whether the data set has all the records: still, or again.
func (o *original) inPlace() bool { return o.holders[o.name] }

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

// originalOf returns the records that a data set has of its own, if the run has copied them.
func (r *run) originalOf(name string) *original {
	if i := slices.IndexFunc(r.originals[name], func(o *original) bool { return o.name == name && o.inPlace() }); i >= 0 {
		return r.originals[name][i]
	}
	return nil
}

// noteCopy remembers that records have been copied.
func (c *command) noteCopy(t transfer) {
	for _, to := range t.to {
		c.refilled[to] = c.outcome.code < Skipped
	}
	for _, from := range t.from {
		if c.catalog.Lookup(from) != nil && c.originalOf(from) == nil {
			c.originals[from] = append(c.originals[from], &original{name: from, holders: map[string]bool{from: true}})
		}
		for _, o := range c.originals[from] {
			for _, to := range t.to {
				whole, holds := o.holders[to]
				if !holds {
					c.originals[to] = append(c.originals[to], o)
				}
				o.holders[to] = whole || t.whole && o.holders[from]
			}
			if o.inPlace() {
				o.missedReload = ""
			}
		}
	}
}

// noteDiscard remembers that a data set or a file has lost its records.
func (r *run) noteDiscard(name string) {
	for _, o := range r.originals[name] {
		delete(o.holders, name)
	}
	delete(r.originals, name)
	delete(r.refilled, name)
}

// noteUnfinished remembers that some actions of a step, which may be nil, failed or were not reached.
func (r *run) noteUnfinished(s *jcl.Step, actions ...action) {
	for _, a := range actions {
		r.noteMissedReads(s, a.inputs())
	}
}

// noteBypassed is noteUnfinished for actions that a condition has ruled out. If a data set
// has got other records, the reload of its old ones was a back-out, and is not missed.
func (r *run) noteBypassed(s *jcl.Step, actions ...action) {
	for _, a := range actions {
		for _, o := range r.originalsIn(a.inputs()) {
			if _, someAreBack := o.holders[o.name]; someAreBack || !r.refilled[o.name] {
				o.miss(s)
			}
		}
	}
}

// noteMissedReads remembers that a step, which may be nil, did not read all of some data sets.
func (r *run) noteMissedReads(s *jcl.Step, names []string) {
	for _, o := range r.originalsIn(names) {
		o.miss(s)
	}
}

// originalsIn returns the originals that some data sets have records of. The names may be generic.
func (r *run) originalsIn(names []string) (found []*original) {
	if slices.ContainsFunc(names, isGeneric) {
		names = among(slices.Collect(maps.Keys(r.originals)), names)
	}
	for _, name := range names {
		found = append(found, r.originals[name]...)
	}
	return found
}

// miss remembers that a step, which may be nil, did not read all of a copy.
func (o *original) miss(s *jcl.Step) {
	reader := "a command"
	if s != nil {
		reader = "step " + stepName(s)
	}
	if !o.inPlace() {
		o.missedReload = cmp.Or(o.missedReload, reader)
	}
}

// lastCopyIn returns records whose reload was missed, if they would be lost with a holder
// and with whatever else goes. Otherwise it returns nil.
func (r *run) lastCopyIn(holder string, goes func(name string) bool) *original {
	for _, o := range r.originals[holder] {
		safe := o.missedReload == ""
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

// keepLastCopies keeps the data sets that would take the last copy of some records with
// them when the job ends.
func (j *job) keepLastCopies() {
	keepFolder := false
	for _, name := range slices.Sorted(maps.Keys(j.originals)) {
		if !j.endsWithJob(name) {
			continue
		}
		if o := j.lastCopyIn(name, j.endsWithJob); o != nil {
			place, cataloged := j.keep(name)
			keepFolder = keepFolder || !cataloged
			j.highest = j.listing.report(Severe, j.Name, &deck.Error{ // this matters more than any other fault
				Line: j.steps[len(j.steps)-1].Line, Message: "KEPT: THE LAST COPY OF " + o.name,
				Detail: fmt.Sprintf("%s did not load back the records that were taken from %s; they are in %s", o.missedReload, o.name, place),
			})
		}
		if isTemporary(name) {
			j.noteDiscard(name)
		}
	}
	if keepFolder {
		j.temporary = "" // so that nothing removes it
	}
}

// keep makes a data set outlast the job, and says where it is: in the catalog, or else
// in the folder of && data sets.
func (j *job) keep(name string) (place string, cataloged bool) {
	if !isTemporary(name) {
		j.passed = slices.DeleteFunc(j.passed, func(other string) bool { return other == name })
		return name, true
	}
	if j.atEnd(func(c *command) (err error) {
		place, err = c.catalogTemporary(name)
		return err
	}).code == Done {
		return place, true
	}
	return fmt.Sprintf("the file %s, of the format bdw", filepath.Join(j.temporary, name)), false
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
	job := &copier{command: c, strict: true}
	err = job.copy(from, c.allocateEntry(jcl.DD{Status: jcl.Mod}, kept), nil, func(uint64) {})
	if err != nil || c.outcome.code != Done {
		return "", errors.Join(err, c.remove(kept))
	}
	return kept, nil
}
