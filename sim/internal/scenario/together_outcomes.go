package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// An outcome's text has a cell for each label, and then one for each step after the block.
const (
	cellSeparator = "\x00"
	replied       = "\x01" // starts a label's cell if it holds replies
	noValue       = "-"
)

// A Listing is the ways in which one block can end, as a litmus test gives them.
type Listing struct {
	File string
	Line int

	first    int // the number of its first outcome; they run on through the file
	covered  string
	columns  []column
	outcomes []explore.Outcome
	prefixes map[*explore.Schedule][]*explore.Schedule // the orders of the earlier blocks
}

type column struct {
	heading string
	legend  string // if the heading needs one
	cell    int
}

// list runs a block in every order, after each prefix, and gathers how it ends.
func (x *exploration) list(s *Stage, t *Together, prefixes [][]*explore.Schedule) error {
	l := &Listing{File: s.Path, Line: t.Line, first: x.countOutcomes() + 1, prefixes: map[*explore.Schedule][]*explore.Schedule{}}
	all, o := explore.Result{Complete: true}, s.optionsOf(t)
	o.Outcomes = true
	var partial *explore.Result
	for _, prefix := range prefixes {
		result, err := explore.Exhaust(s.subject(t, prefix, blockOptions{listing: true}), o)
		if err != nil {
			return err
		}
		for _, outcome := range result.Outcomes {
			l.prefixes[outcome.Schedule] = prefix
		}
		all.Add(result)
		if !result.Complete {
			partial = result
		}
	}
	if partial != nil { // which says why
		partial.Orders, partial.Crashes = all.Orders, all.Crashes
		l.covered = partial.String()
	} else {
		l.covered = all.String()
	}
	l.arrange(t, s.stepsAfter(t), all.Outcomes)
	x.report.Listings = append(x.report.Listings, l)
	return nil
}

// arrange keeps the columns that say something, and joins the outcomes that differ only in others.
func (l *Listing) arrange(t *Together, after []Item, outcomes []explore.Outcome) {
	const maxHeading = 28
	some := func(i int, tells func(string) bool) bool {
		return slices.ContainsFunc(outcomes, func(o explore.Outcome) bool { return tells(cellOf(o, i)) })
	}
	for i, script := range t.labels {
		if script.sends() || some(i, func(cell string) bool { return strings.HasPrefix(cell, replied) }) {
			l.columns = append(l.columns, column{heading: script.label, cell: i})
		}
	}
	for i, item := range after {
		c := column{heading: item.Step.Text, cell: len(t.labels) + i}
		if item.Step.Who != step.Sys {
			c.heading = item.Step.String()
		}
		if len(c.heading) > maxHeading {
			c.heading, c.legend = fmt.Sprint("line ", item.Step.Line), item.Step.String()
		}
		if some(c.cell, func(cell string) bool { return cell != "ok" && cell != noValue }) {
			l.columns = append(l.columns, c)
		}
	}
	var joined explore.Result
	for _, o := range outcomes {
		var cells []string
		for _, c := range l.columns {
			cells = append(cells, strings.TrimPrefix(cellOf(o, c.cell), replied)+"\t")
		}
		o.Text = strings.Join(cells, "")
		joined.Add(&explore.Result{Outcomes: []explore.Outcome{o}})
	}
	l.outcomes = joined.Outcomes
	slices.SortStableFunc(l.outcomes, func(a, b explore.Outcome) int {
		return cmp.Or(strings.Compare(a.Text, b.Text), slices.Compare(a.Findings, b.Findings))
	})
}

func cellOf(o explore.Outcome, i int) string {
	if cells := strings.Split(o.Text, cellSeparator); i < len(cells) && cells[i] != "" {
		return cells[i]
	}
	return noValue // the run never came to rest, or could not go on
}

// String returns the listing as a table, with a row for each outcome.
func (l *Listing) String() string {
	var out, table strings.Builder
	fmt.Fprintf(&out, "%s:%d: %s in %s\n", l.File, l.Line, text.Count(len(l.outcomes), "outcome"), l.covered)
	crashes := slices.ContainsFunc(l.outcomes, func(o explore.Outcome) bool { return o.Crashes > 0 })
	findings := slices.ContainsFunc(l.outcomes, func(o explore.Outcome) bool { return o.Findings != nil })
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	row := func(number, orders, ipls, cells, found string) {
		if crashes {
			orders += "\t" + ipls
		}
		if findings {
			cells += found
		}
		fmt.Fprintf(w, "  %s\t%s\t%s\n", number, orders, cells)
	}
	headings := ""
	for _, c := range l.columns {
		headings += strings.ReplaceAll(c.heading, "\t", " ") + "\t"
	}
	row("#", "orders", "IPLs", headings, "findings")
	for i, o := range l.outcomes {
		row(text.Number(l.first+i), text.Number(o.Orders), text.Number(o.Crashes), o.Text, joinKinds(o.Findings, ", "))
	}
	_ = w.Flush() // to a builder
	for line := range strings.Lines(table.String()) {
		out.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	for _, c := range l.columns {
		if c.legend != "" {
			fmt.Fprintf(&out, "  %s is %s\n", c.heading, c.legend)
		}
	}
	return out.String()
}

// outcome returns the text of a run's outcome, once the steps after the block have been taken.
func (p *blockRun) outcome() string {
	var cells []string
	for _, me := range p.participants {
		switch {
		case me.ended == nil:
			cells = append(cells, "waits")
		case len(me.ended.Replies) > 0 && me.ended.Err == nil:
			cells = append(cells, replied+p.Outcome(repliesOf(*me.ended)))
		case me.ended.Err == nil:
			cells = append(cells, "no reply")
		default:
			cells = append(cells, p.Outcome(repliesOf(*me.ended)))
		}
	}
	for _, result := range p.results {
		cells = append(cells, p.Outcome(result))
	}
	return strings.Join(cells, cellSeparator)
}

// repliesOf returns what became of a message, as the result of a step.
func repliesOf(o event.Outcome) step.Result {
	if dump, dumped := errors.AsType[*ecb.Dump](o.Err); dumped {
		return step.Result{Dump: dump}
	}
	return step.Result{Value: step.Data(bytes.Join(o.Replies, nil)), Err: o.Err}
}
