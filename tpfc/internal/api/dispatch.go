package api

import (
	"fmt"
	"math"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	enqNoWait  = 1 // C: ENQ_NOWAIT
	qualSystem = 1 // C: QUAL_S
	ecbWaited  = 1 // C: ECB_WAITED
	enqInUse   = 2 // C: ENQ_IN_USE

	tmslcEnable  = 0x1 // C: TMSLC_ENABLE
	tmslcDisable = 0x2 // C: TMSLC_DISABLE
	tmslcHold    = 0x4 // C: TMSLC_HOLD
	tmslcLetRun  = 0x8 // C: TMSLC_LETRUN

	longcIndefinite = 255 // C: LONGC_INDEF

	resourceNameLen = 8
	sliceNameLen    = 8
)

// dispatchCalls decide when an ECB runs: resources, lists and time slices.
var dispatchCalls = calls{
	"defrc": void(func(c *state) { c.ecb.Defrc() }),
	"dlayc": void(func(c *state) { c.ecb.Dlayc() }),
	"corhc": void(func(c *state) { c.ecb.Corhc(c.resourceAt(c.arg(0))) }),
	"coruc": void(func(c *state) { c.ecb.Coruc(c.resourceAt(c.arg(0))) }),
	"enqc":  enqc,
	"deqc": void(func(c *state) {
		c.ecb.Deqc(c.resourceName(), c.options(1, option{qualSystem, ecb.SystemWide}))
	}),
	"tmslc": tmslc,
	"longc": void(func(c *state) {
		c.ecb.Call("longc")
		c.intUpTo(0, longcIndefinite, "a lifetime")
	}),
}

// resourceAt names the resource that an address stands for. That of a global has the global's name.
func (c *state) resourceAt(address uint64) string {
	for _, g := range c.globals {
		switch offset := address - g.object.Addr(); {
		case offset == 0 || g.slot != nil && address == g.slot.Addr():
			return g.record.Name
		case offset < g.object.Size():
			return fmt.Sprintf("%s+%d", g.record.Name, offset)
		}
	}
	return fmt.Sprintf("%#x", address)
}

// resourceName returns the first argument of enqc or deqc. A short string will do for the 8 bytes.
func (c *state) resourceName() string {
	if c.space.Load(c.arg(0), 1) != 0 {
		return c.name(c.arg(0), resourceNameLen)
	}
	return c.ecb.Decode(c.space.View(c.arg(0), resourceNameLen)) // a binary number
}

func enqc(c *state) uint64 {
	flags := c.options(1, option{enqNoWait, ecb.NoWait}) | c.options(3, option{qualSystem, ecb.SystemWide})
	switch err := c.ecb.Enqc(c.resourceName(), uint16(c.intUpTo(2, math.MaxUint16, "a timeout")), flags); {
	case err != nil:
		return enqInUse
	case c.ecb.GaveUpControl():
		return ecbWaited
	}
	return 0
}

// timeSlices are the names that tmslc knows. Their times are assumed.
var timeSlices = map[string]ecb.TimeSlice{
	"IBMHIPRI": {Run: 100 * time.Millisecond, Suspend: 100 * time.Millisecond, Limit: 10 * time.Second},
	"IBMLOPRI": {Run: 50 * time.Millisecond, Suspend: time.Second, Limit: 20 * time.Second},
	"IBMINDEF": {Run: 50 * time.Millisecond, Suspend: 2 * time.Second},
	"IBMPARSE": {Run: 50 * time.Millisecond, Suspend: 100 * time.Millisecond},
}

func tmslc(c *state) uint64 {
	var slice ecb.TimeSlice
	switch flags := c.int(0); flags &^ (tmslcHold | tmslcLetRun) {
	case tmslcEnable:
		var known bool
		slice, known = timeSlices[c.optionalName(1, sliceNameLen)]
		if !known {
			return result(-1)
		}
		slice.WhileHolding = flags&tmslcHold != 0
	case tmslcDisable:
	default:
		c.failArgument(0, "TMSLC_ENABLE and TMSLC_DISABLE, with TMSLC_HOLD or TMSLC_LETRUN")
	}
	c.ecb.Tmslc(slice)
	return 0
}
