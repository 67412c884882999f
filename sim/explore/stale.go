package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/history"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// What a Go program does with a slice of a global shows only as a change of its bytes. That
// misses the commonest lost update, in which two ECBs store the same sum, and does not say
// whether the program had read the bytes again. So where another ECB has changed them, the
// run is made once more, with other values in their place while the program runs. If it
// stores over those, and the run is otherwise the same, then the change was lost on it. That
// must hold both for values that it has never seen, and for those that it first read.

var errCompared = errors.New("the run was only to be compared")

// staleStores returns the lost update, if any, of a store through a slice in the latest run.
func (r *runner) staleStores() ([]Finding, error) {
	stale := r.history.StaleBytes(r.Entries, func() (steps []history.Step) {
		for _, c := range r.schedule.choices {
			steps = append(steps, history.Step{Entry: c.entry, Ran: c.ran})
		}
		return steps
	})
	if len(stale) == 0 {
		return nil, nil
	}
	// Mostly none is used, which one run shows for all.
	if stored, same, err := r.runAltered(stale, false); err != nil || stored == nil && same {
		return nil, err
	}
	for len(stale) > 0 {
		id := stale[0].ECB
		own := slices.DeleteFunc(slices.Clone(stale), func(b history.StaleByte) bool { return b.ECB != id })
		stale = slices.DeleteFunc(stale, func(b history.StaleByte) bool { return b.ECB == id })
		stored, same, err := r.runAltered(own, false)
		if stored != nil && same {
			_, same, err = r.runAltered(own, true)
		}
		if err != nil {
			return nil, err
		} else if stored != nil && same {
			return []Finding{r.staleStore(stored)}, nil
		}
	}
	return nil, nil
}

func (r *runner) staleStore(b *history.StaleByte) Finding {
	c, at, unseen := r.namer(), b.Changed, dasd.Address(0)
	for i := r.schedule.choices[b.Step].entry; at < 0 && i < len(r.Entries); i++ {
		if e := &r.Entries[i]; e.ECB == b.ECB && (e.Kind == event.Called || e.Kind == event.Exit) {
			at, unseen = i-1, b.Address
		}
	}
	return Finding{Kind: LostUpdate, cause: "global", marks: []int{b.Read, b.Overwritten, at}, unseen: unseen,
		Text: fmt.Sprintf("%s stored into its slice of %s, having read it%s; %s changed it in between,%s", c.name(b.ECB),
			r.system.Layout.Name(b.Address), c.at(b.Read), c.name(r.Entries[b.Overwritten].ECB), c.at(b.Overwritten))}
}

// runAltered makes the latest run again with other values in some stale bytes. It returns
// the first that its program stored into, and reports whether all else was the same.
func (r *runner) runAltered(stale []history.StaleByte, asRead bool) (stored *history.StaleByte, same bool, err error) {
	if r.altered == nil {
		r.altered = newRunner(r.subject)
		r.altered.Log = r.WithSameSeed()
	}
	t, s := r.altered, &r.schedule
	t.placed = r.placed
	_, err = t.run(s, func() error {
		rest := stale
		for i := range s.choices {
			var restore []func() bool
			for ; len(rest) > 0 && rest[0].Step == i; rest = rest[1:] {
				restore = append(restore, t.alter(&rest[0], r.Entries, asRead, &stored))
			}
			if t.makeChoice(s, i) != nil || slices.ContainsFunc(restore, func(f func() bool) bool { return !f() }) {
				return errCompared
			}
		}
		same = t.digest(stale) == r.digest(stale)
		return errCompared
	})
	if errors.Is(err, errCompared) {
		err = nil
	}
	return stored, same, err
}

// alter changes a stale byte for a step. What it returns must be called after that step: it
// undoes the change, notes a store, and reports whether the byte is as in the real run.
func (r *runner) alter(b *history.StaleByte, actual []trace.Entry, asRead bool, stored **history.StaleByte) func() bool {
	record, at := r.system.Globals.At(b.Address), int(b.Offset)
	if record == nil || at >= len(record.Window) { // the operator has redefined it
		return func() bool { return false }
	}
	before := record.Contents()[at]
	after := before
	if b.Changed >= 0 {
		after = actual[b.Changed].Name[b.Offset-actual[b.Changed].Offset]
	}
	altered := after + 1
	if read := &actual[b.Read]; asRead {
		altered = read.Name[b.Offset-read.Offset]
	} else if altered == before {
		altered++
	}
	record.Store(at, []byte{altered})
	return func() bool {
		found := record.Contents()[at]
		if found == after && *stored == nil {
			*stored = b
		}
		record.Store(at, []byte{after})
		return found == after || found == altered && after == before
	}
}

// digest hashes what the programs of the latest run did, but for their changes to stale bytes.
func (r *runner) digest(stale []history.StaleByte) (sum uint64) {
	for i := nextAction(r.Entries, r.start); i < len(r.Entries); i = nextAction(r.Entries, i+1) {
		e := &r.Entries[i]
		if e.Kind != event.GlobalChange {
			sum = trace.Mix(sum, uint64(e.Kind), uint64(e.ECB), uint64(e.Address), e.Content, r.Hash([]byte(e.Name)))
			continue
		}
		for j := range e.Bytes {
			if !slices.ContainsFunc(stale, func(b history.StaleByte) bool {
				return b.ECB == e.ECB && b.Address == e.Address && b.Offset == e.Offset+j
			}) {
				sum = trace.Mix(sum, uint64(e.Address), uint64(e.Offset+j), uint64(e.Name[j]))
			}
		}
	}
	for _, o := range r.outcomes {
		sum = trace.Mix(sum, r.hashOutcome(o))
	}
	return sum
}
