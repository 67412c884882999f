package regress

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A remark is a reply, timer or dump of an ECB that is not the message's own.
type remark struct {
	ecb           event.ECB
	program, what string
}

// sortedRemarks returns the lines of format 1, which keeps no order.
func sortedRemarks(remarks []remark) (lines []string) {
	for _, m := range remarks {
		lines = append(lines, "created "+m.program+": "+m.what)
	}
	slices.Sort(lines)
	return lines
}

// foldedRemarks keeps the order within each ECB, and leaves out how ECBs took turns.
// A program's ECBs that did just the same, as those of a heartbeat do, share their lines.
func foldedRemarks(remarks []remark) (lines []string) {
	slices.SortStableFunc(remarks, func(a, b remark) int { return cmp.Or(cmp.Compare(a.program, b.program), cmp.Compare(a.ecb, b.ecb)) })
	type life struct{ program, lines string }
	var lives []life
	counts := map[life]int{}
	for len(remarks) > 0 {
		first := remarks[0]
		var said []string
		for ; len(remarks) > 0 && remarks[0].ecb == first.ecb && remarks[0].program == first.program; remarks = remarks[1:] {
			said = append(said, remarks[0].what)
		}
		l := life{first.program, strings.Join(foldRuns(said), "\n")}
		if counts[l]++; counts[l] == 1 {
			lives = append(lives, l)
		}
	}
	for _, l := range lives {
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
