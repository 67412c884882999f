package report

import (
	"fmt"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Peak describes the busiest stretch of a load that varies.
type Peak struct {
	From       Seconds `json:"from"`
	To         Seconds `json:"to"`
	Offered    Figure  `json:"offered"`
	Throughput Figure  `json:"throughput"`
	Saturated  bool    `json:"saturated"`
	// Response and Programs are of the messages that arrived in it, whenever they ended.
	Response   Response  `json:"response_ms"`
	Programs   []Program `json:"programs"`
	Lost       int64     `json:"lost"` // to an IPL
	Bottleneck Resource  `json:"bottleneck"`

	resources []Resource
}

// When returns the peak's times.
func (p *Peak) When() string { return fmt.Sprintf("from %v to %v", p.From, p.To) }

// A peakWatcher has a collector of its own, whose window is the peak.
type peakWatcher struct {
	*collector
	arrivals programs
	lost     int64
}

// watchPeak returns nil for a load that has no peak.
func watchPeak(sys *system.System, load outline) *peakWatcher {
	if load.peakTo == 0 {
		return nil
	}
	p := &peakWatcher{collector: newCollector(sys, Warmup{Time: load.peakFrom})}
	p.closeWindow(sys.Kernel.Later(load.peakTo))
	p.stop = sys.Kernel.Listen(p, event.Called, event.Publish)
	return p
}

// Hear passes on, once the peak is over, only the ends of what began in it.
func (p *peakWatcher) Hear(e *event.Event) {
	if e.At <= p.closed || e.Span > 0 && e.At-e.Span < p.closed && e.Kind != event.Exit && e.Kind != event.Lost {
		p.collector.Hear(e)
	}
	switch {
	case e.Kind == event.Exit && e.Entry.Message && p.has(e.Entry.Arrived):
		p.arrivals.of(e.Entry).add(e, e.At-e.Entry.Arrived)
	case e.Kind == event.Lost && e.Entry == nil && p.has(e.At-e.Span):
		p.lost++
	case e.Kind == event.Lost && e.Entry != nil && e.Entry.Message && p.has(e.Entry.Arrived):
		p.lost++
		p.arrivals.of(e.Entry).lost++
	}
}

func (p *peakWatcher) has(t time.Duration) bool {
	return p.warmup == Warmup{} && t >= p.opened && t <= p.closed
}

// end stops listening. It returns nil if the run did not reach the peak.
func (p *peakWatcher) end() *Peak {
	if p == nil {
		return nil
	}
	p.stop()
	if len(p.arrivals) == 0 {
		return nil
	}
	s := p.summary()
	r := s.figures()
	s.findBottleneck(r)
	return &Peak{From: r.WarmupSeconds, To: r.VirtualSeconds, Offered: s.rate(p.counts[event.Arrive]).PerSecond, Throughput: r.Throughput,
		Saturated: r.Saturated, Response: p.arrivals.messages().response(), Programs: s.programList(p.arrivals), Lost: p.lost,
		Bottleneck: r.Bottleneck, resources: r.Resources}
}

// addPeak adds a peak, which may be nil. Its bottleneck becomes the report's, unless
// background work has made the whole load's busier.
func (r *Report) addPeak(p *Peak) {
	if p == nil {
		return
	}
	r.Peak, r.Saturated = p, r.Saturated || p.Saturated
	if p.Bottleneck.Use >= r.Bottleneck.Use {
		r.Bottleneck, r.Resources = p.Bottleneck, p.resources
	}
}
