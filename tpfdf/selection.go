package tpfdf

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/internal/dc"
)

// A selection is a checked list of keys, each with its length and true order.
// The empty selection matches every LREC.
type selection []Key

func compileKeys(keys []Key, needValues bool) (selection, error) {
	if len(keys) > maxKeys {
		return nil, fmt.Errorf("%w: %d keys are over the limit of %d", ErrOptions, len(keys), maxKeys)
	}
	compiled := selection(slices.Clone(keys))
	organized := !compiled.hasAlternatives()
	for i := range compiled {
		k := &compiled[i]
		if k.Length == 0 {
			k.Length = len(k.Value)
		}
		if fault := k.fault(needValues); fault != "" {
			return nil, fmt.Errorf("%w: key %d %s", ErrOptions, i+1, fault)
		}
		organized = organized && k.Order != NoOrg && k.Is < Zeros
		if !organized { // DF-80
			k.Order = NoOrg
		}
	}
	return compiled, nil
}

func (k *Key) fault(needValue bool) string {
	switch {
	case k.At < 0 || k.Length < 1 || k.At > maxImage || k.Length > maxImage-k.At:
		return fmt.Sprintf("has displacement %d and length %d, which lie in no LREC", k.At, k.Length)
	case needValue && len(k.Value) < k.Length:
		return fmt.Sprintf("has length %d, but a value of %d bytes", k.Length, len(k.Value))
	case k.Is > NotMixed || k.Order > Down:
		return "has an unknown condition or order"
	case k.Or && k.AndIf || k.OrIf && (k.Or || k.AndIf):
		return "has more than one connector"
	case k.Is >= Zeros && k.Length != 1:
		return "tests under a mask, so its length must be 1"
	}
	return ""
}

func (k *Key) field() field { return field{k.At, k.Length, k.Order, k.Packed} }

// compare orders the key's field in an image against its value.
func (k *Key) compare(image []byte) int {
	have, want := k.field().in(image), k.Value[:k.Length]
	if k.Packed {
		have, want = dc.AppendSortKey(nil, have), dc.AppendSortKey(nil, want)
	}
	return bytes.Compare(have, want)
}

func (k *Key) matches(image []byte) bool {
	if k.Is >= Zeros {
		mask := k.Value[0]
		under := k.field().in(image)[0] & mask
		tests := [...]bool{under == 0, under == mask && mask != 0, under != 0 && under != mask}
		return tests[(k.Is-Zeros)%3] == (k.Is < NotZeros)
	}
	c := k.compare(image)
	return [...]bool{EQ: c == 0, NE: c != 0, GT: c > 0, GE: c >= 0, LT: c < 0, LE: c <= 0}[k.Is]
}

// limit reports whether the key's value bounds its matches from below or from
// above, in a field that lies in the given order.
func (k *Key) limit(order Order) (low, high bool) {
	low, high = k.Is == GT || k.Is == GE, k.Is == LT || k.Is == LE
	if order == Down {
		return high, low
	}
	return low, high
}

func (s selection) hasAlternatives() bool {
	return len(s) > 1 && slices.ContainsFunc(s[1:], func(k Key) bool { return k.Or || k.OrIf })
}

// matches evaluates the keys from left to right. The connectors, tightest first,
// are and, or, andif and orif.
func (s selection) matches(image []byte) bool {
	// Each says how the part so far stands: since the last or, andif and orif.
	term, alternative, group := true, false, true
	for i := range s {
		k := &s[i]
		switch {
		case i == 0:
		case k.Or:
			term, alternative = true, alternative || term
		case k.AndIf:
			term, alternative, group = true, false, group && (alternative || term)
		case k.OrIf && group && (alternative || term):
			return true
		case k.OrIf:
			term, alternative, group = true, false, true
		}
		term = term && k.matches(image)
	}
	return group && (alternative || term)
}

// passed reports whether, by the organization of the keys, neither this LREC
// nor any later one can match (DF-81).
func (s selection) passed(image []byte) bool {
	for i := range s {
		k := &s[i]
		if k.Order == NoOrg {
			break
		}
		c := k.compare(image)
		if k.Order == Down {
			c = -c
		}
		if k.Is != EQ {
			_, high := k.limit(k.Order)
			return high && c > 0
		}
		if c != 0 {
			return c > 0
		}
	}
	return false
}

// byteAt returns the byte that every matching LREC has at a displacement, if
// there is one.
func (s selection) byteAt(at int) (byte, bool) {
	for i := range s {
		if k := &s[i]; k.Is == EQ && !k.Packed && k.At <= at && at < k.At+k.Length {
			return k.Value[at-k.At], true
		}
	}
	return 0, false
}

// collation returns the order that the keys describe, whatever their values.
func (s selection) collation() *collation {
	c := &collation{}
	for i := range s {
		c.fields = append(c.fields, s[i].field())
	}
	return c
}
