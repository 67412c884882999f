package simtest_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/simtest"
)

func run(test func(*simtest.System)) (t *transcript) {
	t = &transcript{}
	defer t.end()
	test(simtest.New(t, config()))
	return t
}

func keepHold(e *ecb.ECB) error {
	_, err := e.FindHold(ecb.D1, "#TCKT", 0)
	return err
}

func waitForever(first ecb.Program) func(*simtest.System) {
	return func(s *simtest.System) {
		s.Sim.Start("WAIT", func(e *ecb.ECB) error {
			err := first(e)
			_, _ = e.Evntc(ecb.Event{Name: "NEVER", Count: 1})
			_, _ = e.Evnwc("NEVER", nil)
			return err
		})
	}
}

func TestWhatFailsATest(t *testing.T) {
	next, refuse := simtest.Message("TCKT", ""), func(*ecb.ECB) error { return errors.New("refused") }
	for want, test := range map[string]func(*simtest.System){
		"holds #TCKT 0":                      waitForever(keepHold),
		"has a scope open":                   waitForever((*ecb.ECB).TxBegin),
		"nothing had expected this system e": func(s *simtest.System) { s.Sim.Start("LOST", keepHold) },
		"exit_holding":                       func(s *simtest.System) { s.Do(keepHold) },
		"did you mean TCKT?":                 func(s *simtest.System) { s.Send("TKT", "") },
		"ordinal is out of range":            func(s *simtest.System) { s.Record("#TCKT", 1) },
		"NO returned an error: refused": func(s *simtest.System) {
			s.Search(simtest.Race{Work: []explore.Work{next, {Name: "NO", Program: refuse}}})
		},
		"but not all": func(s *simtest.System) {
			s.Exhaust(simtest.Race{Work: []explore.Work{next, next, next}, Options: explore.Options{Runs: 2}})
		},
		"1 lost record": func(s *simtest.System) {
			s.Do(func(e *ecb.ECB) error {
				_, err := e.Getfc(ecb.D1, e.RecordID("PL"))
				return err
			})
		},
	} {
		if got := run(test); !got.failed || !strings.Contains(got.said, want) {
			t.Errorf("no failure with %q: %s", want, got.said)
		}
	}
}

func TestExpectedDumpsPass(t *testing.T) {
	s := simtest.New(t, config())
	if _, dumped := errors.AsType[*ecb.Dump](s.Try(keepHold)); !dumped {
		t.Error("there was no dump")
	}
	s.Sim.Start("LOST", keepHold)
	s.Send("TCKT", "")
	if dumps := s.Dumps(); len(dumps) != 2 {
		t.Error(dumps)
	}
}

func TestTrySendReturnsTheRepliesAndTheDump(t *testing.T) {
	c := config()
	c.Programs["KEEP"] = func(e *ecb.ECB) error {
		e.Routc([]byte("SO FAR"))
		return keepHold(e)
	}
	reply, err := simtest.New(t, c).TrySend("KEEP", "")
	if _, dumped := errors.AsType[*ecb.Dump](err); !dumped || reply != "SO FAR" {
		t.Errorf("got %q, %v", reply, err)
	}
}

func TestAFailurePrintsTheCommandThatReplaysIt(t *testing.T) {
	racy := explore.Work{Name: "RACY", Program: func(e *ecb.ECB) error {
		_, err := e.Find(ecb.D1, "#TCKT", 0)
		e.Filec(ecb.D1)
		return err
	}}
	race := func(o explore.Options) *transcript {
		return run(func(s *simtest.System) { s.Exhaust(simtest.Race{Work: []explore.Work{racy, racy}, Options: o}) })
	}
	first := race(explore.Options{}).said
	command := regexp.MustCompile(`TPFSIM_REPLAY=(\S+) go test -run '\^TestSome\$/\^case\$' \S+/sim/simtest\n`).FindStringSubmatch(first)
	if command == nil {
		t.Fatal(first)
	}
	t.Setenv("TPFSIM_REPLAY", command[1])
	// A search that wanted only deadlocks would pass, so this failure is the replay's.
	if again := race(explore.Options{Want: []explore.Kind{explore.Deadlock}}); !again.failed || !strings.HasPrefix(first, again.said) {
		t.Errorf("the replay said\n%s\nand not\n%s", again.said, first)
	}
	t.Setenv("TPFSIM_REPLAY", command[1][:20])
	if cut := race(explore.Options{}); !strings.Contains(cut.said, "copy the whole of it") {
		t.Error(cut.said)
	}
}
