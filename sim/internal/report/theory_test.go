package report_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Every server here takes 1 ms on average, and calls cost nothing.
const freeCalls = `
call_cost = "0s"
fixed = [{ type = "#REC", id = "RC", size = 381, ordinals = 3 }]
`

const tolerance = 0.03

func program(steps string) string {
	return fmt.Sprintf("program = [{ name = \"WORK\", steps = %q }]\n", steps)
}

func mm1(load float64) report.Millis { return report.Millis(1 / (1 - load)) }

// mg1 is the formula of Pollaczek and Khinchine, for a service time with a standard deviation in milliseconds.
func mg1(deviation float64) func(load float64) report.Millis {
	return func(load float64) report.Millis { return report.Millis(1 + load*(1+deviation*deviation)/(2*(1-load))) }
}

// runLength returns enough messages for the tolerance to be over twice the standard
// error of an M/M/1 queue's mean response, which is 2/((1-load)√n).
// That of M/D/1 is under two thirds as much.
func runLength(load float64, drawn bool) string {
	root := 2 / (1 - load) / (tolerance / 2.1)
	n := root * root
	if long() {
		n *= 20
	} else if !drawn {
		n *= 4.0 / 9
	}
	return fmt.Sprintf("messages=%d", int(n))
}

func compare[T ~float64](t *testing.T, what string, got, want T) {
	t.Helper()
	t.Logf("%s: theory %.4g, simulated %.4g, %+.2f%%", what, float64(want), float64(got), 100*float64(got/want-1))
	near(t, what, got, want, tolerance)
}

func TestOpenQueuesAgreeWithTheory(t *testing.T) {
	for _, queue := range []struct {
		name, source string
		response     func(load float64) report.Millis
		server       report.ResourceKind
		exponential  bool
	}{
		{"MM1 on an I-stream", program("cpu exp(1ms)"), mm1, report.CPUResource, true},
		{"MD1 on an I-stream", program("cpu 1ms"), mg1(0), report.CPUResource, false},
		{"MG1 on an I-stream", program("cpu lognormal(1ms,700us)"), mg1(0.7), report.CPUResource, false},
		{"MM1 on a module", `dasd = { modules = 1, service = "exp(1ms)" }` + "\n" + program("finwc D1 #REC 0"), mm1, report.ModuleResource, true},
		// A message holds the record while it reads it and works on it. With an
		// I-stream for each, the only queue is for the hold.
		{"MD1 on a held record", "istreams = 4\n" + `dasd = { service = "500us" }` + "\n" + program("fiwhc D1 #REC 0\ncpu 500us\nunfrc D1"), mg1(0), report.RecordResource, false},
	} {
		for _, load := range []float64{0.5, 0.8} {
			t.Run(fmt.Sprintf("%s at %g", queue.name, load), func(t *testing.T) {
				t.Parallel()
				r := measure(t, parse(t, freeCalls+queue.source, fmt.Sprintf("rate=%g", 1000*load), runLength(load, !strings.HasPrefix(queue.name, "MD1"))))
				compare(t, "mean response", r.Response.Mean, queue.response(load))
				compare(t, "use", r.Bottleneck.Use, report.Share(load))
				if queue.exponential { // and so are its response times
					compare(t, "p50", r.Response.P50, mm1(load)*math.Ln2)
				}
				if r.Bottleneck.Kind != queue.server || len(r.Warnings) > 0 {
					t.Errorf("want a queue for one %s, and no warning:\n%v", queue.server, r)
				}
			})
		}
	}
}

// meanValueAnalysis solves a closed network of exponential servers, in milliseconds.
func meanValueAnalysis(terminals int, think float64, demands ...float64) (response, throughput float64) {
	queues := make([]float64, len(demands))
	for n := 1; n <= terminals; n++ {
		response = 0
		for i, demand := range demands {
			queues[i] = demand * (1 + queues[i])
			response += queues[i]
		}
		throughput = float64(n) / (think + response)
		for i := range queues {
			queues[i] *= throughput
		}
	}
	return response, throughput
}

// The I-stream and the modules are tried apart. Together they are no product-form
// network, since an ECB needs its I-stream even to start an I/O or to exit.
func TestClosedLoopsAgreeWithMeanValueAnalysis(t *testing.T) {
	for _, network := range []struct {
		name, source string
		demands      []float64
	}{
		{"an I-stream", program("cpu exp(1ms)"), []float64{1}},
		{"two modules", `dasd = { modules = 2, service = "exp(500us)" }` + "\n" + program("finwc D1 #REC 0\nfinwc D2 #REC 1\nfinwc D3 #REC 2"), []float64{1, 0.5}},
	} {
		for _, terminals := range []int{11, 19} { // which give about 50% and 80% load
			t.Run(fmt.Sprintf("%d terminals on %s", terminals, network.name), func(t *testing.T) {
				t.Parallel()
				r := measure(t, parse(t, freeCalls+network.source, fmt.Sprint("terminals=", terminals), "think=exp(19ms)", runLength(0.5, true)))
				response, throughput := meanValueAnalysis(terminals, 19, network.demands...)
				compare(t, "mean response", r.Response.Mean, report.Millis(response))
				compare(t, "throughput", r.Throughput, report.Figure(1000*throughput))
			})
		}
	}
}

// The margin comes from one run, so over many seeds it must cover the true mean
// about 19 times in 20.
func TestMarginCoversTheTrueMean(t *testing.T) {
	const seeds = 40
	w, covered := parse(t, freeCalls+program("cpu exp(1ms)"), "rate=500", "messages=5000"), 0
	for seed := range uint64(seeds) {
		r := measureWith(t, w, report.Options{Options: system.Options{Seed: seed}}).Response
		if math.Abs(float64(r.Mean-mm1(0.5))) <= float64(r.Margin) {
			covered++
		}
		if r.Margin > r.Mean/3 {
			t.Errorf("seed %d: a margin of %v on %v says nothing", seed, r.Margin, r.Mean)
		}
	}
	t.Logf("%d of %d", covered, seeds)
	if covered < 35 {
		t.Errorf("%d of %d intervals cover the true mean", covered, seeds)
	}
}
