package bulk

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A Loader defines data sets, and adds or replaces their records, within one ECB.
// An error about a record is a [text.Error] with that record's line.
type Loader struct {
	e       *ecb.ECB
	defined []Definition

	out     *access.Loader // nil between clusters
	cluster *catalog.Entry
	// ends has, for an ESDS, an RBA above all that it had before the load.
	ends map[string]uint64
}

// NewLoader returns a loader that works in an ECB.
func NewLoader(e *ecb.ECB) *Loader { return &Loader{e: e, ends: map[string]uint64{}} }

// Define adds an entry to the catalog. One that is there already stays as it is.
func (l *Loader) Define(d Definition) error {
	c, err := access.CatalogOf(l.e)
	if err != nil {
		return err
	}
	l.defined = append(l.defined, d)
	switch there := c.Lookup(d.Name); {
	case there == nil:
		if err := d.complete(); err != nil {
			return fmt.Errorf("%.44s: %w", d.Name, err)
		}
		return c.Define(l.e, &d.Entry)
	case there.Kind != d.Kind || there.KeyOffset != d.KeyOffset || there.KeyLen != d.KeyLen || there.Related != d.Related:
		return fmt.Errorf("%s is in the catalog already, with another organization, key or base", d.Name)
	}
	return nil
}

// Empty removes the records of the clusters that are picked. They keep their definitions,
// and [Loader.Finish] builds again the indexes that were built.
func (l *Loader) Empty(picks func(cluster string) bool) error {
	c, err := access.CatalogOf(l.e)
	if err != nil {
		return err
	}
	all, err := Definitions(l.e)
	all = slices.DeleteFunc(all, func(d Definition) bool { return !picks(c.BaseOf(d.Name)) })
	for _, d := range all {
		if err == nil && d.IsBase() {
			_, err = c.Delete(l.e, d.Name)
			d.Loaded = false
		}
		if err == nil {
			l.defined = append(l.defined, d)
			err = c.Define(l.e, &d.Entry)
		}
	}
	return err
}

// complete checks a definition from outside, and works out its sizes as DEFINE did.
func (d *Definition) complete() error {
	const maxSize = 1 << 30
	kinds := []catalog.Kind{catalog.KSDS, catalog.ESDS, catalog.RRDS, catalog.VariableRRDS, catalog.AlternateIndex, catalog.Path}
	sizes := []int{d.KeyLen, d.KeyOffset, d.AverageLen, d.MaxLen, d.CISize, d.IndexCISize, d.FreeCI, d.FreeCA, d.Space.Primary, d.Space.Secondary}
	switch {
	case !slices.Contains(kinds, d.Kind):
		return fmt.Errorf("the kind %.20q is none of %v", d.Kind, kinds)
	case d.IsBase() == (d.Kind == catalog.AlternateIndex || d.Kind == catalog.Path):
		return errors.New("an alternate index or a path is related to another entry, and a cluster to none")
	case slices.Min(sizes) < 0 || slices.Max(sizes) > maxSize || max(d.FreeCI, d.FreeCA) > 100:
		return errors.New("a size or a percentage is out of range")
	case d.Kind != catalog.KSDS && d.Kind != catalog.AlternateIndex && d.KeyLen+d.KeyOffset > 0:
		return fmt.Errorf("a %s has no key", d.Kind)
	}
	for _, name := range d.Names() {
		if err := catalog.CheckName(name); err != nil {
			return err
		}
	}
	if d.Kind == catalog.Path {
		return nil
	}
	return d.Size(catalog.Request{Unit: catalog.Tracks, Primary: d.Space.Primary, Secondary: d.Space.Secondary})
}

// Put adds a record, or replaces the one with its key, RRN or RBA. A record for an ESDS
// goes at the end, unless its RBA is that of one from before the load.
func (l *Loader) Put(cluster string, r Record, line int) error {
	if l.out == nil || cluster != l.cluster.Name {
		if err := l.close(); err != nil {
			return err
		}
		if err := l.open(cluster); err != nil {
			return &text.Error{Line: line, Err: err}
		}
	}
	if want := namingOf(l.cluster); r.Naming != want && (want != ByRBA || r.Naming != ByKey) {
		needs := [...]string{ByKey: "no rba or rrn", ByRBA: "an rba, or nothing", ByRRN: "an rrn"}[want]
		return &text.Error{Line: line, Err: fmt.Errorf("%s is of the kind %s, so its records take %s", cluster, l.cluster.Kind, needs)}
	}
	if r.Naming == ByRBA && r.Number < l.ends[cluster] {
		old, err := l.out.FindRBA(l.e, r.Number)
		if err == nil {
			_, err = l.out.Replace(l.e, old, r.Data)
		}
		return l.errorAt(line, err)
	}
	return l.out.Put(l.e, access.Addition{Data: r.Data, RRN: r.Number, Replace: true, Number: uint64(line)})
}

