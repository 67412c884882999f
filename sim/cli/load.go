package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/require"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// loadFlags are the flags that `run`, `sweep` and `compare` share.
type loadFlags struct {
	messages    uint64
	duration    time.Duration
	rate        float64
	traffic     string
	speed       float64
	require     []string
	seed        uint64
	assignments []string
	warmup      report.Warmup
	json, csv   bool // only a table has CSV
	html        string
}

func (f *loadFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.Uint64Var(&f.messages, "messages", 0, "send `N` messages")
	flags.DurationVar(&f.duration, "duration", 0, "send messages for a virtual `TIME`, such as 10s")
	flags.Float64Var(&f.rate, "rate", 0, "send `R` messages a second: the peak of a profile, or the mean of traffic")
	flags.StringVar(&f.traffic, "traffic", "", "send the messages that are recorded in `FILE`, as CSV with the columns time, program and message")
	flags.Float64Var(&f.speed, "speed", 0, "send recorded messages `X` times as fast")
	flags.StringArrayVar(&f.require, "require", nil, "fail unless a figure meets `TEXT`, such as 'p99 < 20ms'; give it again for more")
	flags.Uint64Var(&f.seed, "seed", 1, "the `N` that decides every draw")
	flags.StringArrayVar(&f.assignments, "set", nil, "change a setting, as `KEY=VALUE`, such as istreams=4")
	flags.Var(&f.warmup, "warmup", "leave the first TIME, or the first N messages, out of the figures")
	flags.BoolVar(&f.json, "json", false, "print everything, as JSON")
	flags.StringVar(&f.html, "html", "", "write a page with charts to `FILE`")
}

// loadWorkload returns a configuration with the settings that the flags ask for.
func (p *program) loadWorkload(command *cobra.Command, name string, f *loadFlags) (*config.Config, error) {
	w, err := config.Load(name, p.configOptions(config.ForLoad))
	if err != nil {
		return nil, err
	}
	return w, f.apply(w, command.Flags().Changed)
}

func (f *loadFlags) apply(w *config.Config, given func(flag string) bool) error {
	if given("rate") && given("speed") {
		return errors.New("give --rate or --speed, not both")
	}
	if given("messages") || given("duration") { // either replaces the workload's own end
		w.Load.Messages, w.Load.Duration = 0, system.Delay{}
	}
	var assignments []string
	add := func(flag string, value any) {
		if given(flag) {
			assignments = append(assignments, fmt.Sprintf("%s=%v", flag, value))
		}
	}
	add("traffic", strconv.Quote(f.traffic)) // first, since it replaces the rest of the load
	assignments = append(assignments, f.assignments...)
	add("messages", f.messages)
	add("duration", f.duration)
	add("rate", f.rate)
	add("speed", f.speed)
	if err := w.Set(assignments...); err != nil {
		return err
	}
	for _, requirement := range f.require {
		if _, err := require.Parse(requirement); err != nil {
			return fmt.Errorf("--require %w", err)
		}
	}
	w.Load.Require = slices.Concat(w.Load.Require, f.require)
	return nil
}

// A result is the report of a run, or the table of a sweep or a comparison.
type result interface {
	fmt.Stringer
	Passed() bool
}

// present prints a result in the form that the flags ask for, and writes its page. It
// returns errFound if the result has not passed.
func (f *loadFlags) present(out io.Writer, r result, writePage func(io.Writer) error) (err error) {
	switch table, isTable := r.(interface{ WriteCSV(io.Writer) error }); {
	case f.json:
		err = writeJSON(out, r)
	case f.csv && isTable:
		err = table.WriteCSV(out)
	default:
		_, err = fmt.Fprint(out, r)
	}
	err = cmp.Or(err, output.Write(f.html, writePage))
	if err == nil && !r.Passed() {
		return errFound
	}
	return err
}
