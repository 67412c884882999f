package traffic

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

// A digitLayout is a way to write a time with digits alone. A heading may name one as its unit.
type digitLayout string

// In these, "th" is tenths and hundredths of a second, as the mainframe's TIME macro writes them.
var digitLayouts = []digitLayout{"hhmm", "hhmmss", "hhmmssth", "hhmmssfff", "hhmmssffffff",
	"yyyymmddhhmm", "yymmddhhmmss", "yyyymmddhhmmss", "yyyymmddhhmmssth", "yyyymmddhhmmssfff"}

// spell returns a cell with the separators that the layout leaves out, and whether it has
// the layout. A spreadsheet drops the zeros at the start, so they may be missing.
func (l digitLayout) spell(cell string) (string, bool) {
	digits, fraction, _ := strings.Cut(strings.Replace(cell, ",", ".", 1), ".")
	dateLen := strings.Index(string(l), "hh")
	if len(digits) > len(l) || strings.Trim(digits+fraction, "0123456789") != "" || digits == "" ||
		fraction != "" && !strings.HasSuffix(string(l), "ss") || dateLen > 0 && len(digits) < len(l) {
		return "", false
	}
	digits = strings.Repeat("0", len(l)-len(digits)) + digits + fraction
	date, clock := digits[:dateLen], digits[dateLen:]
	if len(clock) == len("hhmm") {
		clock += "00"
	}
	if len(date) == len("yymmdd") {
		date = "20" + date
	}
	if clock[:2] > "23" || clock[4:6] > "59" {
		return "", false
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s:%s:%s.%s0", date, clock[:2], clock[2:4], clock[4:6], clock[6:])), true
}

// alternativesOf returns a clock for each layout that a first time, with no unit, is long enough to have.
func alternativesOf(date, cell string) (alternatives []*clock) {
	length := wholeDigits(cell)
	for _, l := range digitLayouts {
		if l == "hhmm" && date == "" && (cell[0] != '0' || length < len(l)) {
			continue // a count of seconds is too often this short
		}
		if length == len(l) || length == len(l)-1 {
			alternatives = append(alternatives, &clock{layout: l})
		}
	}
	return alternatives
}

// checkAlternatives drops the layouts that the file rules out. It fails if one that is left reads
// the row another time than it has as a number.
func (c *clock) checkAlternatives(date, cell string, asNumber time.Duration) (err error) {
	c.alternatives = slices.DeleteFunc(c.alternatives, func(other *clock) bool {
		at, ruledOut := other.read(date, cell)
		if ruledOut != nil || at == asNumber || err != nil {
			return ruledOut != nil
		}
		if !c.fileFits(other.layout) {
			return true
		}
		unit := strings.TrimPrefix(c.unit.String(), "1")
		err = fmt.Errorf(`%q may be a number, or a time written as %s; name the column "time (%s)" or "time (%[2]s)"`, cell, other.layout, unit)
		return false
	})
	return err
}

// fitsLayout reads a whole file, and reports whether every time has a layout, and one has
// all its digits. Shorter ones alone are far more often seconds.
func fitsLayout(name string, file io.ReaderAt, l digitLayout) (full bool) {
	r, err := NewReader(name, file)
	if err != nil {
		return false
	}
	for times := (clock{layout: l}); ; {
		cells, err := r.Reader.Next()
		if err != nil {
			return full
		}
		date, cell := r.timeOf(cells)
		if _, err := times.read(date, cell); err != nil {
			return false
		}
		full = full || wholeDigits(cell) == len(l)
	}
}

func wholeDigits(cell string) int { return strings.IndexAny(cell+".", ".,") }
