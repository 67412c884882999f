package report

import (
	"time"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/internal/traffic"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// An outline says in advance how a load will go.
type outline struct {
	// Arrivals end after messages or at length. One that is not known is 0.
	messages uint64
	length   time.Duration
	// peakFrom and peakTo bound the busiest stretch of a load that has one.
	peakFrom, peakTo time.Duration
}

// outlineOf describes a workload's load. It reads recorded traffic through, and so
// finds a mistake in it before any message is sent.
func outlineOf(w *workload.Workload, sys *system.System) (o outline, err error) {
	load := w.Load.WithDefaults(nil)
	o = outline{messages: load.Messages, length: load.Duration.Mean()}
	var counts *arrivalCounts
	switch {
	case load.Traffic != "":
		counts, err = countArrivals(w, sys)
		o.messages = uint64(counts.total())
	case len(load.Profile) > 0:
		profile := traffic.NewProfile(load.Profile, load.Rate)
		if o.length == 0 || o.length > profile.End() {
			o.length = profile.End()
		}
		counts = expectArrivals(profile, o)
	}
	if err == nil && load.Varies() {
		o.peakFrom, o.peakTo = counts.peak()
	}
	return o, err
}

const bins = 4096

// An arrivalCounts counts arrivals in equal stretches of time.
type arrivalCounts struct {
	counts        [bins]float64
	width, length time.Duration
}

// countArrivals doubles the width of the bins whenever the arrivals outgrow them.
func countArrivals(w *workload.Workload, sys *system.System) (*arrivalCounts, error) {
	h := &arrivalCounts{width: time.Second / 512} // so that wider ones are whole seconds
	for a, err := range w.Arrivals((*sim.System)(sys.Front())) {
		if err != nil {
			return h, err
		}
		for ; a.At/h.width >= bins; h.width *= 2 {
			for i := range bins / 2 {
				h.counts[i] = h.counts[2*i] + h.counts[2*i+1]
			}
			clear(h.counts[bins/2:])
		}
		h.counts[a.At/h.width]++
		h.length = a.At
	}
	return h, nil
}

// expectArrivals integrates a profile, so that its peak is the same for every seed.
func expectArrivals(p traffic.Profile, o outline) *arrivalCounts {
	h := &arrivalCounts{length: o.length}
	if o.messages > 0 {
		h.length = min(h.length, p.TimeOf(float64(o.messages)))
	}
	h.width = h.length/bins + 1
	for i := range time.Duration(bins) {
		h.counts[i] = p.MessagesBy(min((i+1)*h.width, h.length)) - p.MessagesBy(min(i*h.width, h.length))
	}
	return h
}

func (h *arrivalCounts) total() (sum float64) {
	for _, n := range &h.counts {
		sum += n
	}
	return sum
}

// peak finds the shortest stretch that has enough messages for a p99, and widens it
// for as long as the rate stays nearly as high. A load that is short or even has none.
func (h *arrivalCounts) peak() (from, to time.Duration) {
	const enough, nearly, mostOfLoad = 1000, 0.95, 0.9
	var before [bins + 1]float64
	for i, n := range &h.counts {
		before[i+1] = before[i] + n
	}
	for span := 1; span < bins; span += 1 + span/8 {
		within := func(start int) float64 { return before[start+span] - before[start] }
		best := 0
		for start := range bins - span + 1 {
			if within(start) > within(best) {
				best = start
			}
		}
		if within(best) < enough {
			continue
		}
		first, last := best, best
		for first > 0 && within(first-1) >= nearly*within(best) {
			first--
		}
		for last+span < bins && within(last+1) >= nearly*within(best) {
			last++
		}
		from, to = time.Duration(first)*h.width, min(time.Duration(last+span)*h.width, h.length)
		if float64(to-from) < mostOfLoad*float64(h.length) {
			return from, to
		}
		break
	}
	return 0, 0
}
