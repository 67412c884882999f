package report

import (
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// A tape is the events of a short debit-credit run, to be played over and over.
type tape struct {
	system   *system.System
	events   []event.Event
	messages int
	length   time.Duration
}

func record(t testing.TB) *tape {
	w := workload.DebitCredit()
	w.Load.Messages = 200 // so few that the tape stays in the processor's cache, as a live event is
	sys, err := w.Start(system.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sys.Close() })
	recorded := &tape{system: system.Of(sys), messages: int(w.Load.Messages)}
	stop := recorded.system.Kernel.Listen(event.ListenerFunc(func(e *event.Event) {
		kept := *e
		if e.Entry != nil {
			kept.Entry = new(*e.Entry)
		}
		recorded.events = append(recorded.events, kept)
	}))
	defer stop()
	if _, err := w.Drive(t.Context(), sys, nil); err != nil {
		t.Fatal(err)
	}
	recorded.length = sys.Now()
	return recorded
}

// play moves the tape on in time, and to other records, and lets a listener hear it.
func (p *tape) play(to event.Listener) {
	for i := range p.events {
		e := &p.events[i]
		e.At += p.length
		switch e.Kind {
		case event.Exit:
			e.Entry.Arrived += p.length
		case event.HoldFree, event.HoldGrant:
			e.Address++
		}
		to.Hear(e)
	}
}

func TestMemoryDoesNotGrowWithMessages(t *testing.T) {
	p := record(t)
	c := collect(p.system, Warmup{})
	p.play(c)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range 1000 {
		p.play(c)
	}
	runtime.ReadMemStats(&after)
	// The runtime itself may allocate a little meanwhile.
	if grown := after.TotalAlloc - before.TotalAlloc; grown > 10_000 || c.messages.Completed != 1001*int64(p.messages) {
		t.Errorf("%d bytes were allocated for %d messages", grown, c.messages.Completed)
	}
}

// The collector costs the difference between the two.
func BenchmarkCollector(b *testing.B) {
	p := record(b)
	run := func(name string, l event.Listener) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				p.play(l)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*p.messages), "ns/message")
		})
	}
	run("nobody", event.ListenerFunc(func(*event.Event) {}))
	run("collector", collect(p.system, Warmup{}))
}

func TestHotTableKeepsHotRecordsAmongMillions(t *testing.T) {
	const hot = 50
	table, draw := new(hotTable), rand.New(rand.NewPCG(1, 2))
	var waits [hot + 1]int64
	for i := range 2_000_000 {
		a := dasd.Address(1000 + draw.Uint64N(1<<40))
		if i > 1_000_000 && i%20 == 0 { // they turn hot only once the table is full
			a = dasd.Address(1 + draw.IntN(hot))
			waits[a]++
		}
		table.addWait(a, time.Duration(1+draw.ExpFloat64()*1e6))
	}
	for _, r := range table.contended()[:hot] {
		if r.address > hot || r.waits < waits[r.address]*99/100 {
			t.Errorf("record %d is listed, with %d waits", r.address, r.waits)
		}
	}
}

func TestBandsCoverEveryTime(t *testing.T) {
	draw := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		d := time.Duration(draw.Int64N(1<<52) >> draw.IntN(53))
		if b := bandOf(d); float64(d) < b.floor() || float64(d) >= (b+1).floor() {
			t.Fatalf("%d is in the band from %g to %g", d, b.floor(), (b + 1).floor())
		}
	}
	if b := bandOf(1<<63 - 1); b != bandCount-1 {
		t.Errorf("the longest time is in band %d of %d", b, bandCount)
	}
}

func TestSeriesKeepsEveryMessageAsItsIntervalsMerge(t *testing.T) {
	const messages = 100_000
	s := newSeries()
	for i := range time.Duration(messages) {
		s.at(i*10*time.Millisecond).exit(i%100*time.Millisecond+time.Millisecond, false)
	}
	intervals, exits := s.intervals(messages*10*time.Millisecond), int64(0)
	for _, i := range intervals {
		exits += i.Exits
		if i.Throughput != 100 || i.Mean != 50.5 || i.P99 < 97 || i.P99 > 100 {
			t.Errorf("%+v", i)
		}
	}
	if exits != messages || len(intervals) < maxIntervals/2 || len(intervals) > maxIntervals {
		t.Errorf("%d messages in %d intervals", exits, len(intervals))
	}
}