func (l *Loader) errorAt(line int, err error) error {
	if err == nil {
		return nil
	}
	return &text.Error{Line: line, Err: fmt.Errorf("%s: %w", l.cluster.Name, err)}
}

func (l *Loader) open(name string) error {
	c, err := access.CatalogOf(l.e)
	if err != nil {
		return err
	}
	l.cluster = c.Lookup(name)
	if l.cluster == nil || l.cluster.Name != name || l.cluster.Related != "" {
		return fmt.Errorf("no cluster is named %.44q%s", name, text.DidYouMean(name, c.Names()))
	}
	h, err := c.Open(l.e, name, access.Write)
	if err != nil {
		return err
	}
	l.out = &access.Loader{Handle: h, Failed: func(a access.Addition, err error) error { return l.errorAt(int(a.Number), err) }}
	if _, known := l.ends[name]; known || l.cluster.Kind != catalog.ESDS {
		return nil
	}
	l.ends[name] = 0
	last, err := l.out.Peek(l.e, access.End(), access.Backward)
	if err == nil {
		l.ends[name] = last.RBA + 1
	} else if !errors.Is(err, access.ErrEndOfData) {
		return err
	}
	return nil
}

func (l *Loader) close() error {
	if l.out == nil {
		return nil
	}
	err := cmp.Or(l.out.Flush(l.e), l.out.Close(l.e))
	l.out = nil
	return err
}

// Finish stores the last records and builds the alternate indexes. It calls note with a
// message for each index that had to leave records out.
func (l *Loader) Finish(note func(string)) error {
	if err := l.close(); err != nil {
		return err
	}
	for _, d := range l.defined {
		if d.IsBase() && d.Loaded {
			if err := l.finishCluster(d.Name, note); err != nil {
				return err
			}
		}
	}
	return nil
}

// finishCluster lends a cluster that has been emptied one record for a moment, since
// one that never had any can be neither read nor indexed (VS-26, VS-142).
func (l *Loader) finishCluster(name string, note func(string)) error {
	c, err := access.CatalogOf(l.e)
	if err != nil {
		return err
	}
	state, err := c.Describe(l.e, name)
	if err != nil {
		return err
	}
	cluster := c.Lookup(name)
	if state.Records > 0 {
		return l.buildIndexes(c, name, note)
	} else if cluster.Kind == catalog.ESDS {
		return nil
	}
	change := func(request func(*access.Handle) error) error {
		h, err := c.Open(l.e, name, access.Write)
		if err != nil {
			return err
		}
		return cmp.Or(request(h), h.Close(l.e))
	}
	var lent access.Record
	err = change(func(h *access.Handle) (err error) {
		lent, err = h.Add(l.e, access.Addition{Data: make([]byte, cluster.MaxLen), RRN: 1})
		return err
	})
	if err != nil {
		return err
	}
	return cmp.Or(l.buildIndexes(c, name, note), change(func(h *access.Handle) error { return h.Remove(l.e, lent.Ref) }))
}

func (l *Loader) buildIndexes(c *access.Catalog, base string, note func(string)) error {
	for _, d := range l.defined {
		if d.Kind != catalog.AlternateIndex || d.Related != base || !d.Loaded {
			continue
		}
		omitted := 0
		state, err := c.Describe(l.e, d.Name)
		if err == nil && !state.Built {
			err = c.BuildIndex(l.e, d.Name, func(_, _ []byte) { omitted++ })
		}
		if err != nil {
			return err
		}
		if omitted > 0 {
			note(fmt.Sprintf("the index %s leaves out %s, for too many have one key", d.Name, text.Count(omitted, "record")))
		}
	}
	return nil
}
