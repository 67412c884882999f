// Package hold is the record hold table and its deadlock detector.
package hold

import (
	"slices"
	"time"

	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A Level says how an owner holds a record (TX-24).
type Level uint8

// The levels.
const (
	NotHeld Level = iota
	ECBLevel
	CommitLevel // unheld in a scope: free to its owner, held to everyone else
)

// An Owner is an ECB, as the table knows it.
type Owner struct {
	ECB     event.ECB
	Program string
	// Stalled says that the owner can do nothing until its requests are granted.
	Stalled bool
	// Changes are those of the owner's active commit scope, or nil.
	Changes *Changes

	held     []*entry
	requests []*Request
	visit    uint64 // the detector's mark
}

// Holding counts the records that the owner holds, at either level.
func (o *Owner) Holding() int { return len(o.held) }

// Held lists the records that the owner holds, at either level.
func (o *Owner) Held() []dasd.Address {
	addresses := make([]dasd.Address, len(o.held))
	for i, e := range o.held {
		addresses[i] = e.address
	}
	return addresses
}

// Requests lists the owner's queued requests. It is valid until they change.
func (o *Owner) Requests() []*Request { return o.requests }

// Wants reports whether the owner has a request queued for a record.
func (o *Owner) Wants(a dasd.Address) bool {
	return slices.ContainsFunc(o.requests, func(r *Request) bool { return r.address == a })
}

// A Waiter is told how its queued request ended.
type Waiter interface {
	Granted()
	Withdrawn()
}

// A Request asks for a record, and is its place in the queue if it must wait. Its
// waiter supplies and reuses it.
type Request struct {
	Waiter Waiter

	owner   *Owner
	address dasd.Address
	was     Level    // at which the owner held the record before
	changes *Changes // that has the request, at a mark
	mark    Mark

	// While it is queued:
	entry      *entry
	since      time.Duration
	order      uint64
	prev, next *Request
}

// Address returns the record asked for.
func (r *Request) Address() dasd.Address { return r.address }

// Holder returns the owner that has the record.
func (r *Request) Holder() *Owner { return r.entry.holder }

// Queued counts the requests for the record.
func (r *Request) Queued() int { return r.entry.queued }

type entry struct {
	address     dasd.Address
	holder      *Owner
	level       Level
	index       int // in holder.held
	since       time.Duration
	first, last *Request
	queued      int
}

// A Table is the holds and their queues. It lasts from one IPL to the next (DASD-89).
type Table struct {
	kernel  *kernel.Kernel
	entries *intmap.Map[dasd.Address, *entry]
	spare   freelist.List[*entry]
	order   uint64
	visit   uint64
}

// NewTable returns an empty table.
func NewTable(k *kernel.Kernel) *Table {
	return &Table{kernel: k, entries: intmap.New[dasd.Address, *entry](64)} // room to spare keeps its probes short
}

// Holder returns the owner that holds a record, at either level, or nil.
func (t *Table) Holder(a dasd.Address) *Owner {
	if e, _ := t.entries.Get(a); e != nil {
		return e.holder
	}
	return nil
}

// held returns the entry of a record that an owner holds, or nil.
func (t *Table) held(o *Owner, a dasd.Address) *entry {
	// Most owners hold a few records, and a look at those beats the map.
	if len(o.held) <= 8 {
		for _, e := range o.held {
			if e.address == a {
				return e
			}
		}
	} else if e, _ := t.entries.Get(a); e != nil && e.holder == o {
		return e
	}
	return nil
}

// Level says how an owner holds a record.
func (t *Table) Level(o *Owner, a dasd.Address) Level {
	if e := t.held(o, a); e != nil {
		return e.level
	}
	return NotHeld
}

func (t *Table) announce(kind event.Kind, o *Owner, e *entry, since time.Duration) {
	t.kernel.Touch(kernel.HoldResource, uint64(e.address), true)
	if k := t.kernel; k.Heard(kind) {
		ev := k.Event(kind, o.ECB)
		ev.Address, ev.Other, ev.Span = e.address, e.holder.ECB, k.Now()-since
		k.Send()
	}
}

// Acquire gives an owner a record at ECB level, or queues r behind those that
// came earlier (DASD-76) and returns false.
func (t *Table) Acquire(o *Owner, a dasd.Address, r *Request) bool {
	t.kernel.Touch(kernel.OrderResource, kernel.RequestOrder, true)
	now := t.kernel.Now()
	e, _ := t.entries.Get(a)
	r.owner, r.address, r.was, r.changes = o, a, NotHeld, o.changesFor(a)
	if e != nil && e.holder == o {
		r.was = e.level
	}
	if r.changes != nil {
		r.mark = r.changes.add(a, r.was)
	}
	switch {
	case e == nil:
		e = freelist.TakeOrNew(&t.spare)
		e.address = a
		t.entries.Put(a, e)
		t.grant(o, e, now)
		return true
	case e.holder == o:
		e.level = ECBLevel
		return true
	}
	t.order++
	r.entry, r.since, r.order, r.prev, r.next = e, now, t.order, e.last, nil
	if e.last == nil {
		e.first = r
	} else {
		e.last.next = r
	}
	e.last = r
	e.queued++
	o.requests = append(o.requests, r)
	t.announce(event.HoldWait, o, e, now)
	return false
}

func (t *Table) grant(o *Owner, e *entry, asked time.Duration) {
	e.holder, e.level, e.index, e.since = o, ECBLevel, len(o.held), t.kernel.Now()
	o.held = append(o.held, e)
	t.announce(event.HoldGrant, o, e, asked)
}

func (r *Request) leave() {
	e := r.entry
	if r.prev == nil {
		e.first = r.next
	} else {
		r.prev.next = r.next
	}
	if r.next == nil {
		e.last = r.prev
	} else {
		r.next.prev = r.prev
	}
	e.queued--
	i := slices.Index(r.owner.requests, r)
	r.owner.requests = slices.Delete(r.owner.requests, i, i+1)
}

// Unhold gives up a hold at ECB level: at once outside a scope, and otherwise
// when the scope's changes are committed (TX-25, TX-26).
func (t *Table) Unhold(o *Owner, a dasd.Address) {
	level := NotHeld
	if cs := o.changesFor(a); cs != nil {
		cs.add(a, ECBLevel)
		level = CommitLevel
	}
	t.set(o, a, level)
}

// TakeBack undoes a request that was granted, as if it had never been made.
func (t *Table) TakeBack(r *Request) {
	r.forget()
	t.set(r.owner, r.address, r.was)
}

// set changes how an owner holds a record. NotHeld hands the record to its
// first waiter (DASD-86), or withdraws the owner's own request for it.
func (t *Table) set(o *Owner, a dasd.Address, level Level) {
	e := t.held(o, a)
	switch {
	case e != nil && level == NotHeld:
		t.free(e)
	case e != nil:
		e.level = level
	case level == NotHeld:
		if i := slices.IndexFunc(o.requests, func(r *Request) bool { return r.address == a }); i >= 0 {
			t.Withdraw(o.requests[i])
		}
	}
}

func (t *Table) free(e *entry) {
	o := e.holder
	t.announce(event.HoldFree, o, e, e.since)
	moved := o.held[len(o.held)-1]
	o.held[e.index], moved.index = moved, e.index
	o.held = o.held[:len(o.held)-1]
	r := e.first
	if r == nil {
		t.entries.Del(e.address)
		t.spare.Put(e)
		return
	}
	r.leave()
	t.grant(r.owner, e, r.since)
	r.Waiter.Granted()
}

// Withdraw takes a request out of its queue.
func (t *Table) Withdraw(r *Request) {
	r.leave()
	r.forget()
	t.announce(event.HoldCancel, r.owner, r.entry, r.since)
	r.Waiter.Withdrawn()
}

// WithdrawAll withdraws every request of an owner.
func (t *Table) WithdrawAll(o *Owner) {
	for len(o.requests) > 0 {
		t.Withdraw(o.requests[0])
	}
}

// FreeAll frees every record that an owner holds.
func (t *Table) FreeAll(o *Owner) {
	for len(o.held) > 0 {
		t.free(o.held[len(o.held)-1])
	}
}
