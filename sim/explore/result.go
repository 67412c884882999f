package explore

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Result says what a search covered, and what it found.
type Result struct {
	// Failure is nil if nothing was found.
	Failure *Failure
	// Orders counts the runs in which the power did not fail, and Crashes the others.
	// An order counts once for each combination of draws that it was run with.
	Orders, Crashes int
	// Complete says that [Exhaust] covered every order, with every value of each draw,
	// which is a proof. Where an ECB polls, it is one for the fair orders.
	Complete bool
	// Sampled says that [Exhaust] came to its end, but is no proof, as when it could try
	// only some values of a draw. [Result.String] says why.
	Sampled bool
	// TimersWaited says that one reason is a timer, which [Rules.EarlyTimers] would try.
	TimersWaited bool
	// TooLong says that [Exhaust] stopped at a run with too many steps, and not at
	// [Options.Runs].
	TooLong bool
	// Fair says that an ECB polled, and was not left to do so while others could run.
	Fair bool
	// Outcomes are listed on request; see [Options].
	Outcomes []Outcome

	coverage string // how the runs were chosen, or why they stopped
}

// String says what was covered, such as "all 6 orders".
func (r *Result) String() string {
	order := "order"
	if r.Fair {
		order = "fair order"
	}
	covered := text.Count(r.Orders, order)
	if r.Complete && r.Orders > 1 {
		covered = "all " + covered
	}
	if r.Crashes > 0 {
		covered += " and " + text.Count(r.Crashes, "IPL")
	}
	return covered + r.coverage
}

// An Outcome is one of the ways in which a subject's runs end.
type Outcome struct {
	// Text is what the trial's Outcome function gave.
	Text string
	// Findings are the kinds that these runs have.
	Findings []Kind
	// Orders and Crashes count the runs, as in a [Result].
	Orders, Crashes int
	// Schedule is one of them, without a power failure if there is such a one.
	Schedule *Schedule
}

// Add counts another search's runs in, and merges its outcomes.
func (r *Result) Add(other *Result) {
	r.Orders += other.Orders
	r.Crashes += other.Crashes
	r.Fair = r.Fair || other.Fair
	for _, o := range other.Outcomes {
		r.addOutcome(o, o.Schedule)
	}
}

func (r *Result) addOutcome(o Outcome, schedule *Schedule) {
	i := slices.IndexFunc(r.Outcomes, func(known Outcome) bool { return known.Text == o.Text && slices.Equal(known.Findings, o.Findings) })
	if i < 0 {
		i, r.Outcomes = len(r.Outcomes), append(r.Outcomes, Outcome{Text: o.Text, Findings: o.Findings})
	}
	known := &r.Outcomes[i]
	if known.Schedule == nil || known.Orders == 0 && o.Orders > 0 {
		known.Schedule = schedule
	}
	known.Orders += o.Orders
	known.Crashes += o.Crashes
}

// kindsOf returns the kinds of some findings, once each.
func kindsOf(findings []Finding) (kinds []Kind) {
	for _, f := range findings {
		if !slices.Contains(kinds, f.Kind) {
			kinds = append(kinds, f.Kind)
		}
	}
	return kinds
}
