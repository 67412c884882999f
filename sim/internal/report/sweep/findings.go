package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// maxFindings keeps a wide grid from burying its table in sentences.
const maxFindings = 6

// interpret finds the knees, and writes the findings and the warnings. Only a
// whole grid has curves to speak of.
func (r *Result) interpret() {
	r.Findings, r.Warnings = []string{}, r.warnings()
	if len(r.Vary) == 0 && len(r.Points) == 1 && r.P99Under > 0 {
		r.Findings = append(r.Findings, r.highest(r.Points[0], ""))
	}
	if !r.whole {
		return
	}
	sizing := len(r.Require) > 0 && len(r.Vary) > 0
	if sizing {
		r.Findings = append(r.Findings, r.markSmallest())
		if slices.ContainsFunc(r.Points, func(p *Point) bool { return p.Smallest && p.Saturated && !p.closedLoop }) {
			r.Warnings = append(r.Warnings, "A point that is named is saturated, and may miss in a longer run.")
		}
	}
	for _, c := range r.Curves() {
		turn := r.turningPoint(c)
		if turn != nil {
			turn.Knee = !turn.Saturated
		}
		if sizing && len(r.Vary) > 1 { // a sentence for each curve would bury the answer
			continue
		}
		finding := r.describeShape(c, turn) + r.describeBottlenecks(c, turn)
		if c.Name != "" {
			finding = "With " + c.Name + ": " + finding
		}
		if len(r.Findings) < maxFindings {
			r.Findings = append(r.Findings, finding)
		}
	}
}

// setting returns a point's place on the first axis, such as "rate=5000".
func (r *Result) setting(p *Point) string { return Describe(r.Vary[:1], p.Values) }

func (r *Result) highest(p *Point, where string) string {
	if p.Rate.Mean == 0 {
		return fmt.Sprintf("No rate keeps p99 under %v: with almost no load it is %v ms.", r.P99Under, p.P99.Mean)
	}
	return fmt.Sprintf("The highest rate that keeps p99 under %v is %v messages a second%s.", r.P99Under, p.Rate, where)
}

func (r *Result) describeShape(c Curve, turn *Point) string {
	first, last := c.Points[0], c.Points[len(c.Points)-1]
	switch {
	case r.P99Under > 0:
		best := slices.MaxFunc(c.Points, func(a, b *Point) int { return cmp.Compare(a.Rate.Mean, b.Rate.Mean) })
		sentence := r.highest(best, ", at "+r.setting(best))
		if turn != nil && turn.Knee {
			sentence += fmt.Sprintf(" The knee is at %s, with %v.", r.setting(turn), turn.Rate.Mean)
		}
		return sentence
	case turn != nil && turn.Saturated:
		return fmt.Sprintf("Throughput levels off at %s, with %v messages a second; the system is saturated there.", r.setting(turn), turn.Throughput.Mean)
	case turn != nil:
		return fmt.Sprintf("The knee is at %s, with %v messages a second and a mean response of %v ms.", r.setting(turn), turn.Throughput.Mean, turn.Mean.Mean)
	case first == last:
		return fmt.Sprintf("The mean response is %v ms at %s.", first.Mean.Mean, r.setting(first))
	}
	return fmt.Sprintf("The mean response goes from %v ms at %s to %v ms at %s.", first.Mean.Mean, r.setting(first), last.Mean.Mean, r.setting(last))
}

// describeBottlenecks names the bottleneck of each stretch of a curve in which it is of one kind.
func (r *Result) describeBottlenecks(c Curve, turn *Point) string {
	var stages []string
	for rest := c.Points; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(p *Point) bool { return p.Bottleneck.Kind != rest[0].Bottleneck.Kind })
		if n < 0 {
			n = len(rest)
		}
		stages, rest = append(stages, r.bottleneckOf(rest[:n], turn, len(stages) == 0)), rest[n:]
	}
	return " The bottleneck is " + strings.Join(stages, ", then ") + "."
}

// bottleneckOf names the bottleneck of some points. If that differs among them, as a record's
// module does with the count of modules, it names that of the turn, or else of the last.
func (r *Result) bottleneckOf(points []*Point, turn *Point, first bool) string {
	name := points[0].Bottleneck.Name
	if slices.ContainsFunc(points, func(p *Point) bool { return p.Bottleneck.Name != name }) {
		if !slices.Contains(points, turn) {
			turn = points[len(points)-1]
		}
		return turn.Bottleneck.Name + " at " + r.setting(turn)
	}
	if first {
		return name
	}
	return name + " from " + r.setting(points[0])
}

func (r *Result) warnings() []string {
	warnings := []string{}
	if r.Interrupted {
		warnings = append(warnings, "The sweep was interrupted; these are the points that were complete.")
	}
	if n := count(r.Points, func(p *Point) bool { return p.TooShort }); n > 0 {
		warnings = append(warnings, fmt.Sprintf("The runs are too short to trust at %s; raise --messages.", text.Count(n, "point")))
	}
	var failed int64
	for _, p := range r.Points {
		failed += p.Failed
	}
	if failed > 0 {
		warnings = append(warnings, fmt.Sprintf("%s failed; `run` with a point's settings says why.", text.Count(failed, "message")))
	}
	return warnings
}
