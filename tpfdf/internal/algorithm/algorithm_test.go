package algorithm

import (
	"fmt"
	"testing"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// Counting through the arguments in order gives each ordinal in turn, in either code page (DF-21 to DF-24).
func TestPositionalAlgorithmsCountInTheirAlphabet(t *testing.T) {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.$*-/#@ "
	for a, c := range map[Algorithm]struct{ base, length int }{
		"01": {26, 1}, "02": {26, 2}, "03": {26, 3}, "06": {36, 1}, "07": {36, 2}, "08": {36, 3}, "0A": {43, 1}, "0B": {43, 2},
	} {
		for _, page := range []codepage.Page{codepage.ASCII, codepage.IBM1047} {
			digits, _ := page.Encode(alphabet)
			next := uint64(0)
			var count func(argument []byte)
			count = func(argument []byte) {
				if len(argument) == c.length {
					if got, err := a.Ordinal(append(argument, 0xFF), 1, page); err != nil || got != next {
						t.Fatalf("%v of %q is %d, %v; want %d", a, page.Decode(argument), got, err, next)
					}
					next++
					return
				}
				for _, digit := range digits[:c.base] {
					count(append(argument, digit))
				}
			}
			count(nil)
			for _, bad := range [][]byte{digits[:c.length-1], digits[c.base+1-c.length : c.base+1]} {
				if _, err := a.Ordinal(bad, 1, page); err == nil {
					t.Errorf("%v takes %q", a, page.Decode(bad))
				}
			}
		}
	}
}

// Stored subfiles are found by these numbers, so they must never change. The hashes were worked out in Python.
func TestNumbersAndHashes(t *testing.T) {
	for _, c := range []struct {
		algorithm Algorithm
		page      codepage.Page
		argument  string
		want      uint64
	}{
		{"05", codepage.ASCII, "\x81\x02\x03\x04\x05", 0x81020304},
		{"0C", codepage.ASCII, "\x81\x02\x03", 0x8102},
		{"09", codepage.ASCII, "ABCDEFGHIJ", 837216},
		{"0F", codepage.ASCII, "ABCDEFGH\x00\x01", 837216},
		{"09", codepage.ASCII, "AB", 440320},
		{"09", codepage.IBM037, "\xC1\xC2", 89402},
		{"10", codepage.ASCII, "ABCDEFGHIJ", 289727},
	} {
		if got, err := c.algorithm.Ordinal([]byte(c.argument), 1_000_003, c.page); err != nil || got != c.want {
			t.Errorf("%v of %q is %d, %v; want %d", c.algorithm, c.argument, got, err, c.want)
		}
	}
}

func TestOnly0FNamesAPartition(t *testing.T) {
	argument := []byte("ABCDEFGH\x01\x02")
	if got := fmt.Sprint(Algorithm("0F").Partition(argument)); got != "258 true <nil>" {
		t.Errorf("0F gives %s", got)
	}
	if got := fmt.Sprint(Algorithm("09").Partition(argument)); got != "0 false <nil>" {
		t.Errorf("09 gives %s", got)
	}
	if _, _, err := Algorithm("0F").Partition(argument[:9]); err == nil {
		t.Error("0F takes 9 bytes")
	}
}
