package diff

import (
	"errors"
	"iter"
	"math/bits"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/tpfdf"
)

func comparer(t *testing.T, ignore ...string) *Comparer {
	t.Helper()
	var d data.Declarations
	d.CodePage = "ascii"
	d.Fixed = []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 9}, {Type: "#LIST", ID: "LI", Size: dasd.L1, Ordinals: 1}}
	d.DBDefs = []tpfdf.DBDef{{Name: "LI00SR", ID: "LI", Type: "#LIST", Algorithm: "#TPFDB04"}}
	d.DSECTs = []dsect.DSECT{{ID: "AC", Fields: map[string]string{"balance": "16 F", "limit": "20 PL2"}}}
	schema, err := data.Compile(d)
	c := &Comparer{Schema: schema}
	if err == nil {
		err = c.ignored.add(ignore, schema, data.Names{"#ACCT", "LI00SR"})
	}
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// reading yields the records whose ordinals are the bits of a set, and then an error if there is one.
func reading(set uint, err error) iter.Seq2[*data.Item, error] {
	return func(yield func(*data.Item, error) bool) {
		for ; set != 0; set &= set - 1 {
			if !yield(&data.Item{Number: uint64(bits.TrailingZeros(set))}, nil) {
				return
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

func TestMergePairsAnyTwoSets(t *testing.T) {
	broken := errors.New("broken")
	for sets := range uint(256) {
		a, b := sets&15, sets>>4
		var before, after uint
		pairs := 0
		for pair, err := range Merge(reading(a, nil), reading(b, nil)) {
			if err != nil {
				t.Fatal(err)
			}
			pairs++
			if pair.Before != nil {
				before |= 1 << pair.Before.Number
			}
			if pair.After != nil {
				after |= 1 << pair.After.Number
			}
		}
		if before != a || after != b || pairs != bits.OnesCount(a|b) {
			t.Errorf("%04b and %04b give %d pairs, of %04b and %04b", a, b, pairs, before, after)
		}
		for _, errs := range [][2]error{{broken, nil}, {nil, broken}} {
			var last error
			for _, err := range Merge(reading(a, errs[0]), reading(b, errs[1])) {
				last = err
			}
			if !errors.Is(last, broken) {
				t.Errorf("%04b and %04b with %v end in %v", a, b, errs, last)
			}
		}
	}
}

func account(at int, contents string) *data.Item {
	item := &data.Item{Kind: data.Fixed, Name: "#ACCT", Number: 7, TypeID: 'A'<<8 | 'C', Data: make([]byte, dasd.L1)}
	copy(item.Data, "AC")
	copy(item.Data[at:], contents)
	return item
}

// list returns a subfile that has an LREC for each word.
func list(words string) *data.Item {
	item := &data.Item{Kind: data.Fixed, Name: "#LIST", Subfile: &tpfdf.SubfileData{File: "LI00SR"}}
	for word := range strings.FieldsSeq(words) {
		item.Subfile.LRECs = append(item.Subfile.LRECs, tpfdf.LREC(word))
	}
	return item
}

func TestEachByteThatIsNotIgnoredShows(t *testing.T) {
	c := comparer(t, "balance", "#ACCT+40:3", "LI00SR+4:2")
	for at := 2; at < int(dasd.L1); at++ {
		lines := c.Compare(data.Change{Before: account(0, ""), After: account(at, "\x01")})
		if ignored := at >= 16 && at < 20 || at >= 40 && at < 43; ignored != (len(lines) == 0) || len(lines) > 1 {
			t.Errorf("a change at %d gives %q", at, lines)
		}
	}
	for lrec, ignored := range map[string]bool{"Ax...": false, "A.x..": true, "A..x.": true, "A...x": false} { // offsets count the size field
		if lines := c.Compare(data.Change{Before: list("A...."), After: list(lrec)}); ignored != (len(lines) == 0) {
			t.Errorf("a change to %s gives %q", lrec, lines)
		}
	}
}

func TestWording(t *testing.T) {
	c := comparer(t)
	for want, pair := range map[string]data.Change{
		"#ACCT 7 balance: 0, now 98":                                 {After: account(19, "b")},
		"#ACCT 7 limit: X'001C', now X'001F'":                        {Before: account(20, "\x00\x1C"), After: account(20, "\x00\x1F")},
		"#ACCT 7 +22: X'0001', now X'0000'":                          {Before: account(23, "\x01")},
		"#ACCT 7 +40: X'0000000000000000', now X'0000000100020000'":  {After: account(43, "\x01\x00\x02")},
		"LI00SR 0 LREC X'41' #3 added, size 3":                       {Before: list("A B"), After: list("A B A")},
		"LI00SR 0 LREC X'41' #1 removed, size 3":                     {Before: list("A B A"), After: list("B A")},
		"LI00SR 0 LREC X'41' #3 removed, size 3":                     {Before: list("B A A C"), After: list("B A C")},
		"LI00SR 0 LREC X'42' #2 +3: X'31', now X'32'":                {Before: list("A B1"), After: list("A B2")},
		"LI00SR 0: the LRECs are in another order, from number 2 on": {Before: list("A B C D"), After: list("A C B D")},
	} {
		if got := strings.Join(c.Compare(pair), "; "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
