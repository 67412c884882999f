package commit_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// The same commit is made twice: once to its end, and once with the power failing when
// one of its two records has landed.
func ExampleCrashPoint() {
	accounts := dasd.Fixed{Type: "#ACCT", ID: "AC", Size: 381, Ordinals: 2}
	system, err := sim.New(sim.Config{Layout: dasd.Layout{Fixed: []dasd.Fixed{accounts}}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	system.WatchCommits(func(e commit.Event) { fmt.Printf("%v %d\n", e.Kind, len(e.Records)) })
	both := func(e *ecb.ECB) error {
		return commit.Do(e, func() error {
			for ordinal := range accounts.Ordinals {
				if _, err := e.FindHold(ecb.D1, "#ACCT", ordinal); err != nil {
					return err
				}
				e.Filuc(ecb.D1)
			}
			return nil
		})
	}
	fmt.Println(system.Do(both))
	fmt.Println(system.CrashAt(commit.MidWrite))
	fmt.Println(system.Do(both))
	if err := system.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// begun 0
	// logged 2
	// committed 0
	// freed 2
	// landed 1
	// landed 1
	// <nil>
	// <nil>
	// begun 0
	// logged 2
	// landed 1
	// log read 0
	// redone 1
	// lost in an IPL
}

// A watcher counts the open scopes, and sees what an IPL does to them.
func ExampleEventKind() {
	system, err := sim.New(sim.Config{Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: 381, Ordinals: 1}}}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	active := 0
	system.WatchCommits(func(e commit.Event) {
		switch e.Kind {
		case commit.Begun, commit.Resumed:
			active++
		case commit.Suspended, commit.Committed, commit.RolledBack, commit.Dropped:
			active--
		case commit.Logged, commit.Freed, commit.Landed, commit.LogRead, commit.Redone:
			return
		}
		fmt.Printf("%v: %d active\n", e.Kind, active)
	})
	fmt.Println(system.CrashAt(commit.BeforeLog))
	fmt.Println(system.Do(func(e *ecb.ECB) error {
		return commit.Do(e, func() error {
			if err := errors.Join(e.TxSuspend(), e.TxResume()); err != nil {
				return err
			}
			_, err := e.FindHold(ecb.D1, "#ACCT", 0)
			e.Filuc(ecb.D1)
			return err
		})
	}))
	if err := system.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <nil>
	// begun: 1 active
	// suspended: 0 active
	// resumed: 1 active
	// dropped: 0 active
	// lost in an IPL
}
