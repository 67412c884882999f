package explore

import "strings"

// gaps are the reasons why a search that came to its end is no proof.
type gaps uint8

const (
	changingLoop gaps = 1 << iota
	untriedTimeout
	lateTimer
	endlessTimers
	unorderedTimer
	manyDelayed
	longSpin
)

func (g gaps) reasons() (reasons []string) {
	for i, reason := range [...]string{
		"it tried only a few rounds of a polling loop that changes something in each",
		"a timeout was pending, and none was tried",
		"timed work could meet other work, but started only when that had ended",
		"a timer is set again and again, and it followed only the first few",
		"some timed work could not be ordered, since it waited for a later step or a higher state",
		"so many delayed files were left from earlier that it wrote them only oldest first",
		"an ECB spun while the one that it waited for had given up control, and was never left to reach its timeout",
	} {
		if g&(1<<i) != 0 {
			reasons = append(reasons, reason)
		}
	}
	return reasons
}

// noProof returns the end of the summary of a search that is no proof.
func noProof(reasons []string) string {
	return ", but that is no proof: " + strings.Join(reasons, "; ")
}
