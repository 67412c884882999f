package sheet_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/tpfsim/tpfsim/internal/sheet"
	"github.com/tpfsim/tpfsim/internal/text/texttest"
)

func known(heading string) bool { return heading == "name" || heading == "amount" }

// read gives each row as "name=amount".
func read(file io.Reader) (rows []string, _ error) {
	r, err := sheet.NewReader("f.csv", file, known)
	if err != nil {
		return nil, err
	}
	name, amount := slices.Index(r.Header, "name"), slices.Index(r.Header, "amount")
	for name >= 0 && amount >= 0 {
		cells, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		number, err := r.Number(amount, cells[amount])
		if err != nil {
			return nil, r.Errorf("%w", err)
		}
		rows = append(rows, cells[name]+"="+number)
	}
	return rows, nil
}

const plain = "name,amount\nZoë,1234.5\n\"a, b\",0.25\n"

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
	return encoded
}

var saved = map[string]string{
	"plain":          plain,
	"BOM and CRLF":   "\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n"),
	"CR":             strings.ReplaceAll(plain, "\n", "\r"),
	"UTF-16":         utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE":       utf16(unicode.BigEndian, unicode.UseBOM),
	"Windows-1252":   strings.ReplaceAll(plain, "ë", "\xEB"),
	"German":         "sep=;\nname;amount\nZoë;1.234,5\na, b;0,25",
	"tabs":           "amount\tx\tname\n1,234.5\t\tZoë\n0.25\t\ta, b\n",
	"title":          "The \"name\" list\nname,Monday\n,\n" + plain + ",\n  \n\x1A",
	"blanks":         "name, amount ,\nZoë , 1 234.5,\n# a comment\nname,amount\n\"a, b\", 0.25 ,,\n",
	"quoted, commas": "\"name\",\"amount\"\n\"Zoë\",\"1234,5\"\n\"a, b\",\"0,25\"\n",
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	for how, file := range saved {
		rows, err := read(iotest.OneByteReader(strings.NewReader(file)))
		if want := []string{"Zoë=1234.5", "a, b=0.25"}; err != nil || !slices.Equal(rows, want) {
			t.Errorf("%s: got %q, %v", how, rows, err)
		}
	}
}

func TestTheFirstAccentMayComeLate(t *testing.T) {
	for how, file := range texttest.Encodings("name,amount\n" + strings.Repeat("plain,1\n", 20_000) + "Zoë,2\n") {
		if rows, err := read(strings.NewReader(file)); err != nil || rows[len(rows)-1] != "Zoë=2" {
			t.Errorf("%s: got %q, %v", how, rows[max(len(rows)-1, 0):], err)
		}
	}
}

func TestANumberWithTwoReadingsFollowsItsColumn(t *testing.T) {
	for file, want := range map[string]string{
		"name,amount\na,1.234\n":            "[a=1.234]",
		"name;amount\na;1,234\n":            "[a=1.234]",
		"name;amount\na;1.234\nb;0.5\n":     "[a=1.234 b=0.5]",
		"name;amount\na;1.234\nb;0,5\n":     "[a=1234 b=0.5]",
		"name,amount\na,\"1,234\"\nb,2.5\n": "[a=1234 b=2.5]",
	} {
		if rows, err := read(strings.NewReader(file)); fmt.Sprint(rows) != want {
			t.Errorf("%q: got %q, %v; want %s", file, rows, err, want)
		}
	}
}

func TestAMistakeHasItsLineAndCause(t *testing.T) {
	const top = "Title\r\n\r\nname,amount\r\n"
	for file, want := range map[string]string{
		"":                               "f.csv: the file is empty",
		"PK\x03\x04":                     "f.csv: the file is a workbook",
		"n\x00a\x00m\x00e\x00":           "f.csv: byte X'00' is not text",
		"a,b\n1,2\n":                     "f.csv: no row near the top names the columns",
		top + "a,1,5\n":                  "f.csv:4: the row has 3 cells, but the header has 2",
		top + "a,1\nb\n":                 "f.csv:5: the row has 1 cell, but the header has 2",
		top + "\"a,1\nb,2\n":             "f.csv:4: a quote is out of place or not closed",
		top + "a\x00,1\n":                "f.csv:4: cell 1 has the byte X'00'",
		top + "a,-\n":                    `f.csv:4: "-" is not a number`,
		top + "a,\"1,234\"\n":            `f.csv:4: "1,234" may be 1234 or 1.234`,
		top + strings.Repeat("a", 2<<20): "f.csv:4: the row is over the limit of 1 MB",
	} {
		if _, err := read(strings.NewReader(file)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", file, err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, file := range saved {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := read(strings.NewReader(file)); err != nil && !strings.HasPrefix(err.Error(), "f.csv:") {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
