package tabular

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim/dsect"
)

// field returns a field of some type, at the start of its record.
func field(t *testing.T, page codepage.Page, form string) dsect.Field {
	t.Helper()
	records := dasd.Layout{Fixed: []dasd.Fixed{{Type: "#A", ID: "X'4141'", Size: dasd.L1, Ordinals: 1}}}
	table, err := dsect.Compile([]dsect.DSECT{{ID: "X'4141'", Fields: map[string]string{"f": "0 " + form}}}, records, nil, page.String())
	if err != nil {
		t.Fatal(err)
	}
	return table.OfRecord(0x4141)[0]
}

func asWritten(number string) (string, error) { return number, nil }

func TestCells(t *testing.T) {
	for _, c := range []struct{ form, contents, cell string }{
		{"CL5", "SHOP ", "SHOP"},
		{"CL5", "=A1  ", "'=A1"},
		{"CL5", "007  ", "'007"},
		{"CL5", "May 1", "'May 1"},
		{"CL5", "true ", "'true"},
		{"CL5", "X'41'", "'X'41'"},
		{"CL5", "'SHOP", "'SHOP"},
		{"CL5", "'007 ", "''007"},
		{"CL5", "AB\x00\x00\x00", `AB\0`},
		{"CL5", `AB\0 `, "X'41425C3020'"},
		{"CL5", "     ", "X'20'"},
		{"CL2", "\x00\x00", ""},
		{"PL2", "\x00\x00", ""},
		{"PL2", "\x01\x2D", "-12"},
		{"PL2", "\xAB\xCD", "X'ABCD'"},
		{"FD", "\xFF\xFC\x72\x81\x5B\x39\x80\x01", "-999999999999999"},
		{"FD", "\x00\x03\x8D\x7E\xA4\xC6\x80\x00", "'1000000000000000"}, // a spreadsheet keeps 15 digits
	} {
		f := field(t, codepage.ASCII, c.form)
		if got := cellOf(codepage.ASCII, f, []byte(c.contents)); got != c.cell {
			t.Errorf("%s %q is the cell %s, want %s", c.form, c.contents, got, c.cell)
		}
	}
}

func TestAnyBytesComeBackFromTheirCell(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"\x00", " ", "'", "A", "é", "1", "-", `\0`, "X'", "\t", "\u00A0"}
	for _, page := range []codepage.Page{codepage.ASCII, codepage.IBM1047} {
		for _, form := range []string{"CL4", "XL4", "F"} {
			f := field(t, page, form)
			for range 1000 {
				var record []byte
				for len(record) < f.Length {
					piece, err := page.Encode(pieces[rng.IntN(len(pieces))])
					if err != nil {
						piece = []byte{byte(rng.Uint32())}
					}
					record = append(record, piece...)
				}
				record = record[:f.Length]
				cell, again := cellOf(page, f, record), make([]byte, f.Length)
				if cell == "" && bytes.Equal(record, again) {
					continue
				}
				if err := store(page, f, again, cell, asWritten); err != nil || !bytes.Equal(again, record) || strings.TrimSpace(cell) != cell {
					t.Fatalf("%v %s: %X is the cell %q, which gives %X, %v", page, form, record, cell, again, err)
				}
			}
		}
	}
}

func TestCellWithTheSameValueKeepsTheSign(t *testing.T) {
	record := []byte{0x01, 0x2F}
	if err := store(codepage.ASCII, field(t, codepage.ASCII, "PL2"), record, "12", asWritten); err != nil || record[1] != 0x2F {
		t.Errorf("got %X, %v", record, err)
	}
}
