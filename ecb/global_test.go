package ecb_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
)

const globalWriteTime = 5 * time.Millisecond

func systemWithGlobals(t testing.TB, istreams int) *sim.System {
	t.Helper()
	system, err := sim.New(sim.Config{
		IStreams: istreams,
		DASD:     sim.DASD{Service: sim.Constant(globalWriteTime)},
		Layout:   dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 4}}},
		Globals: []keypoint.Global{
			{Name: "_counts", Size: 16, Keypointable: true, Fields: map[string]keypoint.Field{"_sold": {4, 4}}},
			{Name: "_seats", Size: 4, Synchronizable: true},
			{Name: "_open", Size: 4, Area: 2},
			{Name: "Rates", Size: 4, Format: 2, Protected: true},
		},
	}, sim.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = system.Close() })
	return system
}

func runOnGlobals(t testing.TB, system *sim.System, program func(*ecb.ECB)) {
	t.Helper()
	if err := system.Do(func(e *ecb.ECB) error { program(e); return nil }); err != nil {
		t.Fatal(err)
	}
}

func wantGlobal(t *testing.T, system *sim.System, tag string, want int32) {
	t.Helper()
	runOnGlobals(t, system, func(e *ecb.ECB) {
		if got := e.Glob(tag).Int32(0); got != want {
			t.Errorf("%s is %d, want %d", tag, got, want)
		}
	})
}

func isProtectionDump(err error) bool {
	dump, ok := errors.AsType[*ecb.Dump](err)
	return ok && dump.Name == "protection"
}

// A Go program's store without the key is caught however the program goes on,
// and leaves the data unchanged (KP-27, KP-28).
func TestGlob_StoreWithoutKey(t *testing.T) {
	for name, then := range map[string]func(*ecb.ECB){
		"returns":       func(*ecb.ECB) {},
		"exits":         (*ecb.ECB).Exitc,
		"gives up":      (*ecb.ECB).Dlayc,
		"takes the key": func(e *ecb.ECB) { e.Glmod(ecb.Global1); e.Keyrc() },
		"keypoints":     func(e *ecb.ECB) { e.Filkw(ecb.FilkwRestore, "_counts") },
	} {
		t.Run(name, func(t *testing.T) {
			system := systemWithGlobals(t, 1)
			err := system.Do(func(e *ecb.ECB) error {
				e.Glob("_sold").SetInt32(0, 1)
				then(e)
				return nil
			})
			if !isProtectionDump(err) || !strings.Contains(err.Error(), "_counts at offset 7") || !strings.Contains(err.Error(), "global_test.go") {
				t.Errorf("got %v, want a protection dump that names the place", err)
			}
			wantGlobal(t, system, "_sold", 0)
		})
	}
}

// Stores into two records between two calls are both undone, however the ECB ends.
func TestGlob_TwoStoresWithoutKey(t *testing.T) {
	for cause, then := range map[string]func(*ecb.ECB){"protection": (*ecb.ECB).Dlayc, "panic": func(*ecb.ECB) { panic("on purpose") }} {
		var sold, rates ecb.Block
		err := systemWithGlobals(t, 1).Do(func(e *ecb.ECB) (err error) {
			sold = e.Glob("_sold")
			_, rates, err = e.GlOpen("Rates", ecb.GlReadFast)
			sold[3], rates[3] = 1, 1
			then(e)
			return err
		})
		wantDump(t, err, cause)
		if cause == "protection" {
			wantText(t, err.Error(), "_counts at offset 7") // the first of them
		}
		if sold[3] != 0 || rates[3] != 0 {
			t.Errorf("after a %s dump the globals hold %d and %d", cause, sold[3], rates[3])
		}
	}
}

// The key counts as it was at the store, not as it was when the slice was got.
func TestGlob_StoreAfterKeyIsRestored(t *testing.T) {
	system := systemWithGlobals(t, 1)
	err := system.Do(func(e *ecb.ECB) error {
		e.Glmod(ecb.Global1)
		sold := e.Glob("_sold")
		sold.SetInt32(0, 1)
		e.Keyrc()
		sold.SetInt32(0, 2)
		return nil
	})
	if !isProtectionDump(err) {
		t.Errorf("got %v, want a protection dump", err)
	}
	wantGlobal(t, system, "_sold", 1)
}

