package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
)

// An Incident is a fault or an IPL, and what it cost.
type Incident struct {
	At   Seconds `json:"at"`
	What string  `json:"what"`
	Cost string  `json:"cost"`
	// Before runs from the incident before this one, and After to the next.
	Before Interval `json:"before"`
	After  Interval `json:"after"`
	Outage *Outage  `json:"outage,omitempty"` // of an IPL
}

// An Outage is what an IPL cost.
type Outage struct {
	LostMessages int64 `json:"lost_messages"`
	// LostFiles counts file calls that VFA had delayed, and no commit covered.
	LostFiles int `json:"lost_files"`
	// Down runs until the system took input again, and CatchUp from then until
	// it had no more messages than before. Each is absent if that never came.
	Down    Seconds `json:"down_seconds,omitempty"`
	CatchUp Seconds `json:"catch_up_seconds,omitempty"`
	Queued  int64   `json:"queued"` // messages that waited when it came up
}

// powerFailure is the note of an IPL that memory does not survive.
const powerFailure = "power failure"

// maxIncidents bounds a run in which every message sets off an IPL.
const maxIncidents = 50

type incident struct {
	Incident
	at     time.Duration
	after  tally
	usual  int64         // messages in the system before an IPL
	up     time.Duration // when the system took input again; 0 until then
	behind bool          // it has not caught up yet
}

type incidents struct {
	all     []*incident
	first   tally     // the time before any
	current *tally    // nil until there is one
	outage  *incident // the latest IPL
	omitted int
}

// tally returns the tally of the present stretch.
func (n *incidents) tally() *tally {
	if n.current == nil {
		return &n.first
	}
	return n.current
}

func (n *incidents) recovering() bool { return n.outage != nil && n.outage.behind }

func (c *collector) hearIncident(e *event.Event) {
	n := &c.incidents
	if e.Kind == event.State {
		if n.recovering() && n.outage.up == 0 && e.Note == keypoint.Norm {
			n.outage.up = e.At
			n.outage.Outage.Down, n.outage.Outage.Queued = seconds(e.At-n.outage.at), c.input.level
		}
		return
	}
	next := &incident{at: e.At, Incident: Incident{At: seconds(e.At - c.origin), What: e.Note.String()}}
	if e.Kind == event.IPL {
		c.ready.add(e.At, -c.ready.level)
		next.What, next.Outage = "IPL", new(Outage)
		if e.Note.String() == powerFailure {
			next.Outage.LostFiles = c.system.Disk.Unlogged()
		}
		next.usual, next.behind, n.outage = c.inSystem.level, true, next
	}
	if len(n.all) == maxIncidents {
		n.omitted++
		return
	}
	n.all, n.current = append(n.all, next), &next.after
}

func (n *incidents) exit(e *event.Event, response time.Duration, inSystem int64) {
	n.tally().exit(response, e.Failed)
	if n.recovering() && n.outage.up > 0 && inSystem <= n.outage.usual {
		n.outage.behind, n.outage.Outage.CatchUp = false, seconds(e.At-n.outage.up)
	}
}

func (n *incidents) lose() {
	n.tally().lost++
	if n.outage != nil {
		n.outage.Outage.LostMessages++
	}
}

// list describes the incidents. Those that came at one instant share their
// before and after.
func (n *incidents) list(origin, end time.Duration) []Incident {
	list := []Incident{}
	start, stretch := origin, &n.first
	for i := 0; i < len(n.all); {
		at, after, first := n.all[i].at, new(tally), i
		for ; i < len(n.all) && n.all[i].at == at; i++ {
			after.merge(&n.all[i].after)
		}
		until := end
		if i < len(n.all) {
			until = n.all[i].at
		}
		for _, one := range n.all[first:i] {
			one.Before, one.After = stretch.interval(start-origin, at-start), after.interval(at-origin, until-at)
			one.Cost = one.cost()
			list = append(list, one.Incident)
		}
		start, stretch = at, after
	}
	return list
}

func (i *Incident) cost() string {
	var costs []string
	add := func(format string, args ...any) { costs = append(costs, fmt.Sprintf(format, args...)) }
	failed := i.After.Failed
	if o := i.Outage; o != nil {
		failed -= o.LostMessages
		add("%s lost", text.Count(o.LostMessages, "message"))
		if o.LostFiles > 0 {
			add("%s lost", text.Count(o.LostFiles, "delayed file"))
		}
		if o.Down > 0 {
			add("down for %v", o.Down)
		}
		if o.Queued > 0 && o.CatchUp > 0 {
			add("%s queued and cleared in %v", text.Number(o.Queued), o.CatchUp)
		} else if o.Queued > 0 {
			add("%s queued and never cleared", text.Number(o.Queued))
		}
	} else if i.Before.Exits > 0 && i.After.Exits > 0 {
		add("mean response from %v to %v, p99 from %v to %v", i.Before.Mean, i.After.Mean, i.Before.P99, i.After.P99)
	}
	if failed > 0 {
		add("%s failed", text.Count(failed, "message"))
	} else if i.Outage == nil {
		add("no message failed")
	}
	return strings.Join(costs, ", ")
}
