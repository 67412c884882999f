package step

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func paramParser() *Parser {
	p := testParser("")
	p.Config.Params = map[string]system.Param{"n": "50", "skew": "0.5", "on": "true", "city": "OSLO"}
	return p
}

// evaluated returns an expression's value as text, or its error.
func evaluated(source string) string {
	p := paramParser()
	x := &Exec{decide: func(d Draw) int64 { return d.High }, Saved: Saved{
		"$zero": Count(0), "$minus": Data([]byte{0xFF, 0xFE}), "$three": Data([]byte("ABC")), "$word": {kind: dataValue, data: []byte("AB"), isText: true},
	}}
	for name := range x.Saved {
		p.saved[name] = true
	}
	a := p.newArgs(nil)
	e := a.expression(source)
	if a.err != nil {
		return "refused: " + a.err.Error()
	}
	var n int64
	if err := attempt(func() { n = e.number(x) }); err != nil {
		return "failed: " + err.Error()
	}
	return strconv.FormatInt(n, 10)
}

func TestExpressions(t *testing.T) {
	for source, want := range map[string]string{
		"1 + 2 * 3": "7", "(1+2)*3": "9", "10 - 3 - 2": "5", "10-3": "7", "-7 / 2": "-3", "-7 % 2": "-1", "0x10 - -$n": "66",
		"-9223372036854775808": "-9223372036854775808", "F'-1' + X'01' + P'12' + H'($zero + 2)'": "14", "$minus": "-2", "$on": "1",
		"1 < 2 and 2 <= 2 AND 3 > 2 and 3 >= 3 and 1 != 2": "1", "not 1 == 2": "1", "1 or 0 and 0": "1", "$minus < X'01'": "1",
		"$zero != 0 and 1 / $zero > 0": "0", "1 or 1 / 0": "1", "error or error test": "0",
		"$word == C'AB  '": "1", `$city == "OSLO"`: "1", "$three > $word": "1", "$word == 7": "0", "7 != $word": "1",
		"$minus == H'65534'": "1", "H'65534' == 65534": "1", "H'65534' > 1": "1", "$minus != H'65533'": "1",
		"FD'18446744073709551615' == X'FFFFFFFFFFFFFFFF'": "1",
		"uniform(0, $n - 1)":                              "49", "uniform($zero, $zero + 3)": "3", "zipf($n, $skew, scatter)": "49",

		"1 % $zero":               "failed: 1 % 0 divides by zero",
		"9223372036854775807 + 1": "failed: 9223372036854775807 + 1 overflows 64 bits",
		"$word + 1":               "failed: $word is text, not a number",
		"$word < 1":               "failed: $word is text, not a number",
		"$three + 1":              "failed: $three has 3 bytes, but a number has 1, 2, 4 or 8",
		"uniform(1, $zero)":       "failed: uniform(1,0) needs two whole numbers, the lower first",
		"zipf(5, x)":              "refused: zipf(5,x) needs a count of at least 1, and an exponent from 0 to 100",
		"$zeroo":                  "refused: no step saves $zeroo; end one with -> $zeroo; did you mean $zero?",
		"zero":                    "refused: zero needs a $ before it",
		"error tset":              "refused: no error is named tset; did you mean test?",
		"$n = 1":                  "refused: = 1 is not expected here; did you mean ==?",
		"1 < 2 < 3":               "refused: one comparison follows another; join them with and",
		"(1":                      "refused: the expression ends where ) should be",
		"1 2":                     "refused: 2 stands where an operator should be",
		"1.5":                     "refused: 1.5 is not a whole number",
		"9223372036854775808":     "refused: 9223372036854775808 does not fit 64 bits",
		strings.Repeat("(", 101):  "refused: parentheses are nested deeper than the limit of 100",
		strings.Repeat("(", 5000): "refused: the expression is longer than the limit of 4,096 bytes",
	} {
		if got := evaluated(source); got != want {
			t.Errorf("%.60s\n gave %s\n want %s", source, got, want)
		}
	}
}

