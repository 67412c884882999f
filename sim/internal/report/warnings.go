package report

import (
	"fmt"
	"math"

	"github.com/tpfsim/tpfsim/internal/text"
)

const (
	fewestMessages       = 1000 // that give p99 ten to rest on
	widestMargin   Share = 0.10 // of the mean response
)

func (r *Report) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// addWarnings says why the figures may mislead.
func (s summary) addWarnings(r *Report) {
	switch p := r.Peak; {
	case !r.Saturated:
	case p != nil && p.Saturated:
		r.warn("The system is saturated at the peak: %v messages a second were offered and %v completed. Its queues last beyond the peak, "+
			"and the longest response was %v.", p.Offered, p.Throughput, r.Response.Max)
	case r.Offered > 1.01*r.Throughput:
		r.warn("The system is saturated: %v messages a second were offered and %v completed, and up to %s waited on the input list. "+
			"Response times grow for as long as the run lasts.", r.Offered, r.Throughput, text.Number(r.InputList.Max))
	default:
		r.warn("The system is saturated: more load would lengthen the queues, and add little throughput.")
	}
	if s.fellBehind(r) {
		r.warn("Background work went on for %v after the last message. Rates and uses leave that time out, and a longer load may fall further behind.",
			r.Tail.Seconds)
	}

	steady := !r.Saturated && len(r.Incidents) == 0
	measured, margin := s.all.exits(), Share(ratio(r.Response.Margin, r.Response.Mean))
	r.TooShort = true
	switch {
	case s.warmup != Warmup{}:
		r.warn("The run is too short: it ended before its warm-up did, so the figures cover all of it.")
	case measured < fewestMessages:
		r.warn("The run is too short to trust: %s cannot give a p99. Run at least %s.", text.Count(measured, "message"), text.Number(fewestMessages))
	case steady && margin > widestMargin:
		enough := Figure(2 * float64(measured) * math.Pow(float64(margin/widestMargin), 2)).Roughly()
		r.warn("The run is too short to trust: its mean response is known only to within %v. Run about %v messages.", margin, enough)
	default:
		r.TooShort = false
	}

	if n := s.incidents.omitted; n > 0 {
		r.warn("Only the first %d faults and IPLs are listed; there were %s more.", maxIncidents, text.Number(n))
	}
	for _, p := range r.Pools {
		if p.Available == 0 {
			r.warn("Pool %s ran out of addresses.", p.Name)
		}
	}
}
