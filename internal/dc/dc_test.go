package dc_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

func TestAConstantIsAssembledOrRefused(t *testing.T) {
	for written, want := range map[string]string{
		"C'A''B'": "C17DC2", "C''''": "7D", "C''": "", "cl3'A'": "C14040", "CL1'AB'": "C1", "2CL2'A'": "C140C140", "0F'1'": "",
		"X'1 0a'": "010A", "XL3'F'": "00000F", "H'-1'": "FFFF", "H'65535'": "FFFF", "F'+2'": "00000002", "fd'1'": "0000000000000001",
		"FL3'-2'": "FFFFFE", "P'12'": "012C", "P'-007'": "007D", "P'-0'": "0D", "PL3'+5'": "00005C",
		"X'GG'":          `"GG" is not hex digits`,
		"XL1'100'":       "it does not fit 1 bytes",
		"H'65536'":       `"65536" is not a whole number that fits 2 bytes`,
		"H'-32769'":      `"-32769" is not a whole number that fits 2 bytes`,
		"FL9'1'":         "a binary number has 1 to 8 bytes, not 9",
		"P'1A'":          `"1A" is not a whole number`,
		"P'-'":           `"-" is not a whole number`,
		"C'€'":           "code page ibm037 has no '€'",
		"9999999F'1'":    "it is longer than the limit of 16777216 bytes",
		"CL99999999'AB'": "it is longer than the limit of 16777216 bytes",
	} {
		c, rest, err := dc.Cut(written + " next")
		if err != nil || rest != " next" || !strings.EqualFold(c.String(), written) {
			t.Errorf("%s is read as %s, with %q left: %v", written, c, rest, err)
		}
		data, err := c.Bytes(codepage.IBM037)
		got := fmt.Sprintf("%X", data)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", written, got, want)
		}
	}
}

func TestCutRefusesWhatIsNoConstant(t *testing.T) {
	for want, texts := range map[error][]string{
		dc.ErrNoConstant: {"", "'A'", "12", "C", "CL'A'", "L2'A'", "D'1'", "FDD'1'", "1234567890C'A'"},
		dc.ErrUnclosed:   {"C'", "C'A", "C'A''"},
	} {
		for _, text := range texts {
			if _, _, err := dc.Cut(text); !errors.Is(err, want) {
				t.Errorf("%q: got %v, want %v", text, err, want)
			}
		}
	}
}

func TestShow(t *testing.T) {
	for data, want := range map[string]string{"it's": "C'it''s'", "": "C''", "a\x00": "X'6100'"} {
		if got := dc.Show(codepage.ASCII, []byte(data)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestUnpackKnowsEverySign(t *testing.T) {
	for packed, want := range map[string]string{
		"\x01\x2A": "12", "\x01\x2B": "-12", "\x01\x2C": "12", "\x01\x2D": "-12", "\x01\x2E": "12", "\x01\x2F": "12", "\x00\x0D": "-0",
		"\x01\x29": "", "\x00\x00": "", "\x1A\x2C": "",
	} {
		if got, ok := dc.Unpack([]byte(packed)); ok != (want != "") || ok && got != want {
			t.Errorf("X'%X': got %s, %t; want %q", packed, got, ok, want)
		}
	}
}

func TestNumbersComeBackAndSortAsIntegersDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (int64, []byte) {
		n := int64(int32(random.Uint32())) >> random.IntN(32)
		number := strconv.FormatInt(n, 10)
		packed, _ := dc.Constant{Type: dc.Packed, Length: dc.Modifier{N: 6, Written: true}, Value: number}.Bytes(codepage.ASCII)
		word, _ := dc.Binary(number, 4)
		if again, ok := dc.Unpack(packed); !ok || again != number || dc.Signed(word) != n {
			t.Fatalf("%d is X'%X' and X'%X'", n, packed, word)
		}
		return n, dc.AppendSortKey([]byte{1}, packed)
	}
	for range 1000 {
		a, keyA := draw()
		b, keyB := draw()
		if bytes.Compare(keyA, keyB) != cmp.Compare(a, b) {
			t.Fatalf("%d and %d have the keys %X and %X", a, b, keyA, keyB)
		}
	}
	if !bytes.Equal(dc.AppendSortKey(nil, []byte{0x0D}), dc.AppendSortKey(nil, []byte{0x0F})) {
		t.Error("the zeros differ")
	}
}
