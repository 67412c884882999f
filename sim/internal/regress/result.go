package regress

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

// How much of a failure is shown.
const (
	maxMessagesShown = 5
	maxLinesShown    = 10 // of each side
)

// A Result is how a run went.
type Result struct {
	Messages int
	Failed   int // of them, those that dumped, failed or did not end
	// Differing counts the messages that are not as in the baseline, and one more if what
	// followed the last is not. Failures shows the first of them.
	Differing int
	Failures  []*scenario.Failure

	options      Options
	format       int
	afterDiffers bool     // what followed the last message
	afterFailed  bool     // an ECB dumped or failed in it, or never ended
	timersLeft   bool     // the run ended with timers still set
	unused       []string // the workload's settings that have no part in a baseline
	otherIO      int      // messages
	firstOtherIO int
	afterOtherIO bool
	was, now     IO
}

func newResult(w *config.Config, o Options, h heading) *Result {
	r := &Result{options: o, format: h.format}
	if len(w.Faults) > 0 {
		r.unused = append(r.unused, "faults")
	}
	if len(w.Load.Start) > 0 {
		r.unused = append(r.unused, "background work")
	}
	return r
}

func (r *Result) count(m *message) {
	r.Messages++
	if m.failed {
		r.Failed++
	}
}

func (r *Result) noteAftermath(m *message) {
	r.afterFailed, r.timersLeft = m.failed, slices.Contains(m.effects, timersLeft)
}

// compare judges a message. It reports whether the two were the same input, without
// which those that follow cannot be compared.
func (r *Result) compare(want, got *message) (inStep bool) {
	r.count(got)
	if want.input != got.input {
		const none = "no more messages"
		r.fail(want, messageTitle(r.Messages, "the messages are not the baseline's from here on"), sides([]string{cmp.Or(want.input, none)}, []string{cmp.Or(got.input, none)}))
		return false
	}
	if want.io != got.io {
		r.otherIO++
		r.firstOtherIO = cmp.Or(r.firstOtherIO, r.Messages)
	}
	r.compareEffects(want, got, messageTitle(r.Messages, got.input))
	return true
}

// compareAftermath judges what followed the last message.
func (r *Result) compareAftermath(want, got *message) {
	r.noteAftermath(got)
	r.afterOtherIO = want.io != got.io
	r.afterDiffers = !r.compareEffects(want, got, afterLine)
}

func (r *Result) compareEffects(want, got *message, title string) (same bool) {
	r.was.Finds, r.was.Files = r.was.Finds+want.io.Finds, r.was.Files+want.io.Files
	r.now.Finds, r.now.Files = r.now.Finds+got.io.Finds, r.now.Files+got.io.Files
	lost, gained := without(want.effects, got.effects), without(got.effects, want.effects)
	if len(lost)+len(gained) == 0 && !slices.Equal(want.effects, got.effects) { // only their order differs
		lost, gained = want.effects, got.effects
	}
	if want.io != got.io && r.options.SameIO {
		lost = append(lost, fmt.Sprintf(ioLine, want.io.Finds, want.io.Files))
		gained = append(gained, fmt.Sprintf(ioLine, got.io.Finds, got.io.Files))
	}
	same = len(lost)+len(gained) == 0
	if !same {
		r.fail(want, title, sides(lost, gained))
	}
	return same
}

func (r *Result) fail(want *message, title string, details []string) {
	r.Differing++
	if r.Differing <= maxMessagesShown {
		r.Failures = append(r.Failures, &scenario.Failure{File: r.options.Baseline, Line: want.line, Step: title, Details: details})
	}
}

// without returns the lines that others lack.
func without(lines, others []string) (lacked []string) {
	counts := map[string]int{}
	for _, line := range others {
		counts[line]++
	}
	for _, line := range lines {
		counts[line]--
		if counts[line] < 0 {
			lacked = append(lacked, line)
		}
	}
	return lacked
}

func sides(baseline, run []string) []string {
	return append(side("baseline", baseline), side("this run", run)...)
}

func side(name string, lines []string) (shown []string) {
	for _, line := range lines[:min(len(lines), maxLinesShown)] {
		shown = append(shown, name+"  "+line)
	}
	if more := len(lines) - maxLinesShown; more > 0 {
		shown = append(shown, name+"  and "+text.Count(more, "more line"))
	}
	return shown
}

// Notes returns what is worth knowing, and is no failure.
func (r *Result) Notes() (notes []string) {
	if len(r.unused) > 0 {
		notes = append(notes, "a baseline does not depend on timing, so this leaves out the workload's "+strings.Join(r.unused, " and "))
	}
	if r.format == timedFormat {
		notes = append(notes, "this baseline is in format 1, so keypoints and the timers left after the last message were not checked, and costs can change its result; record it again while it passes")
	}
	if r.afterFailed {
		notes = append(notes, "an ECB dumped, failed or did not end "+afterLine)
	}
	if r.timersLeft {
		notes = append(notes, "timers go on being set, so the run was ended before they had all fired; what the rest would do is not checked")
	}
	var places []string
	if r.otherIO > 0 {
		places = append(places, fmt.Sprintf("in %s, from message %d on", text.Count(r.otherIO, "message"), r.firstOtherIO))
	}
	if r.afterOtherIO {
		places = append(places, afterLine)
	}
	if len(places) > 0 {
		notes = append(notes, fmt.Sprintf("the I/O has changed %s: finds %s, now %s; files %s, now %s",
			strings.Join(places, ", and "), text.Number(r.was.Finds), text.Number(r.now.Finds), text.Number(r.was.Files), text.Number(r.now.Files)))
	}
	return notes
}

// Summary says in a line how a comparison came out.
func (r *Result) Summary() string {
	all := text.Count(r.Messages, "message")
	var summary string
	switch {
	case r.Differing == 0:
		summary = all + ", all as in "
	case !r.afterDiffers:
		summary = fmt.Sprintf("%s of %s not as in ", text.Number(r.Differing), all)
	case r.Differing == 1:
		summary = "what follows the last message is not as in "
	default:
		summary = fmt.Sprintf("%s of %s, and what follows the last, not as in ", text.Number(r.Differing-1), all)
	}
	summary += r.options.Baseline
	if r.Differing > len(r.Failures) {
		summary += fmt.Sprintf("; the first %d are shown", len(r.Failures))
	}
	return summary
}
