package cardauth_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

// authorizations sends purchases and counts their replies.
func authorizations(t *testing.T, sys *sim.System, n int) map[string]int {
	t.Helper()
	replies := map[string]int{}
	for range n {
		entry := sys.Send("AUTH", nil)
		if err := errors.Join(sys.Settle(), entry.Err); err != nil {
			t.Fatal(err)
		}
		replies[string(entry.Replies[0])]++
	}
	return replies
}

func TestCardAuthHoldsItsChecksThroughAnIPL(t *testing.T) {
	w := set(t, workload.CardAuth(), "messages=1500", "fixed[0].ordinals=10", "istreams=2", `ipl_time="10ms"`, `fault=[{kind="ipl",at="1s"}]`)
	sys := start(t, w, sim.Options{Seed: 1})
	tally, err := w.Drive(t.Context(), sys, nil)
	err = errors.Join(err, failures(w.Verify(sys)))
	if err != nil || tally.Completed < 1400 || len(sys.Dumps()) > 0 {
		t.Fatal(tally, err, sys.Dumps())
	}
	// With no payments, the accounts soon reach their limits.
	if replies := authorizations(t, sys, 600); replies["APPROVED"] == 0 || replies["DECLINED"] < 200 {
		t.Errorf("the replies were %v", replies)
	}
	if err := failures(w.Verify(sys)); err != nil {
		t.Error(err)
	}
}

func TestCardAuthChecksCanFail(t *testing.T) {
	const credit, spent = 24, 32
	for at, want := range map[int]string{credit: "has credit for", spent: "merchants have received"} {
		w := set(t, workload.CardAuth(), "fixed[0].ordinals=1")
		sys := start(t, w, sim.Options{})
		authorizations(t, sys, 5)
		if err := sys.Do(func(e *ecb.ECB) error {
			ledger, err := e.Find(ecb.D1, "#AUTH", 0)
			ledger.SetInt64(at, 1)
			e.Filec(ecb.D1)
			return err
		}); err != nil {
			t.Fatal(err)
		}
		if err := failures(w.Verify(sys)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCardAuthSetUpCanBeCutShortAnywhere(t *testing.T) {
	w := set(t, workload.CardAuth(), "fixed[0].ordinals=4")
	for cut, whole := 0, false; !whole; cut++ {
		sys, err := sim.New(w.Config, sim.Options{Seed: uint64(cut)})
		if err != nil {
			t.Fatal(err)
		}
		if err := sys.Inject(sim.Fault{Kind: sim.PowerFailure, At: sim.Constant(time.Duration(1+cut) * 200 * time.Microsecond)}); err != nil {
			t.Fatal(err)
		}
		whole = w.SetUp(sys) == nil
		if err := errors.Join(sys.Advance(time.Minute), failures(w.Verify(sys)), w.SetUp(sys)); err != nil {
			t.Fatalf("cut %d: %v", cut, err)
		}
		authorizations(t, sys, 3)
		if err := errors.Join(failures(w.Verify(sys)), sys.Close()); err != nil || whole && cut < 30 {
			t.Fatalf("cut %d: %v", cut, err)
		}
	}
}

// One account has 50.00 left and two active cards, so each can spend half of that.
// The other's only card is not active.
func TestCardAuthUsesTheClustersThatAreLoaded(t *testing.T) {
	var cards string
	for i, card := range []string{"00000000007Y", "00000000008N", "00000000007Y"} {
		cards += fmt.Sprintf("%016d%-74s%s\n", i, card[:11], card[11:])
	}
	job := "// EXEC PGM=IDCAMS\n//CARDS DD *\n" + cards + "//ACCOUNTS DD *\n00000000007Y00000000100}00000000400{\n//SYSIN DD *" + `
 DEFINE CLUSTER (NAME(C) KEYS(16 0) RECSZ(150 150) TRK(1))
 DEFINE CLUSTER (NAME(A) KEYS(11 0) RECSZ(300 300) TRK(1))
 DEFINE AIX (NAME(X) RELATE(C) KEYS(11 16) TRK(1))
 DEFINE PATH (NAME(P) PATHENTRY(X))
 REPRO INFILE(CARDS) ODS(C)
 REPRO INFILE(ACCOUNTS) ODS(A)
 BLDINDEX IDS(C) ODS(X)`
	for _, page := range []string{"ascii", "ibm037"} {
		w := workload.CardAuth()
		setUp := w.SetUp
		w.SetUp = func(s *sim.System) error {
			_, err := idcams.Run(s, []byte(job), idcams.Options{CodePage: page})
			return errors.Join(err, setUp(s))
		}
		sys := start(t, w, sim.Options{})
		replies := authorizations(t, sys, 1)
		for replies["APPROVED"] == 0 {
			replies = authorizations(t, sys, 1)
		}
		first, _ := sys.Peek("#AUTH", 7)
		authorizations(t, sys, 50)
		second, _ := sys.Peek("#AUTH", 8)
		if first.Int64(24) != 50_00 || first.Int64(32) > 25_00 || second.Int64(32) != 0 {
			t.Errorf("%s: credit %d, first purchase %d, and %d on the card that is not active", page, first.Int64(24), first.Int64(32), second.Int64(32))
		}
	}
}

func TestCardAuthRefusesMoreAccountsThanItsWalletLists(t *testing.T) {
	_, err := set(t, workload.CardAuth(), "fixed[0].ordinals=100000").Start(sim.Options{})
	if err == nil || !strings.Contains(err.Error(), "--set 'fixed[2].ordinals=1201'") {
		t.Fatalf("got %v", err)
	}
	// The size that the error asks for is just enough.
	start(t, set(t, workload.CardAuth(), "fixed[0].ordinals=250", "fixed[2].ordinals=4"), sim.Options{})
}

func BenchmarkCardAuth(b *testing.B) {
	b.ReportAllocs()
	w := workload.CardAuth()
	w.Load.Messages = uint64(b.N)
	sys, err := w.Start(sim.Options{Seed: 1})
	if err == nil {
		_, err = w.Drive(b.Context(), sys, nil)
		err = errors.Join(err, sys.Close())
	}
	if err != nil {
		b.Fatal(err)
	}
}

func set(t testing.TB, w *workload.Workload, assignments ...string) *workload.Workload {
	t.Helper()
	c := config.Of(w)
	if err := c.Set(assignments...); err != nil {
		t.Fatal(err)
	}
	return &c.Workload
}

func start(t testing.TB, w *workload.Workload, o sim.Options) *sim.System {
	t.Helper()
	sys, err := w.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := sys.Close(); err != nil {
			t.Error(err)
		}
	})
	return sys
}

func failures(checks []sim.Check) (err error) {
	for _, c := range checks {
		err = errors.Join(err, c.Err)
	}
	return err
}
