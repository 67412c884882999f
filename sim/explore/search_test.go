package explore_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

func search(t *testing.T, s explore.Subject, o explore.Options) *explore.Result {
	t.Helper()
	result, err := explore.Search(s, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func checked(s explore.Subject, check func(*sim.System, []sim.Outcome) error) explore.Subject {
	plain := s.Trial
	s.Trial = func(sys *sim.System) (explore.Trial, error) {
		trial, err := plain(sys)
		trial.Check = func(outcomes []sim.Outcome) error { return check(sys, outcomes) }
		return trial, err
	}
	return s
}

// seldomRacy forgets to hold in about one run of 50.
func seldomRacy(e *ecb.ECB) error {
	if e.Rand().IntN(50) == 0 {
		return count((*ecb.ECB).Find, (*ecb.ECB).Filec)(e)
	}
	return count((*ecb.ECB).FindHold, (*ecb.ECB).Filuc)(e)
}

func TestSearch_SameForAnyJobsAndShards(t *testing.T) {
	subject := together(seldomRacy, seldomRacy)
	for seed := range uint64(5) {
		alone := search(t, subject, explore.Options{Seed: seed, Jobs: 1})
		if many := search(t, subject, explore.Options{Seed: seed, Jobs: 7}); fmt.Sprint(many, many.Failure) != fmt.Sprint(alone, alone.Failure) {
			t.Errorf("one job gave %v, %v\nand seven %v, %v", alone, alone.Failure, many, many.Failure)
		}
		var first *explore.Failure
		for shard := range 3 {
			if f := search(t, subject, explore.Options{Seed: seed, Shard: shard + 1, Shards: 3}).Failure; f != nil && (first == nil || f.Run < first.Run) {
				first = f
			}
		}
		if first == nil || first.Run != alone.Failure.Run || first.String() != alone.Failure.String() {
			t.Errorf("one process gave %v\nand the shards %v", alone.Failure, first)
		}
	}
}

// A run is known by the draws and the order of its ECBs.
func TestSearch_ShardsMakeExactlyTheRunsOfOneProcess(t *testing.T) {
	note := func(e *ecb.ECB) error {
		return errors.Join(count((*ecb.ECB).FindHold, (*ecb.ECB).Filuc)(e), fmt.Errorf("%d at %v", e.Rand().Uint64(), e.Now()))
	}
	var runs []string
	subject := checked(together(note, note, note), func(_ *sim.System, outcomes []sim.Outcome) error {
		runs = append(runs, fmt.Sprint(outcomes))
		return nil
	})
	distinct := func(shards int) (made []string, counted int) {
		runs = nil
		for shard := range shards {
			result := search(t, subject, explore.Options{Runs: 200, Jobs: 1, Shard: shard + 1, Shards: shards})
			counted += result.Orders
		}
		slices.Sort(runs)
		return slices.Compact(runs), counted
	}
	whole, _ := distinct(1)
	if shared, counted := distinct(3); !slices.Equal(whole, shared) || counted != 200 || len(whole) < 200 {
		t.Errorf("one process made %d runs, and the shards %d, counted as %d", len(whole), len(shared), counted)
	}
}

func TestReplay(t *testing.T) {
	racy, held := count((*ecb.ECB).Find, (*ecb.ECB).Filec), count((*ecb.ECB).FindHold, (*ecb.ECB).Filuc)
	found := search(t, together(racy, racy, racy), explore.Options{Crash: true}).Failure
	saved, err := json.Marshal(found.Schedule)
	var schedule explore.Schedule
	if err = errors.Join(err, json.Unmarshal(saved, &schedule)); err != nil {
		t.Fatal(err)
	}
	if again, err := explore.Replay(together(racy, racy, racy), &schedule); err != nil || again.String() != found.String() {
		t.Errorf("the replay gave %v, %v\nand not %v", again, err, found)
	}
	if _, err := explore.Replay(together(held, held, held), &schedule); !errors.Is(err, explore.ErrChanged) {
		t.Errorf("with holds, the replay gave %v", err)
	}
	for _, bad := range []string{`"ecb"`, `"ecb two"`, `"ipl 1"`, `"landed 1"`, `""`} {
		if err := json.Unmarshal([]byte(`{"seed":"1","choices":[`+bad+`]}`), &schedule); err == nil {
			t.Errorf("the choice %s was taken", bad)
		}
	}
}

func TestNondeterminismIsNamed(t *testing.T) {
	var calls atomic.Int64
	held := count((*ecb.ECB).FindHold, (*ecb.ECB).Filuc)
	for name, fickle := range map[string]ecb.Program{
		"another record": func(e *ecb.ECB) error {
			_, err := e.Find(ecb.D1, "#ACCT", uint64(calls.Add(1)%10))
			return err
		},
		"other data": func(e *ecb.ECB) error {
			record, err := e.FindHold(ecb.D1, "#ACCT", 0)
			record.SetInt64(16, calls.Add(1))
			e.Filuc(ecb.D1)
			return err
		},
		"another path": func(e *ecb.ECB) error {
			if calls.Add(1)%3 == 0 {
				e.Dlayc()
			}
			return held(e)
		},
	} {
		for _, run := range []func(explore.Subject, explore.Options) (*explore.Result, error){explore.Search, explore.Exhaust} {
			for start := range int64(3) { // wherever in its period the count stands
				calls.Store(start)
				_, err := run(together(held, fickle), explore.Options{Jobs: 1})
				if !errors.Is(err, explore.ErrNondeterministic) || !strings.Contains(err.Error(), "B did something else at ") {
					t.Errorf("%s: %v", name, err)
				}
			}
		}
	}
}

// A check that counts on all the work must not be made to fail by leaving some out.
func TestShrinking_KeepsWhatTheCheckCountsOn(t *testing.T) {
	held := count((*ecb.ECB).FindHold, (*ecb.ECB).Filuc)
	double := func(e *ecb.ECB) error {
		record, err := e.FindHold(ecb.D1, "#ACCT", 0)
		record.SetInt64(16, 2*record.Int64(16))
		e.Filuc(ecb.D1)
		return err
	}
	idle := func(*ecb.ECB) error { return nil }
	f := search(t, checked(together(held, double, idle), func(s *sim.System, _ []sim.Outcome) error {
		record, err := s.Peek("#ACCT", 0)
		if err == nil && record.Int64(16) != 2 {
			err = fmt.Errorf("got %d", record.Int64(16))
		}
		return err
	}), explore.Options{}).Failure
	if f.ECBs != 2 || f.Switches != 1 || f.Text != "got 1" {
		t.Error(f)
	}
}

func TestWorkThatNeverEnds(t *testing.T) {
	subject := together(func(e *ecb.ECB) error {
		for {
			e.Dlayc()
		}
	})
	for _, run := range []func(explore.Subject, explore.Options) (*explore.Result, error){explore.Search, explore.Exhaust} {
		result, err := run(subject, explore.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if f := result.Failure; f.Kind != explore.Stuck || !strings.Contains(f.Text, "A is still going at search_test.go") || strings.Count(f.Story, "\n") > 5 {
			t.Error(f)
		}
	}
}

func TestTimersLetTheDetectorBreakADeadlock(t *testing.T) {
	both := func(first, second uint64) ecb.Program {
		return func(e *ecb.ECB) error {
			_ = e.TxBegin()
			_, firstErr := e.FindHold(ecb.D1, "#ACCT", first)
			_, secondErr := e.FindHold(ecb.D2, "#ACCT", second)
			return errors.Join(firstErr, secondErr, e.TxRollback())
		}
	}
	subject := together(both(0, 1), both(1, 0))
	if f := search(t, subject, explore.Options{Runs: 100}).Failure; f == nil || f.Kind != explore.Deadlock {
		t.Errorf("without timers: %v", f)
	}
	if f := search(t, subject, explore.Options{Runs: 100, Rules: explore.Rules{Timers: time.Minute}}).Failure; f != nil {
		t.Errorf("with timers: %v", f)
	}
}

func TestFaultsReachTheErrorPath(t *testing.T) {
	subject := together(func(e *ecb.ECB) error {
		if _, err := e.FindHold(ecb.D1, "#ACCT", 0); err != nil {
			return err
		}
		if _, err := e.Find(ecb.D2, "#ACCT", 1); err != nil {
			return err
		}
		e.Unfrc(ecb.D1)
		return nil
	})
	if f := search(t, subject, explore.Options{Runs: 100}).Failure; f != nil {
		t.Errorf("without faults: %v", f)
	}
	if f := search(t, subject, explore.Options{Runs: 100, Faults: true}).Failure; f == nil || !strings.Contains(f.Text, "exit_holding") {
		t.Errorf("with faults: %v", f)
	}
}
