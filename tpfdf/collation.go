package tpfdf

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// maxImage is more than the length of any LREC.
const maxImage = int(dasd.L4)

// A field is a run of bytes in the image of an LREC.
type field struct {
	at, length int
	order      Order
	packed     bool
}

// in returns the field's bytes, with zeros for those that the image lacks.
func (f field) in(image []byte) []byte {
	if f.at+f.length <= len(image) {
		return image[f.at : f.at+f.length]
	}
	padded := make([]byte, f.length)
	copy(padded, image[min(f.at, len(image)):])
	return padded
}

// keySets has the fields of the default keys of each LREC ID, or nil for one that has none.
type keySets [256][]field

// A collation orders LRECs by turning each into a sort key: bytes that compare
// in ascending order, whatever the directions of the fields.
type collation struct {
	// Default keys order by the LREC ID, and then by the fields of that ID. Their
	// sort keys are padded to one width.
	byID  *keySets
	ids   []byte // that have default keys
	idAt  int
	width int
	// A program's keys have the same fields for every LREC.
	fields []field
}

func (c *collation) fieldsOf(image []byte) []field {
	if c.byID != nil {
		return c.byID[image[c.idAt]]
	}
	return c.fields
}

// orders reports whether the collation puts any LREC before another.
func (c *collation) orders() bool {
	return c.byID != nil || len(c.fields) > 0 && c.fields[0].order != NoOrg
}

// key returns the sort key of an image, reusing the storage of buffer.
func (c *collation) key(buffer, image []byte) []byte {
	key := slices.Grow(buffer[:0], c.width)
	if c.byID != nil {
		key = append(key, image[c.idAt])
	}
	for _, f := range c.fieldsOf(image) {
		if f.order == NoOrg {
			break
		}
		start := len(key)
		if f.packed {
			key = dc.AppendSortKey(key, f.in(image))
		} else {
			key = append(key, f.in(image)...)
		}
		if f.order == Down {
			invert(key[start:])
		}
	}
	for len(key) < c.width {
		key = append(key, 0)
	}
	return key
}

// same reports whether two LRECs agree in every key, organized or not. With no
// keys at all, the whole LREC is the key.
func (c *collation) same(a, b []byte) bool {
	if c.byID == nil && c.fields == nil {
		return bytes.Equal(a, b)
	}
	if c.byID != nil && a[c.idAt] != b[c.idAt] {
		return false
	}
	for _, f := range c.fieldsOf(a) {
		if !bytes.Equal(f.in(a), f.in(b)) {
			return false
		}
	}
	return true
}

// misplaced returns the index of the first item that sorts before its
// predecessor, or -1.
func (c *collation) misplaced(items []item) int {
	var previous, key []byte
	for i := range items {
		previous, key = key, c.key(previous, items[i].image)
		if bytes.Compare(previous, key) > 0 {
			return i
		}
	}
	return -1
}

// A span is the stretch of a B+Tree subfile that can hold matches: from the sort
// key low, for as long as sort keys start with prefix.
type span struct{ low, prefix []byte }

// span returns the range of sort keys in which a selection can match. It is empty if
// the selection does not limit them.
func (c *collation) span(keys selection) span {
	if len(keys) == 0 || keys.hasAlternatives() {
		return span{}
	}
	id, known := keys.byteAt(c.idAt)
	if !known {
		if len(c.ids) > 1 {
			return span{}
		}
		id = c.ids[0]
	}
	prefix := append(make([]byte, 0, c.width), id)
	for _, f := range c.byID[id] {
		for at := f.at; at < f.at+f.length; at++ {
			b, known := keys.byteAt(at)
			if !known {
				rest := field{at: at, length: f.at + f.length - at, order: f.order}
				return span{low: appendLowLimit(prefix, keys, rest), prefix: prefix}
			}
			if f.order == Down {
				b = ^b
			}
			prefix = append(prefix, b)
		}
	}
	return span{low: prefix, prefix: prefix}
}

// appendLowLimit extends a sort key by the value at which a range of the next
// field starts, if some key gives one.
func appendLowLimit(key []byte, keys selection, next field) []byte {
	for i := range keys {
		k := &keys[i]
		if low, _ := k.limit(next.order); low && k.At == next.at && !k.Packed {
			start := len(key)
			key = append(key, k.Value[:min(k.Length, next.length)]...)
			if next.order == Down {
				invert(key[start:])
			}
			break
		}
	}
	return key
}

func invert(key []byte) {
	for i := range key {
		key[i] = ^key[i]
	}
}
