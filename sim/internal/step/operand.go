package step

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// An Operand gives an argument's value each time its step runs.
type Operand[T any] func(*Exec) T

// Fixed returns an operand that is always v.
func Fixed[T any](v T) Operand[T] { return func(*Exec) T { return v } }

// Evaluate returns the operands' values, in order.
func Evaluate[T any](x *Exec, operands []Operand[T]) []T {
	values := make([]T, len(operands))
	for i, operand := range operands {
		values[i] = operand(x)
	}
	return values
}

// Any takes a number, constants, text or a saved result, and keeps its kind.
func (a *Args) Any(what string) Operand[Value] {
	if isNumber(a.Peek()) {
		number := a.Signed(what)
		return func(x *Exec) Value { return Count(number(x)) }
	}
	if strings.HasPrefix(a.Peek(), `"`) {
		data := a.encodedText(what)
		return func(x *Exec) Value { return Value{kind: dataValue, data: data(x), isText: true} }
	}
	return a.valueOf(a.Next(what))
}

// NextIsValue reports whether the next argument is a value, and not a name.
func (a *Args) NextIsValue() bool { return isNumber(a.Peek()) || strings.ContainsAny(a.Peek(), "'$") }

// Value takes constants, text in double quotes, a saved result, or a number, which
// is a fullword. The bytes that it returns must not be changed.
func (a *Args) Value(what string) Operand[[]byte] {
	switch word := a.Peek(); {
	case strings.HasPrefix(word, `"`):
		return a.encodedText(what)
	case !isNumber(word):
		return a.constants(a.Next(what))
	}
	number := a.Signed(what)
	return func(x *Exec) []byte { return Count(number(x)).Bytes() }
}

// OptionalValue is [Args.Value] that gives nil if no argument is left.
func (a *Args) OptionalValue(what string) Operand[[]byte] {
	if !a.More() {
		return Fixed[[]byte](nil)
	}
	return a.Value(what)
}

func isNumber(word string) bool {
	_, err := parseInteger(word)
	return err == nil || isComputed(word)
}

// isComputed reports whether a word is a draw or an expression in parentheses, and
// nothing more. One that is not closed counts, so that it gets the right error.
func isComputed(word string) bool {
	name, _, opens := strings.Cut(word, "(")
	if !opens || name != "" && !isName(name) {
		return false
	}
	group := groupLen(word[len(name):])
	return group == 0 || len(name)+group == len(word)
}

func parseInteger(word string) (int64, error) {
	if digits, ok := strings.CutPrefix(strings.ToLower(word), "0x"); ok {
		n, err := strconv.ParseUint(digits, 16, 64)
		return int64(n), err
	}
	return strconv.ParseInt(word, 10, 64)
}

// A Range is the values that a number may take. It is zero if only running can tell.
type Range struct{ Min, Max int64 }

// Range returns the range of the number that was taken last.
func (a *Args) Range() Range { return a.latest }

// Signed is [Args.Number] for a number that may be negative.
func (a *Args) Signed(what string) Operand[int64] {
	word := a.Next(what)
	n, err := parseInteger(word)
	a.latest = Range{n, n}
	switch {
	case err == nil:
		return Fixed(n)
	case isComputed(word) || a.parser.isParam(word) || isNumericConstant(word):
		e := a.expression(word)
		a.latest = e.span
		return e.number
	case !strings.ContainsAny(word, "'$"):
		a.Failf("%s is %.40s, but must be a whole number", what, word)
		return nil
	}
	return a.unsignedBytes(what, word)
}

// unsignedBytes reads a word's bytes as a number with no sign.
func (a *Args) unsignedBytes(what, word string) Operand[int64] {
	a.latest = Range{}
	value := a.valueOf(word)
	return func(x *Exec) int64 {
		v := value(x)
		n, ok := v.asNumber(false)
		if v.isText {
			x.Failf("%s is %s, which is the text %s", what, word, v.Format(a.Page()))
		} else if !ok {
			x.Failf("%s is %s, which is not a number of at most 8 bytes", what, word)
		}
		return n
	}
}

// Number takes a decimal, a draw, an expression, a saved result, or a constant of up to 8 bytes.
func (a *Args) Number(what string) Operand[uint64] {
	var number Operand[int64]
	if n := binaryLiteral(a.Peek()); n != nil && (n.Sign() < 0 || !n.IsInt64()) { // as the mask H'-1' is all ones
		number = a.unsignedBytes(what, a.Next(what))
	} else {
		number = a.Signed(what)
	}
	if a.latest.Min < 0 {
		a.Warnf("%s cannot be negative", what)
	}
	return func(x *Exec) uint64 { return uint64(number(x)) }
}

// Int is [Args.Number] for an offset, a length or a count.
func (a *Args) Int(what string) Operand[int] {
	number := a.Number(what)
	return func(x *Exec) int { return int(min(max(int64(number(x)), math.MinInt32), math.MaxInt32)) }
}

// UpTo is [Args.Number] for a field that holds no more than limit.
func (a *Args) UpTo(what string, limit uint64) Operand[uint64] {
	number := a.Number(what)
	if a.latest.Max > 0 && uint64(a.latest.Max) > limit {
		a.Warnf("%s is at most %d", what, limit)
	}
	return func(x *Exec) uint64 {
		n := number(x)
		if n > limit {
			x.Failf("%s is %d, but is at most %d", what, int64(n), limit)
		}
		return n
	}
}

// Option takes key=N, which holds no more than limit and is 0 if it is not there.
func (a *Args) Option(key string, limit uint64) Operand[uint64] {
	if value := a.Named(key); value != nil {
		return value.UpTo(key, limit)
	}
	return Fixed[uint64](0)
}

// Address takes a file address: a saved one, or X'...'.
func (a *Args) Address(what string) Operand[dasd.Address] {
	number := a.Number(what)
	return func(x *Exec) dasd.Address { return dasd.Address(number(x)) }
}

// Time takes 300us or exp(300us), or a param that is such a time.
func (a *Args) Time(what string) Operand[time.Duration] {
	delay, err := kernel.ParseDelay(a.paramText(a.Word(what)))
	a.Check(err)
	return func(x *Exec) time.Duration {
		if x.ECB != nil && ecb.Internal(x.ECB).Untimed() {
			return delay.Mean // a draw would shift those that the program makes next
		}
		return delay.Draw(x.rand())
	}
}
