package step

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// An Exec is what steps run in: one ECB, or the system. Calls keep their own
// state for an ECB, such as its open files by name, with [ecb.Attached].
type Exec struct {
	Passive
	ECB    *ecb.ECB       // nil for `sys`
	System *system.System // nil for an ECB
	// Operator runs an operator command, for `sys`.
	Operator func(command string) (response string, err error)
	// Saved is what a scenario's labels share. A workload has none.
	Saved Saved

	own       []ownResult  // a program's results, which other ECBs must not overwrite
	room      [4]ownResult // for the first of them
	label     bool
	latestErr error // of the latest call
	lastRead  lastRead
	turns     uint64           // of loops
	decide    func(Draw) int64 // for a template, which has no ECB or system
}

// Label makes an ECB one of a scenario's labels.
func Label(e *ecb.ECB, saved Saved) *Exec {
	return ecb.Attached(e, func() *Exec { return &Exec{ECB: e, Saved: saved, label: true} })
}

// execOf returns an ECB's Exec. It sees the results that the machine shares, if any.
func execOf(e *ecb.ECB) *Exec {
	return ecb.Attached(e, func() *Exec {
		saved, _ := ecb.Shared[Saved](e)
		x := &Exec{ECB: e, Saved: saved}
		x.own = x.room[:0]
		return x
	})
}

// Passive makes an [ecb.Attachment] of state that has nothing to do when a scope or the ECB ends.
type Passive struct{}

// ScopeEnding does nothing.
func (Passive) ScopeEnding(*ecb.ECB, ecb.ScopeID) {}

// Exiting does nothing.
func (Passive) Exiting(*ecb.ECB) {}

// Discard does nothing.
func (Passive) Discard() {}

var badOperand = ecb.Cause{Name: "bad_parameter", Rule: "ECB-41"} //nolint:errname // a cause of dumps, and never returned

// operandError is the panic by which a step of `sys` gives up.
type operandError struct{ error }

// Failf ends a step whose argument turns out to be unusable: with a system
// error in an ECB, and with an error for `sys`. It does not return.
func (x *Exec) Failf(format string, args ...any) {
	if x.ECB != nil {
		ecb.Internal(x.ECB).Fail(badOperand, format, args...)
	}
	panic(operandError{fmt.Errorf(format, args...)})
}

// attempt returns the error with which some work gave up, outside any ECB.
func attempt(work func()) (err error) {
	defer catchOperandError(&err)
	work()
	return nil
}

func catchOperandError(err *error) {
	switch r := recover().(type) {
	case nil:
	case operandError:
		*err = r.error
	default:
		panic(r)
	}
}

func (x *Exec) rand() *rand.Rand {
	if x.ECB != nil {
		return x.ECB.Rand()
	}
	return x.System.Kernel.Rand()
}

// Touch tells the explorer that ECBs share what has a name, such as a saved result.
func (x *Exec) Touch(name string, write bool) {
	if x.ECB != nil {
		hash := fnv.New64a()
		hash.Write([]byte(name))
		ecb.Internal(x.ECB).TouchLayer(kernel.SavedResource, hash.Sum64(), write)
	}
}

// Within returns part of a block, which must have it.
func (x *Exec) Within(block []byte, at, length int) []byte {
	if at < 0 || length < 0 || length > len(block)-at {
		x.Failf("%d bytes at offset %d do not lie within the %d that there are", length, at, len(block))
	}
	return block[at : at+length]
}
