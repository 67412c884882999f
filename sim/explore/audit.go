package explore

import (
	"fmt"

	"github.com/tpfsim/tpfsim/internal/event"
)

func (r *runner) filesAfterRelease() []Finding {
	for i := r.start; i < len(r.Entries) && r.schedule.rules.Audit; i++ {
		if e := &r.Entries[i]; e.Kind == event.File && e.Flag {
			c := r.namer()
			f := Finding{Kind: Pool, cause: "filed", marks: []int{i},
				Text: fmt.Sprintf("%s filed %s%s, which was not in use", c.name(e.ECB), r.system.Layout.Name(e.Address), c.at(i))}
			if release := c.last(i, event.PoolRelease, e.Address); release >= 0 {
				f.Text += "; " + c.name(r.Entries[release].ECB) + " had released it" + c.at(release)
				f.marks = append(f.marks, release)
			}
			return []Finding{f}
		}
	}
	return nil
}

func (r *runner) audit() (found []Finding) {
	if !r.schedule.rules.Audit {
		return nil
	}
	for _, check := range r.system.Audit() {
		if check.Name == "pools" && check.Err != nil {
			found = append(found, r.recoup()...)
		} else if check.Err != nil {
			found = append(found, Finding{Kind: Check, cause: check.Name, Text: check.Name + ": " + check.Err.Error()})
		}
	}
	return found
}

// recoup forgives the addresses lost by ECBs that did not end: an IPL loses them
// on a real system too, which is what recoup is for. One that a timer is yet to start
// may have been passed an address.
func (r *runner) recoup() []Finding {
	recoup, err := r.system.Recoup()
	if err != nil {
		return r.failedChecks(err, nil)
	}
	if r.schedule.crashes() || r.system.Machine.InUse() > 0 || r.timers.nextTimer() != nil {
		recoup.Lost = nil
	}
	err = recoup.Err()
	if err == nil {
		return nil
	}
	f, c := Finding{Kind: Pool, Text: "recoup finds " + err.Error()}, r.namer()
	blame := func(i int, verb string) {
		if i >= r.start && f.marks == nil {
			e := &r.Entries[i]
			f.Text, f.marks = fmt.Sprintf("%s; %s %s %s%s", f.Text, c.name(e.ECB), verb, r.system.Layout.Name(e.Address), c.at(i)), []int{i}
		}
	}
	for _, a := range recoup.ErroneouslyAvailable {
		blame(c.last(len(r.Entries), event.PoolRelease, a), "released")
	}
	for _, a := range recoup.Lost {
		blame(c.last(len(r.Entries), event.PoolGet, a), "got")
	}
	return []Finding{f}
}
