package idcams_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text/texttest"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

func TestWaysToTypeOneDefinition(t *testing.T) {
	for name, deck := range map[string]string{
		"VS-111 margins": fmt.Sprintf("%-72s00000010\n%-72s00000020", "0DEFINE CLUSTER (NAME(MY.KSDS) TRACKS(1) -", "1KEYS(11 16))"),
		"VS-112 commas":  " DEFINE,CLUSTER(NAME(MY.KSDS),TRACKS(1)/* one */KEYS(11,16))",
		"VS-113 blanks":  " DEFINE CLUSTER (NAME (MY.KSDS)TRACKS(1))DATA (KEYS( 11 16 ))",
		"VS-114 hyphens": " DEFINE-\n CLUSTER(NAME(MY.KSDS)-\n TRACKS(1) KEYS(11 -\n 16))",
		"VS-115 plus":    " DEFINE CLUSTER(NAME(MY.KS+\n      DS) TRACKS(1) KEYS(11 16))",
		"VS-116 marks":   " DEFINE CLUSTER(NAME(MY.KSDS) /* a -\n long one */ -\n -\n TRACKS(1) KEYS(11 16))",
		"VS-117 end":     " DEFINE CLUSTER(NAME(MY.KSDS) TRACKS(1) KEYS(11 16)); ignored -\n LISTCAT",
		"VS-119 values":  " define cluster(name('my.ksds') tracks(1) keys(X'0B' B'10000'))",
		"VS-121 short":   " DEFINE CL(NAME(MY.KSDS) CYLINDER(1) VOLUME(V) KEYS(11 16) -\n RECSZ(80 80) CISZ(512) FSPC(1 1) SHR(2) BUFSP(9999))",
		"VS-122 shorter": " DEF CL(NAME(MY.KSDS) TRK(1) VOL(V) KEYS(11 16) IXD CNVSZ(512) -\n NRUS NSPND NERAS RCVY) IX(NAME(MY.I)) CAT(ANY)",
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.run(0, deck)
			s.shows("MY.KSDS", "KEYLEN=11 RKP=16")
		})
	}
}

// VS-123, VS-130. The command after a bad one still runs.
func TestMalformedCommandsGetAMessageALineAndACode(t *testing.T) {
	for _, c := range []struct{ deck, message, detail string }{
		{" DEFINE CLUSTER(NAME(A) -\n TRACKS(1) RECSIZ(1 1))", "IDC3211I KEYWORD 'RECSIZ' IS IMPROPER", "line 3 of deck: RECSIZ is not a keyword here; did you mean RECSZ?"},
		{" DEFINE CLUSTER(NAME(A)\n TRACKS(1))", "IDC3205I", "line 2 of deck: the parenthesis of CLUSTER( is still open"},
		{" DEFINE CLUSTER(NAME(A) - /* VS-116 */\n TRACKS(1))", "IDC3205I", "nothing may follow a continuation mark"},
		{" DEFINE CLUSTER(NAME(A) -\n\n TRACKS(1))", "IDC3205I", "line 4 of deck: no command starts here"},
		{" DEFINE CLUSTER(NAME(A) TRACKS(1)))", "IDC3205I", "closes none"},
		{" DEFINE CLUSTER(NAME(A) TRACKS(1 KEYS(1 0)))", "IDC3205I", "TRACKS( is still open at KEYS("},
		{" DEFINE CLUSTER(NAME('A) TRACKS(1))", "IDC3205I", "a quote is not closed"},
		{` DEFINE CLUSTER(NAME("A") TRACKS(1))`, "IDC3205I", "single quotes"},
		{" DEFINE CLUSTER(NAME=A)", "IDC3205I", "in parentheses"},
		{" DEFINE CLUSTER" + strings.Repeat("(", 20), "IDC3205I", "over 16 deep"},
		{" DEFINE CLUSTER(NAME(A) TRACKS(1) KEYS(4))", "IDC3210I", "KEYS takes 2 values"},
		{" DEFINE CLUSTER(NAME(A) TRACKS(X))", "IDC3203I ITEM 'X'", "a number from 0 to"},
		{" DEFINE CLUSTER(NAME(A) TRACKS(1) CYL(1))", "IDC3226I", "CYL cannot be given with TRACKS"},
		{" DEFINE CLUSTER(NAME(A))", "IDC3214I", "needs space"},
		{" DEFINE CLUSTER(TRACKS(1))", "IDC3214I", "needs NAME(name)"},
		{" DEFINE GDG(NAME(A) LIMIT(5))", "IDC3211I", "not modelled"},
		{" DEFINE", "IDC3214I", "needs CLUSTER"},
		{" REPRO IDS(KEPT)", "IDC3214I", "OUTFILE(ddname) or OUTDATASET(name)"},
		{" ALTER KEPT NEWNAME(B)", "IDC3219I", "ALTER is not modelled"},
		{"DELETE KEPT", "IDC3219I VERB NAME 'ELETE' UNKNOWN", `"D" is in column 1`},
		{fmt.Sprintf("%-70s(1))", " DEFINE CLUSTER(NAME(A) TRACKS"), "IDC3205I", `"))" is past column 72`},
		{" DELETE (KEPT 9LIVES)", "IDC3203I ITEM '9LIVES'", "does not start with a letter"}, // VS-120
		{" DELETE A.NINELETTER", "IDC3203I", "1 to 8 characters"},
		{" DELETE " + strings.Repeat("ABCDEFGH.", 5) + "A", "IDC3203I", "over 44 characters"},
	} {
		t.Run(c.detail, func(t *testing.T) {
			s := newSite(t)
			s.run(12, " DEFINE CLUSTER(NAME(KEPT) TRACKS(1))\n"+c.deck+"\n DEFINE CLUSTER(NAME($#@-9) TRACKS(1))",
				c.message, c.detail, "IDC3003I FUNCTION TERMINATED. CONDITION CODE IS 12",
				"IDC0001I FUNCTION COMPLETED, HIGHEST CONDITION CODE WAS 0", "IDC0002I IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS 12")
			s.catalog("$#@-9", "KEPT")
		})
	}
}

