package data_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text/texttest"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// format1 was written in the first format of exports, and is never rewritten.
func format1(t testing.TB) string {
	t.Helper()
	contents, err := os.ReadFile("testdata/format1.jsonl")
	must(t, err)
	return string(contents)
}

// withKeys adds keys to the first line of an export that has only its version.
func withKeys(exported, keys string) string {
	return strings.Replace(exported, `{"tpfsim_export":1}`, `{"tpfsim_export":1,`+keys+`}`, 1)
}

func whole(exported string) string { return withKeys(exported, `"whole":true`) }

func TestFormat1IsReadWhole(t *testing.T) {
	sys := from(t, format1(t))
	audit(t, sys)
	if again := exportOf(t, sys); again != whole(format1(t)) {
		t.Errorf("its export is now\n%s", again)
	}
	record, err := sys.Peek("#ACCT", 7)
	must(t, err)
	history, err := sys.Peek("SLT", 3)
	must(t, err)
	if record.Uint32(16) != 100 || record.Uint32(8) != 0x88000003 || history[16] != 0xC4 {
		t.Errorf("#ACCT 7 starts %X, and SLT 3 %X", record[:20], history[:20])
	}
}

func TestExportsAreReadAsEditorsSaveThem(t *testing.T) {
	plain, wide := format1(t), []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(plain)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, saved := range map[string]string{
		"mark": "\uFEFF" + plain, "UTF-16": string(wide), "CR LF": strings.ReplaceAll(plain, "\n", "\r\n"), "CR": strings.ReplaceAll(plain, "\n", "\r"),
		"blank lines": strings.ReplaceAll(plain, "\n", "\n \n"), "no last line end": strings.TrimSpace(plain),
	} {
		if exportOf(t, from(t, saved)) != whole(plain) {
			t.Errorf("%s: the data differs", name)
		}
	}
}

func TestTheFirstAccentOfAnExportMayComeLate(t *testing.T) {
	accented := strings.Replace(format1(t), "JONES", "JONÉS", 1)
	for name, saved := range texttest.Encodings(strings.Repeat("\n", 20_000) + accented) {
		if exportOf(t, from(t, saved)) != whole(accented) {
			t.Errorf("%s: the data differs", name)
		}
	}
}

func TestDifferencesAreOfRecords(t *testing.T) {
	before := from(t, format1(t))
	for _, c := range []struct{ old, now, want string }{
		{`"balance":100`, `"balance":98`, "#ACCT 7 balance: 100, now 98"},
		{`+60 X'01'`, `+60 X'02'`, "#ACCT 7 +60: X'01000000', now X'02000000'"},
		{`"ordinal":3,"id":"HI"`, `"ordinal":4,"id":"HI"`, "SLT 3 removed, ID HI: +16 C'DEPOSIT'\nSLT 4 added, ID HI: +16 C'DEPOSIT'"},
		{`"seat":4`, `"seat":5`, "PR01SR at SLT 9 LREC X'80' C'SMITH ' seat: 4, now 5"},
		{`{"lrec":"80","size":11,"fields":{"name":"JONES","seat":2}}`, ``, "PR01SR at SLT 9 LREC X'80' C'JONES ' removed, size 11: name=C'JONES' seat=2"},
		{`"TABLE","ordinal":2,"data":"C'RATE'"`, `"TABLE","ordinal":2`, "TABLE 2 +0: C'RATE', now X'00000000'"},
		{`"+3 X'07'"`, `"+3 X'08'"`, "global _counts _sold: X'00000007', now X'00000008'"},
		{`C'0001OPEN'`, `C'0001SHUT'`, "T.KSDS C'0001' +4: C'OPEN', now C'SHUT'"},
		{`"rrn":5,"size":4`, `"rrn":5,"size":5`, "T.RRDS RRN 5 size: 4, now 5"},
	} {
		if got := differences(t, before, from(t, strings.Replace(format1(t), c.old, c.now, 1))); got != c.want {
			t.Errorf("with %s, the differences are\n%s\nnot\n%s", c.now, got, c.want)
		}
	}
}

