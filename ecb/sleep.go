package ecb

import (
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// maxSleep keeps the clock far from the end of its range.
const maxSleep = 24 * time.Hour

// Sleep gives up control for a time, as C's sleep and usleep do. It may be up to a day.
func (e *ECB) Sleep(d time.Duration) {
	e.enter("sleep")
	if d < 0 || d > maxSleep {
		e.fail(badParameter, "an ECB can sleep for 0 to 24 hours, not %v", d)
	}
	e.pause(d, "the end of its sleep")
}

// pause gives up control for a time. Under a chooser it can end at any point, as I/O can.
func (e *ECB) pause(d time.Duration, until string) {
	e.giveUpControl()
	k := e.machine.parts.Kernel
	if k.Choosing() {
		k.AdvanceTo(k.Later(d))
		e.yieldAsIfWaiting(event.Blocked)
		return
	}
	timer := &kernel.Task{Fire: e.wake}
	k.SetTimer(d, timer)
	e.waitInQueue(until, func() { k.Cancel(timer) })
}
