// Package diff says in words how items differ, as in "#ACCT 7 balance: 100, now 98".
package diff

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// A Comparer compares items, and shows them by the names in a schema.
type Comparer struct {
	*data.Schema
	ignored ignored
}

// Between returns a comparer for two systems, which may be the same one. The second's field
// names count if it has any. It checks that one or the other has each of the names in only.
//
// Each thing to ignore is the name of a field or a global's tag; that of a record type, pool,
// file, global or data set; or such a name with some bytes, as in "#ACCT+40:8".
func Between(a, b *data.System, only data.Names, ignore []string) (*Comparer, error) {
	if a.Layout.Page != b.Layout.Page {
		return nil, fmt.Errorf("one is in code page %v and the other in %v, so their bytes cannot be compared", a.Layout.Page, b.Layout.Page)
	}
	namesA, errA := a.Names()
	namesB, errB := b.Names()
	names := slices.Concat(namesA, namesB)
	if err := cmp.Or(errA, errB, only.Check(names)); err != nil {
		return nil, err
	}
	c := &Comparer{Schema: b.Schema}
	if len(b.Declared.DSECTs) == 0 && len(a.Declared.DSECTs) > 0 {
		c.Schema = a.Schema
	}
	return c, c.ignored.add(ignore, c.Schema, names)
}

// Merge pairs the items of two readings by their places. An item that only one has is
// paired with nil.
func Merge(before, after iter.Seq2[*data.Item, error]) iter.Seq2[data.Change, error] {
	return func(yield func(data.Change, error) bool) {
		next, stop := iter.Pull2(before)
		defer stop()
		old, oldErr, _ := next()
		for item, err := range after {
			for err == nil && old != nil && data.Order(old, item) < 0 {
				if !yield(data.Change{Before: old}, nil) {
					return
				}
				old, oldErr, _ = next()
			}
			if err := cmp.Or(oldErr, err); err != nil {
				yield(data.Change{}, err)
				return
			}
			pair := data.Change{After: item}
			if old != nil && data.Order(old, item) == 0 {
				pair.Before = old
				old, oldErr, _ = next()
			}
			if !yield(pair, nil) {
				return
			}
		}
		for old != nil {
			if !yield(data.Change{Before: old}, nil) {
				return
			}
			old, oldErr, _ = next()
		}
		if oldErr != nil {
			yield(data.Change{}, oldErr)
		}
	}
}

// Compare returns a line for each difference in a pair of items.
func (c *Comparer) Compare(pair data.Change) []string {
	before, after := pair.Before, pair.After
	if before != nil && after != nil && fileOf(before) != fileOf(after) {
		return append(c.Compare(data.Change{Before: before}), c.Compare(data.Change{After: after})...)
	}
	item := cmp.Or(after, before)
	switch {
	case c.ignored.whole.Cover(item):
		return nil
	case item.Subfile != nil:
		return c.compareSubfiles(before, after)
	case before != nil && after != nil && bytes.Equal(before.Data, after.Data):
		return nil
	}
	label, s := c.Label(item), c.shapeOf(item, item.Data)
	contents := func(of *data.Item) []byte {
		if of == nil {
			return asNew(item)
		}
		return c.ignored.blanked(of, of.Data, s)
	}
	switch {
	case item.Kind == data.Block: // which has no size of its own
		was, now := contents(before), contents(after)
		return c.changes(label, padded(was, len(now)), padded(now, len(was)), s)
	case before != nil && after != nil, item.Kind != data.Pool && item.Kind != data.VSAM:
		return c.changes(label, contents(before), contents(after), s)
	case item.Kind == data.VSAM:
		label = fmt.Sprintf("%s %s, size %d", label, verb(after != nil), len(item.Data))
	default:
		label = fmt.Sprintf("%s %s, ID %s", label, verb(after != nil), c.Layout.IDName(layout.IDOf(item.Data)))
		s.idLen = 2
	}
	return []string{join(label, c.describe(contents(item), s))}
}

func fileOf(item *data.Item) string {
	if item.Subfile == nil {
		return ""
	}
	return item.Subfile.File
}

func verb(added bool) string {
	if added {
		return "added"
	}
	return "removed"
}

func join(label, contents string) string {
	if contents == "" {
		return label
	}
	return label + ": " + contents
}

// asNew returns what an item's place holds in a new system.
func asNew(item *data.Item) []byte {
	contents := make([]byte, len(item.Data))
	if item.Kind == data.Fixed {
		binary.BigEndian.PutUint16(contents, uint16(item.TypeID))
	}
	return contents
}
