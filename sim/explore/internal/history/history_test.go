package history

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// load reads a history in the notation of the textbooks: "r1x" is a read of x by ECB 1.
// A third letter of a find or file names its block. A use of a global has its first and
// its last byte, as in "L1x03". What comes before a "|" is the past.
func load(h *History, text string) (entries []trace.Entry) {
	kinds := map[byte][]event.Kind{
		'r': {event.Find}, 'w': {event.File, event.Publish}, 'f': {event.File}, 'p': {event.Publish}, 'g': {event.PoolGet},
		'b': {event.Begin}, 'c': {event.Commit}, 'a': {event.Rollback}, 's': {event.Suspend}, 'u': {event.Resume}, 'e': {event.Exit},
		'A': {event.GlobalSlice}, 'L': {event.GlobalLoad}, 'S': {event.GlobalStore}, 'C': {event.GlobalChange},
	}
	blocks, start := make([]byte, 256), 0
	for word := range strings.FieldsSeq(text) {
		if word == "|" {
			start = len(entries)
			continue
		}
		e := trace.Entry{ECB: event.ECB(word[1] - '0'), Unit: 1}
		if len(word) > 2 {
			e.Address = dasd.Address(word[2])
		}
		switch len(word) {
		case 4:
			e.Block = &blocks[word[3]]
		case 5:
			e.Offset, e.Bytes = int32(word[3]-'0'), int32(word[4]-word[3]+1)
		}
		for _, e.Kind = range kinds[word[0]] {
			entries = append(entries, e)
		}
	}
	h.Load(entries, start)
	return entries
}

// The anomalies are those of Adya's thesis. One History serves all, as in a search.
func TestAnomalies(t *testing.T) {
	h := New()
	for _, c := range []struct {
		name, history string
		lost          int
		cycles        [3]int // the length of the shortest with no, one and several anti-dependencies
	}{
		{name: "serial", history: "r1x w1x r2x w2x"},
		{name: "lost update", history: "r1x r2x w2x w1x", lost: 1},
		{name: "lost only when it becomes visible", history: "b1 r1x f1x r2x w2x p1x c1", lost: 1},
		{name: "blind write", history: "r2x w2x w1x"},
		{name: "over its own image", history: "r1x w1x w1x"},
		{name: "filed from the older of two blocks", history: "r1xA r2x w2x r1xB w1xA", lost: 1, cycles: [3]int{0, 2, 0}},
		{name: "filed from a block of another record", history: "r1yA w2x r1xB w1xA"},
		{name: "a pool address dispensed anew", history: "r1x w2x e2 b1 g1x w1x c1"},
		{name: "lost in the past", history: "r1x r2x w2x w1x e1 e2 | r3x"},
		{name: "read in the past", history: "r1x | r2x w2x w1x", lost: 1},
		{name: "G0", history: "w1x w2x w2y w1y", cycles: [3]int{2, 0, 0}},
		{name: "G1c", history: "w1x w2y r1y r2x", cycles: [3]int{2, 0, 0}},
		{name: "G-single", history: "r1x w2x w2y r1y", cycles: [3]int{0, 2, 0}},
		{name: "G2-item", history: "r1x r2y w1y w2x", cycles: [3]int{0, 0, 2}},
		{name: "G2-item of three", history: "r1x r2y r3z w1y w2z w3x", cycles: [3]int{0, 0, 3}},
		{name: "the shorter of two cycles", history: "w1x r2x w2y r3y w3z r1z w1v r4v w4u r1u", cycles: [3]int{2, 0, 0}},
		{name: "committed reader", history: "b1 r1x w2x w2y r1y c1", cycles: [3]int{0, 2, 0}},
		{name: "reader rolled back", history: "b1 r1x w2x w2y r1y a1"},
		{name: "reader still open", history: "b1 r1x w2x w2y r1y"},
		{name: "two scopes of one ECB", history: "b1 r1x c1 w2x w2y b1 r1y c1"},
		{name: "read while suspended", history: "b1 r1x w2x w2y s1 r1y u1 c1"},
		{name: "read once resumed", history: "b1 r1x w2x w2y s1 b1 c1 u1 r1y c1", cycles: [3]int{0, 2, 0}},
		{name: "still suspended after an inner root", history: "b1 r1x w2x w2y s1 b1 c1 r1y u1 c1"},
		{name: "cycle in the past", history: "r1x w2x w2y r1y e1 e2 | r3x"},
	} {
		load(h, c.history)
		var cycles [3]int
		for i, cycle := range h.Cycles() {
			cycles[i] = len(cycle)
		}
		if len(h.Lost) != c.lost || cycles != c.cycles {
			t.Errorf("%s: %d lost and cycles %v, want %d and %v", c.name, len(h.Lost), cycles, c.lost, c.cycles)
		}
	}
}

func TestLostStoresToGlobals(t *testing.T) {
	h := New()
	for history, want := range map[string][]LostStore{
		"L1x03 S2x03 S1x03":       {{Read: 0, Overwritten: 1, Stored: 2}},
		"L1x03 C2x33 C1x03":       {{Read: 0, Overwritten: 1, Stored: 2}},
		"A1x03 S2x03 S1x03":       {{Read: 0, Overwritten: 1, Stored: 2}},
		"L1x03 S2x03 A1x03 S1x03": {{Read: 0, Overwritten: 1, Stored: 3}}, // its slice is no read, since it tells of loads
		"L1x03 S2x47 S1x03":       nil,
		"L1x03 S2y03 S1x03":       nil,
		"L1x03 L2x03 S1x03":       nil,
		"L1x01 S2x23 S1x03":       nil, // it had not read what it overwrote
		"L1x03 S2x03 L1x03 S1x03": nil,
		"L1x03 S1x03 S2x03 S1x03": nil,
		"A1x03 S2x03 C1x03":       nil, // it may have read again through the slice
	} {
		if load(h, history); !slices.Equal(h.LostStores, want) {
			t.Errorf("%s: got %v, want %v", history, h.LostStores, want)
		}
	}
}

// Each entry is a step here. A stale byte is written step:offset, with a * if the step changes it.
func TestStaleBytesOfASlice(t *testing.T) {
	h := New()
	for history, want := range map[string]string{
		"A1x03 S2x25 r1y":       "2:2 2:3",
		"A1x03 S2x23 C1x33":     "2:2 2:3*",
		"A1x03 S2x23 S1x33":     "2:2",
		"A1x03 S2x23 C1x33 r1y": "2:2 2:3* 3:2",
		"A1x03 C1x33 S2x23 r1y": "3:2",
		"A1x03 S2x23 A1x03 r1y": "",
		"A1x03 S2x23 r2y":       "",
		"A1x03 L2x23 r1y":       "",
		"A1x03 L1x00 S2x23 r1y": "",
	} {
		entries := load(h, history)
		var steps []Step
		for i, e := range entries {
			steps = append(steps, Step{Entry: i, Ran: e.ECB})
		}
		var got []string
		for _, b := range h.StaleBytes(entries, func() []Step { return steps }) {
			got = append(got, fmt.Sprintf("%d:%d%s", b.Step, b.Offset, map[bool]string{true: "*"}[b.Changed >= 0]))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", history, got, want)
		}
	}
}