func TestTheErrorIsTheFirstFaultThatStands(t *testing.T) {
	s := newSite(t)
	_, err := idcams.Run(s.sys, []byte(" FIRST\n SET MAXCC=0\n DELETE A\n SECOND\n THIRD"), s.Options)
	if err == nil || !strings.HasPrefix(err.Error(), "deck:4: IDC3219I VERB NAME 'SECOND' UNKNOWN") {
		t.Errorf("got %v", err)
	}
}

func TestConditionCodes(t *testing.T) {
	const yes, no = "DEFINE CL(NAME(YES) TRK(1))", "DEFINE CL(NAME(NO) TRK(1))"
	nested := func(depth int) string { return strings.Repeat(" IF MAXCC=0 THEN -\n", depth) + " " + yes }
	for _, c := range []struct {
		name, deck string
		code       idcams.Code
		defined    bool
	}{
		{"VS-124", " DELETE X\n LISTCAT\n IF LASTCC = 0 THEN IF MAXCC = 8 THEN " + yes, 8, true},
		{"VS-125", " DELETE X\n IF LASTCC LE 08 THEN DO\n SET MAXCC=0\n " + yes + "\n END\n ELSE " + no, 0, true},
		{"VS-125 else", " IF MAXCC NE 0 THEN " + no + " -\n ELSE " + yes, 0, true},
		{"VS-126", " IF MAXCC¬=1 THEN IF MAXCC<1 THEN IF MAXCC>=0 THEN -\n IF MAXCC>0 THEN " + no + "\n ELSE IF MAXCC<=0 THEN " + yes, 0, true},
		{"VS-127", " IF MAXCC GT 0 THEN\n " + yes, 0, true},
		{"VS-128 pairing", " IF MAXCC EQ 0 THEN IF MAXCC GE 4 THEN " + no + "\n ELSE " + yes + "\n ELSE " + no, 0, true},
		{"VS-128 ten deep", nested(10), 0, true},
		{"VS-128 too deep", nested(11), 16, false},
		{"VS-128 malformed", " " + yes + "\n IF MAXCC 0 THEN\n " + no, 16, true},
		{"VS-128 no END", " IF MAXCC = 0 THEN DO\n " + no, 16, false},
		{"VS-129 MAXCC", " DELETE X\n SET MAXCC=2\n IF LASTCC = 8 THEN " + yes, 2, true},
		{"VS-129 LASTCC", " SET LASTCC=4\n SET LASTCC=1\n IF LASTCC LT 4 THEN " + yes, 4, true},
		{"VS-129 VS-123 severe", " SET MAXCC=99\n " + no, 16, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSite(t)
			s.run(c.code, c.deck)
			if c.defined {
				s.catalog("YES")
			} else {
				s.catalog()
			}
		})
	}
}

