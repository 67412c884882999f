package keypoint_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
)

// A keypoint that is asked for in 1052 state is filed only when the system
// cycles up, so an IPL before that loses the change.
func Example() {
	system, err := sim.New(sim.Config{Globals: []keypoint.Global{
		{Name: "_counts", Size: 64, Keypointable: true, Fields: map[string]keypoint.Field{"_sold": {0, 4}}},
	}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sell := func(e *ecb.ECB) error {
		sold := e.Glob("_sold")
		e.Glmod(ecb.Global1)
		sold.SetInt32(0, sold.Int32(0)+1)
		e.Filkw(ecb.FilkwRestore+ecb.FilkwField, "_sold")
		return nil
	}
	show := func(e *ecb.ECB) error {
		fmt.Println(e.Glob("_sold").Int32(0), "in", e.State())
		return nil
	}
	if err := errors.Join(
		system.Do(sell), system.IPL(), system.Do(show),
		system.Do(sell), system.Do(show), system.IPL(), system.Do(show),
		system.Do(sell), system.Cycle(keypoint.Norm), system.IPL(), system.Do(show),
		system.Close(),
	); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1 in 1052
	// 2 in 1052
	// 1 in 1052
	// 2 in 1052
}

// A format-2 global is opened by name. An IPL keeps what was written, and loses the rest.
func Example_format2() {
	system, err := sim.New(sim.Config{Globals: []keypoint.Global{{Name: "RATES", Format: 2, Size: 3, Keypointable: true}}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	change := func(e *ecb.ECB) error {
		d, _, err := e.GlOpen("RATES", ecb.GlReadWrite)
		if err != nil {
			return err
		}
		return errors.Join(
			e.GlStore(d, 0, []byte{1}), e.GlWrite(d),
			e.GlStore(d, 1, []byte{2}), e.GlWritePart(d, 1, 1),
			e.GlStore(d, 2, []byte{3}), e.GlClose(d, ecb.GlNoUpdate),
		)
	}
	show := func(e *ecb.ECB) error {
		d, rates, err := e.GlOpen("RATES", ecb.GlReadWrite)
		if err != nil {
			return err
		}
		fmt.Printf("%d\n", rates)
		return e.GlClose(d, ecb.GlUpdate)
	}
	if err := errors.Join(system.Do(change), system.IPL(), system.Do(show), system.Close()); err != nil {
		log.Fatal(err)
	}
	// Output: [1 2 0]
}

// An unlock files nothing, so the change lasts only if a keypoint follows.
func Example_lock() {
	system, err := sim.New(sim.Config{Globals: []keypoint.Global{
		{Name: "_gates", Keypointable: true, Synchronizable: true, Fields: map[string]keypoint.Field{"_gate": {0, 1}}},
	}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	set := func(gate byte, then func(*ecb.ECB)) ecb.Program {
		return func(e *ecb.ECB) error {
			if err := e.GlobLock("_gate"); err != nil {
				return err
			}
			err := e.Global("_gate", ecb.GlobalModify, []byte{gate})
			e.GlobUnlock("_gate")
			then(e)
			return err
		}
	}
	show := func(e *ecb.ECB) error {
		fmt.Println("gate", e.Glob("_gate")[0])
		return nil
	}
	if err := errors.Join(
		system.Do(set(1, func(e *ecb.ECB) { e.Glouc("_gates") })), system.IPL(), system.Do(show),
		system.Do(set(2, func(*ecb.ECB) {})), system.IPL(), system.Do(show),
		system.Do(set(3, (*ecb.ECB).GloucAll)), system.IPL(), system.Do(show),
		system.Close(),
	); err != nil {
		log.Fatal(err)
	}
	// Output:
	// gate 1
	// gate 1
	// gate 3
}
