// Package bfp is IEEE 754 binary floating point as z/Architecture has it: three formats, every rounding mode, and its choice of NaNs.
// It computes exactly, in big integers, and rounds once. The processor and the C library share it, and use the host's
// arithmetic where that must give the same bits.
package bfp

import (
	"cmp"
	"math/big"
)

// Bits is an encoded number, at the left of 128 bits, as it is in a pair of floating-point registers.
type Bits struct{ Hi, Lo uint64 }

// Sign is the sign's bit in Hi.
const Sign uint64 = 1 << 63

// A Format is the widths of an encoding's fields.
type Format struct{ exponentBits, fractionBits uint }

// The formats of float, double and long double.
var (
	Short    = Format{8, 23}
	Long     = Format{11, 52}
	Extended = Format{15, 112}
)

// Size returns the length in bytes.
func (f Format) Size() int { return int(1+f.exponentBits+f.fractionBits) / 8 }

// FractionBits returns the number of bits after the binary point.
func (f Format) FractionBits() int { return int(f.fractionBits) }

func (f Format) maxField() int { return 1<<f.exponentBits - 1 }

// minExponent is that of the last bit of a subnormal number.
func (f Format) minExponent() int { return 1 - f.maxField()/2 - int(f.fractionBits) }

// A Class is a kind of number. They are in the order of TEST DATA CLASS.
type Class uint8

// The classes.
const (
	Zero Class = iota
	Normal
	Subnormal
	Infinity
	QuietNaN
	SignalingNaN
)

// payloadBits is the width to which the fraction of any format's NaN is extended on the right.
const payloadBits = 112

// A Number is a value in no format. A finite one is exactly ±mantissa × 2^exponent. It is never changed.
type Number struct {
	class    Class
	negative bool
	mantissa *big.Int // or a NaN's payload
	exponent int
}

var one = big.NewInt(1)

// Finite returns ±mantissa × 2^exponent. The caller must not change the mantissa afterwards.
func Finite(negative bool, mantissa *big.Int, exponent int) Number {
	if mantissa.Sign() == 0 {
		return Number{Zero, negative, mantissa, 0}
	}
	return Number{Normal, negative, mantissa, exponent}
}

func zero(negative bool) Number { return Finite(negative, new(big.Int), 0) }

// Inf returns an infinity.
func Inf(negative bool) Number { return Number{Infinity, negative, new(big.Int), 0} }

// defaultNaN is the result of an invalid operation.
var defaultNaN = Number{class: QuietNaN, mantissa: new(big.Int)}

// Class returns the kind of number. Only one that was just decoded can be subnormal.
func (n Number) Class() Class { return n.class }

// Negative reports whether the sign is set.
func (n Number) Negative() bool { return n.negative }

// IsNaN reports whether n is either kind of NaN.
func (n Number) IsNaN() bool { return n.class >= QuietNaN }

// IsInf reports whether n is an infinity.
func (n Number) IsInf() bool { return n.class == Infinity }

// Parts returns a finite number's magnitude as mantissa × 2^exponent. The mantissa must not be changed.
func (n Number) Parts() (mantissa *big.Int, exponent int) { return n.mantissa, n.exponent }

// NaN returns a quiet NaN, with as much of the payload as fits.
func (f Format) NaN(negative bool, payload uint64) Bits {
	fraction := new(big.Int).SetUint64(payload & (1<<f.fractionBits - 1))
	return f.assemble(negative, f.maxField(), fraction.SetBit(fraction, int(f.fractionBits-1), 1))
}

// IsFinite reports whether b is neither an infinity nor a NaN, without decoding it.
func (f Format) IsFinite(b Bits) bool { return f.field(b) < f.maxField() }

// field returns the biased exponent.
func (f Format) field(b Bits) int { return int(b.Hi << 1 >> (64 - f.exponentBits)) }

