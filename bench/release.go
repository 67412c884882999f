//go:build unix

package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/tpfsim/tpfsim/internal/text"
)

// againstCommit builds an earlier commit from the repository's history, and runs
// each built-in workload on both.
func (b *bench) againstCommit() error {
	fmt.Printf("against commit %s, in memory\n", b.commit)
	earlier := b.path("earlier")
	if _, err := execute(nil, "git", "archive", "-o", earlier+".tar", b.commit); err != nil {
		row(b.commit, "not run: it needs git, and a clone that has the commit")
		return nil //nolint:nilerr // a baseline that is missing is reported, and is no failure
	}
	if err := os.Mkdir(earlier, 0o700); err != nil {
		return err
	}
	for _, command := range [][]string{
		{"tar", "-xf", earlier + ".tar", "-C", earlier},
		{"go", "build", "-C", earlier, "-o", "tpfsim", "./cmd/tpfsim"},
	} {
		if _, err := execute(nil, command[0], command[1:]...); err != nil {
			return err
		}
	}
	for _, w := range []struct {
		name     string
		messages int
	}{{"debit-credit", b.messages}, {"airline", b.messages / 5}, {"cardauth", b.messages / 5}} {
		seconds := func(program string) func() (float64, error) {
			return func() (float64, error) {
				p, err := execute(nil, program, "run", w.name, "--messages", strconv.Itoa(w.messages))
				return p.seconds, err
			}
		}
		times, err := b.sample(seconds(b.path("tpfsim")), seconds(earlier+"/tpfsim"))
		if err != nil {
			return err
		}
		row(w.name+", "+text.Count(w.messages, "message"), "%s", speedUp(w.messages, times[0], times[1]))
	}
	return nil
}

// speedUp compares the total times of pairs of runs. On a shared host the pairs can
// differ by more than the programs do, so it gives their range too.
func speedUp(messages int, now, before []float64) string {
	var nowTotal, beforeTotal float64
	var ratios []float64
	for i := range now {
		nowTotal, beforeTotal, ratios = nowTotal+now[i], beforeTotal+before[i], append(ratios, before[i]/now[i])
	}
	all := float64(messages * len(now))
	return fmt.Sprintf("%s against %s; %.2f times as fast (%.2f to %.2f)",
		perSecond(all/nowTotal), text.Number(int(all/beforeTotal)), beforeTotal/nowTotal, slices.Min(ratios), slices.Max(ratios))
}
