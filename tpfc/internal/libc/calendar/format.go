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
	numerals := t.numerals()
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
		width = min(width, maxWidth)
		flags := rest[:len(rest)-len(afterFlags)]
		if n := numerals[verb[0]]; n.digits > 0 {
			out.WriteString(n.format(flags, width))
		} else if word := t.word(verb[0]); word != "" {
			if strings.ContainsAny(flags, "^#") {
				word = strings.ToUpper(word)
			}
			fmt.Fprintf(&out, "%*s", width, word)
		} else { // an unknown conversion stands for itself
			out.WriteString(format[len(literal) : len(format)-len(verb)+1])
		}
		format = verb[1:]
	}
	return out.String()
}

// A numeral is the value of a numeric conversion, its usual width, and the flag for its usual padding.
type numeral struct {
	value  int64
	digits int
	pad    byte
}

func (n numeral) format(flags string, width int) string {
	if i := strings.LastIndexAny(flags, "_-0"); i >= 0 {
		n.pad = flags[i]
	}
	switch n.pad {
	case '-':
		return fmt.Sprintf("%*d", width, n.value)
	case '_':
		return fmt.Sprintf("%*d", max(width, n.digits), n.value)
	}
	return fmt.Sprintf("%0*d", max(width, n.digits), n.value)
}

// numerals returns every numeric conversion, by its letter. Any other letter has no digits.
func (t Tm) numerals() [256]numeral {
	year := int64(t.Year) + 1900
	isoYear, isoWeek := time.Date(int(year), time.January, int(t.Yday)+1, 0, 0, 0, 0, time.UTC).ISOWeek()
	sinceMonday, clockHour := (t.Wday+6)%7, (t.Hour+11)%12+1
	return [256]numeral{
		'Y': {year, 1, '0'},
		'C': {(year - modulo(year, 100)) / 100, 2, '0'},
		'y': {modulo(year, 100), 2, '0'},
		'G': {int64(isoYear), 1, '0'},
		'g': {modulo(int64(isoYear), 100), 2, '0'},
		'V': {int64(isoWeek), 2, '0'},
		'm': {int64(t.Mon + 1), 2, '0'},
		'd': {int64(t.Mday), 2, '0'},
		'e': {int64(t.Mday), 2, '_'},
		'j': {int64(t.Yday + 1), 3, '0'},
		'w': {int64(t.Wday), 1, '0'},
		'u': {int64(sinceMonday + 1), 1, '0'},
		'U': {int64((t.Yday - t.Wday + 7) / 7), 2, '0'},
		'W': {int64((t.Yday - sinceMonday + 7) / 7), 2, '0'},
		'H': {int64(t.Hour), 2, '0'},
		'k': {int64(t.Hour), 2, '_'},
		'I': {int64(clockHour), 2, '0'},
		'l': {int64(clockHour), 2, '_'},
		'M': {int64(t.Min), 2, '0'},
		'S': {int64(t.Sec), 2, '0'},
		's': {t.Seconds(), 1, '_'},
	}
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