func TestArithmeticIsExactOrRefused(t *testing.T) {
	edges := []int64{-1 << 63, -1<<63 + 1, -1 << 32, -3037000500, -2, -1, 0, 1, 2, 3037000500, 1 << 31, 1<<63 - 1}
	for operator, exact := range map[string]func(z, a, b *big.Int) *big.Int{
		"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul, "/": (*big.Int).Quo, "%": (*big.Int).Rem,
	} {
		for _, a := range edges {
			for _, b := range edges {
				var want *big.Int
				if b != 0 || operator != "/" && operator != "%" {
					want = exact(new(big.Int), big.NewInt(a), big.NewInt(b))
				}
				if got, ok := operations[operator](a, b); ok != (want != nil && want.IsInt64()) || ok && got != want.Int64() {
					t.Errorf("%d %s %d gave %d, %v; it is %v", a, operator, b, got, ok, want)
				}
			}
		}
	}
}

func TestATemplateDrawsAsAStepDoes(t *testing.T) {
	template, err := paramParser().Template("{{{$city}}} {zipf($n,1)} {uniform(1,4) * 10}")
	if err != nil {
		t.Fatal(err)
	}
	used, twin := rand.New(rand.NewPCG(1, 1)), rand.New(rand.NewPCG(1, 1))
	for range 100 {
		want := "{OSLO} " + strconv.FormatInt(newZipf(50, 1).draw(twin), 10) + " " + strconv.FormatInt(10+10*twin.Int64N(4), 10)
		if got, err := template.Expand(used); got != want || err != nil {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	}
	for source, want := range map[string]string{"{1": "a { has no partner", "1}": "a } has no partner", "{}": "the expression ends", "{$x}": "`params` has no x"} {
		if _, err := paramParser().Template(source); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", source, err, want)
		}
	}
}

func TestScatteringIsAShuffleThatSpreadsTheHotKeys(t *testing.T) {
	for n := int64(1); n <= 300; n++ {
		scatter, keys := scattering(n), make([]int64, n)
		for k := range n {
			keys[k] = scatter(k)
		}
		if n >= 20 && (keys[0] == 0 || max(keys[0]-keys[1], keys[1]-keys[0]) < n/5) {
			t.Errorf("of %d, the hottest are %v", n, keys[:2])
		}
		slices.Sort(keys)
		if keys[0] != 0 || keys[n-1] != n-1 || len(slices.Compact(keys)) != int(n) {
			t.Errorf("of %d, some keys are never drawn", n)
		}
	}
}

func TestAMisshapenProgramIsRefusedWithItsLine(t *testing.T) {
	for source, want := range map[string]string{
		"get\nif 1\nget":              "2: this if has no endif",
		"while 1\nif 1\nendwhile":     "3: the if of line 2 needs its endif before this endwhile",
		"repeat 2\nendwhile":          "2: endwhile has no while before it; the repeat of line 1 ends with endrepeat",
		"else":                        "1: else has no if before it",
		"if 1\nelse\nelse":            "3: the if of line 1 already has an else",
		"if 1\nelse if 2":             "2: else stands alone",
		"if 1\nbreak":                 "2: break is not inside",
		"if":                          "1: the expression ends",
		"\nwhile $nosuch":             "2: no step saves $nosuch",
		"repeat 2 -> i":               "1: -> takes one $name",
		"get -> $n":                   "1: $n is one of the `params`",
		"endiff":                      "1: no call is named endiff; did you mean endif?",
		strings.Repeat("if 1\n", 101): "101: blocks are nested deeper",
	} {
		if _, err := paramParser().Program(nil, source); err == nil || !strings.HasPrefix(err.Error(), "t.tpf:"+want) {
			t.Errorf("%.40q\n gave %v\n want %s", source, err, want)
		}
	}
}

// An expression means the same in parentheses, and nothing makes a parser panic.
func FuzzExpression(f *testing.F) {
	for _, seed := range []string{"1 + 2 * -$n", "not error test or $word == C'AB'", "zipf($n,$skew,scatter) % uniform(1,4)", `PL3'($minus)' < "x"`, "if 1\nrepeat 2 -> $i\nendrepeat\nendif"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		_, _ = paramParser().Program(nil, source)
		_, _ = paramParser().Template(source)
		got := evaluated(source)
		if grouped := evaluated("(" + source + ")"); !strings.HasPrefix(got, "refused") && grouped != got && !strings.Contains(grouped, "the limit of") {
			t.Errorf("%q is %s, but in parentheses %s", source, got, grouped)
		}
	})
}
