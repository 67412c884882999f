package sweep_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// mm1 is an M/M/1 queue that serves 1,000 messages a second.
const mm1 = `
call_cost = "0s"
workload = { rate = 500, messages = 3000 }
program = [{ name = "WORK", steps = "cpu exp(1ms)" }]
`

func plan(t testing.TB, source string, seeds int, vary ...string) sweep.Plan {
	t.Helper()
	w, err := config.Parse("test.toml", source, config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := sweep.Plan{Workload: w, Seeds: seeds, Options: system.Options{Seed: 1}, Jobs: 2, Shard: 1, Shards: 1}
	for _, argument := range vary {
		axis, err := sweep.ParseAxis(argument)
		if err != nil {
			t.Fatal(err)
		}
		p.Axes = append(p.Axes, axis)
	}
	return p
}

func run(t *testing.T, p sweep.Plan) *sweep.Result {
	t.Helper()
	r, err := p.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestIntervalIsStudentsOverTheSeeds(t *testing.T) {
	const t4 = 2.776445 // Student's t at 97.5%, with four degrees of freedom
	p := run(t, plan(t, mm1, 5, "rate=500")).Points[0]
	var sum, squares float64
	for _, r := range p.Runs {
		sum, squares = sum+float64(r.Mean), squares+float64(r.Mean*r.Mean)
	}
	want := t4 * math.Sqrt((squares-sum*sum/5)/4/5)
	if math.Abs(float64(p.Mean.Mean)-sum/5) > 1e-9 || math.Abs(float64(p.Mean.Margin)-want) > 1e-6 || want == 0 {
		t.Errorf("got %+v, want %g ± %g", p.Mean, sum/5, want)
	}
	if math.Abs(float64(p.Mean.Mean)-2) > float64(p.Mean.Margin) {
		t.Errorf("%v leaves out the true mean of 2 ms", p.Mean)
	}
}

func TestJobsAndShardsChangeNoPoint(t *testing.T) {
	p := plan(t, strings.Replace(mm1, "3000", "300", 1), 2, "rate=200,400", "istreams=1,2,3")
	points := func(jobs, shard, shards int) (all []string) {
		p.Jobs, p.Shard, p.Shards = jobs, shard, shards
		for _, point := range run(t, p).Points {
			document, err := json.Marshal(point)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, string(document))
		}
		return all
	}
	want := points(1, 1, 1)
	if got := points(5, 1, 1); len(want) != 6 || !slices.Equal(got, want) {
		t.Errorf("five jobs give %s\nand one gives %s", got, want)
	}
	shared := slices.Concat(points(2, 1, 4), points(2, 2, 4), points(2, 3, 4), points(2, 4, 4))
	if !slices.Equal(slices.Sorted(slices.Values(shared)), slices.Sorted(slices.Values(want))) {
		t.Errorf("the shards give %s\nand the whole gives %s", shared, want)
	}
}

func TestKnee(t *testing.T) {
	closed := strings.Replace(mm1, "rate = 500", `terminals = 1, think = "9ms"`, 1)
	for _, c := range []struct{ source, vary, want string }{
		{mm1, "rate=1300,300,600,900,1600", "900"},
		{mm1, "rate=100,400,700,850", "700"},
		{mm1, "rate=100,300,500,700", ""},        // the knee lies further on
		{closed, "terminals=1,5,10,20,40", "10"}, // (think + service) / service
		{strings.Replace(mm1, "500", "2500", 1), "istreams=1,2,3,4,6", "3"},
		{mm1, "dasd.service=1ms,2ms,exp(4ms)", ""},
		{mm1, "deadlock=error,exit,ignore", ""},
	} {
		r := run(t, plan(t, c.source, 1, c.vary))
		var got string
		for _, p := range r.Points {
			if p.Knee {
				got += p.Values[0]
			}
		}
		if got != c.want || strings.HasPrefix(r.String(), "The knee is at") != (c.want != "") {
			t.Errorf("%s: the knee is at %q, want %q:\n%v", c.vary, got, c.want, r)
		}
	}
}

// Record 20 is hot, and lies on module 20 modulo their count.
func TestABottleneckIsNamedWithItsPoint(t *testing.T) {
	const source = `
fixed = [{ type = "#A", id = "AA", size = 381, ordinals = 1000 }]
workload = { rate = 2500, messages = 3000 }
program = [{ name = "LOOK", steps = "finwc D1 #A uniform(0,999)\nfinwc D2 #A 20" }]`
	for vary, want := range map[string]string{
		"dasd.modules=2,8,32,64": "The bottleneck is module 4 at dasd.modules=8.",
		"dasd.modules=8,32":      "The bottleneck is module 20 at dasd.modules=32.",
		"dasd.modules=32,64":     "The bottleneck is module 20.",
		"call_cost=1us,300us":    "The bottleneck is module 4, then CPU from call_cost=300us.",
	} {
		if got := run(t, plan(t, source, 1, vary)).Findings[0]; !strings.HasSuffix(got, want) {
			t.Errorf("%s gives %s\nwant %s", vary, got, want)
		}
	}
}

func TestAPointsBottleneckIsOneThatMostOfItsRunsName(t *testing.T) {
	const source = `
fixed = [{ type = "#A", id = "AA", size = 381, ordinals = 3 }]
workload = { rate = 2500, messages = 100 }
program = [{ name = "LOOK", steps = "finwc D1 #A uniform(0,2)" }]`
	for _, p := range run(t, plan(t, source, 7, "messages=100,200,300,400,500,600")).Points {
		named := map[string]int{}
		for _, r := range p.Runs {
			named[r.Bottleneck.Name]++
		}
		if named[p.Bottleneck.Name] < slices.Max(slices.Collect(maps.Values(named))) {
			t.Errorf("the runs name %v, and their point %s", named, p.Bottleneck.Name)
		}
	}
}

func TestNoSaturatedPointIsTheKnee(t *testing.T) {
	closed := strings.Replace(mm1, "rate = 500", "terminals = 4", 1)
	for want, r := range map[string]*sweep.Result{
		"Throughput levels off at istreams=4": run(t, plan(t, closed, 1, "istreams=1,2,3,4,6,8")),
		"The mean response goes from":         run(t, plan(t, mm1, 1, "rate=1200,1500,2000,9000")),
	} {
		if slices.ContainsFunc(r.Points, func(p *sweep.Point) bool { return p.Knee }) || !strings.HasPrefix(r.String(), want) {
			t.Errorf("want no knee, and %q:\n%v", want, r)
		}
	}
}

// A message takes 1 ms of CPU, and 1 ms of a module. Either is full at 1,000 a second.
const sized = `
call_cost = "0s"
dasd = { service = "1ms", modules = 4 }
istreams = 4
fixed = [{ type = "#REC", id = "RC", size = 381, ordinals = 1200 }]
workload = { rate = 1500, messages = 2000, require = ["p99 < 40ms"] }
program = [{ name = "A", steps = "cpu 1ms\nfinwc D1 #REC uniform(0,1199)" }, { name = "B", steps = "cpu 1ms\nfinwc D1 #REC uniform(0,1199)" }]
`

func TestASweepNamesTheSmallestPointsThatPass(t *testing.T) {
	for _, c := range []struct {
		vary   []string
		want   string
		passes int
	}{
		{[]string{"istreams=3,1,2", "dasd.modules=1,2,3"}, "The smallest point that meets p99 < 40ms is istreams=2, dasd.modules=2.", 4},
		{[]string{"rate=500,2000,8000"}, "The highest point that meets p99 < 40ms is rate=2000.", 2},
		{[]string{"dasd.modules=1,2", "dasd.service=300us,1ms"}, "The tightest points that meet p99 < 40ms are: " +
			"dasd.modules=1, dasd.service=300us; and dasd.modules=2, dasd.service=1ms.", 3},
		{[]string{"rate=8000,9000"}, "No point meets p99 < 40ms.", 0},
	} {
		r := run(t, plan(t, sized, 1, c.vary...))
		passes := len(slices.DeleteFunc(slices.Clone(r.Points), func(p *sweep.Point) bool { return !p.Passed }))
		if r.Findings[0] != c.want || passes != c.passes || r.Passed() != (passes > 0) {
			t.Errorf("want %d to pass, and %q:\n%v", c.passes, c.want, r)
		}
	}
}

func TestAPointThatPassesOnlyForAShortWhileIsWarnedOf(t *testing.T) {
	r := run(t, plan(t, strings.Replace(mm1, "rate = 500", `rate = 1100, require = ["p99 < 1s"]`, 1), 1, "istreams=1,2"))
	if !r.Points[0].Smallest || !strings.Contains(strings.Join(r.Warnings, " "), "named is saturated") {
		t.Error(r)
	}
}

func TestASweepGivesFiguresByProgram(t *testing.T) {
	r := run(t, plan(t, strings.Replace(sized, "cpu 1ms", "cpu 5ms", 1), 2, "rate=10"))
	a, b := r.Points[0].Program("A"), r.Points[0].Program("B")
	if math.Abs(float64(a.Mean.Mean)-6) > 0.1 || math.Abs(float64(b.Mean.Mean)-2) > 0.1 || !strings.Contains(r.String(), "B p99, ms") {
		t.Errorf("want means of 6 and 2 ms, got %+v and %+v:\n%v", a, b, r)
	}
}

// The responses of M/M/1 are exponential, so p99 is ln(100)/(1000-rate) seconds.
func TestHighestRateAgreesWithTheory(t *testing.T) {
	for seed, start := range []string{"5", "90000"} {
		p := plan(t, strings.NewReplacer("500", start, "3000", "40000").Replace(mm1), 1)
		p.Options.Seed, p.P99Under = uint64(seed), 10*time.Millisecond
		r := run(t, p)
		got, want := r.Points[0], 1000-math.Log(100)/0.010
		if math.Abs(float64(got.Rate.Mean)/want-1) > 0.08 || got.P99.Mean > 10 {
			t.Errorf("from a rate of %s, want about %.0f:\n%v", start, want, r)
		}
	}
}

func TestNoRateIsLowEnough(t *testing.T) {
	p := plan(t, mm1, 1)
	p.P99Under = time.Millisecond
	if r := run(t, p); r.Points[0].Rate.Mean != 0 || !strings.HasPrefix(r.String(), "No rate keeps p99 under 1.00 ms") {
		t.Error(r)
	}
}

func TestInterruptedSweepKeepsWholePoints(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	p := plan(t, mm1, 2, "rate=100,200,300")
	p.Jobs, p.Progress = 1, func(done report.Share) {
		if done >= 0.5 {
			interrupt()
		}
	}
	if r, err := p.Run(ctx); err != nil || !r.Interrupted || r.Passed() || len(r.Points) != 1 {
		t.Error(r, err)
	}
}

func TestParseAxis(t *testing.T) {
	for argument, want := range map[string][]string{
		"rate = 1, 2":                     {"1", "2"},
		"dasd.service=exp(1ms),2ms":       {"exp(1ms)", "2ms"},
		`mix=[{a="x,]"},{b=1}],[{c='"'}]`: {`[{a="x,]"},{b=1}]`, `[{c='"'}]`},
		`x="a\",b","c\\",'d\',e\"f,g`:     {`"a\",b"`, `"c\\"`, `'d\'`, `e\"f`, "g"},
		`x="a,b`:                          nil,
		"rate":                            nil,
		"=1":                              nil,
		"rate=1,,2":                       nil,
		"rate=1,000,2,000":                nil,
	} {
		if axis, err := sweep.ParseAxis(argument); (err != nil) != (want == nil) || err == nil && !slices.Equal(axis.Values, want) {
			t.Errorf("%s: got %q, %v; want %q", argument, axis.Values, err, want)
		}
	}
}

func TestCSVHasNoFormula(t *testing.T) {
	const source = `workload = { messages = 10, mix = [{ program = "A" }] }
program = [{ name = "A", steps = "cpu 1us" }, { name = "=SUM(1,2)", steps = "cpu 1us" }, { name = "@B", steps = "cpu 1us" }]`
	var out strings.Builder
	if err := run(t, plan(t, source, 1, "mix[0].program==SUM(1,2),@B,A")).WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
	if err != nil || len(rows) != 4 || rows[1][0] != "'=SUM(1,2)" || rows[2][0] != "'@B" || rows[3][0] != "A" {
		t.Error(rows, err)
	}
}

// The speed-up is that of the whole sweep, with the Go runtime held to one core and then to two.
func BenchmarkTwoCores(b *testing.B) {
	p := plan(b, `workload = { base = "debit-credit", messages = 50000 }`, 4, "rate=3000,4000,5000,6000")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var took [3]time.Duration
	for b.Loop() {
		for p.Jobs = 1; p.Jobs <= 2; p.Jobs++ {
			runtime.GOMAXPROCS(p.Jobs)
			began := time.Now()
			if _, err := p.Run(b.Context()); err != nil {
				b.Fatal(err)
			}
			took[p.Jobs] += time.Since(began)
		}
	}
	b.ReportMetric(float64(took[1])/float64(took[2]), "speed-up")
}
