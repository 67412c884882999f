package text_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/internal/text/texttest"
)

// savers write text as editors do.
var savers = map[string]func(string) []byte{
	"plain":        func(s string) []byte { return []byte(s) },
	"mark":         func(s string) []byte { return []byte("\uFEFF" + s) },
	"CRLF":         func(s string) []byte { return []byte(strings.ReplaceAll(s, "\n", "\r\n")) },
	"CR":           func(s string) []byte { return []byte(strings.ReplaceAll(s, "\n", "\r")) },
	"DOS end":      func(s string) []byte { return []byte(s + "\x1A") },
	"UTF-16LE":     utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE":     utf16(unicode.BigEndian, unicode.UseBOM),
	"Windows-1252": func(s string) []byte { return []byte(strings.ReplaceAll(s, "é", "\xE9")) },
	"CRCRLF":       func(s string) []byte { return []byte(strings.ReplaceAll(s, "\n", "\r\r\n")) },
}

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) func(string) []byte {
	return func(s string) []byte {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(s, "\n", "\r\n"))
		return []byte(encoded)
	}
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	const clean = "one\ntwo é\n\nfour"
	for name, save := range savers {
		if got, err := text.Decode("f", save(clean)); got != clean || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReplaceLinesKeepsHowAFileWasSaved(t *testing.T) {
	for name, save := range savers {
		for _, end := range []string{"", "\n"} {
			got := text.ReplaceLines(save("one\ntwo é\n\nfour"+end), map[int]string{1: "1", 4: "4"})
			if want := save("1\ntwo é\n\n4" + end); !bytes.Equal(got, want) {
				t.Errorf("%s: got %q, want %q", name, got, want)
			}
		}
	}
}

func TestBytesThatAreNoTextAreRefusedWithTheirLine(t *testing.T) {
	for data, want := range map[string]string{
		"a\x00b\x00":     "f:1: byte X'00' is not text; save the file as UTF-8, or as UTF-16 with a byte-order mark",
		"a\n\n\x00":      "f:3: byte X'00' is not text",
		"\xff\xfea\x00b": "f:1: the file is cut short",
	} {
		if _, err := text.Decode("f", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", data, err, want)
		}
	}
}

func TestTheFirstAccentMayComeLate(t *testing.T) {
	clean := strings.Repeat("plain\n", 20_000) + "Zoë\n"
	for name, saved := range texttest.Encodings(clean) {
		if got, err := text.Decode("f", []byte(saved)); got != clean || err != nil {
			t.Errorf("%s: the text ends %q, %v", name, got[max(len(got)-8, 0):], err)
		}
		lines, last := text.NewLineScanner(strings.NewReader(saved), 1<<20), ""
		for lines.Scan() {
			last = lines.Text()
		}
		if last != "Zoë" || lines.Err() != nil {
			t.Errorf("%s: the last line is %q, %v", name, last, lines.Err())
		}
	}
}

// Each sample is put across the end of the reader's buffer, and is also read a byte at a time.
func TestNewReaderDoesNotDependOnHowAFileIsSplit(t *testing.T) {
	for saved, want := range map[string]string{
		"€😀é": "€😀é", "\x80\x93\xE9\xE9 \xC3": "€“éé Ã", "é\xE9": "éé", "a\uFFFD\uFFFDb": "a\uFFFD\uFFFDb", "ï¿½": "ï¿½",
		"a\r\r\nb\r\rc\r\n\r": "a\nb\n\nc\n\n", "\x1Aa\x1A": "\x1Aa",
		"\xABIRM\xC3\xBB \xC9\xA0\né\xAB\ré": "«IRMÃ» É\u00A0\né«\né", // C3 BB and C9 A0 are also UTF-8
		"Jos\xE9,Zoë;\xE9;ë\xE9\të\xE9|ë":    "José,Zoë;é;ëé\tëé|ë",   // each cell of a row has its own encoding
	} {
		for n := 4080; n < 4100; n++ {
			start := strings.Repeat("x", n)
			for _, file := range []io.Reader{strings.NewReader(start + saved), iotest.OneByteReader(strings.NewReader(start + saved))} {
				if got, err := io.ReadAll(text.NewReader(file)); string(got) != start+want || err != nil {
					t.Errorf("%q after %d bytes gave %q, %v", saved, n, bytes.TrimLeft(got, "x"), err)
				}
			}
		}
	}
}

// Whatever the bytes, and wherever a buffer ends, the text is that of a plain decoder of whole lines.
func TestNewReaderAgreesWithADecoderOfWholeLines(t *testing.T) {
	pieces := []string{"a", "xxxxxxxxxxxxx", "\n", "é", "€", "😀", "\uFFFD", "\xE9", "\xAB", "\xC3", "\x80", "\xF0\x9F"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var saved, want strings.Builder
		for range 4000 {
			saved.WriteString(pieces[random.IntN(len(pieces))])
		}
		for line := range strings.Lines(saved.String()) {
			valid := 0
			for r, size := utf8.DecodeRuneInString(line); size > 1 || r != utf8.RuneError; r, size = utf8.DecodeRuneInString(line[valid:]) {
				valid += size
			}
			rest, _ := charmap.Windows1252.NewDecoder().String(line[valid:])
			want.WriteString(line[:valid] + rest)
		}
		if got, err := io.ReadAll(text.NewReader(strings.NewReader(saved.String()))); string(got) != want.String() || err != nil {
			t.Fatalf("%q gave %q, %v", saved.String(), got, err)
		}
	}
}

// Windows-1252 grows as it is decoded, so the end of the output buffer falls on each byte of the last character.
func TestARealReplacementCharacterIsKept(t *testing.T) {
	for n := 4080; n < 4100; n++ {
		middle := strings.Repeat("x", n)
		if got, err := text.Decode("f", []byte("\x80\x80\n"+middle+"\uFFFD.")); got != "€€\n"+middle+"\uFFFD." || err != nil {
			t.Errorf("after %d bytes: got %q, %v", n, strings.TrimLeft(got, "€\nx"), err)
		}
	}
}

func TestALineScannerStopsAtAZeroByte(t *testing.T) {
	lines, n := text.NewLineScanner(strings.NewReader("a\nb\x00\nc\n"), 1<<20), 1
	for lines.Scan() {
		n++
	}
	if err := text.ScanError(lines, "f", n, 1<<20); err == nil || !strings.HasPrefix(err.Error(), "f:2: byte X'00'") {
		t.Errorf("got %v", err)
	}
}

func TestReplaceLinesLosesNoCharacterToTheEncoding(t *testing.T) {
	if got := text.ReplaceLines([]byte("caf\xE9\nb\n"), map[int]string{2: "→"}); string(got) != "café\n→\n" {
		t.Errorf("got %q", got)
	}
}

func TestCount(t *testing.T) {
	for n, want := range map[int]string{0: "0 orders", 1: "1 order", 999: "999 orders", 1200: "1,200 orders", -123456: "-123,456 orders"} {
		if got := text.Count(n, "order"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNearestOffersOnlyCloseWords(t *testing.T) {
	known := []string{"get", "airline", "istreams", "#A"}
	for word, want := range map[string]string{"if": "", "hotel.toml": "", "x": "", "": "", "gte": "get", "air": "airline", "ISTREM": "istreams", "#B": "#A"} {
		if got := text.Nearest(word, known); got != want {
			t.Errorf("for %q got %q, want %q", word, got, want)
		}
	}
}

func TestVisibleWriterDoesNotDependOnHowTextIsSplit(t *testing.T) {
	const given, want = "a\tb\r\n\x1b[2J\r\u009b\x7f£\r", "a\tb\r\n" + `\x1b[2J\x0d\u009b\u007f£\x0d`
	for at := range len(given) {
		var got strings.Builder
		w := &text.VisibleWriter{To: &got}
		_, firstErr := w.Write([]byte(given[:at]))
		_, secondErr := w.Write([]byte(given[at:]))
		if err := errors.Join(firstErr, secondErr, w.Flush()); err != nil || got.String() != want {
			t.Errorf("split at %d: got %q (%v), want %q", at, &got, err, want)
		}
	}
}

func TestNearestPrefersSwappedLetters(t *testing.T) {
	if got := text.Nearest("kyes", []string{"CYLS", "KEYS"}); got != "KEYS" {
		t.Errorf("got %s, want KEYS", got)
	}
}
