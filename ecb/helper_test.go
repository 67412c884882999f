package ecb_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

const (
	accounts = "#ACCT"
	amountAt = 16
)

type programs = map[string]ecb.Program

// boot starts a strict system, with 8 accounts unless the configuration has types of its own.
func boot(t *testing.T, c sim.Config) *sim.System {
	t.Helper()
	return bootWith(t, c, sim.Options{Seed: 1, Strict: true})
}

func bootWith(t *testing.T, c sim.Config, o sim.Options) *sim.System {
	t.Helper()
	if c.Fixed == nil {
		c.Fixed = []dasd.Fixed{{Type: accounts, ID: "AC", Size: dasd.L1, Ordinals: 8}}
	}
	system, err := sim.New(c, o)
	check(t, err)
	t.Cleanup(func() { check(t, system.Close()) })
	return system
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// must turns a call's error into a panic, and so into a dump that fails the test.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func mustOK(err error) { must(0, err) }

// program makes a program of a function that has no error to return.
func program(f func(*ecb.ECB)) ecb.Program {
	return func(e *ecb.ECB) error {
		f(e)
		return nil
	}
}

func run(t *testing.T, system *sim.System, f func(*ecb.ECB)) {
	t.Helper()
	check(t, system.Do(program(f)))
}

func dumpNamed(t *testing.T, err error, name string) *ecb.Dump {
	t.Helper()
	dump, ok := errors.AsType[*ecb.Dump](err)
	if !ok || dump.Name != name {
		t.Fatalf("got %v, want the system error %s", err, name)
	}
	return dump
}

func wantDump(t *testing.T, err error, name string) {
	t.Helper()
	_ = dumpNamed(t, err, name)
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func amount(system *sim.System, ordinal uint64) int32 {
	return must(system.Peek(accounts, ordinal)).Int32(amountAt)
}

// A diary notes the order in which programs do things.
type diary []string

func (d *diary) note(entry string) { *d = append(*d, entry) }

// noting gives a program that notes an entry and exits.
func (d *diary) noting(entry string) ecb.Program {
	return program(func(*ecb.ECB) { d.note(entry) })
}

func (d *diary) String() string { return strings.Join(*d, " ") }

// machineOf returns a system's machine, which lasts until the next IPL.
func machineOf(t *testing.T, system *sim.System) (m *ecb.Machine) {
	t.Helper()
	run(t, system, func(e *ecb.ECB) { m = ecb.MachineOf(e) })
	return m
}
