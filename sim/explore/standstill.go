package explore

import (
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/explore/internal/poll"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// waitingECBs lists the ECBs that ran and have not ended.
func (r *runner) waitingECBs() []ecb.Status {
	if r.system.Machine.InUse() == 0 {
		return nil
	}
	c := namer{entries: r.Entries}
	return slices.DeleteFunc(r.system.Statuses(), func(s ecb.Status) bool { return s.Phase == ecb.Parked || c.lastEntry(event.ECB(s.ECB)) < r.start })
}

// standstill says what those wait for, once nothing can run.
func (r *runner) standstill() []Finding {
	waiting := r.waitingECBs()
	if len(waiting) == 0 {
		return nil
	}
	f, c := Finding{Kind: Stuck}, r.namer()
	if cycle := holdCycle(waiting, r.system.Statuses()); cycle != nil {
		f.Kind, waiting = Deadlock, cycle
	}
	var clauses []string
	for _, s := range waiting {
		last := c.lastEntry(event.ECB(s.ECB))
		f.marks = append(f.marks, last)
		clause := c.name(event.ECB(s.ECB)) + " waits" + c.at(last) + " for " + s.Awaits
		if len(s.Wants) > 0 {
			clause += s.Wants[0].Record + ", which " + c.name(event.ECB(s.Wants[0].Holder)) + " holds"
		}
		clauses = append(clauses, clause)
	}
	if f.Kind == Stuck && r.timers.gaps&endlessTimers != 0 {
		clauses = append(clauses, "a timer that is set again and again was followed no further")
	}
	f.Text = strings.Join(clauses, "; ")
	return []Finding{f}
}

// timedStandstill is [runner.standstill] for timed work, once the check has had its chance to
// end the wait. What the check's own ECBs still hold, or a later trial may yet do, is no
// fault of the work's.
func (r *runner) timedStandstill() []Finding {
	found := r.standstill()
	keeps := func(s ecb.Status) bool { return s.Phase == ecb.Parked && len(s.Holds)+len(s.Resources) > 0 }
	if found != nil && (r.trial.LeavesTimers || slices.ContainsFunc(r.system.Statuses(), keeps)) {
		r.timers.gaps |= unorderedTimer
		return nil
	}
	return found
}

// holdCycle returns a cycle of ECBs that one of some leads to, each waiting for a
// record that the next holds; or nil.
func holdCycle(from, all []ecb.Status) []ecb.Status {
	cleared := map[uint64]bool{}
	var visit func(path []ecb.Status, s ecb.Status) []ecb.Status
	visit = func(path []ecb.Status, s ecb.Status) []ecb.Status {
		if i := indexOf(path, s.ECB); i >= 0 {
			return path[i:]
		}
		for i := 0; i < len(s.Wants) && s.Phase == ecb.AwaitingHold && !cleared[s.ECB]; i++ {
			along := s
			along.Wants = s.Wants[i:]
			if cycle := visit(append(path, along), all[indexOf(all, s.Wants[i].Holder)]); cycle != nil {
				return cycle
			}
		}
		cleared[s.ECB] = true
		return nil
	}
	for _, s := range from {
		if cycle := visit(nil, s); cycle != nil {
			return cycle
		}
	}
	return nil
}

func indexOf(ecbs []ecb.Status, id uint64) int {
	return slices.IndexFunc(ecbs, func(s ecb.Status) bool { return s.ECB == id })
}

// runawayCause is the cause of a finding of work that never comes to rest.
const runawayCause = "runaway"

func (f Finding) isRunaway() bool { return f.cause == runawayCause }

// runaway returns the finding of a run that took too many steps. It names each ECB that is
// still going, at the call with which it gives up control if it has one.
func (r *runner) runaway() Finding {
	const recent, maxNamed = 1000, 4
	var going []event.ECB
	places := map[event.ECB]int{}
	for i := len(r.Entries) - 1; i >= max(r.start, len(r.Entries)-recent); i-- {
		e := &r.Entries[i]
		if e.Kind != event.Called || e.Name == poll.SpendCPU {
			continue
		}
		if at, known := places[e.ECB]; !known {
			going, places[e.ECB] = append(going, e.ECB), i
		} else if yields(e) && !yields(&r.Entries[at]) {
			places[e.ECB] = i
		}
	}
	slices.Sort(going)
	f, c := Finding{Kind: Stuck, cause: runawayCause, Text: "the work never comes to rest"}, r.namer()
	for _, id := range going[:min(len(going), maxNamed)] {
		call := &r.Entries[places[id]]
		first := r.start + slices.IndexFunc(r.Entries[r.start:], func(e trace.Entry) bool { return e.Same(call) })
		f.Text += "; " + c.name(id) + " is still going" + c.at(first)
		f.marks = append(f.marks, first)
	}
	f.Text += ", after " + text.Count(len(r.schedule.choices), "step")
	return f
}

func yields(call *trace.Entry) bool { return call.Name == poll.Defer || call.Name == poll.Delay }
