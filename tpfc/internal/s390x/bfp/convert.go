package bfp

import (
	"encoding/binary"
	"math"
	"math/big"
)

// Load returns the number that lies in storage as 4, 8 or 16 bytes.
func Load(stored []byte) Bits {
	var all [16]byte
	copy(all[:], stored)
	return Bits{binary.BigEndian.Uint64(all[:]), binary.BigEndian.Uint64(all[8:])}
}

// Bytes returns b as it lies in storage.
func (f Format) Bytes(b Bits) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(make([]byte, 0, 16), b.Hi), b.Lo)[:f.Size()]
}

// FromFloat64 returns a double as a number.
func FromFloat64(x float64) Number { return Long.Decode(Bits{Hi: math.Float64bits(x)}) }

// Float64 returns the double that is nearest to n.
func (n Number) Float64() float64 { return math.Float64frombits(Long.Encode(n, NearestEven).Hi) }

// FromBig returns x exactly, or a NaN if x is nil.
func FromBig(x *big.Float) Number {
	switch {
	case x == nil:
		return defaultNaN
	case x.IsInf():
		return Inf(x.Signbit())
	}
	exponent := x.MantExp(nil) - int(x.MinPrec())
	whole, _ := new(big.Float).SetMantExp(x, -exponent).Int(nil)
	return Finite(x.Signbit(), whole.Abs(whole), exponent)
}

// Big returns n exactly. It must not be a NaN.
func (n Number) Big() *big.Float {
	if n.class == Infinity {
		return new(big.Float).SetInf(n.negative)
	}
	x := new(big.Float).SetInt(n.mantissa)
	if n.negative {
		x.Neg(x)
	}
	return x.SetMantExp(x, n.exponent)
}
