package calls

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// This file reads and writes parts of a block or an LREC, by offset or by name.

// An area is what get, put, add and peek work on.
type area struct {
	bytes step.Operand[[]byte]
	// start is the offset of its first byte: 2 for an LREC that has a size field, and else 0.
	start    int
	noteRead step.ReadNoter
}

var noBlock = ecb.Cause{Name: "level_empty", Rule: "ECB-31"} //nolint:errname // a cause of dumps, and never returned

// takeArea takes a level, a DECB, a work area, or a TPFDF file for its current LREC.
func takeArea(a *step.Args) area {
	_, isLevel := parseLevel(a.Peek())
	switch {
	case a.Keyword("ebw"):
		return area{bytes: func(x *step.Exec) []byte { return x.ECB.EBW() }, noteRead: a.ReadNoter(0)}
	case a.Keyword("ebx"):
		return area{bytes: func(x *step.Exec) []byte { return x.ECB.EBX() }, noteRead: a.ReadNoter(0)}
	case !isLevel && !a.Declared(decbName, a.Peek()) && peekDBDef(a) != nil:
		return takeCurrentLREC(a)
	}
	ref := takeRef(a)
	return area{noteRead: a.ReadNoter(0), bytes: func(x *step.Exec) []byte {
		block := x.ECB.Block(ref(x))
		if block == nil {
			ecb.Internal(x.ECB).Fail(noBlock, "there is no block on %v", ref(x))
		}
		return block
	}}
}

func takeCurrentLREC(a *step.Args) area {
	start, noteRead, file := peekSizeField(a), peekReadNoter(a), takeSlot(a)
	return area{start: start, noteRead: noteRead, bytes: func(x *step.Exec) []byte {
		lrec := file(x).Rec()
		if lrec == nil {
			x.Failf("%s has no current LREC", file(x).Name())
		}
		return lrec
	}}
}

// peekReadNoter returns a [step.ReadNoter] for the LRECs of the file that the next argument names.
func peekReadNoter(a *step.Args) step.ReadNoter {
	var id dasd.RecordID
	if d := peekDBDef(a); d != nil {
		id, _ = d.ID.Resolve(a.Page().Encode) // the configuration has been validated
	}
	return a.ReadNoter(id)
}

// within returns the bytes at an offset of the area, whose bytes are data.
func (in area) within(x *step.Exec, data []byte, at, length int) []byte {
	if in.start > 0 && (at < in.start || length < 0 || at+length > in.start+len(data)) {
		x.Failf("%d bytes at offset %d do not lie within the LREC, which runs from %d to %d", length, at, in.start, in.start+len(data))
	}
	return x.Within(data, at-in.start, length)
}

// skip returns how many of the area's bytes come before what a field's methods take.
// So a field is at its declared offset in a block too, where an LREC may be built.
func (in area) skip(a *step.Args, f dsect.Field) int {
	from, _ := f.Span()
	skip := f.Offset - from - in.start
	if skip < 0 {
		a.Failf("%s is not a field of this file's LRECs", f.Name)
	}
	return skip
}

// takePart takes FIELD, or OFFSET LENGTH, and returns what reads that from the area's bytes.
func (in area) takePart(a *step.Args) func(*step.Exec, []byte) step.Value {
	if f, ok := a.Field(); ok {
		skip := in.skip(a, f)
		return func(x *step.Exec, data []byte) step.Value {
			in.noteRead(x, data)
			return x.Read(&f, data[skip:])
		}
	}
	at, length := a.Int("the offset"), a.Int("the length")
	return func(x *step.Exec, data []byte) step.Value {
		in.noteRead(x, data)
		return step.Data(in.within(x, data, at(x), length(x)))
	}
}

func parseGet(a *step.Args) step.Action {
	in := takeArea(a)
	read := in.takePart(a)
	return func(x *step.Exec) (step.Value, error) { return read(x, in.bytes(x)), nil }
}

func parsePeek(a *step.Args) step.Action {
	address, read := takeAnyRecord(a), area{noteRead: a.ReadNoter(0)}.takePart(a)
	return func(x *step.Exec) (step.Value, error) {
		record, err := x.System.PeekAddress(address(x))
		if err != nil {
			return step.Value{}, err
		}
		return read(x, record), nil
	}
}

func parsePut(a *step.Args) step.Action {
	in := takeArea(a)
	f, ok := a.Field()
	if !ok {
		return in.takeChange(a, a.Value, func(to, from []byte) { copy(to, from) })
	}
	skip, store := in.skip(a, f), a.Store(f)
	return do(func(x *step.Exec) { store(x, in.bytes(x)[skip:]) })
}

func parseAdd(a *step.Args) step.Action {
	in := takeArea(a)
	f, ok := a.Field()
	if !ok {
		return in.takeChange(a, a.Addend, addTo)
	}
	if !f.Numeric() {
		a.Failf("%s is %s, which is not a number", f.Name, f.Format())
	}
	skip, amount := in.skip(a, f), a.Amount("the value")
	return do(func(x *step.Exec) { x.Check(f.Add(in.bytes(x)[skip:], amount(x))) })
}

// takeChange takes OFFSET VALUE.
func (in area) takeChange(a *step.Args, takeValue func(what string) step.Operand[[]byte], change func(to, from []byte)) step.Action {
	at, value := a.Int("the offset"), takeValue("the value")
	return do(func(x *step.Exec) {
		data := value(x)
		change(in.within(x, in.bytes(x), at(x), len(data)), data)
	})
}

// addTo adds big-endian numbers of one width, in two's complement.
func addTo(sum, addend []byte) {
	carry := 0
	for i := len(sum) - 1; i >= 0; i-- {
		carry += int(sum[i]) + int(addend[i])
		sum[i] = byte(carry)
		carry >>= 8
	}
}

// A displacement is a place in an LREC, and the field that named it, if one did.
type displacement struct {
	at    step.Operand[int]
	field *dsect.Field
}

func takeDisplacement(a *step.Args) displacement {
	if f, ok := a.Field(); ok {
		return displacement{step.Fixed(f.Offset), &f}
	}
	return displacement{at: a.Int("the displacement")}
}

// takeValue takes a value for the place, which has the type of its field.
func (d displacement) takeValue(a *step.Args) step.Operand[[]byte] {
	if d.field == nil {
		return a.Value("the value")
	}
	store := a.Store(*d.field)
	from, to := d.field.Span()
	return func(x *step.Exec) []byte {
		lrec := make([]byte, to)
		store(x, lrec)
		return lrec[from:]
	}
}

func (d displacement) isPacked() bool { return d.field != nil && d.field.Type == dsect.Packed }
