package ecb_test

import (
	"cmp"
	"fmt"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// Creates only queue requests. The lists are served ready, input, deferred, each
// in its order and to its end (ECB-43, ECB-45, ECB-99, ECB-100, ECB-101).
func TestListOrder(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{Programs: programs{"NOTE": program(func(e *ecb.ECB) { d.note(string(e.EBW()[:2])) })}})
	run(t, system, func(e *ecb.ECB) {
		e.Credc("NOTE", []byte("d1"))
		e.SwiscCreate("NOTE", ecb.Switch{IStream: ecb.MainIStream, List: ecb.InputList, Parameters: []byte("i1")})
		e.Cremc("NOTE", []byte("r1"))
		e.Crexc("NOTE", []byte("d2"))
		e.Getcc(ecb.D1, 1)
		e.Creec("NOTE", []byte("d3"), ecb.D1, ecb.DeferredList)
		e.Getcc(ecb.D1, 1)
		e.Creec("NOTE", []byte("r2"), ecb.D1, ecb.ReadyList)
		equal(t, "ECBs in use", ecb.MachineOf(e).InUse(), 1)
		d.note("creator")
	})
	equal(t, "order", d.String(), "creator r1 r2 i1 d1 d2 d3")
}

// An ECB whose I/O has ended goes before a message that has waited longer, but
// does not preempt the one that is running (ECB-100, ECB-103).
func TestWorkInProgressGoesFirst(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{Programs: programs{
		"READ": program(func(e *ecb.ECB) { must(e.Find(ecb.D1, accounts, 0)); d.note("read") }),
		"BUSY": program(func(e *ecb.ECB) { e.CPU(100 * time.Millisecond); d.note("busy") }),
		"NEXT": d.noting("next"),
	}})
	for _, name := range []string{"READ", "BUSY", "NEXT"} {
		system.Send(name, nil)
	}
	check(t, system.Settle())
	equal(t, "order", d.String(), "busy read next")
}

// dlayc goes behind waiting messages, and defrc behind everything. Neither
// touches blocks or holds (ECB-75, ECB-76, ECB-77).
func TestDlaycAndDefrc(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{Programs: programs{"MESG": d.noting("message"), "DEFR": d.noting("deferred")}})
	run(t, system, func(e *ecb.ECB) {
		must(e.FindHold(ecb.D1, accounts, 0))
		e.Credc("DEFR", nil)
		system.Send("MESG", nil)
		e.Dlayc()
		d.note("dlayc")
		e.Defrc()
		d.note("defrc")
		e.Filuc(ecb.D1)
	})
	equal(t, "order", d.String(), "message dlayc deferred defrc")
}

// Creates stay on their creator's I-stream, unless swisc_create names another
// (ECB-46, ECB-53, ECB-56).
func TestCreatesPickTheirIStream(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{IStreams: 3, Programs: programs{
		"NOTE": program(func(e *ecb.ECB) { d.note(fmt.Sprintf("%c%d", e.EBW()[0], e.IStream())) }),
		"BUSY": program(func(e *ecb.ECB) { e.CPU(time.Millisecond) }),
		"MAKE": program(func(e *ecb.ECB) {
			e.SwiscCreate("BUSY", ecb.Switch{IStream: ecb.MainIStream})
			e.SwiscCreate("NOTE", ecb.Switch{IStream: ecb.LeastBusy, Parameters: []byte("b")})
			e.Cretc("NOTE", 1, [4]byte{'t'})
			e.Credc("NOTE", []byte("d"))
			e.Cremc("NOTE", []byte("m"))
		}),
	}})
	run(t, system, func(e *ecb.ECB) { e.SwiscCreate("MAKE", ecb.Switch{IStream: 3}) })
	check(t, system.Advance(2*time.Second))
	equal(t, "creates", d.String(), "b2 m3 d3 t3")
	wantDump(t, system.Do(program(func(e *ecb.ECB) { e.SwiscCreate("NOTE", ecb.Switch{IStream: 4}) })), "bad_parameter")
}

// Work for a busy I-stream waits on its cross list, and then joins the list that
// it is for. Meanwhile both I-streams run (ECB-102, ECB-104).
func TestCrossList(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{IStreams: 2, Programs: programs{
		"BUSY": program(func(e *ecb.ECB) { e.CPU(100 * time.Millisecond) }), "LOW": d.noting("low"), "HIGH": d.noting("high"),
	}})
	start := system.Now()
	run(t, system, func(e *ecb.ECB) {
		other := 3 - e.IStream()
		e.SwiscCreate("BUSY", ecb.Switch{IStream: other})
		e.SwiscCreate("LOW", ecb.Switch{IStream: other, List: ecb.DeferredList})
		e.SwiscCreate("HIGH", ecb.Switch{IStream: other})
		equal(t, "cross list", ecb.MachineOf(e).IStreams()[other-1].Cross, 2)
		e.CPU(100 * time.Millisecond)
	})
	equal(t, "order", d.String(), "high low")
	equal(t, "time for both", (system.Now() - start).Round(time.Millisecond), 100*time.Millisecond)
}