// Decode returns the number that b stands for. The bits to the right of the format are ignored.
func (f Format) Decode(b Bits) Number {
	negative := b.Hi&Sign != 0
	field := f.field(b)
	fraction := new(big.Int).SetUint64(b.Hi & (Sign>>f.exponentBits - 1))
	fraction.Lsh(fraction, 64).Or(fraction, new(big.Int).SetUint64(b.Lo)).Rsh(fraction, uint(128-8*f.Size()))
	switch {
	case field == 0 && fraction.Sign() == 0:
		return zero(negative)
	case field == 0:
		return Number{Subnormal, negative, fraction, f.minExponent()}
	case field < f.maxField():
		return Number{Normal, negative, fraction.SetBit(fraction, int(f.fractionBits), 1), f.minExponent() + field - 1}
	case fraction.Sign() == 0:
		return Inf(negative)
	}
	fraction.Lsh(fraction, payloadBits-f.fractionBits)
	return Number{SignalingNaN - Class(fraction.Bit(payloadBits-1)), negative, fraction, 0}
}

// Encode rounds n to the format. A NaN becomes quiet.
func (f Format) Encode(n Number, mode Rounding) Bits {
	switch {
	case n.IsNaN():
		fraction := new(big.Int).Rsh(n.mantissa, payloadBits-f.fractionBits)
		return f.assemble(n.negative, f.maxField(), fraction.SetBit(fraction, int(f.fractionBits-1), 1))
	case n.class == Infinity:
		return f.assemble(n.negative, f.maxField(), n.mantissa)
	case n.class == Zero:
		return f.assemble(n.negative, 0, n.mantissa)
	}
	exponent := max(n.exponent+n.mantissa.BitLen()-int(f.fractionBits+1), f.minExponent())
	mantissa := n.roundedAt(exponent, mode)
	// The mantissa's leading one, and any carry from rounding, are added to the field.
	field := exponent - f.minExponent()
	if field+max(0, mantissa.BitLen()-int(f.fractionBits)) < f.maxField() {
		return f.assemble(n.negative, field, mantissa)
	}
	if mode.increments(n.negative, true, 1) {
		return f.assemble(n.negative, f.maxField(), new(big.Int))
	}
	return f.assemble(n.negative, f.maxField(), big.NewInt(-1)) // the largest finite number
}

// Nearest rounds n to the format. It is out of range if it overflows, or if it loses bits and is below
// the normal numbers, which s390x decides before rounding.
func (f Format) Nearest(n Number) (b Bits, inRange bool) {
	b = f.Encode(n, NearestEven)
	if n.class == Zero || n.class >= Infinity {
		return b, true
	}
	tiny := n.exponent+n.mantissa.BitLen() <= f.minExponent()+int(f.fractionBits)
	losesBits := n.exponent+int(n.mantissa.TrailingZeroBits()) < f.minExponent()
	return b, f.IsFinite(b) && (!tiny || !losesBits)
}

func (f Format) assemble(negative bool, field int, fraction *big.Int) Bits {
	all := big.NewInt(int64(field))
	all.Lsh(all, f.fractionBits).Add(all, fraction).Lsh(all, uint(128-8*f.Size()))
	b := Bits{Lo: low64(all)}
	b.Hi = low64(all.Rsh(all, 64))
	if negative {
		b.Hi |= Sign
	}
	return b
}

var mask64 = new(big.Int).SetUint64(1<<64 - 1)

func low64(x *big.Int) uint64 { return new(big.Int).And(x, mask64).Uint64() }

// Compare returns -1, 0 or 1 as x is less than, equal to or greater than y, or false if either is a NaN.
// The bits to the right of the format must be zero.
func (f Format) Compare(x, y Bits) (order int, ok bool) {
	// Magnitudes are in the order of their encodings.
	magnitudes := func(x, y Bits) int { return cmp.Or(cmp.Compare(x.Hi&^Sign, y.Hi&^Sign), cmp.Compare(x.Lo, y.Lo)) }
	infinite := Bits{Hi: Sign - Sign>>f.exponentBits}
	if magnitudes(x, infinite) > 0 || magnitudes(y, infinite) > 0 {
		return 0, false
	}
	order = magnitudes(x, y)
	if (x.Hi^y.Hi)&Sign != 0 && (x.Hi|y.Hi)&^Sign|x.Lo|y.Lo != 0 {
		order = 1
	}
	if x.Hi&Sign != 0 {
		order = -order
	}
	return order, true
}
