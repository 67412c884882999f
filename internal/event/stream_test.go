package event

import (
	"slices"
	"testing"
)

// send announces one event of each kind that is heard, as the simulator does.
func send(s *Stream, kinds ...Kind) {
	for _, kind := range kinds {
		if s.Heard(kind) {
			s.Next(kind, 1, 0)
			s.Send()
		}
	}
}

type heard []Kind

func (h *heard) Hear(e *Event) { *h = append(*h, e.Kind) }

// A lone listener is called directly and several through a filter, so try each count.
func TestEachListenerHearsItsOwnKinds(t *testing.T) {
	var s Stream
	var plain, detailed, noFinds heard
	round := func() { send(&s, Find, Fault, CommitStage, TimedCreate) }
	stopPlain := s.Listen(&plain)
	round()
	stopDetailed := s.ListenClosely(&detailed, Fault)
	stopNoFinds := s.Listen(&noFinds, Find)
	round()
	stopDetailed()
	stopPlain()
	stopPlain() // a second stop removes nobody else
	round()
	stopNoFinds()
	round()
	for name, c := range map[string]struct{ got, want heard }{
		"plain":    {plain, heard{Find, Fault, Find, Fault}},
		"detailed": {detailed, heard{Find, CommitStage, TimedCreate}},
		"no finds": {noFinds, heard{Fault, Fault}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s heard %v, want %v", name, c.got, c.want)
		}
	}
}

func TestListenerThatStopsItselfHidesNothingFromTheNext(t *testing.T) {
	var s Stream
	var second, third heard
	var stop func()
	stop = s.Listen(ListenerFunc(func(*Event) { stop() }))
	s.Listen(&second)
	s.Listen(&third)
	send(&s, Find, File)
	if want := (heard{Find, File}); !slices.Equal(second, want) || !slices.Equal(third, want) {
		t.Errorf("heard %v and %v, want %v", second, third, want)
	}
}

func TestNextKeepsNothingOfTheLastEvent(t *testing.T) {
	var s Stream
	s.Next(Dump, 1, 2).Failed = true
	if got, want := *s.Next(Exit, 3, 4), (Event{Kind: Exit, ECB: 3, At: 4}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestDigestTellsRunsApart(t *testing.T) {
	find, file := Event{Kind: Find, ECB: 1, Address: 1, At: 1}, Event{Kind: File, ECB: 1, Address: 1, At: 1}
	seen := map[Digest]string{}
	for name, run := range map[string][]Event{
		"the run":         {find, file},
		"another order":   {file, find},
		"another kind":    {find, find},
		"another ECB":     {find, {Kind: File, ECB: 2, Address: 1, At: 1}},
		"another address": {find, {Kind: File, ECB: 1, Address: 2, At: 1}},
		"another time":    {find, {Kind: File, ECB: 1, Address: 1, At: 9}},
	} {
		var d Digest
		for i := range run {
			d.Hear(&run[i])
		}
		if other, ok := seen[d]; ok {
			t.Errorf("%s has the digest of %s", name, other)
		}
		seen[d] = name
	}
}
