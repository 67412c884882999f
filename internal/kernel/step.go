package kernel

import "time"

// A Coroutine is a goroutine that runs only while the kernel waits for it.
type Coroutine struct {
	// Resume runs it until it yields. It is the next function of [iter.Pull].
	Resume func() (struct{}, bool)
	// Yielded is called then.
	Yielded func()
}

// Switch makes the kernel resume a coroutine as soon as the running task returns.
//
// The task does not resume it itself, because the CPU mispredicts the return from
// every call that was open at a switch of goroutines, and each costs about 1% of a run.
func (k *Kernel) Switch(to *Coroutine) { k.turn = to }

// Run fires tasks until none is due, or more returns false. It calls more before each.
func (k *Kernel) Run(more func() bool) {
	for more() && k.fireNext() {
		if c := k.turn; c != nil { // as in takeTurn, which would be one call deeper
			k.turn = nil
			c.Resume()
			c.Yielded()
		}
	}
}

// Step runs the next task, and reports whether there was one.
func (k *Kernel) Step() bool {
	fired := k.fireNext()
	k.takeTurn()
	return fired
}

func (k *Kernel) takeTurn() {
	if c := k.turn; c != nil {
		k.turn = nil
		c.Resume()
		c.Yielded()
	}
}

func (k *Kernel) fireNext() bool {
	switch {
	case k.chooser != nil:
		return k.fireChosen()
	case k.timerIsNext():
		if t := k.timers[0]; k.intercept != nil && t.Actor.Kind == TimedActor {
			k.intercept(t)
		} else {
			k.fire(k.timers.remove(t))
		}
	case len(k.work) > 0:
		k.fire(k.work.pop())
	default:
		return false
	}
	return true
}

func (k *Kernel) timerDue() bool { return len(k.timers) > 0 && k.timers[0].at <= k.horizon }

func (k *Kernel) timerIsNext() bool {
	return k.timerDue() && (len(k.work) == 0 || k.timers[0].before(k.work.next()))
}

func (k *Kernel) fire(t *Task) {
	k.now, t.state = max(k.now, t.at), unscheduled
	t.Fire()
}

// Skip moves the clock on by delay if no task is due in that time, and reports whether
// it did. If not, the running task must schedule itself to let the time pass.
func (k *Kernel) Skip(delay time.Duration) bool {
	then := k.Later(delay)
	if len(k.work) > 0 && k.work.next().at <= then || k.timerDue() && k.timers[0].at <= then {
		return false
	}
	k.now = then
	return true
}
