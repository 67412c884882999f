package report

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
)

// A Warmup is the start of a run, which its figures leave out: a time, or a
// count of messages. The zero value is none.
type Warmup struct {
	Time     time.Duration
	Messages int64
}

// Set reads "2s" or "5000". With String and Type it makes a Warmup a flag.
func (w *Warmup) Set(value string) error {
	if n, err := strconv.ParseInt(strings.ReplaceAll(value, ",", ""), 10, 64); err == nil && n >= 0 {
		*w = Warmup{Messages: n}
	} else if d, err := time.ParseDuration(value); err == nil && d >= 0 {
		*w = Warmup{Time: d}
	} else {
		return errors.New("give a time such as 2s, or a count of messages such as 5000")
	}
	return nil
}

func (w Warmup) String() string {
	if w.Time > 0 {
		return w.Time.String()
	}
	return strconv.FormatInt(w.Messages, 10)
}

// Type names the flag's value in help.
func (Warmup) Type() string { return "TIME|N" }

// A window holds the statistics of the time from the warm-up to the end of the load.
// Counts and work go on after it has closed, since the load caused them; busy times
// and queues do not. Sums of waits are floats, because those of a saturated system
// overflow a Duration.
type window struct {
	opened    time.Duration
	closed    time.Duration // in the future, until that is known
	edges     float64       // see [Little]
	counts    [math.MaxUint8 + 1]int64
	programs  programs
	istreams  []istream
	modules   []module // the last is the recovery log's
	recordIDs recordIDs
	pools     [dasd.ST6 + 1]struct{ gets, releases int64 }
	hot       *hotTable
}

func (c *collector) openWindow(at time.Duration) {
	config := c.system.Config()
	c.window = window{opened: at, closed: c.closed, edges: -c.ages(at), hot: new(hotTable), recordIDs: newRecordIDs(),
		istreams: make([]istream, config.IStreams), modules: make([]module, config.DASD.Modules+1)}
	for _, l := range c.lists() {
		*l = listLength{level: l.level, peak: l.level, since: at, until: c.closed}
	}
}

func (c *collector) closeWindow(at time.Duration) {
	c.closed = at
	for _, l := range c.lists() {
		l.until = at
	}
}

func (c *collector) lists() []*listLength {
	return []*listLength{&c.inSystem, &c.input, &c.ready, &c.ecbs}
}

func (c *collector) endWarmup(at time.Duration) {
	c.warmup = Warmup{}
	c.openWindow(at)
}

// within returns the part of a span, which ends at a time, that lies in the window.
func (w *window) within(end, span time.Duration) time.Duration {
	return max(min(end, w.closed)-max(end-span, w.opened), 0)
}

// sinceOpened is within for work, which counts after the window has closed too.
func (w *window) sinceOpened(end, span time.Duration) time.Duration { return min(span, end-w.opened) }

func (c *collector) countPool(e *event.Event) {
	pool := &c.pools[c.system.Layout.Section(e.Address).Pool]
	if e.Kind == event.PoolGet {
		pool.gets++
	} else {
		pool.releases++
	}
}

// A listLength follows the length of a list over time, for its mean and its peak.
type listLength struct {
	level, peak  int64
	since, until time.Duration
	area         float64
}

func (l *listLength) add(at time.Duration, change int64) {
	if at > l.until {
		at, change = l.until, 0
	}
	if at > l.since { // a length that lasts no time was never seen
		l.area += float64(l.level) * float64(at-l.since)
		l.peak = max(l.peak, l.level)
		l.since = at
	}
	l.level += change
}

type istream struct {
	busy, work           time.Duration
	dispatches           int64
	inputWait, readyWait float64
}

type module struct {
	reads, writes int64
	busy, work    time.Duration
	service, wait float64
	queued        float64 // the part of wait that lies in the window
	filled        float64 // busy time, weighted by bytes written
	forMessages   bool    // it has done I/O that was not a background ECB's
}

func (c *collector) countIO(e *event.Event) {
	m, busy := &c.modules[e.Unit], c.within(e.At, e.Span)
	if e.Kind == event.Read {
		m.reads++
	} else {
		m.writes++
	}
	m.busy += busy
	m.work += c.sinceOpened(e.At, e.Span)
	m.service += float64(e.Span)
	m.wait += float64(e.Queued)
	m.queued += float64(c.within(e.At-e.Span, e.Queued))
	m.filled += float64(busy) * float64(e.Bytes)
	m.forMessages = m.forMessages || !c.background[e.ECB]
}

// recordIDs finds an ID's counts by direct indexing.
type recordIDs struct {
	places *[math.MaxUint16 + 1]int32 // in all, counted from 1
	all    []recordID
	vsam   recordID // control intervals, whose first bytes are data and no ID
}

type recordID struct {
	id    dasd.RecordID
	finds [event.FromScope + 1]int64
	files int64
}

func newRecordIDs() recordIDs { return recordIDs{places: new([math.MaxUint16 + 1]int32)} }

func (r *recordIDs) of(e *event.Event) *recordID {
	if layout.InExtent(e.Address) {
		return &r.vsam
	}
	id := e.ID
	if r.places[id] == 0 {
		r.all = append(r.all, recordID{id: id})
		r.places[id] = int32(len(r.all))
	}
	return &r.all[r.places[id]-1]
}

func (r *recordID) count(e *event.Event) {
	if e.Kind == event.Find {
		r.finds[e.Source]++
	} else {
		r.files++
	}
}
