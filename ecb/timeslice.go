package ecb

import (
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
)

// A TimeSlice says how a long-running ECB shares its I-stream. The zero value
// turns time slicing off.
type TimeSlice struct {
	// Run is how long the ECB runs before it is made to give up control (RUNTIME):
	// from 10ms up to the application timeout.
	Run time.Duration
	// Suspend is how long it then stays off the I-stream (MINSUSP). With none, it
	// goes straight to the bottom of the input list.
	Suspend time.Duration
	// Limit is the CPU time after which the end of a slice is a system error
	// (MAXTIME). Zero is no limit.
	Limit time.Duration
	// WhileHolding suspends it even while it holds a record or a resource (TMSLC_HOLD).
	WhileHolding bool
}

const minSlice = 10 * time.Millisecond

// Tmslc turns time slicing on or off for the ECB (ECB-103).
func (e *ECB) Tmslc(s TimeSlice) {
	e.enter("tmslc")
	if timeout := e.machine.parts.Timeout; s != (TimeSlice{}) && (s.Run < minSlice || s.Run > timeout || s.Suspend < 0 || s.Limit < 0) {
		e.fail(badParameter, "tmslc takes a run time from %v to %v, and no negative time", minSlice, timeout)
	}
	e.slice = s
}

// spendSlices spends the whole slices in some CPU time, and returns what is left.
func (e *ECB) spendSlices(d time.Duration) time.Duration {
	for e.slice.WhileHolding || e.owner.Holding()+len(e.resources) == 0 {
		left := max(e.slice.Run-e.busy, 0)
		if d <= left {
			break
		}
		d -= left
		if Internal(e).Untimed() {
			left = e.slice.Run // none of it is on the clock yet, and timers must fire between slices
		}
		e.occupy(left)
		e.endSlice()
	}
	return d
}

func (e *ECB) endSlice() {
	if limit := e.slice.Limit; limit > 0 && e.entry.Spent[event.CPU]+e.Now()-e.phaseStart > limit {
		e.fail(slicedTooLong, "the time-sliced ECB has used more than its %v of CPU time", limit)
	}
	if e.slice.Suspend == 0 {
		e.requeue(e.istream(), InputList)
		return
	}
	e.pause(e.slice.Suspend, "its next time slice")
}
