package bfp

import "math/big"

// Rounding is a rounding mode, numbered as in an instruction's mask.
type Rounding uint8

// The modes.
const (
	NearestAway    Rounding = 1
	ToOdd          Rounding = 3 // "prepare for shorter precision"
	NearestEven    Rounding = 4
	TowardZero     Rounding = 5
	TowardPositive Rounding = 6
	TowardNegative Rounding = 7
)

// increments reports whether an inexact magnitude is rounded up. half is how the part that was dropped compares with a half.
func (mode Rounding) increments(negative, odd bool, half int) bool {
	switch mode {
	case NearestAway:
		return half >= 0
	case ToOdd:
		return !odd
	case TowardZero:
		return false
	case TowardPositive:
		return !negative
	case TowardNegative:
		return negative
	default:
		return half > 0 || half == 0 && odd
	}
}

// roundedAt returns the magnitude of a finite number in units of 2^exponent.
func (n Number) roundedAt(exponent int, mode Rounding) *big.Int {
	if exponent <= n.exponent || n.class == Zero {
		return new(big.Int).Lsh(n.mantissa, uint(max(0, n.exponent-exponent)))
	}
	dropped, zeros := uint(exponent-n.exponent), n.mantissa.TrailingZeroBits()
	kept := new(big.Int).Rsh(n.mantissa, dropped)
	half := 1
	switch {
	case zeros >= dropped:
		return kept
	case zeros == dropped-1:
		half = 0
	case n.mantissa.Bit(int(dropped-1)) == 0:
		half = -1
	}
	if mode.increments(n.negative, kept.Bit(0) == 1, half) {
		kept.Add(kept, one)
	}
	return kept
}

// Integral rounds n to a whole number.
func (n Number) Integral(mode Rounding) Number {
	if n.class >= Infinity || n.exponent >= 0 {
		return n
	}
	return Finite(n.negative, n.roundedAt(0, mode), 0)
}

// FromInteger returns an integer as a number.
func FromInteger(v uint64, signed bool) Number {
	negative := signed && int64(v) < 0
	if negative {
		v = -v
	}
	return Finite(negative, new(big.Int).SetUint64(v), 0)
}

// ToInteger rounds n to an integer from lowest to highest. If it is out of range, the result is the nearer of those, or for a NaN the
// lowest, and ok is false.
func (n Number) ToInteger(lowest int64, highest uint64, mode Rounding) (v uint64, ok bool) {
	limit, magnitude := highest, highest
	if n.negative || n.IsNaN() {
		limit, magnitude = uint64(lowest), -uint64(lowest)
	}
	if n.class >= Infinity {
		return limit, false
	}
	whole := n.roundedAt(0, mode)
	switch {
	case !whole.IsUint64() || whole.Uint64() > magnitude:
		return limit, false
	case n.negative:
		return -whole.Uint64(), true
	}
	return whole.Uint64(), true
}
