package cpu

import (
	"iter"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// An Owner is what runs on a thread.
type Owner interface {
	// Dispatched is called when the thread gets its I-stream.
	Dispatched()
	// Run does one unit of work, on the thread's goroutine.
	Run()
	// Finished is called, outside that goroutine, once Run has returned. It must call
	// [Thread.End].
	Finished()
}

// A Thread is a goroutine that runs only while the dispatcher waits for it. It
// serves one unit of work after another, so that none has to start a goroutine.
type Thread struct {
	dispatcher *Dispatcher
	owner      Owner
	istream    *IStream
	name       *string     // from [Dispatcher.intern]
	task       kernel.Task // goes on after CPU time has been spent
	readied    uint64      // order of the latest work that it put on its own ready list
	finished   bool

	coroutine kernel.Coroutine
	stop      func()
	yield     func(struct{}) bool
	question  func() // to answer on the goroutine, which then goes on waiting
}

// Init starts the thread's goroutine.
func (t *Thread) Init(d *Dispatcher, owner Owner) {
	t.dispatcher, t.owner = d, owner
	t.task.Fire, t.coroutine.Yielded = t.resume, t.yielded
	t.coroutine.Resume, t.stop = iter.Pull(func(yield func(struct{}) bool) {
		t.yield = yield
		defer d.watchdog.idle() // a program can end its goroutine, as t.Fatal does
		for more := true; more; more = yield(struct{}{}) {
			owner.Run()
			t.finished = true
		}
	})
}

// Begin readies the thread for a unit of work. The name is for the watchdog's message.
func (t *Thread) Begin(id event.ECB, name string, on *IStream) {
	t.istream, t.name, t.readied, t.finished = on, t.dispatcher.intern(name), 0, false
	t.task.Actor = kernel.Actor{Kind: kernel.ECBActor, ID: uint64(id)}
	t.dispatcher.inUse++
}

// End gives up the I-stream of a thread that has finished.
func (t *Thread) End() {
	t.dispatcher.inUse--
	t.istream.vacate()
}

// IStream returns the I-stream that the thread belongs to.
func (t *Thread) IStream() *IStream { return t.istream }

// Running reports whether the thread's goroutine has control.
func (t *Thread) Running() bool { return t.dispatcher.current == t }

// resume runs the thread, once the running task returns, until it suspends or finishes.
func (t *Thread) resume() {
	d := t.dispatcher
	d.current = t
	d.watchdog.running(t.name)
	d.kernel.Switch(&t.coroutine)
}

func (t *Thread) yielded() {
	t.dispatcher.current = nil
	if t.finished {
		t.owner.Finished()
	}
}

// Suspend hands control to the dispatcher until it resumes the thread. It returns
// false if the thread was stopped instead, and then the work must unwind.
// Otherwise the work must call [Thread.Answer].
func (t *Thread) Suspend() bool { return t.yield(struct{}{}) }

// Answer runs the function that was passed to [Thread.Ask], and reports whether there was
// one. If so, the thread was resumed only for that, and must suspend again.
func (t *Thread) Answer() bool {
	question := t.question
	if question != nil {
		t.question = nil
		question()
	}
	return question != nil
}

// Ask runs a function on the thread's goroutine, wherever that is suspended.
func (t *Thread) Ask(question func()) {
	if t.Running() {
		question()
		return
	}
	t.question = question
	t.coroutine.Resume()
}

// Occupy spends CPU time, while the rest of the system goes on. It reports
// whether the thread must suspend for that.
func (t *Thread) Occupy(d time.Duration) bool {
	k := t.dispatcher.kernel
	switch {
	case !k.Choosing():
		if d <= 0 || k.Skip(d) {
			return false
		}
	case len(t.dispatcher.istreams) == 1 && !k.Chooser().Pause(): // with several, any other may step first
		k.AdvanceTo(k.Later(d))
		return false
	}
	k.After(d, &t.task)
	return true
}

// Vacate leaves the I-stream to others. The thread must suspend next.
func (t *Thread) Vacate() { t.istream.vacate() }

// Requeue is [Thread.Vacate] that puts the thread on a list of any I-stream.
func (t *Thread) Requeue(to *IStream, list List) {
	from := t.istream
	t.istream = to
	from.send(to, list, t.work())
	from.vacate()
}

// A Cause says what woke a thread, and so in which orders it can run.
type Cause uint8

// The causes.
const (
	// ByIO comes from outside the CPUs, at any time after the work that the thread
	// had put on its own ready list (ECB-100, ECB-101).
	ByIO Cause = iota
	// ByEarlierIO is I/O that may have ended before even that work was put there.
	ByEarlierIO
	// ByThread is another thread's doing, and keeps its order on the ready list.
	ByThread
)

// Wake puts a thread that has vacated its I-stream on the ready list.
func (t *Thread) Wake(cause Cause) {
	if cause == ByThread || !t.dispatcher.kernel.Choosing() {
		t.istream.add(Ready, t.work())
		return
	}
	unlisted := t.istream.addUnlisted(t.work())
	if cause == ByIO && t.readied != 0 {
		unlisted.queueBehindOwnWork(t)
	}
}

// Stop ends the goroutine. If it is suspended in some work, that unwinds first.
func (t *Thread) Stop() {
	t.dispatcher.watchdog.running(t.name)
	t.stop()
}
