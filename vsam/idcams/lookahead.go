package idcams

import (
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// A lookahead follows the copies of a data set that is about to lose its records, through
// the rest of the run. It finds the work that would bring them back and is not run (VS-174).
type lookahead struct {
	own    []string // the names of the data set, until something else fills it
	copies []string
	// whole has the copies that lack no record, and endsWithJob those that do not last.
	whole, endsWithJob map[string]bool

	notRun []notRun
	// needed says that the work matters: the data set is to be used again, or it reads a
	// copy that nothing will read after the job.
	needed   bool
	restored bool
}

// reloadsNotRun returns the work that would bring back a data set's records, if tpfsim cannot run it.
func (c *command) reloadsNotRun(name string, deleting bool) []notRun {
	records := c.originalOf(name)
	if records == nil || (c.plan == nil || !c.plan().anyNotRun) && (c.exec == nil || !c.stepsPlan().anyNotRun) {
		return nil
	}
	o := &lookahead{own: c.aliasesOf(name), whole: map[string]bool{}, endsWithJob: map[string]bool{}, needed: !deleting}
	for _, holder := range slices.Sorted(maps.Keys(records.holders)) {
		if holder != name {
			o.addCopy(c.aliasesOf(holder), records.holders[holder])
			o.endsWithJob[holder] = c.endsWithJob(holder) && !keeps(c.exec, holder)
		}
	}
	if len(o.copies) == 0 {
		return nil
	}
	o.see(action{transfer: c.transfer})
	if c.plan != nil {
		c.plan().follow(o, c.Verb.Line)
	}
	if c.exec != nil {
		c.stepsPlan().follow(o, c.numbers[c.exec]+1)
	}
	if !o.needed {
		return nil
	}
	return o.notRun
}

// aliasesOf returns the names that lead to the records of a data set or a file.
func (c *command) aliasesOf(name string) []string {
	entry := c.catalog.Lookup(name)
	if entry == nil {
		return []string{name}
	}
	names := entry.Names()
	for _, dependent := range c.catalog.Dependents(name) {
		names = append(names, c.aliasesOf(dependent.Name)...)
	}
	return names
}

// keeps reports whether a step, which may be nil, catalogs a data set when it ends.
func keeps(s *jcl.Step, name string) bool {
	if s == nil || isTemporary(name) {
		return false
	}
	return slices.ContainsFunc(slices.Concat(slices.Collect(maps.Values(s.DDs))...), func(dd jcl.DD) bool {
		return dd.DataSet == name && dd.Disposition == jcl.Keep
	})
}

func (o *lookahead) addCopy(names []string, whole bool) {
	for _, name := range names {
		if _, known := o.whole[name]; !known && name != "" {
			o.copies = append(o.copies, name)
			o.endsWithJob[name] = isTemporary(name)
		}
		o.whole[name] = o.whole[name] || whole
	}
}

func (o *lookahead) settled() bool { return o.restored || len(o.copies) == 0 }

func (o *lookahead) see(a action) {
	own, copies, read := among(o.own, a.names), among(o.copies, a.names), among(o.copies, a.from)
	whole := a.whole && slices.ContainsFunc(read, func(name string) bool { return o.whole[name] })
	switch fills := among(o.own, a.to) != nil; {
	case a.notRun != nil:
		if own != nil || copies != nil {
			o.notRun = append(o.notRun, *a.notRun)
		}
		o.needed = o.needed || own != nil && !slices.Contains(a.names, anyName) ||
			slices.ContainsFunc(copies, func(name string) bool { return o.endsWithJob[name] })
	case fills && whole:
		o.restored, o.notRun = true, nil
	case fills && read == nil && o.notRun == nil: // it gets other records, so a copy that lasts is only a backup
		o.own, o.needed = nil, false
		o.copies = slices.DeleteFunc(o.copies, func(name string) bool { return !o.endsWithJob[name] })
	case fills || own != nil:
		o.needed = true
	case read != nil:
		o.addCopy(a.to, whole)
	}
}

// among returns the names that some others, which may be generic, stand for.
func among(names, others []string) (found []string) {
	for _, name := range names {
		if slices.ContainsFunc(others, func(other string) bool { return other == name || isGeneric(other) && matches(other, name) }) {
			found = append(found, name)
		}
	}
	return found
}
