package cpu

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A watchdog ends the process if a program spins without making a call. Virtual
// time stands still then, so the application timeout cannot catch it.
//
// It is the only part of a system that another goroutine looks at. So that the
// hot path costs no more than a load, the watchdog asks and the dispatcher answers.
type watchdog struct {
	asked   atomic.Bool
	program atomic.Pointer[string] // nil while no program runs
	stopped atomic.Bool
	timer   *time.Timer
}

// The limit is counted in ticks, so that a process that was suspended, or
// held in a debugger, is not blamed for the time.
const watchdogTicks = 10

func (w *watchdog) start(limit time.Duration) {
	if limit <= 0 {
		return
	}
	var unanswered atomic.Int32
	w.timer = time.AfterFunc(time.Hour, func() {
		program := w.program.Load()
		if !w.asked.Swap(true) || program == nil {
			unanswered.Store(0)
		} else if unanswered.Add(1) == watchdogTicks {
			fmt.Fprintf(os.Stderr, "tpfsim: program %s has run for %v without making a call; it is looping, or blocked outside the simulation\n", text.Visible(*program), limit)
			os.Exit(1)
		}
		if !w.stopped.Load() {
			w.timer.Reset(limit / watchdogTicks)
		}
	})
	w.timer.Reset(limit / watchdogTicks)
}

func (w *watchdog) answer() {
	if w.asked.Load() {
		w.asked.Store(false)
	}
}

// running notes which program has control. The name must never change.
func (w *watchdog) running(program *string) {
	w.answer()
	if w.program.Load() != program {
		w.program.Store(program)
	}
}

func (w *watchdog) idle() {
	if w.program.Load() != nil {
		w.program.Store(nil)
	}
}

func (w *watchdog) stop() {
	if w.timer != nil {
		w.idle()
		w.stopped.Store(true)
		w.timer.Stop()
	}
}
