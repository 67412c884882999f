package ecb_test

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// runExample runs a program on a new system, and lets a minute pass for the ECBs that it creates.
func runExample(config sim.Config, program ecb.Program) {
	system, err := sim.New(config, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(system.Do(program), system.Advance(time.Minute), system.Close()); err != nil {
		log.Fatal(err)
	}
}

// Entrc comes back to its caller. Entdc and SwiscEnter never do.
func ExampleECB_Entrc() {
	programs := map[string]ecb.Program{
		"FARE": func(e *ecb.ECB) error {
			e.EBW().SetInt32(0, 250)
			e.Backc()
			return errors.New("not reached")
		},
		"MOVE": func(e *ecb.ECB) error {
			e.SwiscEnter("LAST", ecb.MainIStream)
			return errors.New("not reached")
		},
		"LAST": func(e *ecb.ECB) error {
			fmt.Println(e.Program(), "on I-stream", e.IStream(), "has the fare", e.EBW().Int32(0))
			return nil
		},
	}
	runExample(sim.Config{Programs: programs}, func(e *ecb.ECB) error {
		if err := e.Entrc("FARE"); err != nil {
			return err
		}
		e.Entdc("MOVE")
		return errors.New("not reached")
	})
	// Output: LAST on I-stream 1 has the fare 250
}

// A timed create hands a block to an ECB that starts later.
func ExampleECB_CretcLevel() {
	expire := func(e *ecb.ECB) error {
		fmt.Println("at", e.Now().Round(time.Second), "booking", e.Block(ecb.D0).Int32(0), "expires")
		return nil
	}
	runExample(sim.Config{Programs: map[string]ecb.Program{"EXPR": expire}}, func(e *ecb.ECB) error {
		e.Getcc(ecb.D1, dasd.L1).SetInt32(0, 42)
		e.CretcLevel("EXPR", 30, [4]byte{}, ecb.D1)
		return nil
	})
	// Output: at 30s booking 42 expires
}

// An ECB that keeps control for longer than the application timeout must ask first.
func ExampleECB_Setoc() {
	runExample(sim.Config{}, func(e *ecb.ECB) error {
		e.Setoc(9)
		e.CPU(2 * time.Second)
		fmt.Println("still running at", e.Now().Round(time.Second))
		return nil
	})
	// Output: still running at 2s
}

// A block moves between levels and DECBs without being copied.
func ExampleDECB() {
	runExample(sim.Config{}, func(e *ecb.ECB) error {
		e.Getcc(ecb.D1, dasd.L2)
		e.Detac(ecb.D1)
		e.AttacID(ecb.D1)
		e.Flipc(ecb.D1, ecb.D2)
		if _, err := e.CreateDECB("SAVED"); err != nil {
			return err
		}
		saved, err := e.LocateDECB("SAVED") // as a later program would
		if err != nil {
			return err
		}
		e.SwapBlock(saved, ecb.D2)
		fmt.Println(e.Levtest(ecb.D1), e.Levtest(ecb.D2), e.Levtest(saved))
		e.Relcc(saved)
		e.ReleaseDECB(saved)
		fmt.Println("in use:", e.ValidateDECB(saved))
		return nil
	})
	// Output:
	// 0 0 1055
	// in use: false
}

// A find with the wrong record ID posts an error, but the ECB still holds the record.
func ExampleIOStatus() {
	layout := dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 100}}}
	runExample(sim.Config{Layout: layout}, func(e *ecb.ECB) error {
		address, err := e.Face(ecb.D1, "#ACCT", 7)
		if err != nil {
			return err
		}
		_, err = e.FindRecord(ecb.D1, ecb.FARW{Address: address, ID: e.RecordID("ZZ")}, ecb.Hold)
		fmt.Println(errors.Is(err, ecb.ErrRecordID), e.Detail(ecb.D1) == e.Gross(), e.Holds(address))
		fmt.Println(err)
		e.Rcunc(ecb.D1)
		return nil
	})
	// Output:
	// true true true
	// record ID mismatch (X'40')
}

// A pool record is chained from a header in memory, and then both are released.
func ExampleECB_Getfc() {
	layout := dasd.Layout{RIAT: []dasd.Attributes{{ID: "PN", Pool: dasd.SLT}}}
	runExample(sim.Config{Layout: layout}, func(e *ecb.ECB) error {
		id := e.RecordID("PN")
		overflow, err := e.Getfc(ecb.D2, id)
		if err != nil {
			return err
		}
		e.GetccID(ecb.D2, id).SetID(id)
		e.Filec(ecb.D2)
		if _, err := e.Getfc(ecb.D1, id, ecb.WithBlock); err != nil {
			return err
		}
		prime := e.Block(ecb.D1)
		prime.SetID(id)
		prime.SetForward(dasd.Header4, overflow)
		at, _ := e.Describe(prime.Forward(dasd.Header4))
		fmt.Println("the chain leads to a record of", at.Size, "bytes in", at.Pool)

		e.Rlcha(prime)
		e.Rcrfc(ecb.D1)
		return nil
	})
	// Output: the chain leads to a record of 381 bytes in SLT
}

// An access method of your own keeps blocks of any size in an extent.
func ExampleExtent() {
	const journal ecb.Extent = 900_000 // far above VSAM's
	runExample(sim.Config{}, func(e *ecb.ECB) error {
		blocks := ecb.Internal(e)
		blocks.FileBlock(journal, 3, []byte("sold 12A"))
		if err := e.Waitc(); err != nil {
			return err
		}
		entry := make([]byte, 8)
		err := blocks.FindBlock(journal, 3, entry)
		fmt.Printf("%s\n", entry)
		return err
	})
	// Output: sold 12A
}
