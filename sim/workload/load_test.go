package workload_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func arrivals(t *testing.T, w *config.Config) (all []workload.Arrival) {
	t.Helper()
	for a, err := range w.Arrivals(start(t, w, sim.Options{Seed: 1})) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, a)
	}
	return all
}

func TestTheArrivalsOfAProfileAgreeWithItsIntegral(t *testing.T) {
	w := set(t, parse(t, oneMillisecond), `profile=[{ at = "1s", rate = 0 }, { at = "3s", rate = 80000 }, { at = "3s", rate = 0 },
		{ at = "4s", rate = 0 }, { at = "4s", rate = 60000 }, { at = "6s", rate = 20000 }]`)
	for scale, w := range map[float64]*config.Config{1: w, 0.5: set(t, w.Clone(), "rate=40000")} {
		var counts [6]float64
		for _, a := range arrivals(t, w) {
			counts[a.At/time.Second]++
		}
		for second, integral := range []float64{0, 20_000, 60_000, 0, 50_000, 30_000} {
			if want := scale * integral; math.Abs(counts[second]-want) > 3*math.Sqrt(want) {
				t.Errorf("at %g times the rate, %g arrive in second %d; want %g", scale, counts[second], second, want)
			}
		}
	}
}

func TestAProfileIsCutShortByMessagesOrADuration(t *testing.T) {
	w := set(t, config.Of(workload.DebitCredit()), `profile=[{ rate = 1000 }, { at = "200s", rate = 1000 }]`)
	for assignment, want := range map[string]float64{"audit=true": 200_000, "messages=500": 500, "duration=10s": 10_000} {
		if got := float64(len(arrivals(t, set(t, w.Clone(), assignment)))); math.Abs(got-want) > 3*math.Sqrt(want) {
			t.Errorf("%s gives %g messages, want %g", assignment, got, want)
		}
	}
}

func TestProgramsGetTheMessagesThatArrivalsGivesWhateverTheTiming(t *testing.T) {
	var sent []string
	note := func(e *ecb.ECB) error {
		sent = append(sent, e.Program()+":"+e.Decode(e.Message()))
		e.CPU(time.Millisecond)
		return nil
	}
	w := parse(t, `codepage = "ibm037"
params = { most = 99 }
workload = { messages = 300, mix = [{ program = "A", message = "A {uniform(10,$most)}" }, { program = "B" }] }`)
	w.Programs = map[string]ecb.Program{"A": note, "B": note}
	var want []string
	for _, a := range arrivals(t, set(t, w, "terminals=5", "think=exp(3ms)")) {
		want = append(want, a.Program+":"+a.Text)
	}
	if kinds := len(slices.Compact(slices.Sorted(slices.Values(want)))); len(want) != 300 || kinds < 50 {
		t.Fatalf("%d messages, of %d kinds", len(want), kinds)
	}
	for _, assignment := range []string{"terminals=5", "terminals=2", "think=1ms"} {
		sent = nil
		drive(t, set(t, w, assignment))
		if !slices.Equal(sent, want) {
			t.Errorf("with %s: got %.200q, want %.200q", assignment, sent[:5], want[:5])
		}
	}
}

// withTraffic gives a workload that plays a file.
func withTraffic(t testing.TB, rows string) *config.Config {
	t.Helper()
	w := parse(t, oneMillisecond)
	w.Load.Traffic = sim.Path(filepath.Join(t.TempDir(), "t.csv"))
	if err := os.WriteFile(string(w.Load.Traffic), []byte("time,program,message\n"+rows), 0o666); err != nil {
		t.Fatal(err)
	}
	return w
}

func TestTrafficTakesASpeedARateOrAnEnd(t *testing.T) {
	w := withTraffic(t, "10,WORK,a\n11,work,b\n14,WORK,c\n")
	for assignment, want := range map[string]string{
		"audit=true":  "[0s a 1s b 4s c]",
		"speed=4":     "[0s a 250ms b 1s c]",
		"rate=1":      "[0s a 500ms b 2s c]",
		"messages=1":  "[0s a]",
		"duration=2s": "[0s a 1s b]",
		"terminals=1": "[0s a 0s b 0s c]",
	} {
		var got []string
		changed := set(t, w.Clone(), assignment)
		for _, a := range arrivals(t, changed) {
			got = append(got, a.At.String(), a.Text)
		}
		if _, tally := drive(t, changed); fmt.Sprint(got) != want || int(tally.Completed) != len(got)/2 {
			t.Errorf("%s: got %v and %+v, want %s", assignment, got, tally, want)
		}
	}
}

func TestAMistakeInTrafficHasItsRow(t *testing.T) {
	for rows, want := range map[string]string{
		"":                            "t.csv:1: there is no message below the header",
		"0,WORK,a\n1,WORX,b\n":        `t.csv:3: no program is named "WORX"; did you mean WORK?`,
		"0,WORK,a\n1,WORK,☃\n":        "t.csv:3: ",
		"0,WORK,a\n4000000000,WORK,b": "t.csv:3: the message would arrive after the limit of 100 years",
	} {
		w := withTraffic(t, rows)
		if _, err := w.Drive(t.Context(), start(t, w, sim.Options{}), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", rows, err, want)
		}
	}
}

