package report

import (
	"math"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/report/stats"
)

// An Interval describes a stretch of a run.
type Interval struct {
	Start      Seconds `json:"start"`
	Seconds    Seconds `json:"seconds"`
	Offered    Figure  `json:"offered"`
	Throughput Figure  `json:"throughput"`
	Exits      int64   `json:"exits"`
	Failed     int64   `json:"failed"` // lost ones included
	Mean       Millis  `json:"mean_ms"`
	P99        Millis  `json:"p99_ms"`
	InSystem   int64   `json:"in_system"` // the most messages at once
}

// A tally counts the messages of a stretch of time.
type tally struct {
	arrived, exits, failed, lost int64
	peak                         int64
	sum                          float64
	longest                      time.Duration
	bands                        [bandCount]uint32
}

func (t *tally) arrive(inSystem int64) {
	t.arrived++
	t.peak = max(t.peak, inSystem)
}

func (t *tally) exit(response time.Duration, failed bool) {
	t.exits++
	if failed {
		t.failed++
	}
	t.sum += float64(response)
	t.longest = max(t.longest, response)
	t.bands[bandOf(response)]++
}

func (t *tally) merge(other *tally) {
	t.arrived += other.arrived
	t.exits += other.exits
	t.failed += other.failed
	t.lost += other.lost
	t.sum += other.sum
	t.peak, t.longest = max(t.peak, other.peak), max(t.longest, other.longest)
	for b, n := range &other.bands {
		t.bands[b] += n
	}
}

// p99 interpolates within a band, so it is good to a few percent.
func (t *tally) p99() float64 {
	rank := 0.99 * float64(t.exits)
	for i, n := range &t.bands {
		if b := band(i); n > 0 && rank <= float64(n) {
			ceiling := min((b + 1).floor(), float64(t.longest))
			return b.floor() + (ceiling-b.floor())*rank/float64(n)
		}
		rank -= float64(n)
	}
	return 0
}

func (t *tally) interval(start, length time.Duration) Interval {
	return Interval{Start: seconds(start), Seconds: seconds(length), Exits: t.exits, Failed: t.failed + t.lost, InSystem: t.peak,
		Offered: Figure(ratio(t.arrived, length.Seconds())), Throughput: Figure(ratio(t.exits-t.failed, length.Seconds())),
		Mean: millis(ratio(t.sum, t.exits)), P99: millis(t.p99())}
}

const maxIntervals = 160

// A series is a run cut into equal intervals. When the run outgrows them,
// neighbours merge, so that there are always between 80 and 160.
type series struct {
	width   time.Duration
	tallies *[maxIntervals]tally
	current int
	ends    time.Duration // of the current interval
}

func newSeries() series {
	const narrowest = time.Second / 512 // so that wider ones are whole seconds
	return series{width: narrowest, ends: narrowest, tallies: new([maxIntervals]tally)}
}

// at returns the tally for a time since the start, which never goes back.
func (s *series) at(t time.Duration) *tally {
	if t >= s.ends {
		s.advance(t)
	}
	return &s.tallies[s.current]
}

func (s *series) advance(t time.Duration) {
	for ; t/s.width >= maxIntervals; s.width *= 2 {
		for i := range maxIntervals / 2 {
			s.tallies[i] = s.tallies[2*i]
			s.tallies[i].merge(&s.tallies[2*i+1])
		}
		clear(s.tallies[maxIntervals/2:])
	}
	s.current = int(t / s.width)
	s.ends = s.width * time.Duration(s.current+1)
}

// intervals returns the series up to a time. A short last one, whose rates would
// be noise, joins the one before.
func (s *series) intervals(end time.Duration) []Interval {
	s.at(end)
	all := make([]Interval, max(s.current, 1))
	for i := range all {
		t, start, length := s.tallies[i], s.width*time.Duration(i), s.width
		if i == len(all)-1 {
			length = end - start
			if i < s.current {
				t.merge(&s.tallies[s.current])
			}
		}
		all[i] = t.interval(start, length)
	}
	return all
}

// between sums the intervals that start from one time and before another.
func (s *series) between(from, to time.Duration) *tally {
	sum := new(tally)
	for i := range s.current + 1 {
		if start := s.width * time.Duration(i); start >= from && start < to {
			sum.merge(&s.tallies[i])
		}
	}
	return sum
}

// margin returns half the width of the 95% confidence interval of the mean
// response since a time, by batch means: neighbouring messages wait in the same
// queues, but long batches of them are nearly independent.
func (s *series) margin(from, to time.Duration) Millis {
	const batches = 10
	whole, squares := s.between(from, to), 0.0
	mean := ratio(whole.sum, whole.exits)
	for i := range time.Duration(batches) {
		batch := s.between(from+(to-from)/batches*i, from+(to-from)/batches*(i+1))
		if batch.exits == 0 {
			return 0
		}
		squares += math.Pow(batch.sum-mean*float64(batch.exits), 2)
	}
	return millis(stats.Margin(math.Sqrt(squares/(batches-1))/ratio(whole.exits, int64(batches)), batches))
}
