package libc_test

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/tpfc"
	"github.com/tpfsim/tpfsim/tpfc/internal/ctest"
)

// Each program in testdata/glibc makes seeded random and edge cases, and prints a
// line for each. It must print here, in ASCII and in EBCDIC, what it prints with
// glibc under QEMU.
func TestAgainstGlibc(t *testing.T) {
	count := 3_000
	if ctest.Long() {
		count = 200_000
	}
	flags := []string{"-O1", "-w", "-fno-builtin", "-funsigned-char", "-DSEED=1", fmt.Sprint("-DCOUNT=", count)}
	sources, _ := filepath.Glob("testdata/glibc/*.c")
	for _, source := range sources {
		t.Run(filepath.Base(source), func(t *testing.T) {
			t.Parallel()
			binary := filepath.Join(t.TempDir(), "oracle")
			ctest.Run(t, ctest.GCC, append([]string{source, "-static", "-lm", "-o", binary}, flags...)...)
			oracle := exec.Command(ctest.Tool(t, ctest.QEMU), binary)
			oracle.Dir = filepath.Dir(binary) // for the files that it makes
			want, err := oracle.Output()
			if err != nil {
				t.Fatal(err)
			}
			for _, page := range []codepage.Page{codepage.ASCII, codepage.IBM1047} {
				compareLines(t, page, printed(t, page, source, flags...), string(want))
			}
		})
	}
}

// printed runs a program's main, and gives all that it wrote.
func printed(t *testing.T, page codepage.Page, source string, flags ...string) string {
	t.Helper()
	ctest.Tool(t, ctest.GXX)
	var output bytes.Buffer
	loader := tpfc.Loader{}
	tpfc.Internal(&loader).SetTerminal(&tpfc.Terminal{Stdout: &output, Stderr: &output})
	target := tpfc.Target{Config: tpfc.Config{Flags: flags}, CodePage: page.String()}
	programs, err := loader.Load(target, tpfc.Program{Name: "TEST", Source: []string{source}})
	if err != nil {
		t.Fatal(err)
	}
	system := simtest.New(t, sim.Config{CodePage: page.String(), Programs: programs, Timeout: sim.Constant(time.Hour)})
	if err := system.Try(programs["TEST"]); err != nil {
		t.Fatalf("%v: %+v", page, err)
	}
	return page.Decode(output.Bytes())
}

func compareLines(t *testing.T, page codepage.Page, got, want string) {
	t.Helper()
	const maxShown = 10
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	if len(gotLines) != len(wantLines) {
		t.Errorf("%v: there are %d lines; want %d", page, len(gotLines), len(wantLines))
	}
	wrong := 0
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] == wantLines[i] || nearlyEqual(gotLines[i], wantLines[i]) {
			continue
		}
		wrong++
		if wrong <= maxShown {
			t.Errorf("%v, line %d:\n got %.300q\nwant %.300q", page, i+1, gotLines[i], wantLines[i])
		}
	}
	t.Logf("%v: %d lines, of which %d differ", page, len(wantLines), wrong)
}

// nearlyEqual reports whether two lines differ only in the last bits of a number after a tilde.
func nearlyEqual(a, b string) bool {
	const maxULPs = 4 // glibc's own cbrt is that far out
	if strings.Contains(a, "^") {
		return nearlyEqualLong(a, b)
	}
	var words [2][]string
	var values [2]int64
	for i, line := range []string{a, b} {
		before, after, _ := strings.Cut(line, "~")
		numeral, rest, _ := strings.Cut(after, " ")
		x, err := strconv.ParseFloat(numeral, 64)
		if err != nil {
			return false
		}
		words[i], values[i] = []string{before, rest}, int64(math.Float64bits(x))
	}
	return fmt.Sprint(words[0]) == fmt.Sprint(words[1]) && math.Signbit(float64(values[0])) == math.Signbit(float64(values[1])) &&
		max(values[0]-values[1], values[1]-values[0]) <= maxULPs
}

// nearlyEqualLong is nearlyEqual for a line that ends in a caret and the bytes of a long double.
func nearlyEqualLong(a, b string) bool {
	const maxULPs = 16 // for glibc's own gamma functions
	beforeA, bytesA, _ := strings.Cut(a, "^ ")
	beforeB, bytesB, _ := strings.Cut(b, "^ ")
	x, okA := new(big.Int).SetString(bytesA, 16)
	y, okB := new(big.Int).SetString(bytesB, 16)
	return beforeA == beforeB && okA && okB && x.Sub(x, y).CmpAbs(big.NewInt(maxULPs)) <= 0
}