func inUTF16(text string, littleEndian bool) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if littleEndian {
			unit = unit>>8 | unit<<8
		}
		data = append(data, byte(unit>>8), byte(unit))
	}
	return string(data)
}

func inEBCDIC(t *testing.T, text string) string {
	data, err := codepage.IBM037.Encode(text)
	must(t, err)
	return string(data)
}

func asCards(text, sequence, end string) (cards string) {
	for line := range strings.Lines(text) {
		cards += fmt.Sprintf("%-72s%8s%s", strings.TrimSuffix(line, "\n"), sequence, end)
	}
	return cards
}

func TestDecksAsPeopleSaveThem(t *testing.T) {
	const commands = " DEFINE CLUSTER (NAME('MY.KSDS') /* note */ -\n  KEYS(2 0) RECSZ(4 9) TRACKS(1 1))\n REPRO IDS(OLD) ODS(MY.KSDS) FROMKEY('B ')\n IF MAXCC ¬= 0 THEN SET MAXCC = 12\n"
	for _, clean := range []string{commands, "//J JOB\n//S EXEC PGM=IDCAMS,\n//  COND=(4,LT)\n//SYSIN DD *\n" + commands + "/*\n"} {
		for name, deck := range map[string]string{
			"BOM":                "\uFEFF" + clean,
			"UTF-16LE":           inUTF16("\uFEFF"+strings.ReplaceAll(clean, "\n", "\r\n"), true),
			"UTF-16BE":           inUTF16("\uFEFF"+clean, false),
			"Windows-1252":       strings.NewReplacer("¬", "\xAC", "('", "(\x91", "')", "\x92)").Replace(clean),
			"CRLF":               strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
			"tabs":               strings.NewReplacer("\n ", "\n\t", " -", "\t-\t", " EXEC ", "\tEXEC\t").Replace(clean),
			"no last newline":    strings.TrimSuffix(clean, "\n"),
			"end-of-file mark":   clean + "\x1A",
			"word processor":     strings.NewReplacer("('", "(‘", "')", "’)", " -", "\u00A0–").Replace(clean),
			"lower case":         strings.ToLower(clean),
			"numbered":           asCards(clean, "00000100", "\n"),
			"cards, no line end": asCards(strings.ReplaceAll(clean, "¬", "^"), "00000100", ""),
			"EBCDIC cards":       inEBCDIC(t, asCards(clean, "", "")),
			"EBCDIC numbered":    inEBCDIC(t, asCards(clean, "00000100", "")),
			"EBCDIC lines":       inEBCDIC(t, strings.ReplaceAll(clean, "\n", "\u0085")),
			"IBM-1047 cards":     strings.ReplaceAll(inEBCDIC(t, asCards(clean, "", "")), "\x5F", "\xB0"),
		} {
			t.Run(name, func(t *testing.T) {
				s := newSite(t)
				s.load("OLD", lettered, "A 1", "B 2")
				s.run(0, deck)
				s.holds("MY.KSDS", "", "B 2")
			})
		}
	}
}

func TestTheFirstAccentOfADeckMayComeLate(t *testing.T) {
	for name, deck := range texttest.Encodings(strings.Repeat(" /* plain */\n", 2000) + " IF MAXCC ¬= 4 THEN SET MAXCC = 8\n") {
		t.Run(name, func(t *testing.T) { newSite(t).run(8, deck) })
	}
}

func TestDecksThatCannotBeRead(t *testing.T) {
	s := newSite(t)
	for deck, want := range map[string]string{
		inEBCDIC(t, asCards(" LISTCAT\n LISTCAT\n", "", ""))[:150]: "deck:2: the file is EBCDIC without line ends, and its last card is short",
		" LISTCAT\n\x00\x01":                   "deck:2: byte X'00' is not text",
		inUTF16("\uFEFF LISTCAT", true)[:9]:    "cut short",
		"\n /* nothing but a comment */\n\n\n": "",
	} {
		code, err := idcams.Run(s.sys, []byte(deck), s.Options)
		if want == "" && code != 0 || want != "" && (code != 16 || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %d, %v; want %q", deck, code, err, want)
		}
	}
}
