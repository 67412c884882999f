package diff

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/dc"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// A shape says how the bytes of a record, an LREC or a global are named.
type shape struct {
	fields []field
	origin int // the offset of the first byte
	idLen  int // bytes at the start that an LREC's label has said
}

type field struct {
	name     string
	from, to int
	show     func(record []byte) string
}

// The names of two fields of the standard header (DASD-2), which need no DSECT.
const (
	filedBy      = "filed_by"
	forwardChain = "forward_chain"
)

func named(all []dsect.Field) (fields []field) {
	for _, f := range all {
		from, to := f.Span()
		fields = append(fields, field{f.Name, from, to, f.Show})
	}
	return fields
}

func (c *Comparer) shapeOf(item *data.Item, contents []byte) shape {
	switch item.Kind {
	case data.Fixed, data.Pool:
		own := named(c.Fields.OfRecord(layout.IDOf(contents)))
		header := slices.DeleteFunc(c.header(item), func(h field) bool {
			return slices.ContainsFunc(own, func(f field) bool { return f.from < h.to && h.from < f.to })
		})
		return shape{fields: append(own, header...)}
	case data.Global:
		return shape{fields: c.tags(item.Name)}
	default:
		return shape{}
	}
}

func (c *Comparer) header(item *data.Item) []field {
	const stampAt, stampEnd = 4, 8
	h := c.Header(item)
	return []field{
		{filedBy, stampAt, stampEnd, func(record []byte) string { return c.constant(record[stampAt:stampEnd]) }},
		c.addressField(forwardChain, h.ForwardAt(), h),
	}
}

// addressField shows the record that a file address leads to, or else its bytes.
func (c *Comparer) addressField(name string, at int, h dasd.Header) field {
	return field{name, at, at + h.AddressLen(), func(record []byte) string {
		if location, valid := c.Layout.Locate(data.AddressAt(record, at, h)); valid {
			return "(" + location.String() + ")"
		}
		return c.constant(record[at:][:h.AddressLen()])
	}}
}

func (c *Comparer) tags(global string) (fields []field) {
	for _, g := range c.Declared.Globals {
		if g.Name != global {
			continue
		}
		for _, tag := range tagsOf(g) {
			from, to := g.Fields[tag].Offset(), g.Fields[tag].Offset()+g.Fields[tag].Len()
			fields = append(fields, field{tag, from, to, func(record []byte) string { return dc.Show(c.Layout.Page, record[from:to]) }})
		}
	}
	slices.SortStableFunc(fields, func(a, b field) int { return a.from - b.from })
	return fields
}

// describe returns all that a record holds, as in "balance=100 +40 X'01'".
func (c *Comparer) describe(record []byte, s shape) string {
	var words []string
	rest := bytes.Clone(record)
	clear(rest[:s.idLen])
	for _, f := range s.fields {
		if f.to > len(record) || c.ignored.fields.Has(f.name) {
			continue
		}
		if isHeader := f.name == filedBy || f.name == forwardChain; !isHeader || len(store.Trim(record[f.from:f.to])) > 0 {
			words = append(words, f.name+"="+f.show(record))
			clear(rest[f.from:f.to])
		}
	}
	if constants := data.Disassemble(c.Layout.Page, store.Trim(rest), s.origin); constants != "" {
		words = append(words, constants)
	}
	return strings.Join(words, " ")
}

// changes returns a line for each field that differs, and for each run of other bytes.
func (c *Comparer) changes(label string, before, after []byte, s shape) (lines []string) {
	if len(before) != len(after) {
		lines = append(lines, fmt.Sprintf("%s size: %d, now %d", label, s.origin+len(before), s.origin+len(after)))
	}
	size := max(len(before), len(after))
	before, after = padded(before, size), padded(after, size)
	unnamed := make([]bool, size) // bytes that differ, and that no line has shown
	for i := range size {
		unnamed[i] = before[i] != after[i]
	}
	for _, f := range s.fields {
		if f.to > size || bytes.Equal(before[f.from:f.to], after[f.from:f.to]) {
			continue
		}
		was, now := f.show(before), f.show(after)
		if was == now { // as with another sign, or other padding
			was, now = fmt.Sprintf("X'%X'", before[f.from:f.to]), fmt.Sprintf("X'%X'", after[f.from:f.to])
		}
		lines = append(lines, fmt.Sprintf("%s %s: %s, now %s", label, f.name, was, now))
		clear(unnamed[f.from:f.to])
	}
	for from, to := range wordRuns(unnamed, s) {
		lines = append(lines, fmt.Sprintf("%s +%d: %s, now %s", label, s.origin+from, c.constant(before[from:to]), c.constant(after[from:to])))
	}
	return lines
}

// constant is [dc.Show] that does not take a short number for text.
func (c *Comparer) constant(run []byte) string {
	if len(run) < wordLen {
		return fmt.Sprintf("X'%X'", run)
	}
	return dc.Show(c.Layout.Page, run)
}

const wordLen = 4

// wordRuns returns the marked bytes as runs of whole fullwords, so that a number shows
// whole. A run takes in neither an LREC's ID, nor more of a field than it must.
func wordRuns(marked []bool, s shape) iter.Seq2[int, int] {
	free := func(at int) bool {
		return at >= s.idLen && at < len(marked) && !slices.ContainsFunc(s.fields, func(f field) bool { return at >= f.from && at < f.to && f.to <= len(marked) })
	}
	aligned := func(at int) bool { return (s.origin+at)%wordLen == 0 }
	return func(yield func(from, to int) bool) {
		for to := 0; to < len(marked); {
			skip := slices.Index(marked[to:], true)
			if skip < 0 {
				return
			}
			from := to + skip
			to = from + 1
			for !aligned(from) && free(from-1) {
				from--
			}
			for free(to) && (!aligned(to) || slices.Contains(marked[to:min(to+wordLen, len(marked))], true)) {
				to++
			}
			if !yield(from, to) {
				return
			}
		}
	}
}

// padded returns a record with zeros added, if it is shorter than a size.
func padded(record []byte, size int) []byte {
	return append(slices.Clip(record), make([]byte, max(size-len(record), 0))...)
}
