package step

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func or(left, right expression) expression {
	a, b := left.number, right.number
	return folded(func(x *Exec) int64 { return truth(a(x) != 0 || b(x) != 0) }, left.known && right.known)
}

func and(left, right expression) expression {
	a, b := left.number, right.number
	return folded(func(x *Exec) int64 { return truth(a(x) != 0 && b(x) != 0) }, left.known && right.known)
}

func not(e expression) expression {
	a := e.number
	return folded(func(x *Exec) int64 { return truth(a(x) == 0) }, e.known)
}

// operations give a result, and whether it is the true one. Division rounds
// toward zero, as the processor's does.
var operations = map[string]func(a, b int64) (int64, bool){
	"+": func(a, b int64) (int64, bool) { return a + b, (a+b > a) == (b > 0) },
	"-": func(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) },
	"*": func(a, b int64) (int64, bool) { return a * b, a == 0 || a*b/a == b && (a != -1 || b != math.MinInt64) },
	"/": func(a, b int64) (int64, bool) { return a / cmp.Or(b, 1), b != 0 && (a != math.MinInt64 || b != -1) },
	"%": func(a, b int64) (int64, bool) { return a % cmp.Or(b, 1), b != 0 },
}

func arithmetic(left expression, operator string, right expression) expression {
	first, second, operation := left.number, right.number, operations[operator]
	return folded(func(x *Exec) int64 {
		a, b := first(x), second(x)
		n, ok := operation(a, b)
		switch {
		case ok:
		case b == 0:
			x.Failf("%d %s 0 divides by zero", a, operator)
		default:
			x.Failf("%d %s %d overflows 64 bits", a, operator, b)
		}
		return n
	}, left.known && right.known)
}

// truths gives what a comparison comes to for less, equal and greater.
var truths = map[string][3]int64{
	"<": {1, 0, 0}, "<=": {1, 1, 0}, "==": {0, 1, 0}, "!=": {1, 0, 1}, ">=": {0, 1, 1}, ">": {0, 0, 1},
}

// compare compares numbers; or bytes, where one side is text or is no number.
func compare(left expression, operator string, right expression, page codepage.Page) expression {
	results, known := truths[operator], left.known && right.known
	numbers := func(x *Exec) int64 { return results[1+cmp.Compare(left.number(x), right.number(x))] }
	if left.value == nil && right.value == nil {
		return folded(numbers, known)
	}
	first, second, orders := left.anyValue(), right.anyValue(), results[0] != results[2]
	return folded(func(x *Exec) int64 {
		a, b := first(x), second(x)
		m, firstIsNumber := a.signedNumber()
		n, secondIsNumber := b.signedNumber()
		switch {
		case !orders && (a.isNumber || b.isNumber) && bytes.Equal(a.data, b.data):
			return results[1]
		case firstIsNumber && secondIsNumber:
			return results[1+cmp.Compare(m, n)]
		case a.kind == dataValue && b.kind == dataValue:
			return results[1+compareBytes(a, b, page.Blank())]
		case !orders && (a.isText || b.isText): // so that a word may be a number or a keyword
			return results[0]
		}
		return numbers(x) // which says what is wrong
	}, known)
}

func (e expression) anyValue() Operand[Value] {
	if e.value != nil {
		return e.value
	}
	return func(x *Exec) Value { return Count(e.number(x)) }
}

// compareBytes pads text with blanks, so that a field equals its value.
func compareBytes(a, b Value, blank byte) int {
	if !a.isText && !b.isText {
		return bytes.Compare(a.data, b.data)
	}
	length := max(len(a.data), len(b.data))
	padded := func(data []byte) []byte {
		return append(slices.Clip(data), bytes.Repeat([]byte{blank}, length-len(data))...)
	}
	return bytes.Compare(padded(a.data), padded(b.data))
}

// signedNumber returns the number that a value is in an expression.
func (v Value) signedNumber() (int64, bool) {
	if v.kind != dataValue || v.isNumber {
		return v.number, v.isNumber || v.kind == numberValue || v.kind == addressValue
	}
	if n := len(v.data); n != 1 && n != 2 && n != 4 && n != 8 {
		return 0, false
	}
	return v.asNumber(true)
}

func (x *Exec) numberOf(name string, v Value) int64 {
	n, ok := v.signedNumber()
	switch {
	case ok:
	case v.isText:
		x.Failf("%s is text, not a number", name)
	case v.kind == dataValue:
		x.Failf("%s has %d bytes, but a number has 1, 2, 4 or 8", name, len(v.data))
	default:
		x.Failf("%s is not a number", name)
	}
	return n
}
