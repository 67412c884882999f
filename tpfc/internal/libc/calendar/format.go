// Package calendar is strftime and strptime in the C locale. Its text is Latin-1,
// and its only time zone is UTC.
package calendar

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Tm is the first nine members of a struct tm.
type Tm struct{ Sec, Min, Hour, Mday, Mon, Year, Wday, Yday, IsDST int32 }

// TmOf breaks a time down, unless its year does not fit.
func TmOf(seconds int64) (_ Tm, ok bool) {
	const limit = 1 << 56 // of seconds, which is more than 2^31 years
	t := time.Unix(min(max(seconds, -limit), limit), 0).UTC()
	year := int64(t.Year()) - 1900
	return Tm{
		Sec: int32(t.Second()), Min: int32(t.Minute()), Hour: int32(t.Hour()),
		Mday: int32(t.Day()), Mon: int32(t.Month() - 1), Year: int32(year),
		Wday: int32(t.Weekday()), Yday: int32(t.YearDay() - 1),
	}, year == int64(int32(year))
}

// Seconds returns the time that t stands for. Its members may be out of their ranges.
func (t Tm) Seconds() int64 {
	return time.Date(int(t.Year)+1900, time.Month(t.Mon)+1, int(t.Mday), int(t.Hour), int(t.Min), int(t.Sec), 0, time.UTC).Unix()
}

// shorthands are the conversions that stand for several others.
var shorthands = map[byte]string{
	'c': "%a %b %e %H:%M:%S %Y", 'D': "%m/%d/%y", 'x': "%m/%d/%y", 'F': "%Y-%m-%d",
	'T': "%H:%M:%S", 'X': "%H:%M:%S", 'R': "%H:%M", 'r': "%I:%M:%S %p",
}

// maxWidth bounds the padding of one conversion.
const maxWidth = 1024

// Format returns the text that strftime does, with glibc's flags and widths. It
// stops once the text is longer than the limit.
func (t Tm) Format(format string, limit int) string {
	var out strings.Builder
	for out.Len() <= limit {
		literal, rest, found := strings.Cut(format, "%")
		out.WriteString(literal)
		afterFlags := strings.TrimLeft(rest, "_-0^#")
		afterWidth := strings.TrimLeft(afterFlags, "0123456789")
		verb := strings.TrimLeft(afterWidth, "EO")
		if !found || verb == "" {
			return out.String() + format[len(literal):]
		}
		width, _ := strconv.Atoi(afterFlags[:len(afterFlags)-len(afterWidth)])
		text, known := t.convert(verb[0], rest[:len(rest)-len(afterFlags)], min(width, maxWidth))
		if !known {
			text = format[len(literal) : len(format)-len(verb)+1]
		}
		out.WriteString(text)
		format = verb[1:]
	}
	return out.String()
}

func (t Tm) convert(verb byte, flags string, width int) (text string, known bool) {
	n, digits, pad := t.number(verb)
	if i := strings.LastIndexAny(flags, "_-0"); i >= 0 {
		pad = flags[i]
	}
	switch {
	case digits > 0 && pad == '-':
		return fmt.Sprintf("%*d", width, n), true
	case digits > 0 && pad == '_':
		return fmt.Sprintf("%*d", max(width, digits), n), true
	case digits > 0:
		return fmt.Sprintf("%0*d", max(width, digits), n), true
	}
	text = t.word(verb)
	if strings.ContainsAny(flags, "^#") {
		text = strings.ToUpper(text)
	}
	return fmt.Sprintf("%*s", width, text), text != ""
}

// number returns the value of a numeric conversion, its usual width, and the flag
// for its usual padding. The width is 0 for any other conversion.
func (t Tm) number(verb byte) (n int64, digits int, pad byte) {
	year := int64(t.Year) + 1900
	small := func(n int32, digits int) (int64, int, byte) { return int64(n), digits, '0' }
	switch verb {
	case 'Y':
		return year, 1, '0'
	case 'C':
		return (year - modulo(year, 100)) / 100, 2, '0'
	case 'y':
		return modulo(year, 100), 2, '0'
	case 'G', 'g', 'V':
		return t.isoWeek(verb)
	case 'm':
		return small(t.Mon+1, 2)
	case 'd':
		return small(t.Mday, 2)
	case 'e':
		return int64(t.Mday), 2, '_'
	case 'j':
		return small(t.Yday+1, 3)
	case 'w':
		return small(t.Wday, 1)
	case 'u':
		return small((t.Wday+6)%7+1, 1)
	case 'U':
		return small((t.Yday-t.Wday+7)/7, 2)
	case 'W':
		return small((t.Yday-(t.Wday+6)%7+7)/7, 2)
	case 'H':
		return small(t.Hour, 2)
	case 'k':
		return int64(t.Hour), 2, '_'
	case 'I':
		return small((t.Hour+11)%12+1, 2)
	case 'l':
		return int64((t.Hour+11)%12 + 1), 2, '_'
	case 'M':
		return small(t.Min, 2)
	case 'S':
		return small(t.Sec, 2)
	case 's':
		return t.Seconds(), 1, '_'
	}
	return 0, 0, 0
}

func (t Tm) isoWeek(verb byte) (n int64, digits int, pad byte) {
	year, week := time.Date(int(t.Year)+1900, time.January, int(t.Yday)+1, 0, 0, 0, 0, time.UTC).ISOWeek()
	switch verb {
	case 'G':
		return int64(year), 1, '0'
	case 'g':
		return modulo(int64(year), 100), 2, '0'
	}
	return int64(week), 2, '0'
}

func modulo(n, m int64) int64 { return (n%m + m) % m }

var (
	days   = strings.Fields("Sunday Monday Tuesday Wednesday Thursday Friday Saturday")
	months = strings.Fields("January February March April May June July August September October November December")
	halves = []string{"AM", "PM"}
)

// name returns one of a list of names, cut to a length.
func name(names []string, i int32, letters int) string {
	if i < 0 || int(i) >= len(names) {
		return "?"
	}
	return names[i][:min(letters, len(names[i]))]
}

// word returns the text of a conversion that is not a number, or nothing if it is unknown.
func (t Tm) word(verb byte) string {
	switch verb {
	case 'a':
		return name(days, t.Wday, 3)
	case 'A':
		return name(days, t.Wday, maxWidth)
	case 'b', 'h':
		return name(months, t.Mon, 3)
	case 'B':
		return name(months, t.Mon, maxWidth)
	case 'p':
		return halves[min(max(t.Hour/12, 0), 1)]
	case 'P':
		return strings.ToLower(t.word('p'))
	case 'z':
		return "+0000"
	case 'Z':
		return "UTC"
	case 'n':
		return "\n"
	case 't':
		return "\t"
	case '%':
		return "%"
	}
	return t.Format(shorthands[verb], maxWidth)
}
