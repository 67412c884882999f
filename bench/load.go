//go:build unix

package main

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/tpfsim/tpfsim/internal/text"
)

// shuffledLoad compares the two sizes of package vsam's benchmark.
func (b *bench) shuffledLoad() error {
	const few, many = 100_000, 1_000_000
	fmt.Println("a shuffled load of a stored cluster")
	if _, err := execute(nil, "go", "test", "-c", "-o", b.path("vsam.test"), "./vsam"); err != nil {
		return err
	}
	seconds, err := b.medians(b.loadTime(few), b.loadTime(many))
	if err != nil {
		return err
	}
	row(text.Count(few, "record"), "%6.1f s", seconds[0])
	row(text.Count(many, "record"), "%6.1f s; %.1f times as long", seconds[1], seconds[1]/seconds[0])
	return nil
}

var nanosecondsPerRun = regexp.MustCompile(`(\d+) ns/op`)

func (b *bench) loadTime(records int) func() (float64, error) {
	return func() (float64, error) {
		benchmark := fmt.Sprintf("^BenchmarkLoad$/stored/shuffled/^%d$", records)
		p, err := execute(nil, b.path("vsam.test"), "-test.run", "NONE", "-test.bench", benchmark, "-test.benchtime", "1x")
		if err != nil {
			return 0, err
		}
		result := nanosecondsPerRun.FindStringSubmatch(p.output)
		if result == nil {
			return 0, fmt.Errorf("the benchmark gave no result:\n%s", p.output)
		}
		nanoseconds, err := strconv.ParseFloat(result[1], 64)
		return nanoseconds / 1e9, err
	}
}
