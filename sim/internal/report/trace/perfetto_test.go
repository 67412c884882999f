package trace_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/trace"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// This file models how Perfetto imports JSON, by its sources under src/trace_processor:
// importers/json, sorter/trace_sorter.h and importers/common/slice_tracker.cc.

// A reading turns microseconds, as JSON has them, into whole nanoseconds.
type reading func(json.Number) int64

func byDigits(n json.Number) int64 {
	whole, fraction, _ := strings.Cut(string(n), ".")
	ns, _ := strconv.ParseInt(whole+(fraction + "000")[:3], 10, 64)
	return ns
}

func truncated(n json.Number) int64 { f, _ := n.Float64(); return int64(f * 1000) }
func rounded(n json.Number) int64   { f, _ := n.Float64(); return int64(math.Round(f * 1000)) }

// importers has the readings of a start and of a length, in each version of Perfetto that was read.
var importers = map[string][2]reading{
	"truncating":             {truncated, truncated},
	"digits, and truncating": {byDigits, truncated},
	"rounding":               {rounded, rounded},
}

type imported struct {
	track         int
	start, length int64
}

// importSlices returns the slices and the instants of threads' tracks, in the order in
// which Perfetto takes them: by start, and then the longest first.
func importSlices(t *testing.T, file []byte, read [2]reading) (all []imported) {
	t.Helper()
	var document struct {
		TraceEvents []struct {
			Ph, S   string
			Tid     int
			Ts, Dur json.Number
		}
	}
	if err := json.Unmarshal(file, &document); err != nil {
		t.Fatal(err)
	}
	for _, e := range document.TraceEvents {
		if e.Ph == "X" || e.Ph == "i" && e.S == "t" {
			all = append(all, imported{e.Tid, read[0](e.Ts), read[1](cmp.Or(e.Dur, "0"))})
		}
	}
	slices.SortStableFunc(all, func(a, b imported) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(b.length, a.length)) })
	return all
}

// dropped counts the slices that start within another of their track, and end after it.
func dropped(all []imported) (n int) {
	ends := map[int][]int64{}
	for _, s := range all {
		open := slices.DeleteFunc(ends[s.track], func(end int64) bool { return end <= s.start })
		if len(open) > 0 && s.start+s.length > slices.Min(open) {
			n++
		} else {
			open = append(open, s.start+s.length)
		}
		ends[s.track] = open
	}
	return n
}

func checkImport(t *testing.T, file []byte) {
	t.Helper()
	exact := importSlices(t, file, importers["rounding"])
	if len(exact) == 0 {
		t.Fatal("the trace has no slices")
	}
	for name, read := range importers {
		all := importSlices(t, file, read)
		if n := dropped(all); n > 0 || !slices.Equal(all, exact) {
			t.Errorf("%s: of %d slices, %d are dropped; all have their exact times: %v", name, len(all), n, slices.Equal(all, exact))
		}
	}
}

func TestPerfettoKeepsEverySlice(t *testing.T) {
	for _, c := range []struct {
		workload *config.Config
		rate     float64
		window   trace.Window
	}{
		{config.Of(workload.DebitCredit()), 5000, trace.Window{For: time.Second}},
		{config.Of(workload.Airline()), 2000, trace.Window{From: 123456789, For: 20 * time.Millisecond}},
		{config.Of(workload.CardAuth()), 0.0001, trace.Window{For: math.MaxInt64}}, // over some weeks
	} {
		c.workload.Load.Rate, c.workload.Load.Messages = c.rate, 300
		var file bytes.Buffer
		_, err := report.Measure(t.Context(), c.workload, report.Options{Options: system.Options{Seed: 1}, Watch: func(s *system.System) (func() error, error) {
			return trace.Start(&file, s, c.window).Close, nil
		}})
		if err != nil {
			t.Fatal(err)
		}
		checkImport(t, file.Bytes())
	}
}
