//go:build unix

// Command bench measures tpfsim's speed beside its baselines, in one run, and
// prints the ratios. Run it from the repository's root, on a quiet machine:
//
//	go run ./bench [SECTION...]
//
// The sections are memory, stored, growth, load, ecbs and cores; the default
// is all. A baseline that cannot be run is reported as such: SQLite needs a C
// compiler and its headers, and SimPy needs Python.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
)

func main() {
	b := new(bench)
	flag.IntVar(&b.messages, "messages", 1_000_000, "debit-credit messages in a run")
	flag.IntVar(&b.repeats, "repeats", 3, "runs of each measurement")
	flag.Parse()
	if err := b.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

type bench struct {
	messages, repeats int
	scratch           string // a folder for programs and stored systems
}

type section struct {
	name    string
	measure func() error
}

func (b *bench) run(chosen []string) (err error) {
	sections := []section{
		{"memory", b.inMemory}, {"stored", b.stored}, {"growth", b.growth},
		{"load", b.shuffledLoad}, {"ecbs", b.manyECBs}, {"cores", b.twoCores},
	}
	for _, name := range chosen {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("no section is named %s; they are memory, stored, growth, load, ecbs and cores", name)
		}
	}
	if b.scratch, err = os.MkdirTemp("", "tpfsim-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if _, err := execute(nil, "go", "build", "-o", b.path("tpfsim"), "./cmd/tpfsim"); err != nil {
		return err
	}
	for _, s := range sections {
		if len(chosen) == 0 || slices.Contains(chosen, s.name) {
			if err := s.measure(); err != nil {
				return err
			}
		}
	}
	return nil
}

// medians returns the median figure of each measurement. It takes them in turn, again
// and again, so that a slow spell of the machine falls on all alike.
func (b *bench) medians(measurements ...func() (float64, error)) ([]float64, error) {
	samples := make([][]float64, len(measurements))
	for range max(b.repeats, 1) {
		for i, measure := range measurements {
			figure, err := measure()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], figure)
		}
	}
	medians := make([]float64, len(samples))
	for i, figures := range samples {
		slices.Sort(figures)
		medians[i] = figures[len(figures)/2]
	}
	return medians, nil
}

func row(what string, format string, args ...any) {
	fmt.Printf("  %-34s %s\n", what, fmt.Sprintf(format, args...))
}