// With storage short, messages wait and work in progress goes on (ECB-105, ECB-106).
func TestInputShutdown(t *testing.T) {
	most, done := 0, 0
	system := boot(t, sim.Config{MaxECBs: 3, IStreams: 2, Programs: programs{"READ": program(func(e *ecb.ECB) {
		most = max(most, ecb.MachineOf(e).InUse())
		must(e.Find(ecb.D1, accounts, 0))
		e.Dlayc()
		done++
	})}})
	for range 50 {
		system.Send("READ", nil)
	}
	check(t, system.Settle())
	equal(t, "most ECBs at once", most, 3)
	equal(t, "messages done", done, 50)
}

// A create waits for storage and then goes on, and crexc waits sooner (ECB-47, ECB-48).
func TestCreatesWaitForStorage(t *testing.T) {
	createdBeforeWaiting := func(create func(*ecb.ECB, string, []byte)) (first int) {
		created, ran := 0, 0
		system := boot(t, sim.Config{MaxECBs: 10, Programs: programs{"KID": program(func(*ecb.ECB) {
			ran++
			if ran == 1 {
				first = created
			}
		})}})
		run(t, system, func(e *ecb.ECB) {
			for ; created < 100; created++ {
				create(e, "KID", nil)
			}
		})
		equal(t, "ECBs that ran", ran, 100)
		return first
	}
	equal(t, "credc", createdBeforeWaiting((*ecb.ECB).Credc), 20)
	equal(t, "crexc", createdBeforeWaiting((*ecb.ECB).Crexc), 15)
}

// Time-sliced ECBs take turns (ECB-103).
func TestTimeSlicesShareAnIStream(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{})
	for _, name := range []string{"a", "b"} {
		system.Start(name, program(func(e *ecb.ECB) {
			e.Tmslc(ecb.TimeSlice{Run: 50 * time.Millisecond})
			for range 4 {
				e.CPU(24 * time.Millisecond)
				d.note(name)
			}
		}))
	}
	check(t, system.Settle())
	equal(t, "order", d.String(), "a a b b a a b b")
}

// An event gets a name if it has none. Its waiter gives up control even if it is
// complete, and learns what is left of it (ECB-78, ECB-85, ECB-86).
func TestEventResult(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{Programs: programs{"NEXT": d.noting("other")}})
	run(t, system, func(e *ecb.ECB) {
		counted, masked := must(e.Evntc(ecb.Event{Count: 3})), must(e.Evntc(ecb.Event{Kind: ecb.MaskEvent, Mask: 7}))
		mustOK(e.Postc(ecb.Post{Name: counted, Mask2: 1, Code: 9}))
		mustOK(e.Postc(ecb.Post{Name: masked, Kind: ecb.MaskEvent, Mask: 1, Mask2: 1}))
		mustOK(e.Postc(ecb.Post{Name: masked, Kind: ecb.MaskEvent, Mask: 4, Mask2: 8, Code: 1}))
		e.Cremc("NEXT", nil)

		_, err := e.Evnwc("UNKNOWN", nil)
		equal(t, "error", err, ecb.ErrNoSuchEvent)
		d.note("unknown")
		result, err := e.Evnwc(counted, nil)
		d.note("complete")
		equal(t, "error", err, ecb.ErrEventPosted)
		equal(t, "count event", result, ecb.EventResult{Count: 2, Mask2: 1, Code: 9})
		result, _ = e.Evnwc(masked, nil)
		equal(t, "mask event", result, ecb.EventResult{Mask: 2, Mask2: 9, Code: 1})
	})
	equal(t, "order", d.String(), "unknown other complete")
}

// A program that is entered while its caller is leaving for another does not go there itself.
func TestEntrcDeferredOverEntnc(t *testing.T) {
	var d diary
	system := boot(t, sim.Config{Programs: programs{"TIDY": d.noting("tidy"), "NEXT": d.noting("next")}})
	run(t, system, func(e *ecb.ECB) {
		defer func() {
			mustOK(e.Entrc("TIDY"))
			d.note("back")
		}()
		e.Entnc("NEXT")
	})
	equal(t, "order", d.String(), "tidy back next")
}

func TestEndlessCreatesAreStopped(t *testing.T) {
	again := program(func(e *ecb.ECB) { e.Cremc("SELF", nil) })
	system := bootWith(t, sim.Config{Programs: programs{"SELF": again}}, sim.Options{})
	check(t, system.Do(again))
	wantDump(t, system.Dumps()[0], "create_limit")
}

// ECBs take turns by defrc. With many in flight, each is cold when its turn comes.
func BenchmarkDispatch(b *testing.B) {
	for _, ecbs := range []int{100, 100_000} {
		b.Run(fmt.Sprint(ecbs), func(b *testing.B) {
			system, err := sim.New(sim.Config{}, sim.Options{})
			if err != nil {
				b.Fatal(err)
			}
			turns := 0
			for range ecbs {
				system.Start("TURN", func(e *ecb.ECB) error {
					for ; ; turns++ {
						e.Defrc()
					}
				})
			}
			err = system.Run(func() bool { return turns >= ecbs })
			for b.Loop() {
				next := turns + 1
				err = cmp.Or(err, system.Run(func() bool { return turns == next }))
			}
			if err = cmp.Or(err, system.Close()); err != nil {
				b.Fatal(err)
			}
		})
	}
}
