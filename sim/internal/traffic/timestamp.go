package traffic

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// clockTime matches a time of day, such as 8:00:01.25 PM or the mainframe's
// 20.00.01, with any date before it and any zone after it.
var clockTime = regexp.MustCompile(`(?i)^(?:(.+?)[T ,_:-]+)??(\d{1,3}:\d\d(?::\d\d)?|\d\d?\.\d\d\.\d\d)(?:[.,](\d+))?` +
	`[\s\x{202F}]*([AP]M)?\s*(Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)?$`)

func (c *clock) parseClock(date string, match []string) (moment, form, error) {
	cell, zone := match[0], match[5]
	sinceMidnight, ok := parseTimeOfDay(match[2], match[3], strings.ToUpper(match[4]))
	if !ok || date != "" && sinceMidnight > day {
		return moment{}, "", notTime(cell)
	}
	sinceMidnight -= zoneOffset(zone)
	if date == "" {
		return sinceEpoch(sinceMidnight), asTimeOfDay, nil
	}
	m, ok := c.parseDate(date)
	if !ok {
		return moment{}, "", fmt.Errorf("%.60q is not a date; write one such as 2026-01-31", date)
	}
	for i, t := range m {
		if !t.IsZero() {
			m[i] = t.Add(sinceMidnight)
		}
	}
	if zone != "" {
		return m, asZoned, nil
	}
	return m, asLocal, nil
}

func parseTimeOfDay(digits, fraction, half string) (_ time.Duration, ok bool) {
	fields := strings.FieldsFunc(digits, func(r rune) bool { return r == ':' || r == '.' })
	if len(fields) == 2 && fraction != "" { // minutes and seconds, as Excel shows a time with a fraction
		fields = append([]string{"0"}, fields...)
	}
	var n [3]time.Duration
	for i, field := range fields {
		n[i] = atoi(field)
	}
	hours, minutes, seconds := n[0], n[1], n[2]
	if minutes > 59 || seconds > 60 || half != "" && hours > 12 {
		return 0, false
	}
	switch half {
	case "AM":
		hours %= 12
	case "PM":
		hours = hours%12 + 12
	}
	return hours*time.Hour + minutes*time.Minute + seconds*time.Second + atoi((fraction + "000000000")[:9]), true
}

func zoneOffset(zone string) time.Duration {
	zone = strings.TrimLeft(strings.ToUpper(zone), "ZUTCGM")
	if zone == "" {
		return 0
	}
	offset := atoi(zone[1:3])*time.Hour + atoi(strings.TrimPrefix(zone[3:], ":"))*time.Minute
	if zone[0] == '-' {
		return -offset
	}
	return offset
}

// atoi reads a few digits, and returns 0 for none.
func atoi(digits string) time.Duration {
	n, _ := strconv.Atoi(digits)
	return time.Duration(n)
}

// The layouts of dates: those that read in one way, and then those with the day
// first and those with the month first.
var (
	dateLayouts = []string{"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2.1.2006", "2.1.06", "2 Jan 2006", "2-Jan-2006", "2-Jan-06",
		"2/Jan/2006", "2 January 2006", "Jan 2, 2006", "Jan 2 2006", "January 2, 2006", "Mon, 2 Jan 2006"}
	orderedLayouts = [2][]string{{"2/1/2006", "2/1/06", "2-1-2006"}, {"1/2/2006", "1/2/06", "1-2-2006"}}
)

func (c *clock) parseDate(date string) (_ moment, ok bool) {
	if date != c.date {
		c.date, c.dateMoment = date, moment{}
		for i, ordered := range orderedLayouts {
			for _, layout := range slices.Concat(dateLayouts, ordered) {
				if t, err := time.Parse(layout, date); err == nil {
					c.dateMoment[i] = t
					break
				}
			}
		}
	}
	return c.dateMoment, !c.dateMoment[0].IsZero() || !c.dateMoment[1].IsZero()
}
