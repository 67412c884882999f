package data_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data/tabular"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/tpfdf"
)

func accounts(files ...system.Path) system.Config {
	c := system.Config{
		CodePage: "ibm1047",
		Layout:   dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 1_000_000}}},
		DSECTs: []dsect.DSECT{{ID: "AC", Fields: map[string]string{
			"balance": "16 F", "low": "18 H", "holder": "20 CL12", "limit": "32 PL10", "flags": "42 XL2",
		}}},
	}
	for _, file := range files {
		c.Data = append(c.Data, system.DataFile{File: file, Into: "#ACCT"})
	}
	return c
}

func csvOf(t testing.TB, sys *system.System) string {
	t.Helper()
	var out bytes.Buffer
	_, err := tabular.Write(&out, sys.Data(), "#ACCT", nil)
	must(t, err)
	return out.String()
}

func TestCSVLoadsAsSpreadsheetsSaveIt(t *testing.T) {
	want := start(t, accounts(save(t, "ordinal,holder,balance,flags\n1007,\"MÜLLER, É\",-1250,0A01\n")))
	if got := csvOf(t, want); got != "ordinal,balance,low,holder,limit,flags\n1007,-1250,-1250,\"MÜLLER, É\",,X'0A01'\n" {
		t.Fatalf("the plain form loads as\n%s", got)
	}
	for name, saved := range map[string]string{
		"Windows-1252":  "ordinal;holder;balance;flags\r\n1007;M\xDCLLER, \xC9;-1.250,00;0A01\r\n",
		"a title":       "\uFEFFAccounts,,,\n,,,\n Flags ,BALANCE,Holder,Ordinal\nX'0a01',\"-1,250.00\",\"MÜLLER, É\",1007\n,,,\n",
		"accents apart": "ordinal,holder,balance,flags\n1007,\"MU\u0308LLER, E\u0301\",-1250,0A01\n",
		"tabs":          "ordinal\tholder\tbalance\tflags\tlimit\n1007\tMÜLLER, É  \t -1250\t'0A01\t\n",
	} {
		if found := differences(t, want, start(t, accounts(save(t, saved)))); found != "" {
			t.Errorf("%s: %s", name, found)
		}
	}
}

func TestAValueThatDoesNotFitIsRefused(t *testing.T) {
	for _, c := range []struct{ columns, cells, want string }{
		{"balance", "2147483648", "does not fit balance"},
		{"balance", "12.5", "takes a whole number"},
		{"balance", "ten", "balance: "},
		{"limit", "1.23457E+17", "limit"},
		{"limit", "12345678901234567890", "does not fit limit"},
		{"holder", "THIRTEEN LONG", "does not fit holder"},
		{"holder", "Łódź", "has no 'Ł'"},
		{"flags", "10", "takes 4 hex digits"},
		{"flags", "X'010203'", "takes 2 bytes"},
		{"balance,low", "1,2", "shares its bytes"},
	} {
		path := save(t, fmt.Sprintf("ordinal,%s\n\n7,%s\n", c.columns, c.cells))
		if _, err := system.New(accounts(path), system.Options{}); err == nil || !strings.Contains(err.Error(), string(path)+":3: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s = %s: the error is %v; want line 3 and %q", c.columns, c.cells, err, c.want)
		}
	}
}

