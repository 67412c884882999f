package ecb

import (
	"errors"
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/gammazero/deque"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// ErrBusy says that [ECB.Enqc] with [NoWait] found the resource held.
var ErrBusy = errors.New("another ECB holds the resource")

// A resourceName is a value given to corhc, or a name and qualifier given to enqc.
type resourceName struct {
	name       string
	enqueued   bool
	systemWide bool
}

func (n resourceName) String() string {
	if n.enqueued {
		return "enqc resource " + n.name
	}
	return "resource " + n.name
}

// A resource exists while it is held. Its waiters are served in arrival order (ECB-97).
type resource struct {
	name    resourceName
	holder  *ECB
	timeout time.Duration // the holder's
	timer   kernel.Task
	waiters deque.Deque[resourceWaiter]
}

type resourceWaiter struct {
	ecb     *ECB
	timeout time.Duration
}

// Corhc returns once the ECB holds a resource, which is any name that programs
// agree on (ECB-91). The deadlock detector does not see resources (DASD-100).
func (e *ECB) Corhc(name string) {
	e.enter("corhc")
	e.acquire(resourceName{name: name}, 0, true)
}

// Coruc frees a resource that [ECB.Corhc] held.
func (e *ECB) Coruc(name string) {
	e.enter("coruc")
	e.heldResource(resourceName{name: name}).free()
}

// Enqc holds a resource with a name of up to 8 characters. The timeout, in
// seconds, limits how long this ECB may keep another waiting; 0 is no limit
// (ECB-94 to ECB-96). It takes [SystemWide] and [NoWait].
func (e *ECB) Enqc(name string, timeout uint16, flags ...Flag) error {
	e.enter("enqc")
	options := e.options(flags, SystemWide|NoWait)
	if !e.acquire(e.enqueueName(name, options), time.Duration(timeout)*time.Second, !options.has(NoWait)) {
		return ErrBusy
	}
	return nil
}

// Deqc frees a resource that [ECB.Enqc] held. It takes [SystemWide].
func (e *ECB) Deqc(name string, flags ...Flag) {
	e.enter("deqc")
	e.heldResource(e.enqueueName(name, e.options(flags, SystemWide))).free()
}

func (e *ECB) enqueueName(name string, options Flag) resourceName {
	if len(name) < 1 || utf8.RuneCountInString(name) > 8 {
		e.fail(badParameter, "the resource name %q is not 1 to 8 characters", name)
	}
	return resourceName{name: name, enqueued: true, systemWide: options.has(SystemWide)}
}

func (e *ECB) acquire(name resourceName, timeout time.Duration, wait bool) bool {
	m := e.machine
	m.touchName(name.name)
	r := m.resources[name]
	switch {
	case r == nil:
		r = &resource{name: name}
		m.resources[name] = r
		r.grant(resourceWaiter{e, timeout})
	case r.holder == e:
		e.fail(resourceHeld, "this ECB already holds %v", name)
	case !wait:
		return false
	default:
		e.giveUpControl()
		r.waiters.PushBack(resourceWaiter{e, timeout})
		r.startTimer()
		e.queuedFor = r
		e.waitInQueue(name.String(), func() {
			e.queuedFor = nil
			r.waiters.Remove(r.waiters.Index(func(w resourceWaiter) bool { return w.ecb == e }))
			if r.waiters.Len() == 0 {
				m.parts.Kernel.Cancel(&r.timer)
			}
		})
	}
	return true
}

func (r *resource) grant(w resourceWaiter) {
	r.holder, r.timeout = w.ecb, w.timeout
	w.ecb.resources, w.ecb.queuedFor = append(w.ecb.resources, r), nil
	r.startTimer()
}

func (r *resource) startTimer() {
	if r.timeout == 0 || r.waiters.Len() == 0 || r.timer.Scheduled() {
		return
	}
	r.timer.Actor = r.waiters.Front().ecb.timeoutActor()
	r.timer.Fire = func() {
		r.holder.machine.parts.Kernel.Touch(kernel.EveryResource, 0, true)
		r.holder.force(enqueueTimeout, fmt.Sprintf("the ECB kept another waiting for %v for %v", r.name, r.timeout))
	}
	r.holder.machine.parts.Kernel.SetTimer(r.timeout, &r.timer)
}

func (e *ECB) heldResource(name resourceName) *resource {
	r := e.machine.resources[name]
	if r == nil || r.holder != e {
		e.fail(resourceNotHeld, "this ECB does not hold %v", name)
	}
	return r
}

func (r *resource) free() {
	e, m := r.holder, r.holder.machine
	m.touchName(r.name.name)
	m.parts.Kernel.Cancel(&r.timer)
	i := slices.Index(e.resources, r)
	e.resources = slices.Delete(e.resources, i, i+1)
	if r.waiters.Len() == 0 {
		delete(m.resources, r.name)
		return
	}
	r.grant(r.waiters.PopFront())
	r.holder.wake()
}
