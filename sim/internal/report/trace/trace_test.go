package trace_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/trace"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

type record struct {
	Ph, Name string
	Pid, ID  int
	Ts, Dur  float64
}

const istreams = 1 // the process that has them

func traceTo(t *testing.T, out io.Writer, window trace.Window) (*report.Report, error) {
	w := config.Of(workload.DebitCredit())
	w.IStreams, w.IPLTime, w.Load.Messages = 2, system.Constant(time.Millisecond), 400
	w.Faults = []system.Fault{{Kind: system.PowerFailure, At: system.Constant(30 * time.Millisecond)}}
	return report.Measure(t.Context(), w, report.Options{Watch: func(s *system.System) (func() error, error) {
		return trace.Start(out, s, window).Close, nil
	}})
}

func traced(t *testing.T, window trace.Window) (*report.Report, []record) {
	var out bytes.Buffer
	r, err := traceTo(t, &out, window)
	var document struct{ TraceEvents []record }
	if err := cmp.Or(err, json.Unmarshal(out.Bytes(), &document)); err != nil {
		t.Fatal(err)
	}
	checkImport(t, out.Bytes())
	checkSpansEnd(t, document.TraceEvents)
	return r, document.TraceEvents
}

func cpuMicroseconds(records []record) (sum float64) {
	for _, r := range records {
		if r.Ph == "X" && r.Pid == istreams {
			sum += r.Dur
		}
	}
	return sum
}

func TestTraceAgreesWithTheReport(t *testing.T) {
	r, records := traced(t, trace.Window{For: math.MaxInt64})
	if got, want := cpuMicroseconds(records), 2e6*float64(r.CPUUse())*float64(r.VirtualSeconds); math.Abs(got-want) > 0.01 {
		t.Errorf("the I-streams' slices come to %g us, and the report's to %g", got, want)
	}
	if !slices.ContainsFunc(records, func(r record) bool { return r.Name == "ipl" && r.Ts == 30_000 }) {
		t.Error("the IPL is not marked")
	}
}

func TestWindowsAreCutToFit(t *testing.T) {
	const cut = 20 * time.Millisecond
	_, whole := traced(t, trace.Window{For: 2 * cut})
	_, first := traced(t, trace.Window{For: cut})
	_, second := traced(t, trace.Window{From: cut, For: cut})
	if got, want := cpuMicroseconds(first)+cpuMicroseconds(second), cpuMicroseconds(whole); math.Abs(got-want) > 0.01 || want == 0 {
		t.Errorf("the halves have %g us of CPU, and the whole %g", got, want)
	}
	for _, r := range second {
		if r.Ph != "M" && (r.Ts < 20_000 || r.Ts+r.Dur > 40_000.001) {
			t.Fatalf("%+v lies outside the window", r)
		}
	}
}

func checkSpansEnd(t *testing.T, records []record) {
	t.Helper()
	begun := map[int]bool{}
	for _, r := range records {
		switch r.Ph {
		case "b":
			begun[r.ID] = true
		case "e":
			delete(begun, r.ID)
		}
	}
	if len(begun) > 0 {
		t.Errorf("%d spans never end", len(begun))
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFailedWriteIsReported(t *testing.T) {
	if _, err := traceTo(t, fullDisk{}, trace.Window{For: time.Second}); !errors.Is(err, errFull) {
		t.Error(err)
	}
}