func TestGlOpen_StoreWithoutKey(t *testing.T) {
	err := systemWithGlobals(t, 1).Do(func(e *ecb.ECB) error {
		_, rates, err := e.GlOpen("Rates", ecb.GlReadFast)
		rates[0] = 1
		return err
	})
	if !isProtectionDump(err) {
		t.Errorf("got %v, want a protection dump", err)
	}
}

// Writers with the key, writers without, and writers that panic with I/O in
// flight run side by side. Each is judged for its own stores alone, and no
// reader ever sees one that was refused.
func TestGlob_StoresOnSeveralIStreams(t *testing.T) {
	const each = 20
	system := systemWithGlobals(t, 4)
	var good, bad []*sim.Entry
	for range each {
		good = append(good, system.Start("GOOD", func(e *ecb.ECB) error {
			sold := e.Glob("_sold")
			e.Glmod(ecb.Global1)
			sold.SetInt32(0, sold.Int32(0)+1)
			e.Keyrc()
			return nil
		}), system.Start("READ", func(e *ecb.ECB) error {
			for sold, n := e.Glob("_sold"), 0; n < 50; n++ {
				e.Dlayc()
				if sold.Int32(0) < 0 {
					return errors.New("a refused store was seen")
				}
			}
			return nil
		}))
		bad = append(bad, system.Start("BAD", func(e *ecb.ECB) error {
			e.Glob("_sold").SetInt32(0, -1)
			return nil
		}))
		system.Start("PANIC", func(e *ecb.ECB) error {
			_, _ = e.Face(ecb.D1, "#ACCT", 0)
			e.Findc(ecb.D1)
			e.Glob("_sold").SetInt32(0, -1)
			panic("on purpose")
		})
	}
	if err := system.Settle(); err != nil {
		t.Fatal(err)
	}
	if i := slices.IndexFunc(good, func(e *sim.Entry) bool { return !e.Done || e.Err != nil }); i >= 0 {
		t.Errorf("an innocent ECB ended with %v", good[i].Err)
	}
	if i := slices.IndexFunc(bad, func(e *sim.Entry) bool { return !isProtectionDump(e.Err) }); i >= 0 {
		t.Errorf("a store without the key ended with %v", bad[i].Err)
	}
	wantGlobal(t, system, "_sold", each)
}

// A store through a slice that outlived its ECB is undone, and ends no other ECB.
func TestGlob_SliceKeptFromAnotherECB(t *testing.T) {
	system := systemWithGlobals(t, 1)
	var sold, open ecb.Block
	runOnGlobals(t, system, func(e *ecb.ECB) { sold, open = e.Glob("_sold"), e.Glob("_open") })
	runOnGlobals(t, system, func(*ecb.ECB) { sold[3], open[3] = 1, 1 })
	wantGlobal(t, system, "_sold", 0)
	wantGlobal(t, system, "_open", 1)
	if dumps := system.Dumps(); len(dumps) != 1 || dumps[0].Name != "protection" || dumps[0].Exited {
		t.Errorf("got %v, want one protection dump with return", dumps)
	}
}

// A keypoint is a timed write to the address in the record's slot, and has
// landed when the call returns (KP-21, KP-26, KP-47).
func TestFilkw_IsATimedWrite(t *testing.T) {
	system := systemWithGlobals(t, 1)
	var written []dasd.Address
	machineOf(t, system).Kernel().Listen(event.ListenerFunc(func(e *event.Event) {
		if e.Kind == event.Write {
			written = append(written, e.Address)
		}
	}))
	runOnGlobals(t, system, func(e *ecb.ECB) {
		slot := e.GlobSlot("_counts")
		if &slot.Memory[4] != &e.Glob("_sold")[0] || !slot.Keypointable {
			t.Errorf("the slot %+v does not lead to the record", slot)
		}
		start := e.Now()
		e.Filkw(ecb.FilkwRestore+ecb.FilkwField, "_sold", "_counts")
		if took := e.Now() - start; took < globalWriteTime || !slices.Equal(written, []dasd.Address{slot.File}) {
			t.Errorf("it took %v and wrote %v, want one write to %v", took, written, slot.File)
		}
	})
}

