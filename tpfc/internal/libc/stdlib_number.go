package libc

import (
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/number"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// Since version 2.38, glibc's headers may ask for the names that start with __isoc23_.
var numbersH = table{
	"strtol strtoll strtoq strtoimax __isoc23_strtol __isoc23_strtoll __isoc23_strtoimax":      strtol,
	"strtoul strtoull strtouq strtoumax __isoc23_strtoul __isoc23_strtoull __isoc23_strtoumax": strtoul,

	"atoi":       func(p *process.Process) { p.ReturnInt(int(int32(parseSigned(p, 0, 10)))) },
	"atol atoll": func(p *process.Process) { p.Return(uint64(parseSigned(p, 0, 10))) },

	"atof": func(p *process.Process) {
		p.ReturnDouble(math.Float64frombits(parseFloat(p, p.Arg(0), 0, bfp.Long).Hi))
	},
	"strtod strtod_l __strtod_l": strtoFloat(bfp.Long),
	"strtof strtof_l __strtof_l": strtoFloat(bfp.Short),
	"strtold strtold_l":          strtoFloat(bfp.Extended),
}

func numberText(p *process.Process, address uint64) number.Text {
	set, ahead := setOf(p), p.Mem.Ahead(address)
	return func(i int) byte {
		if i < len(ahead) {
			return set.Decode(ahead[i])
		}
		return set.Decode(byte(p.Mem.Load(address+uint64(i), 1)))
	}
}

// parsed charges for a number, and stores where it ended if that is wanted.
func parsed(p *process.Process, start, endPointer uint64, length int) {
	p.Charge(length * characterCost)
	storeIfWanted(p, endPointer, pointerSize, start+uint64(length))
}

func checkRange(p *process.Process, inRange bool) {
	if !inRange {
		errRange.set(p)
	}
}

// parseInteger reads the first argument.
func parseInteger(p *process.Process, endPointer uint64, base int) number.Integer {
	if base < 0 || base == 1 || base > 36 {
		errInvalid.set(p)
		return number.Integer{}
	}
	n := number.ParseInteger(numberText(p, p.Arg(0)), base)
	parsed(p, p.Arg(0), endPointer, n.Length)
	return n
}

func parseSigned(p *process.Process, endPointer uint64, base int) int64 {
	value, inRange := parseInteger(p, endPointer, base).Signed()
	checkRange(p, inRange)
	return value
}

// long strtol(const char *text, char **end, int base)
func strtol(p *process.Process) { p.Return(uint64(parseSigned(p, p.Arg(1), p.Int(2)))) }

func strtoul(p *process.Process) {
	value, inRange := parseInteger(p, p.Arg(1), p.Int(2)).Unsigned()
	checkRange(p, inRange)
	p.Return(value)
}

func parseFloat(p *process.Process, start, endPointer uint64, format bfp.Format) bfp.Bits {
	x, length, inRange := number.ParseFloat(numberText(p, start), format)
	parsed(p, start, endPointer, length)
	checkRange(p, inRange)
	return x
}

// strtoFloat makes strtof, strtod or strtold.
func strtoFloat(format bfp.Format) process.Function {
	return func(p *process.Process) {
		c := floatingCall(p, format)
		c.setResultBits(parseFloat(p, c.word(), c.word(), format))
	}
}
