package ecb

import (
	"bytes"
	"errors"
	"fmt"
	"hash/fnv"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
)

// Errors of the event calls.
var (
	ErrNoSuchEvent  = errors.New("no event has that name")
	ErrNoSuchItem   = errors.New("the event's list has no such item")
	ErrEventPosted  = errors.New("the event was posted with an error")
	ErrEventTimeout = errors.New("the event timed out")
)

// An EventKind says what completes an event (ECB-79 to ECB-82).
type EventKind uint8

// The kinds of event.
const (
	CountEvent EventKind = iota // as many posts as its count
	MaskEvent                   // posts that clear all its bits
	BlockEvent                  // one post, which passes a core block
	ListEvent                   // a post for each of its items
)

// An Event is something that ECBs can wait for and post.
type Event struct {
	Name    string // empty to have one made up
	Kind    EventKind
	Count   uint16
	Mask    uint16
	Items   []string
	Timeout uint16 // in seconds, from the first wait; 0 for never (ECB-88)
	// NormOnly is EVNTC_NORM: the event times out only in NORM state (ECB-119).
	NormOnly bool
}

// A Post tells an event that something has happened.
type Post struct {
	Name  string
	Kind  EventKind
	Mask  uint16 // the bits to clear
	Mask2 uint16 // ORed into what the waiters get
	Item  string
	Block Ref   // for a block event: whose block to pass
	Code  uint8 // not zero for an error, which completes all but a list event at once (ECB-83)
}

// An EventResult is the state in which an event ended (ECB-85).
type EventResult struct {
	Count, Mask uint16 // what is left of them
	Mask2       uint16
	Code        uint8
}

type namedEvent struct {
	Event
	result   EventResult
	block    Block
	err      error
	complete bool
	waiters  []*ECB
	timer    kernel.Task
}

// touchName tells the chooser of a change to an event or a resource.
func (m *Machine) touchName(name string) {
	if m.parts.Kernel.Choosing() {
		hash := fnv.New64a()
		hash.Write([]byte(name))
		m.parts.Kernel.Touch(kernel.NamedResource, hash.Sum64(), true)
	}
}

// Evntc defines an event, and returns its name. For a name in use the error is
// [ErrDuplicateName] (ECB-78, ECB-90).
func (e *ECB) Evntc(event Event) (string, error) {
	e.enter("evntc")
	m := e.machine
	const maxEvents = 1_000_000
	switch {
	case event.Kind > ListEvent:
		e.fail(badParameter, "there is no kind of event %d", event.Kind)
	case len(m.events) >= maxEvents:
		e.fail(outOfStorage, "%d events are defined and not waited for", maxEvents)
	}
	if event.Name == "" {
		event.Name = fmt.Sprintf("*%d.%d", e.ID(), e.calls)
	}
	m.touchName(event.Name)
	if m.events[event.Name] != nil {
		return "", ErrDuplicateName
	}
	event.Items = slices.Clone(event.Items)
	v := &namedEvent{Event: event, result: EventResult{Count: event.Count, Mask: event.Mask}}
	v.complete = v.satisfied()
	m.events[event.Name] = v
	return event.Name, nil
}

func (v *namedEvent) satisfied() bool {
	switch v.Kind {
	case CountEvent:
		return v.result.Count == 0
	case MaskEvent:
		return v.result.Mask == 0
	case BlockEvent:
		return v.block != nil
	}
	return len(v.Items) == 0
}

// Postc posts an event. The wrong kind is a system error (ECB-84).
func (e *ECB) Postc(p Post) error {
	e.enter("postc")
	m := e.machine
	m.touchName(p.Name)
	v := m.events[p.Name]
	switch {
	case v == nil:
		return ErrNoSuchEvent
	case v.Kind != p.Kind:
		e.fail(eventMisuse, "event %s is of another kind than the post", p.Name)
	case v.Kind == ListEvent && !slices.Contains(v.Items, p.Item):
		return ErrNoSuchItem
	case v.complete:
		return nil
	}
	switch v.Kind {
	case CountEvent:
		v.result.Count--
	case MaskEvent:
		v.result.Mask &^= p.Mask
	case ListEvent:
		i := slices.Index(v.Items, p.Item)
		v.Items = slices.Delete(v.Items, i, i+1)
	case BlockEvent:
		if p.Code == 0 || p.Block != nil {
			s := e.occupiedSlot(p.Block, passEmpty)
			v.block = bytes.Clone(s.block)
			s.release()
		}
	}
	v.result.Mask2 |= p.Mask2
	if p.Code != 0 {
		v.result.Code, v.err = p.Code, ErrEventPosted
	}
	if v.satisfied() || p.Code != 0 && v.Kind != ListEvent {
		m.completeEvent(v)
	}
	return nil
}

// completeEvent resumes the waiters. An event with none waits for its first (ECB-89).
func (m *Machine) completeEvent(v *namedEvent) {
	v.complete = true
	m.parts.Kernel.Cancel(&v.timer)
	if len(v.waiters) > 0 {
		delete(m.events, v.Name)
	}
	for _, e := range v.waiters {
		e.wake()
	}
}

// Evnwc waits for an event, and always gives up control unless it is unknown
// (ECB-86). A block event's block arrives on the empty level block, which is nil
// for other kinds.
func (e *ECB) Evnwc(name string, block Ref) (EventResult, error) {
	e.enter("evnwc")
	m := e.machine
	m.touchName(name)
	v := m.events[name]
	if v == nil {
		return EventResult{}, ErrNoSuchEvent
	}
	if v.Kind == BlockEvent {
		e.emptySlot(block, eventOccupied)
		if len(v.waiters) > 0 {
			e.fail(eventShared, "another ECB already waits for the block of event %s", name)
		}
	}
	if v.complete {
		delete(m.events, name)
		e.requeue(e.istream(), ReadyList)
	} else {
		e.awaitEvent(v)
	}
	if v.block != nil {
		e.charge(len(v.block))
		e.slot(block).block = v.block
	}
	return v.result, v.err
}

func (e *ECB) awaitEvent(v *namedEvent) {
	m := e.machine
	e.giveUpControl()
	if v.Timeout > 0 && !v.timer.Scheduled() {
		v.timer.Fire, v.timer.Actor = func() { m.timeOut(v) }, e.timeoutActor()
		m.parts.Kernel.SetTimer(time.Duration(v.Timeout)*time.Second, &v.timer)
	}
	v.waiters = append(v.waiters, e)
	e.waitInQueue("event "+v.Name, func() { v.waiters = slices.DeleteFunc(v.waiters, func(other *ECB) bool { return other == e }) })
}

// timeoutActor names, for a chooser, the timer that the ECB's wait has set.
func (e *ECB) timeoutActor() kernel.Actor {
	return kernel.Actor{Kind: kernel.TimeoutActor, ID: uint64(e.entry.ID)}
}

func (m *Machine) timeOut(v *namedEvent) {
	m.touchName(v.Name)
	switch {
	case v.complete: // while it was overdue
	case v.NormOnly && m.parts.Cycle.State() != keypoint.Norm:
		m.overdueEvents = append(m.overdueEvents, v)
	default:
		v.err = ErrEventTimeout
		m.completeEvent(v)
	}
}
