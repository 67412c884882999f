package access

import (
	"bytes"
	"errors"
	"fmt"
	"iter"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// BuildIndex fills an alternate index from its base. Until it has finished, the
// index counts as never built, so one that is cut short can be run again. It calls
// omitted with the alternate key and the Ref of each record that the index has no room
// for (VS-143, VS-144), which omitted must not keep.
func (c *Catalog) BuildIndex(e *ecb.ECB, name string, omitted func(key, ref []byte)) error {
	h, err := c.open(e, name, Write)
	if err != nil {
		return err
	}
	h.loading = true
	err = h.latched(e, func() error {
		var err error
		switch index := h.target; {
		case h.sphere.base().Records == 0: // VS-142
			return fmt.Errorf("%s: %w, or has no records left", h.sphere.base().Name, ErrNeverLoaded)
		case index.Built:
			if err = h.reuse(index); err != nil {
				return fmt.Errorf("%s: %w", index.Name, err)
			}
		case index.Areas > 0:
			err = h.empty(index)
		}
		if err == nil {
			err = h.buildIndex(omitted)
		}
		ecb.Internal(e).EraseExtent(h.target.extent(workComponent))
		return err
	})
	return errors.Join(err, h.Close(e))
}

func (h *Handle) buildIndex(omitted func(key, ref []byte)) error {
	a := h.alternate(h.cluster(h.target))
	pairs := &sorter{e: h.e, extent: h.target.extent(workComponent), width: a.KeyLen + a.base.PointerLen()}
	// A base is read in the order of its pointers, so sorting on the whole pair
	// keeps duplicates in the base's own order (VS-106).
	for r, err := range h.scan(h.clusters[0]) {
		if err != nil {
			return err
		}
		h.sphere.base().Retrieved++
		if key := a.keyOf(r.Data); key != nil {
			pairs.add(key, a.pointerTo(r.Ref))
		}
	}
	return h.changeAndCommit(func() error {
		var key, pointers []byte
		for pair, err := range pairs.sorted() {
			if err != nil {
				return err
			}
			if !bytes.Equal(key, pair[:a.KeyLen]) {
				if err := a.load(key, pointers); err != nil {
					return err
				}
				key, pointers = append(key[:0], pair[:a.KeyLen]...), pointers[:0]
			}
			if pointer := pair[a.KeyLen:]; len(pointers)/len(pointer) < a.capacity() {
				pointers = append(pointers, pointer...)
			} else {
				a.Partial = true
				omitted(key, a.refOf(pointer))
			}
		}
		err := a.load(key, pointers)
		a.Built = true
		return err
	})
}

// load adds a key past all others, first committing a batch if one is ready.
func (a alternate) load(key, pointers []byte) error {
	if key == nil {
		return nil
	}
	if a.h.buffers.dirty >= batchBuffers {
		if err := a.h.commit(); err != nil {
			return err
		}
		a.h.buffers.trim()
	}
	_, err := a.add(key, a.build(key, pointers))
	return err
}

// scan returns every record of a cluster in order. The sphere must be latched.
func (h *Handle) scan(c *cluster) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for b := (bound{past: true, direction: Forward}); ; {
			r, err := c.organization().seek(b)
			if errors.Is(err, ErrEndOfData) || !yield(r, err) || err != nil {
				return
			}
			b.ref = r.Ref
			h.buffers.trim()
		}
	}
}

// BaseOf returns the name of the base cluster that a name leads to.
func (c *Catalog) BaseOf(name string) string { return c.byName[name].sphere.base().Name }

// Target returns the entry that a name leads to, if it is a path, or else its own.
func (c *Catalog) Target(name string) *catalog.Entry {
	entry := c.Lookup(name)
	if entry != nil && entry.Kind == catalog.Path {
		return c.Lookup(entry.Related)
	}
	return entry
}
