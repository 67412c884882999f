package traffic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/sheet"
)

const day = 24 * time.Hour

// A form is a way to write a time. A file keeps to one.
type form string

const (
	asNumber    form = "a number"
	asTimeOfDay form = "a time of day"
	asLocal     form = "a date and time"
	asZoned     form = "a date and time with a zone"
)

// A moment is a time as it reads with the day before the month, and with the
// month first. A reading that is impossible is zero.
type moment [2]time.Time

var epoch = time.Unix(0, 0)

func sinceEpoch(d time.Duration) moment { return moment{epoch.Add(d), epoch.Add(d)} }

// A clock turns the times of a file into times since its first row.
type clock struct {
	number       func(cell string) (string, error)
	unit         time.Duration // of a bare number; 0 until the header or the first row tells
	layout       digitLayout   // that the header names, if any
	alternatives []*clock      // other ways to read bare numbers, which no row has ruled out
	fileFits     func(digitLayout) bool

	form       form
	origin     moment
	firstDate  string // from a column of its own
	latest     time.Duration
	midnights  time.Duration // that times of day have passed
	mayBeDays  bool          // the first number could be a spreadsheet's date
	date       string        // the latest, which the next row is likely to share
	dateMoment moment
}

func (c *clock) read(date, cell string) (time.Duration, error) {
	if cell == "" {
		return 0, errors.New("the row has no time")
	}
	if c.form == "" && c.unit == 0 && c.layout == "" {
		c.alternatives = alternativesOf(date, cell)
	}
	m, written, err := c.parse(date, cell)
	if err != nil {
		return 0, cmp.Or(c.checkAlternatives(date, cell, -1), err) // a date in digits is too large as a number
	}
	if c.form == "" {
		c.form, c.origin, c.firstDate = written, m, date
	}
	if written != c.form {
		return 0, fmt.Errorf("%.60q is %s, but the first row has %s; write every time in one way", cell, written, c.form)
	}
	at, err := c.sinceOrigin(m)
	if err != nil {
		return 0, err
	}
	if written == asTimeOfDay && c.latest-(at+c.midnights) > day/2 {
		c.midnights += day
	}
	at += c.midnights
	if err := c.checkAlternatives(date, cell, at); err != nil {
		return 0, err
	}
	if written == asNumber && date != c.firstDate && m[0].Sub(epoch) <= day {
		return 0, fmt.Errorf("%q may count from midnight of %.60q, or from the start; write it as a time of day, or drop the column of dates", cell, date)
	}
	if at < c.latest {
		return 0, fmt.Errorf("%.60q is %v before the row above; sort the rows by time", cell, c.latest-at)
	}
	c.latest = at
	return at, nil
}

// sinceOrigin drops a reading once a date has ruled it out.
func (c *clock) sinceOrigin(m moment) (at time.Duration, _ error) {
	found := false
	for i, t := range m {
		if t.IsZero() || c.origin[i].IsZero() {
			c.origin[i] = time.Time{}
			continue
		}
		if found && t.Sub(c.origin[i]) != at {
			return 0, fmt.Errorf("%q may have the day or the month first; write dates as 2026-01-31", c.date)
		}
		at, found = t.Sub(c.origin[i]), true
	}
	if !found {
		return 0, fmt.Errorf("%q has the day and the month in another order than the rows above", c.date)
	}
	return at, nil
}

func (c *clock) parse(date, cell string) (moment, form, error) {
	if c.layout != "" {
		spelled, ok := c.layout.spell(cell)
		if !ok {
			return moment{}, "", fmt.Errorf("%.60q is not a time written as %s", cell, c.layout)
		}
		cell = spelled
	}
	if strings.Contains(cell, ":") || strings.Count(cell, ".") > 1 { // which spares numbers the pattern
		if match := clockTime.FindStringSubmatch(cell); match != nil {
			return c.parseClock(cmp.Or(match[1], date), match)
		}
	}
	if match := numberAndUnit.FindStringSubmatch(cell); match != nil {
		d, err := c.parseNumber(match[1], units[strings.ToLower(match[2])])
		if !errors.Is(err, sheet.ErrNotNumber) {
			return sinceEpoch(d), asNumber, err
		}
	}
	if m, ok := c.parseDate(cell); ok { // as a spreadsheet writes midnight
		return m, asLocal, nil
	}
	return moment{}, "", notTime(cell)
}

func notTime(cell string) error {
	return fmt.Errorf("%.60q is not a time; write seconds such as 1.25, a time of day such as 08:00:01.25, or 2026-01-31 08:00:01.25", cell)
}

var (
	numberAndUnit = regexp.MustCompile(`(?i)^(.*\d)\s*(s|sec|ms|us|µs|ns)?$`)
	units         = map[string]time.Duration{"days": day, "s": time.Second, "sec": time.Second, "seconds": time.Second,
		"ms": time.Millisecond, "us": time.Microsecond, "µs": time.Microsecond, "ns": time.Nanosecond}
)

func (c *clock) parseNumber(cell string, unit time.Duration) (time.Duration, error) {
	digits, err := c.number(cell)
	if err != nil {
		return 0, err
	}
	value, _ := strconv.ParseFloat(digits, 64) // one that is too large becomes infinity
	if strings.ContainsAny(digits, "eE") {
		if value >= 1e6 {
			return 0, fmt.Errorf("%q has lost its last digits; save the column with all of them", cell)
		}
		digits = strconv.FormatFloat(value, 'f', -1, 64)
	}
	_, decimals, _ := strings.Cut(digits, ".")
	if unit == 0 && c.unit == 0 {
		c.unit, c.mayBeDays = unitOfEpoch(value), value > firstSerialDate && value < lastSerialDate
	}
	if c.mayBeDays && len(decimals) > 6 {
		return 0, fmt.Errorf(`%q may be seconds, or a spreadsheet's date; name the column "time (s)" or "time (days)"`, cell)
	}
	unit = cmp.Or(unit, c.unit)
	if !(math.Abs(value)*float64(unit) < maxNanoseconds) {
		return 0, fmt.Errorf("%.60q is over the limit of 250 years", cell)
	}
	if unit == day {
		return time.Duration(value * float64(day)).Round(time.Millisecond), nil // which is all that a spreadsheet keeps
	}
	return time.ParseDuration(digits + strings.TrimPrefix(unit.String(), "1"))
}

const (
	maxNanoseconds = float64(250 * 365 * day)
	// Spreadsheets count days from 1900. These are the years 2000 and 2100.
	firstSerialDate, lastSerialDate = 36526, 73051
)

// unitOfEpoch knows the Unix times that count milliseconds or less by their size.
func unitOfEpoch(value float64) time.Duration {
	unit := time.Second
	for ; value >= 1e11 && unit > time.Nanosecond; value /= 1000 {
		unit /= 1000
	}
	return unit
}
