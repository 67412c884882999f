package number

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

func TestParseFloat(t *testing.T) {
	long := strings.Repeat("0", 2*maxDigits)
	for _, c := range []struct {
		text   string
		format bfp.Format
		want   string // the bits, the characters left over, and whether it is in range
	}{
		{"0.1x", bfp.Extended, "3FFB999999999999999999999999999A 1 true"},
		{"-1e+", bfp.Short, "BF800000 2 true"},
		{"0x1p-149", bfp.Short, "00000001 0 true"},
		{"1e-45", bfp.Short, "00000001 0 false"},
		{"1e309", bfp.Long, "7FF0000000000000 0 false"},
		{"nan(5)", bfp.Short, "7FC00005 0 true"},
		{"e1", bfp.Short, "00000000 2 true"},
		{"16777217." + long, bfp.Short, "4B800000 0 true"},
		{"16777217." + long + "1", bfp.Short, "4B800001 0 true"},
		{"0." + long + "1e" + strconv.Itoa(len(long)+1), bfp.Short, "3F800000 0 true"},
	} {
		x, length, inRange := ParseFloat(TextOf([]byte(c.text)), c.format)
		if got := fmt.Sprintf("%X %d %v", c.format.Bytes(x), len(c.text)-length, inRange); got != c.want {
			t.Errorf("%.30s gave %s; want %s", c.text, got, c.want)
		}
	}
}

// Where strconv takes the same characters, it gives the same number.
func FuzzParse(f *testing.F) {
	for _, text := range []string{"-12.5e3", "0x1.8p-1074", "2.2250738585072011e-308", "infinity", "9223372036854775808", "017"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, format := range []bfp.Format{bfp.Short, bfp.Long} {
			x, length, _ := ParseFloat(TextOf([]byte(text)), format)
			want, err := strconv.ParseFloat(text[:length], 8*format.Size())
			// strconv misplaces the point in a number of over 800 digits.
			if err == nil && length < 800 && !math.IsNaN(want) && math.Float64bits(format.Decode(x).Float64()) != math.Float64bits(want) {
				t.Errorf("%d bytes: got %x; want %x", format.Size(), format.Decode(x).Float64(), want)
			}
		}
		n := ParseInteger(TextOf([]byte(text)), 0)
		got, inRange := n.Signed()
		if want, err := strconv.ParseInt(strings.TrimSpace(text[:n.Length]), 0, 64); n.Length > 0 && (got != want || inRange != (err == nil)) {
			t.Errorf("got %d, %v; want %d, %v", got, inRange, want, err)
		}
	})
}
