package trace

import (
	"hash/maphash"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// The stream reuses an ECB's entry, and a program its storage, so the log must copy from both.
func TestEntriesOutliveWhatTheyWereMadeFrom(t *testing.T) {
	l, bytes := New(maphash.MakeSeed()), []byte("old")
	about := &event.Entry{Program: "BOOK", Call: "glob", Place: event.Place{File: "a.go", Line: 7}, Site: 9, IStream: 2}
	for _, kind := range []event.Kind{event.Start, event.Enter, event.Called} {
		l.Hear(&event.Event{Kind: kind, ECB: 1, Entry: about})
	}
	l.UseBlock(bytes)
	l.Hear(&event.Event{Kind: event.GlobalChange, ECB: 1, Address: 5, Offset: 4, Bytes: 3})
	l.Hear(&event.Event{Kind: event.GlobalLoad, ECB: 1, Address: 5}) // with no block of its own
	*about = event.Entry{}
	copy(bytes, "new")
	want := []Entry{
		{Kind: event.Start, ECB: 1, Name: "BOOK"},
		{Kind: event.Enter, ECB: 1, Unit: 2},
		{Kind: event.Called, ECB: 1, Name: "glob", Place: event.Place{File: "a.go", Line: 7}, Content: 9},
		{Kind: event.GlobalChange, ECB: 1, Address: 5, Offset: 4, Bytes: 3, Name: "old", Content: l.WithSameSeed().Hash([]byte("old"))},
		{Kind: event.GlobalLoad, ECB: 1, Address: 5, Content: l.Hash(nil)},
	}
	if !slices.Equal(l.Entries, want) {
		t.Errorf("got  %+v\nwant %+v", l.Entries, want)
	}
}

func TestLogKeepsOnlyWhatItIsAskedFor(t *testing.T) {
	touched, between := Entry{Kind: Touched, Resource: kernel.RecordResource, Address: 3, Flag: true}, Entry{Kind: Between}
	for _, c := range []struct {
		log  Log
		want []Entry
	}{{Log{}, nil}, {Log{Touches: true}, []Entry{touched}}, {Log{Touches: true, Durable: true}, []Entry{touched, between}}} {
		c.log.Touch(kernel.Resource{Kind: kernel.RecordResource, ID: 3}, true)
		if c.log.Between(); !slices.Equal(c.log.Entries, c.want) {
			t.Errorf("got %+v, want %+v", c.log.Entries, c.want)
		}
	}
}

// Callers add hashes up to stand for sets, so neither order, length nor sums may collide.
func TestMixTellsListsAndSumsApart(t *testing.T) {
	hashes := []uint64{Mix()}
	for a := range uint64(40) {
		hashes = append(hashes, Mix(a))
		for b := range uint64(40) {
			hashes = append(hashes, Mix(a, b))
			if a < b {
				hashes = append(hashes, Mix(a)+Mix(b))
			}
		}
	}
	slices.Sort(hashes)
	if n, distinct := len(hashes), len(slices.Compact(hashes)); distinct != n {
		t.Errorf("%d of %d hashes are distinct", distinct, n)
	}
}
