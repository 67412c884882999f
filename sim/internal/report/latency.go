package report

import (
	"math"
	"math/bits"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"github.com/tpfsim/tpfsim/internal/event"
)

// A band is a range of response times, an eighth of an octave wide. Bands are
// coarse enough to carry more than a count, and to be kept for each interval.
type band int

const (
	bandBits      = 3
	bandsInOctave = 1 << bandBits
	bandCount     = (64 - bandBits) * bandsInOctave
)

func bandOf(d time.Duration) band {
	shift := max(bits.Len64(uint64(d))-bandBits-1, 0)
	return band(shift*bandsInOctave + int(d>>shift))
}

// floor returns the least time in the band, in nanoseconds.
func (b band) floor() float64 {
	shift := max(int(b)/bandsInOctave-1, 0)
	return math.Ldexp(float64(int(b)-shift*bandsInOctave), shift)
}

// spent is time in each phase, summed over ECBs.
type spent [event.Phases]float64

func (s *spent) add(other *spent) {
	for phase, t := range other {
		s[phase] += t
	}
}

func (s *spent) total() (sum float64) {
	for _, t := range s {
		sum += t
	}
	return sum
}

// split divides a time in the same proportions.
func (s *spent) split(whole Millis) Parts {
	total := s.total()
	part := func(t float64) Millis { return whole * Millis(ratio(t, total)) }
	return Parts{Input: part(s[event.Input]), Ready: part(s[event.Ready]), CPU: part(s[event.CPU]), IO: part(s[event.IO]),
		Hold: part(s[event.Hold]), Commit: part(s[event.Committing]), Other: part(s[event.Blocked] + s[event.Parked])}
}

// A program has the response times of the ECBs that started in it.
type program struct {
	name         string
	message      bool
	failed       int64
	lost         int64 // to an IPL, and so without an exit
	instructions int64
	sum          float64
	longest      time.Duration
	times        *hdrhistogram.Histogram
	bands        [bandCount]spent
}

// maxResponse, 36 years, is as much as a histogram can tell apart.
const maxResponse = 1 << 60

func newProgram(name string, message bool) *program {
	const digits = 3
	return &program{name: name, message: message, times: hdrhistogram.New(1, maxResponse, digits)}
}

// programs is a list, which for the few programs of a mix beats a map.
type programs []*program

func (all *programs) of(entry *event.Entry) *program {
	for _, p := range *all {
		if p.name == entry.Program && p.message == entry.Message {
			return p
		}
	}
	p := newProgram(entry.Program, entry.Message)
	*all = append(*all, p)
	return p
}

// messages merges those that messages started in.
func (all *programs) messages() *program {
	merged := newProgram("", true)
	for _, p := range *all {
		if p.message {
			merged.merge(p)
		}
	}
	return merged
}

func (p *program) add(exit *event.Event, response time.Duration) {
	if exit.Failed {
		p.failed++
	}
	p.instructions += exit.Entry.Instructions
	p.sum += float64(response)
	p.longest = max(p.longest, response)
	_ = p.times.RecordValue(int64(min(response, maxResponse))) // it is in range
	band := &p.bands[bandOf(response)]
	for phase, t := range &exit.Entry.Spent {
		band[phase] += float64(t)
	}
}

func (p *program) merge(other *program) {
	p.failed += other.failed
	p.sum += other.sum
	p.longest = max(p.longest, other.longest)
	p.times.Merge(other.times)
	for b := range p.bands {
		p.bands[b].add(&other.bands[b])
	}
}

func (p *program) exits() int64 { return p.times.TotalCount() }

func (p *program) response() Response {
	r := Response{Mean: millis(ratio(p.sum, p.exits())), Max: millis(float64(p.longest))}
	r.P50, r.PartsP50 = p.percentile(50)
	r.P90, r.PartsP90 = p.percentile(90)
	r.P99, r.PartsP99 = p.percentile(99)
	r.P999, _ = p.percentile(99.9)

	// The parts come from the ECBs' own accounts, and are not scaled to the mean.
	var all spent
	for b := range p.bands {
		all.add(&p.bands[b])
	}
	r.Parts = all.split(millis(ratio(all.total(), p.exits())))
	return r
}

// percentile returns a response time and its parts. Each of the histogram's buckets lies within one band.
func (p *program) percentile(percent float64) (Millis, Parts) {
	t := min(time.Duration(p.times.ValueAtPercentile(percent)), p.longest)
	return millis(float64(t)), p.bands[bandOf(t)].split(millis(float64(t)))
}
