package traffic

import (
	"math"
	"sort"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A RatePoint is the rate of arrivals, in messages a second, at one time.
type RatePoint struct {
	At   system.Delay `toml:"at"`
	Rate float64      `toml:"rate"`
}

// A Profile is a rate that runs in straight lines between points, in order of time.
type Profile []profilePoint

type profilePoint struct {
	at, rate float64 // seconds, and messages a second
	messages float64 // expected by then: the integral of the rate
}

// NewProfile returns the profile through some points. Unless peak is 0, it is scaled so
// that its highest rate is peak.
func NewProfile(points []RatePoint, peak float64) Profile {
	scale, highest := 1.0, 0.0
	for _, point := range points {
		highest = max(highest, point.Rate)
	}
	if peak > 0 && highest > 0 {
		scale = peak / highest
	}
	p := make(Profile, len(points))
	for i, point := range points {
		p[i] = profilePoint{at: point.At.Mean().Seconds(), rate: scale * point.Rate}
		if i > 0 {
			p[i].messages = p[i-1].messages + (p[i].at-p[i-1].at)*(p[i].rate+p[i-1].rate)/2
		}
	}
	return p
}

// Total returns how many messages are expected in all.
func (p Profile) Total() float64 { return p[len(p)-1].messages }

// End returns the time of the last point.
func (p Profile) End() time.Duration { return FromSeconds(p[len(p)-1].at) }

// line returns the point before point i, and the slope from there to it.
func (p Profile) line(i int) (from profilePoint, slope float64) {
	return p[i-1], (p[i].rate - p[i-1].rate) / (p[i].at - p[i-1].at)
}

// MessagesBy returns how many messages are expected by a time.
func (p Profile) MessagesBy(t time.Duration) float64 {
	i := sort.Search(len(p), func(i int) bool { return p[i].at > t.Seconds() })
	switch i {
	case 0:
		return 0
	case len(p):
		return p.Total()
	}
	from, slope := p.line(i)
	elapsed := t.Seconds() - from.at
	return from.messages + elapsed*(from.rate+slope*elapsed/2)
}

// TimeOf is the inverse of MessagesBy. It turns Poisson arrivals at a rate of one
// into those of the profile.
func (p Profile) TimeOf(messages float64) time.Duration {
	i := sort.Search(len(p), func(i int) bool { return p[i].messages > messages })
	if i == len(p) {
		return p.End()
	}
	from, slope := p.line(i)
	more := messages - from.messages
	if more == 0 {
		return FromSeconds(from.at)
	}
	rateThen := math.Sqrt(max(from.rate*from.rate+2*slope*more, 0))
	return FromSeconds(from.at + 2*more/(from.rate+rateThen))
}

// FromSeconds rounds seconds to the nearest nanosecond.
func FromSeconds(s float64) time.Duration { return time.Duration(s*float64(time.Second) + 0.5) }
