package store

import (
	"iter"

	"github.com/tpfsim/tpfsim/dasd"
)

// Merge visits in order the records of base and those at the changed addresses, until
// visit returns false. Both must be in order. Where an address is in both, only the record
// that get returns is visited.
func Merge(base iter.Seq2[dasd.Address, Record], changed []dasd.Address, get func(dasd.Address) Record, visit func(dasd.Address, Record) bool) {
	for a, r := range base {
		replaced := false
		for ; len(changed) > 0 && changed[0] <= a; changed = changed[1:] {
			if !visit(changed[0], get(changed[0])) {
				return
			}
			replaced = changed[0] == a
		}
		if !replaced && !visit(a, r) {
			return
		}
	}
	for _, a := range changed {
		if !visit(a, get(a)) {
			return
		}
	}
}
