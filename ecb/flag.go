package ecb

import (
	"math/bits"
)

// A Flag is an option of a call. Passing one that the call does not take is a system
// error (ECB-41).
type Flag uint32

// The flags, with the calls that take them.
const (
	GDS         Flag = 1 << iota // finds, files, Unfrc, Rcunc: the FARW names a general data set (DASD-101)
	NoTag                        // files: leave the program stamp as it is (DASD-67)
	Hold                         // FindRecord: hold the record
	NoWait                       // FindRecord: do not wait; Enqc: do not queue
	Unhold                       // FileRecord: unhold the record
	NoRelease                    // FileRecord: keep the block
	WithBlock                    // Getfc: attach a zeroed block
	ErrorReturn                  // Getfc: return an error, and take no system error
	NoRecycle                    // Getfc: never hand out a short-term address that is in use
	NoCheck                      // Detac: accept an empty level (ECB-39)
	Duplicate                    // Finsc, Filsc: the duplicate copy, not the prime
	Header8                      // Rlcha: the chain has 32-byte headers
	Minutes                      // Cretc: the delay is in minutes, not seconds
	In1052                       // Cretc: start even in 1052 state (ECB-54)
	SystemWide                   // Enqc, Deqc: the qualifier is QUAL_S, not QUAL_U (ECB-94)
	Seconds                      // Cretc: the delay is in seconds, as it is without a flag

	poolChoiceShift      = 24
	poolChoiceMask  Flag = 0xFF << poolChoiceShift
)

var flagNames = [...]string{"GDS", "NoTag", "Hold", "NoWait", "Unhold", "NoRelease", "WithBlock", "ErrorReturn",
	"NoRecycle", "NoCheck", "Duplicate", "Header8", "Minutes", "In1052", "SystemWide", "Seconds"}

// PoolChoice makes [ECB.Getfc] take another of a record ID's pools, 0 to 9 (DASD-7).
func PoolChoice(n uint8) Flag { return Flag(n) << poolChoiceShift }

// options combines a call's flags, and checks that it takes them.
func (e *ECB) options(flags []Flag, allowed Flag) (all Flag) {
	for _, f := range flags {
		all |= f
	}
	if stray := all &^ allowed; stray != 0 {
		name := "a pool choice"
		if bit := bits.TrailingZeros32(uint32(stray)); bit < len(flagNames) {
			name = "the flag " + flagNames[bit]
		}
		e.fail(badParameter, "%s does not take %s", e.entry.Call, name)
	}
	return all
}

func (f Flag) has(other Flag) bool { return f&other != 0 }
