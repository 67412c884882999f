package trace

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A group is what the format calls a process, and a track what it calls a thread.
type group int

const (
	istreams group = iota + 1
	ecbs
	scopes
	holds
	modules
	recoveryLog
)

var groupNames = [...]struct{ group, track string }{
	istreams: {"I-streams", "I-stream"}, ecbs: {"ECBs", "slot"}, scopes: {group: "Commit scopes"}, holds: {group: "Record holds"},
	modules: {"DASD", "module"}, recoveryLog: {"Recovery log", "log"},
}

type track struct {
	group  group
	number int
}

// A record is one event of the format. Its times are in microseconds.
type record struct {
	Phase    string    `json:"ph"`
	Name     string    `json:"name"`
	Category string    `json:"cat,omitempty"`
	Group    group     `json:"pid"`
	Track    int       `json:"tid"`
	At       float64   `json:"ts"`
	Length   float64   `json:"dur,omitempty"`
	ID       int       `json:"id,omitempty"`
	Scope    string    `json:"s,omitempty"`
	Args     arguments `json:"args,omitzero"`
}

type arguments struct {
	Name   string    `json:"name,omitempty"`
	Detail string    `json:"detail,omitempty"`
	ECB    event.ECB `json:"ecb,omitempty"`
	Count  *int      `json:"count,omitempty"`
}

// A writer writes what lies in a window, and keeps its first error.
type writer struct {
	buffer   *bufio.Writer
	visible  *text.VisibleWriter // for the control characters that the encoder leaves
	encoder  *json.Encoder
	err      error
	origin   time.Duration
	from, to time.Duration
	named    map[track]bool
	records  int
}

func (w *writer) start(out io.Writer, origin time.Duration, window Window) {
	from := origin + min(window.From, math.MaxInt64-origin)
	visible := &text.VisibleWriter{To: out}
	*w = writer{buffer: bufio.NewWriterSize(visible, 1<<16), visible: visible, origin: origin, from: from, to: from + min(window.For, math.MaxInt64-from), named: map[track]bool{}}
	w.encoder = json.NewEncoder(w.buffer)
	fmt.Fprintln(w.buffer, `{"displayTimeUnit":"ns","traceEvents":[`)
	for g := istreams; g <= recoveryLog; g++ {
		w.write(record{Phase: "M", Name: "process_name", Group: g, Args: arguments{Name: groupNames[g].group}})
	}
}

func (w *writer) close() error {
	fmt.Fprintln(w.buffer, "]}")
	return cmp.Or(w.err, w.buffer.Flush(), w.visible.Flush())
}

func (w *writer) write(r record) {
	w.records++
	if w.records > 1 {
		fmt.Fprint(w.buffer, ",")
	}
	w.err = cmp.Or(w.err, w.encoder.Encode(r))
}

func (w *writer) shows(from, to time.Duration) bool { return to >= w.from && from <= w.to }

func (w *writer) clip(t time.Duration) time.Duration { return min(max(t, w.from), w.to) }

func (w *writer) stamp(t time.Duration) float64 { return microseconds(w.clip(t) - w.origin) }

// microseconds returns the number that reads as d. Many versions of Perfetto multiply by
// 1,000 and truncate. The nearest number can then lose a nanosecond, so that slices
// overlap and are dropped; the next one up does not.
func microseconds(d time.Duration) float64 {
	const perMicrosecond = float64(time.Microsecond)
	us := float64(d) / perMicrosecond
	if us*perMicrosecond < float64(d) {
		return math.Nextafter(us, math.Inf(1))
	}
	return us
}

// on writes a record to a track, which it names when it first meets it.
func (w *writer) on(t track, r record) {
	if !w.named[t] {
		w.named[t] = true
		name := fmt.Sprintf("%s %d", groupNames[t.group].track, t.number)
		w.write(record{Phase: "M", Name: "thread_name", Group: t.group, Track: t.id(), Args: arguments{Name: name}})
	}
	r.Group, r.Track = t.group, t.id()
	w.write(r)
}

// id is unique across groups, as viewers expect of threads.
func (t track) id() int { return int(t.group)*10_000_000 + t.number }

// slice writes a stretch of one track. Those of a track nest.
func (w *writer) slice(t track, name string, from, to time.Duration, ecb event.ECB) {
	if length := w.clip(to) - w.clip(from); length > 0 {
		w.on(t, record{Phase: "X", Name: name, At: w.stamp(from), Length: microseconds(length), Args: arguments{ECB: ecb}})
	}
}

// span writes a stretch that may overlap others.
func (w *writer) span(g group, name string, from, to time.Duration, ecb event.ECB) {
	if w.clip(to) > w.clip(from) {
		r := record{Phase: "b", Name: name, Category: groupNames[g].group, Group: g, ID: w.records, At: w.stamp(from), Args: arguments{ECB: ecb}}
		w.write(r)
		r.Phase, r.At, r.Args = "e", w.stamp(to), arguments{}
		w.write(r)
	}
}

func (w *writer) instant(t track, name string, at time.Duration) {
	w.on(t, record{Phase: "i", Scope: "t", Name: name, At: w.stamp(at)})
}

// mark writes an instant across every track.
func (w *writer) mark(name, detail string, at time.Duration) {
	w.write(record{Phase: "i", Scope: "g", Name: name, Group: istreams, At: w.stamp(at), Args: arguments{Detail: detail}})
}

func (w *writer) counter(name string, at time.Duration, count int) {
	w.write(record{Phase: "C", Name: name, Group: istreams, At: w.stamp(at), Args: arguments{Count: &count}})
}
