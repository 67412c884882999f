package ecb_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// newSystem gives a system with 100 accounts and a general data set.
func newSystem() *sim.System {
	system, err := sim.New(sim.Config{Layout: dasd.Layout{
		Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: 381, Ordinals: 100}},
		GDS:   []dasd.DataSet{{Name: "RATES", Size: 4095, Records: 10}},
	}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return system
}

// A program holds a record, changes it and files it, in a commit scope.
func Example() {
	const balance = 16 // its offset, after the standard header
	credit := func(e *ecb.ECB) error {
		return commit.Do(e, func() error {
			account, err := e.FindHold(ecb.D1, "#ACCT", 7)
			if err != nil {
				return err
			}
			account.SetInt64(balance, account.Int64(balance)+100)
			fmt.Println("balance", account.Int64(balance))
			e.Filuc(ecb.D1)
			return nil
		})
	}

	system := newSystem()
	if err := errors.Join(system.Do(credit), system.Do(credit), system.Close()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// balance 100
	// balance 200
}

// unfrc_ext with FIND_GDS, from a DECB.
func ExampleECB_Unfrc() {
	system := newSystem()
	err := system.Do(func(e *ecb.ECB) error {
		rates, err := e.CreateDECB("RATES")
		if err != nil {
			return err
		}
		if err := errors.Join(e.Gdsnc(rates, "RATES"), e.Gdsrc(rates, "RATES", 3)); err != nil {
			return err
		}
		if _, err := e.Fiwhc(rates, ecb.GDS); err != nil {
			return err
		}
		e.Unfrc(rates, ecb.GDS)
		fmt.Println("the DECB keeps its block of", e.Levtest(rates), "bytes")
		return e.GdsncClose("RATES")
	})
	if err = errors.Join(err, system.Close()); err != nil {
		log.Fatal(err)
	}
	// Output: the DECB keeps its block of 4095 bytes
}

// What z/TPF would dump on comes back as a Dump.
func ExampleDump() {
	system := newSystem()
	err := system.Do(func(e *ecb.ECB) error {
		_, err := e.FindHold(ecb.D1, "#ACCT", 7)
		return err // without an unhold
	})
	if dump, ok := errors.AsType[*ecb.Dump](err); ok {
		fmt.Printf("%s (%s): %s\n", dump.Name, dump.Rule, dump.Message)
	}
	if err := system.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: exit_holding (ECB-68): the ECB exited while holding #ACCT 7
}
