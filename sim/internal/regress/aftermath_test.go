package regress_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/regress"
)

func TestWhatFollowsTheLastMessage(t *testing.T) {
	after := func(program string, minutes uint32) ecb.Program {
		return func(e *ecb.ECB) error { e.Cretc(program, minutes, [4]byte{}, ecb.Minutes); return nil }
	}
	programs := map[string]ecb.Program{
		"LAST": func(e *ecb.ECB) error { e.Routc([]byte("REACHED")); return nil },
		"YEAR": after("LAST", 525_600),
		"LINK": after("YEAR", 10),
		"EVER": after("EVER", 0xFFFFFF),
		"HOUR": after("LAST", 600),
		"TICK": func(e *ecb.ECB) error { e.Cretc("TICK", 1, [4]byte{}); return nil },
		"DOZE": func(e *ecb.ECB) error { e.Sleep(20 * time.Hour); e.Cremc("LAST", nil); return nil },
		"NAPS": func(e *ecb.ECB) error {
			for {
				e.Sleep(time.Minute)
			}
		},
		"BOOM": func(e *ecb.ECB) error { e.Sleep(time.Hour); e.Relcc(ecb.D4); return nil },
	}
	const reached, unchecked, failed = "created LAST: reply C'REACHED'", "is not checked", "dumped, failed or did not end"
	for _, c := range []struct{ created, line, note string }{
		{"LINK", reached, ""},
		{"DOZE", reached, ""},
		{"TICK HOUR", reached, unchecked},
		{"TICK YEAR", "timers are still set", unchecked},
		{"EVER", "timers are still set", unchecked},
		{"NAPS", "created NAPS: does not end", unchecked},
		{"BOOM", "created BOOM: dump ", failed},
	} {
		w := parse(t, `workload = { messages = 1, mix = [{ program = "MAIN" }] }`)
		w.Programs, programs["MAIN"] = programs, func(e *ecb.ECB) error {
			for program := range strings.FieldsSeq(c.created) {
				e.Cremc(program, nil)
			}
			return nil
		}
		if _, aftermath, _ := strings.Cut(record(t, w, regress.Options{}), "\nafter the last message\n"); !strings.Contains(aftermath, "  "+c.line) {
			t.Errorf("%s leaves %.500q, want %s", c.created, aftermath, c.line)
		}
		result, err := regress.Update(t.Context(), w, regress.Options{Baseline: filepath.Join(t.TempDir(), "baseline")})
		if notes := strings.Join(result.Notes(), "\n"); err != nil || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s has the error %v and the notes %q, want %q", c.created, err, notes, c.note)
		}
	}
}

func TestLikeLinesAreFoldedWithTheirCount(t *testing.T) {
	w := parse(t, `workload = { messages = 1, mix = [{ program = "MAIN" }] }
program = [
  { name = "MAIN", steps = "repeat 3\ncretc ONCE 2\nendrepeat\ncretc TICK 1\ncretc LATE 60 minutes" },
  { name = "TICK", steps = "cretc TICK 1\ncretc ONCE 1\ncretc ONCE 1" },
  { name = "ONCE", steps = "cpu 1us" }, { name = "LATE", steps = "cpu 1us" },
]`)
	const want = `
message 1: MAIN
  timer ONCE in 2 seconds (3 times)
  timer TICK in 1 second
  timer LATE in 60 minutes
  created TICK (61 ECBs): timer TICK in 1 second
  created TICK (61 ECBs): timer ONCE in 1 second (2 times)
  finds 0, files 0
`
	if got := record(t, w, regress.Options{}); !strings.Contains(got, want) || strings.Count(got, "\n") > 20 {
		t.Errorf("got %.2000s", got)
	}
}
