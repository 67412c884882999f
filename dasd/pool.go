package dasd

import (
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/internal/enum"
)

// A Pool is a type of pool: a record size, a term, and whether its records
// are duplicated (DASD-22). The zero value is no pool.
type Pool uint8

// The pools. Their names in configurations and displays are SST, SLT, SDP,
// LST, LLT, LDP, 4ST, 4LT, 4DP, 4D6 and 4S6.
const (
	SST Pool = iota + 1 // small, short-term
	SLT                 // small, long-term
	SDP                 // small, long-term, duplicated
	LST                 // large, short-term
	LLT                 // large, long-term
	LDP                 // large, long-term, duplicated
	ST4                 // 4K, short-term
	LT4                 // 4K, long-term
	DP4                 // 4K, long-term, duplicated
	DP6                 // 4K, long-term, duplicated, with 8-byte addresses
	ST6                 // 4K, short-term, with 8-byte addresses
)

var poolNames = enum.Names[Pool]{"", "SST", "SLT", "SDP", "LST", "LLT", "LDP", "4ST", "4LT", "4DP", "4D6", "4S6"}

// Pools lists every pool.
func Pools() []Pool { return []Pool{SST, SLT, SDP, LST, LLT, LDP, ST4, LT4, DP4, DP6, ST6} }

// ParsePool returns the pool with a name, in either letter case.
func ParsePool(name string) (Pool, error) {
	if p, ok := poolNames.Find(name); ok {
		return p, nil
	}
	return 0, fmt.Errorf("no pool is named %q; the pools are %s", name, strings.Join(poolNames[1:], ", "))
}

func (p Pool) String() string { return poolNames.Of(p) }

// Size returns the size of the pool's records.
func (p Pool) Size() Size {
	switch {
	case p <= SDP:
		return L1
	case p <= LDP:
		return L2
	}
	return L4
}

// LongTerm reports whether a released address stays out of use until the next
// pool directory update (DASD-30).
func (p Pool) LongTerm() bool { return p != SST && p != LST && p != ST4 && p != ST6 }

// Duplicated reports whether the pool's records always have two copies.
func (p Pool) Duplicated() bool { return p == SDP || p == LDP || p == DP4 || p == DP6 }

// Wide reports whether the pool has 8-byte addresses.
func (p Pool) Wide() bool { return p == DP6 || p == ST6 }

// MarshalText returns the pool's name.
func (p Pool) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads a pool's name.
func (p *Pool) UnmarshalText(name []byte) (err error) {
	*p, err = ParsePool(string(name))
	return err
}
