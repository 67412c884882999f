package step

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A numericForm is a constant's head, the numbers that fit it, and its bytes in hex for one of them.
type numericForm struct {
	head      string
	low, high int64
	hex       func(n int64) string
}

func binaryForm(head string, width int) numericForm {
	return numericForm{head, -1 << (8*width - 1), 1<<(8*width) - 1, func(n int64) string {
		return fmt.Sprintf("%0*x", 2*width, new(big.Int).Mod(big.NewInt(n), new(big.Int).Lsh(big.NewInt(1), uint(8*width))))
	}}
}

var numericForms = []numericForm{binaryForm("H", 2), binaryForm("F", 4), binaryForm("FL1", 1), binaryForm("HL3", 3), binaryForm("FDL5", 5),
	{"PL2", -999, 999, func(n int64) string {
		if n < 0 {
			return fmt.Sprintf("%03dd", -n)
		}
		return fmt.Sprintf("%03dc", n)
	}}}

// take parses a word and works it out, with $saved and $param both n.
func take[T any](word string, n int64, as func(*Args, string) Operand[T]) (got T, err error) {
	p := testParser("")
	p.Config.Params, p.saved["$saved"] = map[string]system.Param{"param": system.Param(strconv.FormatInt(n, 10))}, true
	a := p.newArgs([]token{{text: word}})
	operand := as(a, "it")
	if a.err != nil {
		return got, a.err
	}
	return got, attempt(func() {
		got = operand(&Exec{decide: func(d Draw) int64 { return d.High }, Saved: Saved{"$saved": Count(n)}})
	})
}

// Each way to write a number is tried in each constant, at both ends of its range and just past them.
func TestAConstantHoldsItsNumberOrIsRefused(t *testing.T) {
	for _, form := range numericForms {
		for _, n := range []int64{form.low - 1, form.low, -1, 12, form.high/2 + 1, form.high, form.high + 1} {
			ways := []string{"N", "(N)", "$saved", "$param", "uniform(N,N)", "uniform($saved,$saved)", "(0+uniform(N,N))"}
			if n >= 0 {
				ways = append(ways, fmt.Sprintf("zipf(%d,1)", n+1))
			}
			for _, way := range ways {
				word, fits := form.head+"'"+strings.ReplaceAll(way, "N", strconv.FormatInt(n, 10))+"'", n >= form.low && n <= form.high
				if data, err := take(word, n, (*Args).Value); (err == nil) != fits || fits && fmt.Sprintf("%x", data) != form.hex(n) {
					t.Errorf("with %d, the bytes of %s are %x, %v", n, word, data, err)
				}
				for use, as := range map[string]func(*Args, string) Operand[int64]{"an argument": (*Args).Signed, "an expression": (*Args).Amount} {
					if got, err := take(word, n, as); err == nil && got != n || err != nil && fits {
						t.Errorf("with %d, %s is %d, %v in %s", n, word, got, err, use)
					}
				}
			}
		}
	}
}

func TestANumberThatWouldBeCutIsRefused(t *testing.T) {
	for _, word := range []string{"XL1'0102'", "X'80'uniform(4294967296,4294967296)", "2H'uniform(70000,70000)'"} {
		if data, err := take(word, 0, (*Args).Value); err == nil || !strings.Contains(err.Error(), "fit") {
			t.Errorf("%s gives %x, %v", word, data, err)
		}
	}
}

func TestADrawThatMayNotFitIsRefusedBeforeItRuns(t *testing.T) {
	a := testParser("").newArgs([]token{{text: "H'uniform(0,65536)'"}})
	a.Value("the value")
	if want := `uniform(0,65536): "65536" is not a whole number that fits 2 bytes`; a.warning == nil || a.warning.Error() != want {
		t.Errorf("got %v, want %s", a.warning, want)
	}
}

// A condition may guard it, so only the step that runs can fail.
func TestAParamThatDoesNotFitIsNotRefusedBeforeItRuns(t *testing.T) {
	p := testParser("")
	p.Config.Params = map[string]system.Param{"n": "70000"}
	a := p.newArgs([]token{{text: "H'$n'"}})
	if a.Value("the value"); a.err != nil || a.warning != nil {
		t.Errorf("got %v and %v", a.err, a.warning)
	}
}

func TestAMaskOrAnAddressMayBeWrittenWithASign(t *testing.T) {
	for word, want := range map[string]uint64{"H'-1'": 0xFFFF, "FL1'-128'": 0x80, "f'-2'": 0xFFFFFFFE, "FD'18446744073709551615'": 1<<64 - 1} {
		a := testParser("").newArgs([]token{{text: word}})
		if number := a.Number("the mask"); a.err != nil || a.warning != nil || number(new(Exec)) != want {
			t.Errorf("%s is not %#x: %v, %v", word, want, a.err, a.warning)
		}
	}
}