func TestAMistakeInAnExportHasItsLine(t *testing.T) {
	for _, c := range []struct{ old, now, want string }{
		{`"balance":100`, `"balance":3000000000`, "does not fit balance"},
		{`"balance":100`, `"balanc":100`, "did you mean balance"},
		{`"balance":100`, `"balance":null`, "takes a whole number"},
		{`"holder":"SHOP NORTH"`, `"holder":"A NAME THAT IS TOO LONG"`, "does not fit holder"},
		{`"ordinal":7`, `"ordinal":700`, "there is no #ACCT 700"},
		{`"ordinal":7`, `"ordinal":-7`, "the ordinal cannot be a JSON number -7"},
		{`"ordinal":7`, `"ordnal":7`, `no key is named "ordnal"`},
		{`"ordinal":7`, `"ordinal":7,"rrn":1`, `takes no "rrn"`},
		{`+60 X'01'`, `+381 X'01'`, "there are only 381 bytes"},
		{`+60 X'01'`, `+60 X'1'`, "two hex digits"},
		{`+60 X'01'`, `+60 X'0A1 '`, "two hex digits"},
		{`"size":381,"type":"#ACCT"`, `"sise":381,"type":"#ACCT"`, "did you mean size"},
		{`"seat":"9 H"`, `"seat":"9 Q"`, "must be an offset and a type"},
		{`"global":"_counts","data":"+3 X'07'"`, `"vsam":"T.KSDZ","size":8`, "did you mean T.KSDS"},
		{`"gds":"TABLE","ordinal":2`, `"fixed":"#ACCT","ordinal":7`, "#ACCT 7 is given twice"},
		{`"gds":"TABLE","ordinal":2`, `"lrec":"80","size":1`, "LREC"},
		{`"global":"_counts"`, `"global":"_count"`, "did you mean _counts"},
		{`"rrn":5,"size":4`, `"rrn":5,"size":400`, "T.RRDS"},
		{`C'0002SHUT'`, `C'0001SHUT'`, "T.KSDS C'0001' is given twice"},
		{`"rba":5`, `"rba":0`, "T.ESDS RBA 0 is given twice"},
		{`{"end"`, `{"vsam":"T.RRDS","rrn":5,"size":1}` + "\n" + `{"end"`, "T.RRDS RRN 5 is given twice"},
		{`"gds":"TABLE","ordinal":2`, `"extent":2000000,"block":0,"size":4`, "there is no block 0 of extent 2000000"},
		{`"gds":"TABLE","ordinal":2`, `"extent":900,"size":4`, "needs the number of its block"},
		{`"rrn":5,`, ``, "take an rrn"},
		{`"tpfsim_export":1`, `"tpfsim_export":1,"whole":true,"only":["SLT"]`, "not both"},
		{`"tpfsim_export":1`, `"tpfsim_export":1,"whole":1`, "true or false"},
		{`"kind":"ESDS"`, `"kind":"PDS"`, "the kind"},
	} {
		before, _, _ := strings.Cut(format1(t), c.old)
		path := save(t, strings.Replace(format1(t), c.old, c.now, 1))
		place := fmt.Sprintf("%s:%d: ", path, 1+strings.Count(before, "\n"))
		if _, err := system.New(system.Config{Data: []system.DataFile{{File: path}}}, system.Options{}); err == nil || !strings.Contains(err.Error(), place) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s, the error is %v; want %s...%s", c.now, err, place, c.want)
		}
	}
}

// Whatever loads has an export that loads, and gives itself again.
func FuzzExport(f *testing.F) {
	f.Add(format1(f))
	f.Add(`{"tpfsim_export":1}` + "\n" + `{"end":true}`)
	f.Fuzz(func(t *testing.T, contents string) {
		if _, err := export.NewReader("fuzz", strings.NewReader(contents)); err != nil {
			return
		}
		sys, err := system.New(system.Config{Data: []system.DataFile{{File: save(t, contents)}}}, system.Options{})
		if _, dumped := errors.AsType[*ecb.Dump](err); dumped {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		defer func() { must(t, sys.Close()) }()
		if export.Write(io.Discard, sys.Data(), nil, nil) != nil {
			return // its raw records make a damaged subfile
		}
		first := exportOf(t, sys)
		if second := exportOf(t, from(t, first)); second != first {
			t.Errorf("the export\n%s\nbecame\n%s", first, second)
		}
	})
}
