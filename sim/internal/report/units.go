package report

import (
	"math"
	"strconv"
	"time"

	"github.com/tpfsim/tpfsim/internal/text"
)

// The units of a report. Each prints to about three digits, and keeps eight in JSON.
type (
	// A Figure is a plain number.
	Figure float64
	// Millis is a time in milliseconds.
	Millis float64
	// Seconds is a time in seconds.
	Seconds float64
	// A Share is a fraction of one.
	Share float64
)

func millis(nanoseconds float64) Millis { return Millis(nanoseconds / float64(time.Millisecond)) }

func seconds(d time.Duration) Seconds { return Seconds(d.Seconds()) }

// ratio divides, and returns zero for nothing over nothing.
func ratio[A, B ~int64 | ~float64](a A, b B) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}

// Roughly rounds an estimate, which is above zero, to two digits.
func (f Figure) Roughly() Figure {
	unit := math.Pow(10, math.Floor(math.Log10(float64(f)))-1)
	return Figure(math.Round(float64(f)/unit) * unit)
}

func (f Figure) String() string {
	switch size := math.Abs(float64(f)); {
	case size >= 99.95 || size == 0:
		return text.Number(int64(math.Round(float64(f))))
	case size >= 9.995:
		return strconv.FormatFloat(float64(f), 'f', 1, 64)
	case size >= 0.9995:
		return strconv.FormatFloat(float64(f), 'f', 2, 64)
	case size >= 0.0005:
		return strconv.FormatFloat(float64(f), 'f', 3, 64)
	}
	return "<0.001"
}

func (m Millis) String() string {
	if m >= 10_000 {
		return Seconds(m / 1000).String()
	}
	return Figure(m).String() + " ms"
}

func (s Seconds) String() string { return Figure(s).String() + " s" }

func (s Share) String() string {
	if s > 0 && s < 0.0005 {
		return "<0.1%"
	}
	digits := 0
	if s > 0 && s < 0.0095 {
		digits = 1
	}
	return strconv.FormatFloat(100*float64(s), 'f', digits, 64) + "%"
}

// MarshalJSON rounds away the digits that mean nothing.
func (f Figure) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(f), 'g', 8, 64), nil
}

// MarshalJSON rounds as a [Figure] does.
func (m Millis) MarshalJSON() ([]byte, error) { return Figure(m).MarshalJSON() }

// MarshalJSON rounds as a [Figure] does.
func (s Seconds) MarshalJSON() ([]byte, error) { return Figure(s).MarshalJSON() }

// MarshalJSON rounds as a [Figure] does.
func (s Share) MarshalJSON() ([]byte, error) { return Figure(s).MarshalJSON() }
