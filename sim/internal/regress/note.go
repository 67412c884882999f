package regress

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A note is a reply, timer or dump of an ECB that is not the message's own.
type note struct {
	ecb           event.ECB
	program, what string
}

// sortedNotes returns the lines of format 1, which keeps no order.
func sortedNotes(notes []note) (lines []string) {
	for _, m := range notes {
		lines = append(lines, "created "+m.program+": "+m.what)
	}
	slices.Sort(lines)
	return lines
}

// foldedNotes keeps the order within each ECB, and leaves out how ECBs took turns.
// A program's ECBs that did just the same, as those of a heartbeat do, share their lines.
func foldedNotes(notes []note) (lines []string) {
	slices.SortStableFunc(notes, func(a, b note) int { return cmp.Or(cmp.Compare(a.program, b.program), cmp.Compare(a.ecb, b.ecb)) })
	type history struct{ program, lines string }
	var histories []history
	counts := map[history]int{}
	for len(notes) > 0 {
		first := notes[0]
		var said []string
		for ; len(notes) > 0 && notes[0].ecb == first.ecb && notes[0].program == first.program; notes = notes[1:] {
			said = append(said, notes[0].what)
		}
		l := history{first.program, strings.Join(foldRuns(said), "\n")}
		if counts[l]++; counts[l] == 1 {
			histories = append(histories, l)
		}
	}
	for _, l := range histories {
		who := withCount(l.program, counts[l], "ECB")
		for what := range strings.SplitSeq(l.lines, "\n") {
			lines = append(lines, "created "+who+": "+what)
		}
	}
	return lines
}

// foldRuns makes one line of each run of like lines.
func foldRuns(lines []string) (folded []string) {
	for len(lines) > 0 {
		n := 1
		for n < len(lines) && lines[n] == lines[0] {
			n++
		}
		folded, lines = append(folded, withCount(lines[0], n, "time")), lines[n:]
	}
	return folded
}

func withCount(what string, n int, unit string) string {
	if n == 1 {
		return what
	}
	return fmt.Sprintf("%s (%s)", what, text.Count(n, unit))
}