// Whenever the power fails, a keypoint that has returned survives, and one in
// flight is there whole or not at all.
func TestFilkw_PowerFailsAtEveryStep(t *testing.T) {
	inFlight := 0
	for steps, more := 0, true; more; steps++ {
		system, returned := systemWithGlobals(t, 1), int32(0)
		system.Start("SELL", func(e *ecb.ECB) error {
			for n := int32(1); n <= 4; n++ {
				e.Glmod(ecb.Global1)
				counts := e.Glob("_counts")
				counts.SetInt32(0, n)
				counts.SetInt32(12, n)
				e.Filkw(ecb.FilkwRestore, "_counts")
				returned = n
			}
			return nil
		})
		for range steps {
			more = system.Step()
		}
		if err := system.IPL(); err != nil {
			t.Fatal(err)
		}
		runOnGlobals(t, system, func(e *ecb.ECB) {
			counts := e.Glob("_counts")
			n := counts.Int32(0)
			if n != counts.Int32(12) || n != returned && n != returned+1 {
				t.Errorf("after %d steps and %d keypoints, restart loaded %X", steps, returned, counts)
			}
			inFlight += int(n - returned)
		})
	}
	if inFlight == 0 {
		t.Error("no write in flight ever landed")
	}
}

// The write of an ECB that was forced out must not wake the next user of its storage.
func TestFilkw_ForcedExitWhileWaiting(t *testing.T) {
	system := systemWithGlobals(t, 1)
	forced := system.Start("SELL", func(e *ecb.ECB) error { e.Filkw(0, "_counts"); return nil })
	system.Step()
	check(t, system.Operator().ForceExit(forced.ECB))
	if err := system.Run(func() bool { return forced.Done }); err != nil || forced.Err == nil {
		t.Fatalf("the forced exit came to %v and %v", err, forced.Err)
	}
	runOnGlobals(t, system, func(e *ecb.ECB) {
		e.Filkw(0, "_counts")
		if e.Now() < 2*globalWriteTime {
			t.Errorf("the second keypoint returned at %v, before its write", e.Now())
		}
	})
}

// KP-34
func TestGlobModify_Overlap(t *testing.T) {
	runOnGlobals(t, systemWithGlobals(t, 1), func(e *ecb.ECB) {
		counts := e.Glob("_counts")
		for at, want := range map[int]error{0: nil, 1: ecb.ErrGlobOverlap, 4: ecb.ErrGlobOverlap, 7: ecb.ErrGlobOverlap, 8: nil} {
			if err := e.GlobModify("_counts", at, counts[4:8]); !errors.Is(err, want) {
				t.Errorf("at %d: got %v, want %v", at, err, want)
			}
		}
	})
}

// The lock makes an update that spans a wait safe, and every I-stream sees it (KP-60, KP-64).
func TestGlobLock_SerializesUpdates(t *testing.T) {
	const updates = 25
	system := systemWithGlobals(t, 3)
	for range updates {
		system.Start("BOOK", func(e *ecb.ECB) error {
			if err := e.GlobLock("_seats"); err != nil {
				return err
			}
			seats := e.Glob("_seats")
			taken := seats.Int32(0)
			e.Dlayc()
			e.Glmod(ecb.Global1)
			seats.SetInt32(0, taken+1)
			e.GlobSync("_seats")
			return nil
		})
	}
	if err := errors.Join(system.Settle(), system.IPL()); err != nil {
		t.Fatal(err)
	}
	wantGlobal(t, system, "_seats", updates)
}

func BenchmarkGlobalCounter(b *testing.B) {
	b.ReportAllocs()
	runOnGlobals(b, systemWithGlobals(b, 1), func(e *ecb.ECB) {
		for range b.N {
			sold := e.Glob("_sold")
			e.Glmod(ecb.Global1)
			sold.SetInt32(0, sold.Int32(0)+1)
			e.Filkw(ecb.FilkwRestore+ecb.FilkwField, "_sold")
		}
	})
}
