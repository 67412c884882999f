package event

import (
	"math/bits"
	"slices"
	"time"
)

// A Listener hears events, in order. It must not call into the system.
type Listener interface{ Hear(*Event) }

// ListenerFunc makes a function a [Listener].
type ListenerFunc func(*Event)

// Hear calls f.
func (f ListenerFunc) Hear(e *Event) { f(e) }

type kindSet uint64

func (s kindSet) has(k Kind) bool { return s&(1<<(k%64)) != 0 }

// A Stream hands events to its listeners without allocating.
type Stream struct {
	listeners subscribers
	heard     kindSet  // by any of them
	audience  Listener // all of them, or else the only one
	current   Event    // lives here so that no event escapes to the heap
}

// A subscriber is known by its address, because a ListenerFunc cannot be compared.
type subscriber struct {
	Listener
	kinds kindSet
}

type subscribers []*subscriber

func (all *subscribers) Hear(e *Event) {
	for _, l := range *all {
		if l.kinds.has(e.Kind) {
			l.Hear(e)
		}
	}
}

// Listen adds a listener for all kinds of event but the details and some others,
// and returns a function that removes it.
func (s *Stream) Listen(l Listener, except ...Kind) (stop func()) {
	return s.subscribe(l, 1<<firstDetail-1, except)
}

// ListenClosely is [Stream.Listen] with the details. They cost time, and are no part
// of a run's digest.
func (s *Stream) ListenClosely(l Listener, except ...Kind) (stop func()) {
	return s.subscribe(l, ^kindSet(0), except)
}

func (s *Stream) subscribe(l Listener, kinds kindSet, except []Kind) (stop func()) {
	for _, kind := range except {
		kinds &^= 1 << kind
	}
	added := &subscriber{l, kinds}
	s.setListeners(append(s.listeners, added))
	return func() {
		s.setListeners(slices.DeleteFunc(slices.Clone(s.listeners), func(l *subscriber) bool { return l == added }))
	}
}

func (s *Stream) setListeners(listeners subscribers) {
	s.listeners, s.heard, s.audience = listeners, 0, &s.listeners
	if len(listeners) == 1 {
		s.audience = listeners[0].Listener
	}
	for _, l := range listeners {
		s.heard |= l.kinds
	}
}

// Heard reports whether any listener wants a kind of event.
func (s *Stream) Heard(kind Kind) bool { return s.heard.has(kind) }

// Next returns a blank event to fill in and then [Stream.Send].
func (s *Stream) Next(kind Kind, ecb ECB, at time.Duration) *Event {
	e := &s.current
	*e = Event{}
	e.Kind, e.ECB, e.At = kind, ecb, at
	return e
}

// Send hands the event from [Stream.Next] to the listeners. The caller must have
// checked [Stream.Heard] for its kind.
func (s *Stream) Send() { s.audience.Hear(&s.current) }

// A Digest is a hash of the order and times of the events that it has heard.
type Digest uint64

// Hear adds an event.
func (d *Digest) Hear(e *Event) {
	const odd = 0x9E3779B97F4A7C15
	what := uint64(e.Kind) ^ uint64(e.ECB)<<8 ^ bits.RotateLeft64(uint64(e.Address), 32)
	*d = Digest((bits.RotateLeft64(uint64(*d), 29) ^ what + uint64(e.At)) * odd)
}
