package workload

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"time"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Tally says how far a load has come.
type Tally struct {
	Sent      uint64
	Completed uint64
	Failed    uint64 // by an error, a dump or an IPL
	// MessagesEnded is set once only background work is left.
	MessagesEnded bool
	// JobsStarted counts the starts of each job in [Load.Start].
	JobsStarted []int
}

// Drive sends a system the load, with its faults and its background work, and
// returns once all that has ended and the system has settled. When ctx is done no
// more arrives, which is no error. Progress, if set, is called now and then, and at the
// moment when the last message ends.
//
// If work is left that can never end, the error is [sim.ErrStuck] or [sim.ErrRunaway].
func (w *Workload) Drive(ctx context.Context, sys *sim.System, progress func(Tally)) (Tally, error) {
	load, source, err := w.open(sys)
	if err != nil {
		return Tally{}, err
	}
	defer source.close()
	for _, fault := range w.Faults {
		if err := sys.Inject(fault); err != nil {
			return Tally{}, err
		}
	}
	d := newDriver(load, source, sys, progress)
	defer d.stop()
	if err := d.run(ctx, func() bool { return d.armed == 0 }); err != nil {
		return d.Tally, err
	}
	d.MessagesEnded = true
	d.report()
	if err := d.run(ctx, func() bool { return d.runningJobs() == 0 }); err != nil {
		return d.Tally, err
	}
	return d.Tally, cmp.Or(sys.Settle(), d.checkClock())
}

// A driver is the outside world: it sends the messages and counts their ends.
type driver struct {
	Tally
	load     Load
	source   *source
	system   *system.System
	progress func(Tally)

	origin, deadline time.Duration
	upcoming         Arrival
	think            *rand.Rand
	timers           []*sim.Timer // one for an open loop or each terminal, and one for each job
	armed            int
	jobs             []*sim.Entry // that may still be running
	stopped          bool
	err              error
}

func newDriver(load Load, messages *source, sys *sim.System, progress func(Tally)) *driver {
	d := &driver{load: load, source: messages, system: system.Of(sys), progress: progress,
		origin: sys.Now(), deadline: system.Of(sys).Kernel.Later(load.end()), think: draws(sys, thinkDraws)}
	switch {
	case !d.advance():
	case load.Terminals == 0:
		d.startOpenLoop()
	default:
		for range load.Terminals {
			d.startTerminal()
		}
	}
	d.JobsStarted = make([]int, len(load.Start))
	times := draws(sys, jobDraws)
	for i := range load.Start {
		d.startJob(i, times)
	}
	return d
}

// run runs the system until no message is waiting and done reports true, or the load fails.
func (d *driver) run(ctx context.Context, done func() bool) error {
	steps, guard := 0, guard{driver: d}
	err := d.system.Run(func() bool {
		steps++
		if steps%stepsPerCheck == 0 {
			d.err = cmp.Or(d.err, guard.check())
			if ctx.Err() != nil {
				d.stop()
			}
			d.report()
		}
		return d.err != nil || d.waiting() == 0 && done()
	})
	return cmp.Or(d.err, d.checkClock(), err)
}

func (d *driver) report() {
	if d.progress != nil {
		d.progress(d.Tally)
	}
}

// advance fetches the upcoming message, and reports whether there is one.
func (d *driver) advance() bool {
	var err error
	d.upcoming, err = d.source.next()
	switch {
	case err == nil:
		return true
	case !errors.Is(err, io.EOF):
		d.err = err
	case d.Sent > 0 && d.Sent == d.load.Messages || d.load.Traffic != "":
		d.stop() // otherwise it ends at its deadline, and jobs start until then
	}
	return false
}

func (d *driver) startOpenLoop() {
	ended := d.count
	var timer *sim.Timer
	await := func() { d.arm(timer, d.origin+d.upcoming.At-d.system.Now()) }
	timer = d.newTimer(func() {
		if d.send(ended) {
			await()
		}
	})
	await()
}

func (d *driver) startTerminal() {
	var timer *sim.Timer
	think := func() { d.arm(timer, d.load.Think.Draw(d.think)) }
	ended := func(o sim.Outcome) {
		d.count(o)
		think()
	}
	timer = d.newTimer(func() { d.send(ended) })
	think()
}

func (d *driver) startJob(index int, times *rand.Rand) {
	job := d.load.Start[index]
	var timer *sim.Timer
	timer = d.newTimer(func() {
		d.jobs = append(d.jobs, d.system.Start(job.Program, d.system.Config().Programs[job.Program]))
		d.JobsStarted[index]++
		if job.Every.Mean() > 0 {
			d.arm(timer, job.Every.Draw(times))
		}
	})
	d.arm(timer, job.At.Draw(times))
}

func (d *driver) newTimer(fire func()) *sim.Timer {
	timer := d.system.NewTimer(func() {
		d.armed--
		fire()
	})
	d.timers = append(d.timers, timer)
	return timer
}

// arm sets a timer, unless the load will have ended by then.
func (d *driver) arm(timer *sim.Timer, pause time.Duration) {
	if !d.stopped && d.system.Kernel.Later(pause) < d.deadline {
		d.armed++
		timer.Set(pause)
	}
}

// send posts the upcoming message, and reports whether another follows.
func (d *driver) send(ended func(sim.Outcome)) bool {
	d.Sent++
	if err := d.system.Post(sim.Message{Program: d.upcoming.Program, Data: d.upcoming.Data, Done: ended}); err != nil {
		d.err = err
	}
	return d.advance()
}

func (d *driver) count(o sim.Outcome) {
	if o.Err == nil {
		d.Completed++
	} else {
		d.Failed++
	}
}

func (d *driver) stop() {
	d.stopped = true
	d.armed = 0
	for _, timer := range d.timers {
		timer.Stop()
	}
}

func (d *driver) waiting() uint64 { return d.Sent - d.Completed - d.Failed }

// runningJobs counts the jobs from the oldest that is still running.
func (d *driver) runningJobs() int {
	for len(d.jobs) > 0 && d.jobs[0].Done {
		d.jobs = d.jobs[1:]
	}
	return len(d.jobs)
}
