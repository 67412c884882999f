package console

import (
	"slices"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// maxNotices bounds the dumps and deadlocks that are shown after one line.
const maxNotices = 10

func (c *Console) page() codepage.Page { return c.system.Layout.Page }

// hear keeps what an operator would be told without asking.
func (c *Console) hear(e *event.Event) {
	if (e.Kind == event.Dump || e.Kind == event.Deadlock) && len(c.notices) <= maxNotices {
		c.notices = append(c.notices, e.Note)
	}
	if stage, ok := e.Note.(commit.Event); ok && !c.tracing && isNews(stage) && len(c.recovery) <= maxNotices {
		c.recovery = append(c.recovery, stage.Describe(c.system.Layout.Name))
	}
}

// isNews reports whether a stage of a commit tells what an IPL did to it.
func isNews(e commit.Event) bool {
	return e.Kind == commit.Dropped || e.Kind == commit.Redone || e.Kind == commit.LogRead && e.Log.ToRedo+e.Log.Torn > 0
}

// answer says what a step came to.
func (c *Console) answer(st *step.Step, r step.Result) {
	if response, ok := r.Value.Response(); ok && response != "" {
		c.say("%s", response)
	} else {
		c.say("%s", c.session.Outcome(r))
		c.explain(st.Who, r)
	}
	if effects := c.transcript.Effects(); c.tracing {
		for _, effect := range effects {
			c.say("%s", indented("- "+effect))
		}
	}
}

// explain prints the dump or error behind an outcome, or what a label waits for.
func (c *Console) explain(who string, r step.Result) {
	if detail := r.Detail(); detail != "" {
		c.say("%s", indented(detail))
	}
	if r.Fields != "" {
		c.say("%s", indented(r.Fields))
	}
	if r.Dump != nil {
		c.notices = slices.DeleteFunc(c.notices, func(n event.Note) bool { return n == event.Note(r.Dump) })
	}
	if !r.Waits {
		return
	}
	for _, status := range c.system.Statuses() {
		if status.Program == who {
			status.File, status.Line = "", 0
			c.say("  %v", status)
		}
	}
}

// followUp tells what else a step caused: calls that it let end, dumps and deadlocks.
func (c *Console) followUp(st *step.Step, r step.Result) error {
	if st.Who != step.Sys && st.Kind == step.CallStep {
		if !slices.Contains(c.labels, st.Who) {
			c.labels = append(c.labels, st.Who)
		}
		if r.Waits {
			c.waiting = append(c.waiting, st.Who)
		}
	}
	for _, told := range c.recovery[:min(len(c.recovery), maxNotices)] {
		c.say("%s", indented(told))
	}
	if len(c.recovery) > maxNotices {
		c.say("%s", indented("and more"))
	}
	c.recovery = nil
	c.say("%s", c.session.Terminal.Unsolicited())
	for _, who := range slices.Clone(c.waiting) {
		if err := c.reportResumed(who); err != nil {
			return err
		}
	}
	for _, notice := range c.notices[:min(len(c.notices), maxNotices)] {
		c.say("%v", notice)
	}
	if len(c.notices) > maxNotices {
		c.say("There are more; type dumps or deadlocks.")
	}
	c.notices = nil
	return nil
}

// reportResumed says so if a label's call has ended since it was left waiting.
func (c *Console) reportResumed(who string) error {
	r, err := c.session.Take(&step.Step{Who: who, Kind: step.Waiting})
	if err != nil || r.Waits {
		return err
	}
	c.waiting = slices.DeleteFunc(c.waiting, func(label string) bool { return label == who })
	c.say("%s: resumes => %s", who, c.session.Outcome(r))
	c.explain(who, r)
	c.record.resumed(who, r, c.page())
	return nil
}
