package regress

import (
	"testing"

	"github.com/tpfsim/tpfsim/internal/event"
)

func TestAnIPLLeavesNothingToWaitFor(t *testing.T) {
	p := newPending()
	p.hear(&event.Event{Kind: event.TimedCreate, Other: 1, Span: 1})
	p.hear(&event.Event{Kind: event.Start, ECB: 2, Entry: &event.Entry{Program: "NAPS"}})
	if p.hear(&event.Event{Kind: event.IPL}); len(p.timers)+len(p.created) > 0 {
		t.Errorf("still pending: %v and %v", p.timers, p.created)
	}
}
