package step

import (
	"encoding/hex"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

var errTest = errors.New("test")

// testParser knows a few calls of its own, since the language needs no others.
func testParser(page string) *Parser {
	const thing NameKind = "thing"
	giving := func(err error) Action { return func(*Exec) (Value, error) { return Value{}, err } }
	table := NewTable(Group{
		Calls: []Call{
			{Name: "get", Parse: func(*Args) Action { return giving(nil) }},
			{Name: "fail", System: true, Parse: func(*Args) Action { return giving(errTest) }},
			{Name: "make", Declares: thing},
			{Name: "use", Parse: func(a *Args) Action {
				if name := a.Word("the thing"); !a.Declared(thing, name) {
					a.Warnf("nothing is named %s", name)
				}
				return giving(nil)
			}},
		},
		Errors: []NamedError{{"test", errTest}},
	})
	return NewParser("t.tpf", &system.Config{CodePage: page}, table)
}

func TestALineMayUseANameThatALaterOneDeclares(t *testing.T) {
	p := testParser("")
	p.Declare("A: use X\nA:make X\n")
	for line, valid := range map[string]bool{"A: use X": true, "A: use Y": false, "A: use Y => error": true} {
		if _, err := p.Parse(1, line); (err == nil) != valid {
			t.Errorf("%s gave %v", line, err)
		}
	}
}

func TestTheTableNamesAStepsError(t *testing.T) {
	p := testParser("")
	s, err := p.Parse(1, "sys: fail => error test")
	if err != nil {
		t.Fatal(err)
	}
	x := new(Exec)
	if r := s.Run(x); !s.Want.Holds(r, x) || p.table.Outcome(r, p.Page) != "error test" {
		t.Errorf("the outcome is %s", p.table.Outcome(r, p.Page))
	}
}

func assembled(t *testing.T, page, word string) []byte {
	t.Helper()
	a := testParser(page).newArgs([]token{{text: word}})
	value := a.Value("the value")
	if a.err != nil {
		t.Fatalf("%s: %v", word, a.err)
	}
	return value(nil)
}

func TestConstants(t *testing.T) {
	for word, want := range map[string]string{
		"C'Az'": "417a", "c'A'": "41", "C'O''B'": "4f2742", "C''": "", "CL4'A'": "41202020", "CL1'AB'": "41", "C'a // b'": "61202f2f2062",
		"X'80'": "80", "X'abc'": "0abc", "XL3'01'": "000001", "H'1'": "0001", "H'-1'": "ffff", "H'65535'": "ffff", "F'-10'": "fffffff6",
		"F'+1'": "00000001", "FD'1'": "0000000000000001", "FL1'7'": "07", "P'-123'": "123d", "PL3'5'": "00005c", "3X'01'": "010101",
		"X'80'C'A'F'1'": "804100000001", "258": "00000102", "4294967296": "0000000100000000",
	} {
		if got := hex.EncodeToString(assembled(t, "", word)); got != want {
			t.Errorf("%s is %s, want %s", word, got, want)
		}
	}
	if got := hex.EncodeToString(assembled(t, "ibm037", "CL3'A1'")); got != "c1f140" {
		t.Errorf("in EBCDIC, CL3'A1' is %s", got)
	}
}

// Whatever bytes a step gives, --update can write an outcome that means them.
func TestFormattedBytesAssembleToThemselves(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		page, data := codepage.Page(r.IntN(3)), make([]byte, r.IntN(12))
		for i := range data {
			data[i] = "\x00\x01\xff' /|=>\"(A\xc1\x7d\x40"[r.IntN(15)]
		}
		line := "A: get => " + Data(data).Format(page)
		s, err := testParser(page.String()).Parse(1, line)
		if err != nil || !s.Want.Holds(Result{Value: Data(data)}, new(Exec)) || s.Want.Holds(Result{Value: Data(append(data, 0))}, new(Exec)) {
			t.Fatalf("%x in %v does not come back from %s: %v", data, page, line, err)
		}
	}
}

func TestZipfFollowsItsLaw(t *testing.T) {
	const n, draws = 5, 200_000
	for _, s := range []float64{0, 0.5, 1, 1.1, 3} {
		z, r := newZipf(n, s), rand.New(rand.NewPCG(1, 1))
		var seen [n]float64
		total := 0.0
		for k := range n {
			total += math.Pow(float64(k+1), -s)
		}
		for range draws {
			seen[z.draw(r)]++
		}
		for k, count := range seen {
			if want := math.Pow(float64(k+1), -s) / total; math.Abs(count/draws-want) > 0.004 {
				t.Errorf("zipf(%d,%g) gave %d with chance %.4f, want %.4f", n, s, k, count/draws, want)
			}
		}
	}
}
