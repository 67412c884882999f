package page

import (
	"math"
	"strconv"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A tick is a labelled place on an axis.
type tick struct {
	value float64
	label string
}

// tickStep returns 1, 2 or 5 times a power of ten, so that about five cover a span.
func tickStep(span float64) float64 {
	if span <= 0 {
		return 1
	}
	power := math.Pow(10, math.Floor(math.Log10(span/6)))
	for _, multiple := range []float64{1, 2, 5} {
		if span/(multiple*power) <= 6 {
			return multiple * power
		}
	}
	return 10 * power
}

func roundTicks(low, high float64) (ticks []tick) {
	step := tickStep(high - low)
	for i := math.Ceil(low / step); i*step <= high+step/1e6; i++ {
		ticks = append(ticks, numberTick(i*step))
	}
	return ticks
}

func decadeTicks(low, high float64) (ticks []tick) {
	for power := math.Round(math.Log10(low)); power <= math.Round(math.Log10(high)); power++ {
		ticks = append(ticks, numberTick(math.Pow(10, power)))
	}
	return ticks
}

func numberTick(value float64) tick {
	label := strconv.FormatFloat(value, 'f', -1, 32)
	if value >= 1000 || value == 0 {
		label = text.Number(int64(math.Round(value)))
	}
	return tick{value, label}
}
