package idcams

import (
	"cmp"
	"fmt"
	"os"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// withDataSets makes a step's new data sets, runs its program, and then does with
// each data set what its DISP says (VS-169, VS-170).
func (j *job) withDataSets(s *jcl.Step, program func() outcome) outcome {
	statements := j.ownDataSets(s)
	if len(statements) == 0 {
		return program()
	}
	before := len(j.passed)
	result := j.within(s, func(c *command) error { return j.create(c, statements) })
	j.failed = result.code >= Failed
	if j.failed {
		return result
	}
	made := slices.Clone(j.passed[before:])
	result.raise(program())
	if !j.stopped {
		result.raise(j.within(s, func(c *command) error { return j.dispose(c, statements, made) }))
	}
	return result
}

// ownDataSets returns the DD statements of a step for which the user gave no file. DISP
// never touches a file of the host.
func (r *run) ownDataSets(s *jcl.Step) (statements []jcl.DD) {
	for _, ddName := range s.DDNames {
		if _, given := r.givenFor(s, ddName); given {
			continue
		}
		for _, dd := range s.DDs[ddName] {
			if _, given := r.given(dd.DataSet); dd.Kind == jcl.DataSet && dd.DataSet != "" && !given {
				statements = append(statements, dd)
			}
		}
	}
	return statements
}

func allocationError(dd jcl.DD, message, format string, args ...any) error {
	return &deck.Error{Line: dd.Line, Message: message + "\nIEF272I STEP WAS NOT EXECUTED", Detail: fmt.Sprintf(format, args...)}
}

// create makes the data sets that are new. Until the step ends they count as passed,
// so that a job that stops leaves none behind.
func (j *job) create(c *command, statements []jcl.DD) error {
	for _, dd := range statements {
		var err error
		switch name := dd.DataSet; {
		case dd.Status == jcl.Old:
		case isTemporary(name):
			err = c.createTemporary(name)
		case dd.Unmodelled != "":
			c.listing.explain(c.file, dd.Line, fmt.Sprintf("%s is not made, since %s is not modelled", name, dd.Unmodelled))
		case c.catalog.Lookup(name) == nil:
			err = j.createSequential(c, dd)
		case dd.Status == jcl.New:
			err = allocationError(dd, "IGD17101I DATA SET "+name+" NOT DEFINED BECAUSE DUPLICATE NAME EXISTS IN CATALOG",
				"DISP says that %s is new; delete it first, or give DISP=OLD to write over it", name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) createSequential(c *command, dd jcl.DD) error {
	if err := catalog.CheckName(dd.DataSet); err != nil {
		// It may hold a symbol that a scheduler sets, so it is a fault only if it is opened.
		c.listing.explain(c.file, dd.Line, fmt.Sprintf("%s is not made, since it is not a data set name: %v", dd.DataSet, err))
		return nil
	}
	entry, err := catalog.NewSequential(dd.DataSet, dd.RecordFormat, dd.RecordLen)
	if err == nil {
		err = c.catalog.Define(c.e, entry)
	}
	if err != nil {
		return allocationError(dd, "IEF344I ALLOCATION FAILED FOR "+dd.DataSet, "%v", err)
	}
	j.passed = append(j.passed, dd.DataSet)
	return nil
}

// createTemporary makes a && data set, unless it is there.
func (c *command) createTemporary(name string) error {
	path, err := c.temporaryPath(name)
	if err != nil {
		return err
	}
	file, err := c.files.Create(path, host.Layout{Format: host.BDW}, true)
	if err != nil {
		return err
	}
	return file.Commit()
}

// dispose ends a step, which has made some of its data sets.
func (j *job) dispose(c *command, statements []jcl.DD, made []string) error {
	for _, dd := range statements {
		name := dd.DataSet
		deletes := dd.Disposition == jcl.Delete || dd.Disposition == jcl.AsFound && dd.Status != jcl.Old && slices.Contains(made, name)
		if deletes {
			if err := c.scratch(name); err != nil {
				return err
			}
		}
		if deletes || dd.Disposition == jcl.Keep {
			j.passed = slices.DeleteFunc(j.passed, func(other string) bool { return other == name })
		}
		if !deletes && slices.Contains(made, name) && c.catalog.Lookup(name) != nil {
			c.listDisposition(name, choose(dd.Disposition == jcl.Keep, "CATALOGED", "PASSED"))
		}
	}
	return nil
}

// scratch deletes a data set as DISP does, if it is there.
func (c *command) scratch(name string) error {
	if entry := c.catalog.Lookup(name); !isTemporary(name) && (entry == nil || entry.Name != name) {
		c.listDisposition(name, "NOT DELETED: the catalog has no such data set")
		return nil
	}
	if err := c.mayDiscard(name, deleted); err != nil {
		return err
	}
	return c.remove(name)
}

func (c *command) remove(name string) error {
	c.noteDiscard(name)
	if isTemporary(name) {
		path, err := c.temporaryPath(name)
		if err != nil {
			return err
		}
		return os.RemoveAll(path) // it may never have been made
	}
	if _, err := c.catalog.Delete(c.e, name); err != nil {
		return c.catalogError(err)
	}
	c.listDisposition(name, "DELETED")
	return nil
}

func (c *command) listDisposition(name, disposition string) {
	c.listing.printLine("IEF285I  %-44s %s", name, disposition)
}

// dropPassed deletes the data sets that the job made and never said to keep.
func (j *job) dropPassed() {
	if len(j.passed) == 0 {
		return
	}
	j.highest.raise(j.atEnd(func(c *command) (err error) {
		for _, name := range j.passed {
			switch entry := c.catalog.Lookup(name); {
			case entry == nil || !entry.Sequential(): // a DELETE has been there first
			case j.protected[name] != nil:
				c.listDisposition(name, "KEPT: a step that was skipped, or that failed, might have read it")
			default:
				err = cmp.Or(err, c.remove(name))
			}
		}
		return err
	}))
	j.passed = nil
}

// atEnd runs f in an ECB, once the job's last step has ended.
func (j *job) atEnd(f func(*command) error) outcome { return j.within(j.steps[len(j.steps)-1], f) }
