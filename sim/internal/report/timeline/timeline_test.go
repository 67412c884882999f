package timeline_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/timeline"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func draw(t *testing.T, assignments ...string) *timeline.Drawing {
	t.Helper()
	w := config.Of(workload.DebitCredit())
	for _, assignment := range assignments {
		if err := w.Set(assignment); err != nil {
			t.Fatal(err)
		}
	}
	sys, err := w.Start(system.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	recorded := timeline.Record(sys)
	if _, err := w.Drive(t.Context(), (*sim.System)(sys.Front()), nil); err != nil {
		t.Fatal(err)
	}
	recorded.Fail("the end")
	recorded.Stop()
	if err := sys.Close(); err != nil {
		t.Fatal(err)
	}
	return recorded.Draw()
}

func TestRowsTellOneMessageInOrder(t *testing.T) {
	var got []string
	for _, label := range draw(t, "messages=1", "dasd.service=1ms", "fixed[0].ordinals=1", "fixed[1].ordinals=1", "fixed[2].ordinals=1").Labels {
		if !strings.Contains(label.Class, "time") && label.Class != "heading" {
			got = append(got, label.Text)
		}
	}
	want := []string{"DBCR · ECB 1", "cpu", "tx_begin", "fiwhc #ACCT 0", "filuc #ACCT 0", "fiwhc #TELLER 0", "getfc SLT 0", "filec SLT 0", "filuc #TELLER 0",
		"fiwhc #BRANCH 0", "filuc #BRANCH 0", "tx_commit", "commit 1 is in the log", "commits, unholds #ACCT 0, #TELLER 0, #BRANCH 0", "exits"}
	if len(got) != len(want)+5 || !slices.Equal(got[:len(want)], want) { // four writes land, and the banner
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestLongRunKeepsItsEndInBoundedSpace(t *testing.T) {
	few, many := draw(t, "messages=100", "terminals=3", "fixed[0].ordinals=1"), draw(t, "messages=3000", "terminals=3", "fixed[0].ordinals=1")
	if many.Height != few.Height || many.Width > few.Width*3/2 || len(many.Boxes) > len(few.Boxes)*3/2 || many.Omitted < 20*few.Omitted {
		t.Errorf("%d by %d with %d boxes for 100 messages, and %d by %d with %d for 3,000", few.Width, few.Height, len(few.Boxes), many.Width, many.Height, len(many.Boxes))
	}
	if last := many.Labels[len(many.Labels)-1]; last.Text != "the end" {
		t.Errorf("the last row is %q", last.Text)
	}
	for _, arrow := range many.Arrows {
		if !slices.ContainsFunc(many.Boxes, func(b timeline.Box) bool {
			return b.Class == "hold" && b.Y <= arrow.Y2 && arrow.Y2 <= b.Y+b.Height && b.X-3 <= arrow.X2 && arrow.X2 <= b.X+b.Width+3
		}) {
			t.Errorf("%+v points at no hold", arrow)
		}
	}
	if len(many.Arrows) == 0 {
		t.Error("nobody waited for the one branch")
	}
}

// A drawing shows only its last rows, so the ECBs that ended long before must cost little.
func TestEndedECBsAreForgotten(t *testing.T) {
	const messages, maxBytesEach = 20_000, 100
	sys, err := system.New(system.Config{Programs: map[string]ecb.Program{"NOOP": func(*ecb.ECB) error { return nil }}}, system.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sys.Close() })
	recorded := timeline.Record(sys)
	defer recorded.Stop()
	heapAfterMessages := func() int64 {
		for range messages {
			sys.Send("NOOP", nil)
			if err := sys.Settle(); err != nil {
				t.Fatal(err)
			}
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heapAfterMessages()
	if each := (heapAfterMessages() - before) / messages; each > maxBytesEach {
		t.Errorf("%d bytes are kept for each ECB that has ended", each)
	}
}