func timesOfDay(rows int) string {
	var file strings.Builder
	for i := range rows {
		fmt.Fprintf(&file, "%s,WORK,message %d\n", time.Time{}.Add(time.Duration(i)*2*time.Millisecond).Format("15:04:05.000"), i)
	}
	return file.String()
}

// The time for a row, and the most memory in use, are the same for both lengths.
func BenchmarkTraffic(b *testing.B) {
	for _, rows := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			w, most := withTraffic(b, timesOfDay(rows)), uint64(0)
			for b.Loop() {
				runtime.GC()
				live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
				if _, err := w.Drive(b.Context(), start(b, w, sim.Options{}), func(workload.Tally) {
					metrics.Read(live)
					most = max(most, live[0].Value.Uint64())
				}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			b.ReportMetric(float64(most)/(1<<20), "MB")
		})
	}
}

func TestJobsStartOnTimeWhileTheLoadLastsAndAreWaitedFor(t *testing.T) {
	var starts []time.Duration
	ended := 0
	w := parse(t, `workload = { rate = 0.5, duration = "7500ms", start = [{ program = "JOB", at = "1s", every = "3s" }] }`+oneMillisecond)
	var sys *sim.System
	w.Programs = map[string]ecb.Program{"JOB": func(e *ecb.ECB) error {
		starts = append(starts, sys.Now().Round(time.Second))
		never, _ := e.Evntc(ecb.Event{Count: 1, Timeout: 5})
		if _, err := e.Evnwc(never, nil); !errors.Is(err, ecb.ErrEventTimeout) {
			return err
		}
		ended++
		return nil
	}}
	sys = start(t, w, sim.Options{Seed: 1})
	if _, err := w.Drive(t.Context(), sys, nil); err != nil || fmt.Sprint(starts) != "[1s 4s 7s]" || ended != 3 {
		t.Errorf("started at %v, and %d ended: %v", starts, ended, err)
	}
}

const counted = `
fixed = [{ type = "#N", id = "NN", size = 381, ordinals = 1 }]
workload = { setup = "INIT", checks = ["BOOKS"], messages = 10 }
program = [{ name = "INIT", steps = "finwc D1 #N 0\nadd D1 16 F'100'\nfilec D1" },
  { name = "ADD", steps = "fiwhc D1 #N 0\nadd D1 16 F'1'\nfiluc D1" },
  { name = "BOOKS", steps = "finwc D1 #N 0\nget D1 16 4 -> $n\nif $n != 110\nfail \"it is {$n + 0}\"\nendif" }]`

func TestSetUpRunsOnlyOnANewSystemAndChecksAfterEachLoad(t *testing.T) {
	w, options := parse(t, counted), sim.Options{Dir: t.TempDir()}
	if _, err := set(t, w.Clone(), `program[0].steps="finwc D1 #N 0\nadd D1 16 F'5'\nfilec D1\nfail \"half done\""`).Start(options); err == nil ||
		!strings.Contains(err.Error(), "the set-up INIT failed: half done") {
		t.Fatalf("got %v", err)
	}
	for _, want := range []string{"<nil>", "it is 120"} {
		sys, err := w.Start(options)
		if err != nil {
			t.Fatal(err)
		}
		_, err = w.Drive(t.Context(), (*sim.System)(sys.Front()), nil)
		checks := w.Verify((*sim.System)(sys.Front()))
		if err := errors.Join(err, sys.Close()); err != nil || len(checks) != 1 || checks[0].Name != "BOOKS" || fmt.Sprint(checks[0].Err) != want {
			t.Errorf("got %v and %v, want %s", checks, err, want)
		}
	}
}

func TestALoadThatCannotBeFollowedIsRefused(t *testing.T) {
	for table, want := range map[string]string{
		`rate = 1e-6`:                  "100,000 messages would take 3171 years, which is over the limit of 100",
		`terminals = 1, think = "24h"`: "would take 274 years",
		`think = "1s"`:                 "only terminals think",
		`speed = 2`:                    "the speed of recorded traffic, and there is none",
		`traffic = "t.csv", mix = [{ program = "WORK" }]`:  "give either mix or traffic",
		`traffic = "t.csv", speed = 2, rate = 5`:           "give only one of speed, rate and terminals",
		`profile = [{ rate = 5 }]`:                         "no message would arrive",
		`profile = [{ at = "2s" }, { at = "1s" }]`:         "profile[1].at: 1s is before",
		`setup = "WORK"`:                                   "every program is a set-up, a check or background work",
		`checks = ["WORX"]`:                                "did you mean WORK?",
		`require = ["WORX.p99 < 1ms"]`:                     "did you mean WORK?",
		`mix = [{ program = "WORK", message = "{nope}" }]`: "mix[0].message: ",
	} {
		if _, err := parse(t, "workload = { "+table+" }"+oneMillisecond).Build(); err == nil || !strings.HasPrefix(err.Error(), "test.toml:1: ") ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", table, err, want)
		}
	}
}

func TestARunStopsBeforeTheClockDoes(t *testing.T) {
	w := parse(t, `dasd = { service = "8000h" }
fixed = [{ type = "#N", id = "NN", size = 381, ordinals = 1 }]
workload = { terminals = 1, messages = 400 }
program = [{ name = "READ", steps = "finwc D1 #N 0" }]`)
	if _, err := w.Drive(t.Context(), start(t, w, sim.Options{}), nil); err == nil || !strings.Contains(err.Error(), "limit of 200 years") {
		t.Errorf("got %v", err)
	}
}
