package explore

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/history"
)

// judge returns the findings of a run in which nothing more can happen.
func (r *runner) judge() ([]Finding, error) {
	r.stopListening()
	r.history.Load(r.Entries, r.start)
	found, standstill, cycles := slices.Concat(r.lostUpdates(), r.lostStores(), r.dumps()), r.standstill(), r.cycles()
	audited, checked, err := r.finishInspection()
	if err != nil {
		return nil, err
	}
	if r.timers.checking && len(standstill) > 0 && standstill[0].Kind == Stuck {
		standstill = r.timedStandstill()
	}
	found = slices.Concat(found, standstill, cycles, r.filesAfterRelease(), audited, checked)
	if r.trial.Outcome != nil {
		r.ending = r.trial.Outcome()
	}
	return found, nil
}

// judgeRunaway returns the findings of a run that never comes to rest. It has no end state
// to check, but what went wrong on the way may well be the cause.
func (r *runner) judgeRunaway() []Finding {
	r.history.Load(r.Entries, r.start)
	deadlock := slices.DeleteFunc(r.standstill(), func(f Finding) bool { return f.Kind != Deadlock })
	return slices.Concat(r.lostUpdates(), r.lostStores(), r.dumps(), deadlock, []Finding{r.runaway()}, r.cycles())
}

func (r *runner) lostUpdates() (found []Finding) {
	if len(r.history.Lost) == 0 {
		return nil
	}
	lost, c := r.history.Lost[0], r.namer()
	filed, other := &r.Entries[lost.Filed], c.name(r.Entries[lost.Overwritten.Published].ECB)
	who, read := c.name(filed.ECB), &r.Entries[lost.Read]
	holds, otherHolds := r.Entries[lost.Published].Flag, r.Entries[lost.Overwritten.Published].Flag
	var blame string
	switch {
	case !holds && !otherHolds && !read.Flag:
		blame = "neither held it"
	case !otherHolds:
		blame = other + " did not hold it"
	case read.Flag:
		blame = who + " did not keep its hold"
	case holds:
		blame = who + " held it only after reading"
	default:
		blame = who + " did not hold it"
	}
	return []Finding{{Kind: LostUpdate, marks: []int{lost.Read, lost.Overwritten.Filed, lost.Filed},
		Text: fmt.Sprintf("%s filed %s%s from a copy read%s; %s changed it in between; %s",
			who, r.system.Layout.Name(filed.Address), c.at(lost.Filed), c.at(lost.Read), other, blame)}}
}

func (r *runner) lostStores() []Finding {
	if len(r.history.LostStores) == 0 {
		return nil
	}
	lost, c := r.history.LostStores[0], r.namer()
	stored := &r.Entries[lost.Stored]
	return []Finding{{Kind: LostUpdate, cause: "global", marks: []int{lost.Read, lost.Overwritten, lost.Stored},
		Text: fmt.Sprintf("%s stored into %s%s, having read it%s; %s changed it in between,%s", c.name(stored.ECB), r.system.Layout.Name(stored.Address),
			c.at(lost.Stored), c.at(lost.Read), c.name(r.Entries[lost.Overwritten].ECB), c.at(lost.Overwritten))}}
}

func (r *runner) dumps() (found []Finding) {
	faulty := false
	for i := r.start; i < len(r.Entries); i++ {
		e := &r.Entries[i]
		faulty = faulty || e.Kind == event.Fault
		dump, ok := e.Note.(*ecb.Dump)
		if !ok || faulty && isIOError(dump) || r.trial.Expected != nil && r.trial.Expected(dump) {
			continue
		}
		found = append(found, dumpFinding(dump, i))
	}
	return found
}

func dumpFinding(d *ecb.Dump, marks ...int) Finding {
	return Finding{Kind: Dump, Text: d.Error(), cause: d.Name + " in " + d.Program, marks: marks}
}

func (r *runner) cycles() (found []Finding) {
	if !r.schedule.rules.Serializable {
		return nil
	}
	cycles := r.history.Cycles()
	for i, kind := range [len(cycles)]Kind{Cycle, ReadSkew, WriteSkew} {
		if cycles[i] != nil {
			found = append(found, r.cycleFinding(kind, cycles[i]))
		}
	}
	return found
}

func (r *runner) cycleFinding(kind Kind, cycle []history.Edge) Finding {
	forms := [...]string{
		history.WroteThenOverwritten: "%s filed %s%s, and %s filed over it%s",
		history.WroteThenRead:        "%s filed %s%s, and %s read that%s",
		history.ReadThenOverwritten:  "%s read %s%s, before %s's change%s was visible",
	}
	f, c := Finding{Kind: kind}, r.namer()
	for _, edge := range cycle {
		first, second := &r.Entries[edge.First], &r.Entries[edge.Second]
		f.Text += fmt.Sprintf(forms[edge.Relation]+"; ",
			c.name(first.ECB), r.system.Layout.Name(first.Address), c.at(edge.First), c.name(second.ECB), c.at(edge.Second))
		f.marks = append(f.marks, edge.First, edge.Second)
	}
	f.Text += "no serial order does all that"
	return f
}

// isIOError picks out the system errors that a fault causes, whatever the program does.
func isIOError(d *ecb.Dump) bool { return d.Name == "hardware" || d.Name == "subfile_io" }
