package step

import (
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/dsect"
)

func (a *Args) isField(word string) bool {
	_, ok := a.parser.fields.Lookup(word)
	return ok
}

// Field takes the name of a field, if a name comes next where an offset could.
func (a *Args) Field() (dsect.Field, bool) {
	word := a.Peek()
	if !isName(word) || isNumber(word) || word[0] >= '0' && word[0] <= '9' {
		return dsect.Field{}, false
	}
	f, ok := a.parser.fields.Lookup(a.Next(""))
	if !ok {
		a.Failf("%.40s is not an offset, and no [[dsect]] has such a field%s", word, text.DidYouMean(word, a.parser.fields.Names()))
	}
	return f, ok
}

// Check ends a step, as [Exec.Failf] does, if an error is not nil.
func (x *Exec) Check(err error) {
	if err != nil {
		x.Failf("%w", err)
	}
}

// Read returns a field of a record: a number, if it is numeric.
func (x *Exec) Read(f *dsect.Field, record []byte) Value {
	if f.Numeric() {
		n, err := f.Int(record)
		x.Check(err)
		return Count(n)
	}
	data, err := f.Bytes(record)
	x.Check(err)
	v := Data(data)
	v.isText = f.Type == dsect.Character
	return v
}

// Amount takes a signed number, in any form that an expression has.
func (a *Args) Amount(what string) Operand[int64] { return a.expression(a.Next(what)).number }

// Addend is [Args.Value] for bytes that are added as a binary number.
func (a *Args) Addend(what string) Operand[[]byte] {
	if word := a.Peek(); isNumericConstant(word) && strings.EqualFold(word[:1], "P") {
		a.Failf("%.40s is packed decimal, but this adds in binary; only a named field of type PLn adds in decimal", word)
	}
	return a.Value(what)
}

// A Store puts a value into its field of a record.
type Store func(x *Exec, record []byte)

// Store takes a value for a field. A number takes the field's type, and so do the
// constants H, F, FD and P in a numeric field. Other bytes are stored as they are.
func (a *Args) Store(f dsect.Field) Store {
	const what = "the value"
	var value Operand[Value]
	if f.Numeric() && isNumericConstant(a.Peek()) {
		value = a.expression(quotedPart(a.Next(what))).anyValue()
	} else {
		value = a.Any(what)
	}
	return func(x *Exec, record []byte) {
		v := value(x)
		n, isNumber := v.signedNumber()
		switch {
		case isNumber && (v.kind != dataValue || f.Type == dsect.Binary):
			x.Check(f.SetInt(record, n))
		case v.kind != dataValue || v.isText && f.Numeric():
			x.Failf("%s is %s, so it cannot take %s", f.Name, f.Format(), v.Format(a.Page()))
		default:
			x.Check(f.SetBytes(record, v.data))
		}
	}
}

// A lastRead is the record or LREC that a step read from, kept to show its fields.
type lastRead struct {
	table *dsect.Table
	file  dasd.RecordID // of an LREC
	data  []byte
}

// A ReadNoter notes what its step reads from, so that a failure can show the fields.
type ReadNoter func(x *Exec, data []byte)

// ReadNoter returns one for the LRECs of the file with an ID; or, for 0, of records.
func (a *Args) ReadNoter(file dasd.RecordID) ReadNoter {
	table := a.parser.fields
	return func(x *Exec, data []byte) { x.lastRead = lastRead{table, file, data} }
}

func (s lastRead) describe() string {
	if len(s.data) < 2 {
		return ""
	}
	what, fields := "the record has ", s.table.OfRecord(dasd.RecordID(s.data[0])<<8|dasd.RecordID(s.data[1]))
	if s.file != 0 {
		what, fields = "the LREC has ", s.table.OfLREC(s.file, s.data[0])
	}
	if shown := dsect.Describe(fields, s.data); shown != "" {
		return what + shown
	}
	return ""
}
