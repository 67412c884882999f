package traffic_test

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/traffic"
)

func read(file string) (rows []traffic.Row, _ error) {
	r, err := traffic.NewReader("t.csv", strings.NewReader(file))
	for err == nil {
		var row traffic.Row
		row, err = r.Next()
		rows = append(rows, row)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return rows[:len(rows)-1], nil
}

// timed gives a file with two messages.
func timed(heading, first, second string) string {
	return fmt.Sprintf("%s;program;message\n%s;AVAL;AVAL 3\n%s;SELL;SELL 3 1\n", heading, first, second)
}

// In each, the second message comes 61.25 seconds after the first.
var spellings = []string{
	timed("time", "0", "61.25"),
	timed("time", "10,000", "71,250"),
	timed("time", "0 ms", "61.25s"),
	timed("Time (ms)", "5", "61255"),
	timed("time", "1767600000.1", "1767600061.35"),
	timed("timestamp", "1767600000000", "1767600061250"),
	timed("time (days)", "46027.5", "46027.500708912"),
	timed("time", "8:00", "08:01:01,25"),
	timed("time", "23.59.00", "00.00.01.25"),
	timed("time", "11:59:00 AM", "12:00:01.25 PM"),
	timed("time", "00:00.0", "01:01.25"),
	timed("time", "2026-01-05T08:00:00Z", "2026-01-05T13:31:01.25+05:30"),
	timed("time", "2026-03-29 01:59:00+0100", "2026-03-29 03:00:01.250+0200"),
	timed("time", "2026-01-05", "2026-01-05-00.01.01.250000"),
	timed("time", "31.01.2026 23:59:00", "01.02.2026 00:00:01,25"),
	timed("time", "1/31/2026 11:59 PM", "2/1/2026 12:00:01.25 AM"),
	timed("time", "05/01/2026 08:00:00", "05/01/2026 08:01:01.25"),
	timed("time", "05/Jan/2026:08:00:00 +0000", "Jan 5, 2026 08:01:01.25 UTC"),
	timed("time (hhmmss)", "080000", "080101.25"),
	timed("TIME_HHMMSS", "235900", "1,25"),
	timed("time (hhmmssth)", "8000000", "8010125"),
	timed("time (hhmmssfff)", "080000000", "080101250"),
	timed("time (yymmddhhmmss)", "260131235900", "260201000001.25"),
	timed("time (yyyymmddhhmmssfff)", "20260131235900000", "20260201000001250"),
	timed("Date;Time (hhmmss)", "20260105;235900", "20260106;000001.25"),
	timed("time (s)", "080040", "080101.25"),
	timed("time", "30000", "30061.25"),
	timed("time", "28860", "28921.25"),
	timed("time", "1040", "1101.25"),
	timed("Date;Time", "2026-01-05;1767657599", "2026-01-06;1767657660.25"),
	timed("Date;Time", "2026-01-05;23:59:00", "2026-01-06;00:00:01.25"),
	"Monday's traffic\n\nMessage Text,terminal,PROGRAM,arrival_time\nAVAL 3,7,AVAL,0\n,,,\nSELL 3 1,8,SELL,61.25",
}

func TestEverySpellingGivesTheSameRows(t *testing.T) {
	want := []traffic.Row{{0, "AVAL", "AVAL 3"}, {61250 * time.Millisecond, "SELL", "SELL 3 1"}}
	for _, file := range spellings {
		if rows, err := read(file); err != nil || !slices.Equal(rows, want) {
			t.Errorf("%s\ngives %v, %v", file, rows, err)
		}
	}
}

func TestNumbersAreSecondsUnlessAllReadAsTimesOfDay(t *testing.T) {
	for times, want := range map[string]time.Duration{
		"12000 12500":          500 * time.Second,
		"12345.5 12401.25":     55750 * time.Millisecond,
		"1200000 1200500":      500 * time.Second,
		"120000 120500 120575": 575 * time.Second,
		"230000 235900 240000": 10000 * time.Second,
	} {
		rows, err := read("time,program\n" + strings.ReplaceAll(times+" ", " ", ",AVAL\n"))
		if err != nil || rows[len(rows)-1].At != want {
			t.Errorf("%s gives %v, %v; want the last at %v", times, rows, err, want)
		}
	}
}

func TestAMistakeHasItsRowAndCause(t *testing.T) {
	for file, want := range map[string]string{
		"0,AVAL,AVAL 3\n":                                      "t.csv: no row near the top names the columns; start with",
		"time,message\n":                                       "t.csv:1: no column is named program",
		"time,program,input\n":                                 "t.csv:1: no column is named message",
		"time,program,timestamp\n":                             `t.csv:1: "time" and "timestamp" both name`,
		"time,program\n0,\n":                                   "t.csv:2: the row names no program",
		timed("time", "1", ""):                                 "t.csv:3: the row has no time",
		timed("time", "1", "soon"):                             `t.csv:3: "soon" is not a time`,
		timed("time", "08:00:00", "08:61:00"):                  `t.csv:3: "08:61:00" is not a time`,
		timed("time", "08:00:02", "08:00:01"):                  `t.csv:3: "08:00:01" is 1s before the row above`,
		timed("time", "08:00:00", "5"):                         `t.csv:3: "5" is a number, but the first row has a time of day`,
		timed("time", "1.250", "2.500"):                        `t.csv:2: "1.250" may be 1.250 or 1250`,
		timed("time", "1,77E+12", "1,77E+12"):                  `t.csv:2: "1,77E+12" has lost its last digits`,
		timed("time", "46027.5", "46027.500708912"):            `t.csv:3: "46027.500708912" may be seconds, or a spreadsheet's date`,
		timed("time", "01/02/2026 08:00", "02/02/2026 08:00"):  `t.csv:3: "02/02/2026" may have the day or the month first`,
		timed("time", "080000", "080100"):                      `t.csv:3: "080100" may be a number, or a time written as hhmmss; name the column "time (s)" or "time (hhmmss)"`,
		timed("time", "95959.5", "100000"):                     `t.csv:3: "100000" may be a number, or a time written as hhmmss;`,
		timed("time", "235959", "000001"):                      `t.csv:3: "000001" may be a number, or a time written as hhmmss;`,
		timed("time", "120000", "120500"):                      `t.csv:3: "120500" may be a number, or a time written as hhmmss;`,
		timed("time", "0800", "0801"):                          `t.csv:3: "0801" may be a number, or a time written as hhmm;`,
		timed("time", "14300000", "14300025"):                  `t.csv:3: "14300025" may be a number, or a time written as hhmmssth;`,
		timed("time", "20260105080000", "20260105080001"):      `t.csv:2: "20260105080000" may be a number, or a time written as yyyymmddhhmmss; name the column "time (ms)"`,
		timed("time (hhmmss)", "080000", "080075"):             `t.csv:3: "080075" is not a time written as hhmmss`,
		timed("time (hhmmssx)", "080000", ""):                  `t.csv:1: "time (hhmmssx)" names no way to write a time`,
		timed("date;time", "2026-01-05;170", "2026-01-06;200"): `t.csv:3: "200" may count from midnight of "2026-01-06"`,
		timed("time", "2026-02-30 08:00", ""):                  `t.csv:2: "2026-02-30" is not a date`,
	} {
		if _, err := read(file); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %s", file, err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, file := range spellings {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		rows, err := read(file)
		if err != nil && !strings.HasPrefix(err.Error(), "t.csv:") {
			t.Errorf("the error has no place: %v", err)
		}
		if len(rows) > 0 && (rows[0].At != 0 || !slices.IsSortedFunc(rows, func(a, b traffic.Row) int { return cmp.Compare(a.At, b.At) })) {
			t.Errorf("the times do not rise from 0: %v", rows)
		}
	})
}
