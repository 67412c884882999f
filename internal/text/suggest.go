package text

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known word most like word, whatever the letter case, or ""
// if none is close. Of equally near words it returns the first.
func Nearest(word string, known []string) string {
	const longest = 64 // bounds the work on garbage
	word = strings.ToLower(word[:min(len(word), longest)])
	nearest, least := "", -1
	for _, candidate := range known {
		lower := strings.ToLower(candidate)
		d := distance(word, lower)
		if isClose(word, lower, d) && (least < 0 || d < least) {
			nearest, least = candidate, d
		}
	}
	return nearest
}

// isClose allows an edit for every three letters, or one word to be the start of the other.
func isClose(word, candidate string, distance int) bool {
	const shortestStart = 3
	if min(len(word), len(candidate)) >= shortestStart && (strings.HasPrefix(word, candidate) || strings.HasPrefix(candidate, word)) {
		return true
	}
	return distance <= 2*((len(word)+1)/3)
}

// distance counts half edits. Letters in the wrong order, the commonest slip,
// are nearer than as many wrong letters.
func distance(a, b string) int {
	d := 2 * levenshtein.ComputeDistance(a, b)
	if d > 0 && slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b)))) {
		return d / 2
	}
	return d
}

// DidYouMean returns a clause to end an error with, such as
// "; did you mean finwc?", or "" if no known word is close.
func DidYouMean(word string, known []string) string {
	if nearest := Nearest(word, known); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// Count returns a number with its noun, such as "1 order" or "1,200 orders".
func Count[N ~int | ~int64 | ~uint64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Number returns n with commas between its thousands.
func Number[N ~int | ~int64 | ~uint64](n N) string {
	digits := fmt.Sprintf("%d", n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Typographic returns an error that names the first character that a word
// processor put in place of a plain one, or nil if there is none.
func Typographic(line string) error {
	for _, r := range line {
		switch {
		case strings.ContainsRune("‘’‚‛", r):
			return fmt.Errorf("%c is a curly quote; write a straight one: '", r)
		case strings.ContainsRune("“”„‟", r):
			return fmt.Errorf("%c is a curly quote; write a straight one: \"", r)
		case strings.ContainsRune("–—−", r):
			return fmt.Errorf("%c is a dash; write a hyphen: -", r)
		case strings.ContainsRune("\u00A0\u202F\u2009\u200B\uFEFF", r):
			return fmt.Errorf("the line has a non-breaking or invisible space (%U); write a plain one", r)
		}
	}
	return nil
}

// Some joins names with commas, and counts those beyond the first few.
func Some(names []string) string {
	const shown = 8
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