func TestCellsStayTextAndComeBack(t *testing.T) {
	holders := []string{"=1+2", "+44", "-5", "@SUM(A1)", "007", "1E5", "1/2", "MAR1", "true", " LEAD", "'t Hooft", "'=1", "''7", "'",
		"X'C1'", `A"B,C;D`, "#N/A", "TAB\tIN", "END\u00A0", "\x00MID\x00X", "ÄÖÜ"}
	original := start(t, accounts())
	holder, _ := original.Fields().Lookup("holder")
	limit, _ := original.Fields().Lookup("limit")
	for i, value := range holders {
		a, err := original.Address("#ACCT", uint64(i))
		must(t, err)
		record, err := original.PeekAddress(a)
		must(t, errors.Join(err, holder.SetText(record, value), limit.SetText(record, strings.Repeat("9", 1+i%19))))
		must(t, original.Operator().WriteRecord(a, record))
	}
	written := csvOf(t, original)
	rows, err := csv.NewReader(strings.NewReader(written)).ReadAll()
	must(t, err)
	for _, row := range rows[1:] {
		if first := []rune(row[3])[0]; first != '\'' && !unicode.IsLetter(first) || row[3] == "MAR1" || row[3] == "true" {
			t.Errorf("a spreadsheet would not take %q for text", row[3])
		}
		if n, err := strconv.ParseFloat(row[4], 64); err == nil && n >= 1e15 {
			t.Errorf("a spreadsheet would round %s", row[4])
		}
	}
	if found := differences(t, original, start(t, accounts(save(t, written)))); found != "" || len(rows) != 1+len(holders) {
		t.Errorf("from\n%s\n%s", written, found)
	}
}

// Blanks, zeros and every mixture of them come back as they were, and so does an LREC's length.
func TestPaddingComesBack(t *testing.T) {
	images := []string{"    ", "\x00\x00\x00\x00", "AB  ", "AB\x00\x00", "A \x00\x00", "A\x00  ", "  \x00\x00", "7\x00\x00\x00", `AB\0`, `\0` + "\x00\x00"}
	for _, codePage := range []string{"ascii", "ibm037"} {
		c := system.Config{
			CodePage: codePage,
			Layout:   dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 20}, {Type: "#LIST", ID: "LI", Size: dasd.L1, Ordinals: 1}}},
			DBDefs:   []tpfdf.DBDef{{Name: "LI01SR", ID: "LI", Type: "#LIST"}},
			DSECTs:   []dsect.DSECT{{ID: "AC", Fields: map[string]string{"holder": "20 CL4"}}, {ID: "LI", LREC: 0x80, Fields: map[string]string{"name": "3 CL4"}}},
		}
		original := start(t, c)
		for i, image := range images {
			a, _ := original.Address("#ACCT", uint64(i))
			record, err := original.PeekAddress(a)
			must(t, errors.Join(err, original.Do(func(e *ecb.ECB) error {
				copy(record[20:], e.Encode(image))
				return tpfdf.Use(e, "LI01SR", func(f *tpfdf.File) error { return f.Dfadd(append(tpfdf.LREC{0x80}, e.Encode(image)...)) }, tpfdf.Ord(0), tpfdf.Hold)
			})))
			must(t, original.Operator().WriteRecord(a, record))
		}
		var lrecs bytes.Buffer
		_, err := tabular.Write(&lrecs, original.Data(), "LI01SR", nil)
		must(t, err)
		written := csvOf(t, original)
		c.Data = []system.DataFile{{File: save(t, written), Into: "#ACCT"}, {File: save(t, lrecs.String()), Into: "LI01SR"}}
		if found := differences(t, original, start(t, c)); found != "" || !strings.Contains(written, "\n2,AB\n3,AB\\0\n") {
			t.Errorf("from\n%s%s\n%s", written, &lrecs, found)
		}
	}
}

// Whatever loads is written as CSV that loads, and is written the same.
func FuzzCSV(f *testing.F) {
	f.Add("ordinal,holder,balance,limit,flags\n7,'=1,-5,'1234567890123456,X'0102'\n")
	f.Add("ordinal;low\n1.000;2,0\n")
	f.Fuzz(func(t *testing.T, contents string) {
		sys, err := system.New(accounts(save(t, contents)), system.Options{})
		if _, dumped := errors.AsType[*ecb.Dump](err); dumped {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		defer func() { must(t, sys.Close()) }()
		first := csvOf(t, sys)
		if second := csvOf(t, start(t, accounts(save(t, first)))); second != first {
			t.Errorf("the CSV\n%s\nbecame\n%s", first, second)
		}
	})
}
