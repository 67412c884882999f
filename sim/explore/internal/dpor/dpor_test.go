package dpor

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// These tests search toy programs, and compare the result with that of running every order.

const records = 3

// An op is one step of a toy program.
type op struct {
	record int
	write  bool
	wait   bool // for the write to land
	skip   bool // the next op, if the record that it reads has been written
}

func randomProgram(rng *rand.Rand, length int) (ops []op) {
	for range length {
		ops = append(ops, op{record: rng.IntN(records), write: rng.IntN(2) == 0, wait: rng.IntN(2) == 0, skip: rng.IntN(3) == 0})
	}
	return ops
}

// A toy is the state of a run. Two runs end in the same state if and only if they differ
// only in the order of independent steps.
type toy struct {
	programs [][]op
	next     [3]int
	saw      [3]string       // for each program, how many images each of its steps found
	images   [records]string // for each record, a letter for the program that wrote each image
	landed   [records]int    // the images that a program has seen land
	awaited  [3]image
}

func (m toy) enabled() (actors []kernel.Actor) {
	for i, ops := range m.programs {
		if m.next[i] < len(ops) {
			actors = append(actors, kernel.Actor{Kind: kernel.ECBActor, ID: uint64(i + 1)})
		}
	}
	return actors
}

func (m toy) step(a kernel.Actor) (toy, []trace.Entry) {
	i, id := int(a.ID-1), event.ECB(a.ID)
	o := m.programs[i][m.next[i]]
	address, found := dasd.Address(o.record), len(m.images[o.record])
	m.landed[m.awaited[i].address] = max(m.landed[m.awaited[i].address], m.awaited[i].number)
	m.next[i]++
	m.saw[i] += fmt.Sprint(found)
	entries := []trace.Entry{{Kind: trace.Touched, Resource: kernel.RecordResource, Address: address, Flag: o.write}}
	if !o.write {
		if o.skip && found > 0 {
			m.next[i]++
		}
		return m, entries
	}
	m.images[o.record] += string(rune('a' + i))
	entries = append(entries, trace.Entry{Kind: event.Publish, ECB: id, Address: address, Content: a.ID})
	done := trace.Entry{Kind: event.Write, Address: address, Bytes: 1}
	if o.wait {
		done.Other, m.awaited[i] = id, image{address, found + 1}
		entries = append(entries, trace.Entry{Kind: event.Enter, ECB: id, Phase: event.IO})
	}
	return m, append(entries, done)
}

// everyState visits each state of each order.
func (m toy) everyState(visit func(toy)) {
	visit(m)
	for _, a := range m.enabled() {
		next, _ := m.step(a)
		next.everyState(visit)
	}
}

// search calls visit after each run of the reduced search, including those that it cuts short.
func (m toy) search(t *testing.T, twins [][]event.ECB, visit func(end toy, order []kernel.Actor, tree *Tree, cuts *Cuts)) {
	t.Helper()
	tree, observer, cuts := new(Tree), NewObserver(), NewCuts(nil)
	for more := true; more; more = tree.Next() {
		observer.Begin(1, twins)
		cuts.Begin(nil)
		var order []kernel.Actor
		for run := m; ; {
			enabled := slices.DeleteFunc(run.enabled(), observer.Waits)
			i, err := tree.Choose(enabled)
			if errors.Is(err, ErrCovered) {
				visit(run, order, tree, cuts)
				break
			} else if err != nil {
				t.Fatal(err)
			}
			taken := Taken{Actor: enabled[i], Enabled: enabled, Ran: event.ECB(enabled[i].ID)}
			run, taken.Entries = run.step(taken.Actor)
			order = append(order, taken.Actor)
			observer.Observe(taken, tree, cuts)
		}
	}
}

// ends counts the runs that end in each way, in every order and in the search.
func (m toy) ends(t *testing.T, twins [][]event.ECB, key func(toy) string) (every, searched map[string]int) {
	t.Helper()
	every, searched = map[string]int{}, map[string]int{}
	count := func(in map[string]int, m toy) {
		if m.enabled() == nil {
			in[key(m)]++
		}
	}
	m.everyState(func(m toy) { count(every, m) })
	m.search(t, twins, func(m toy, _ []kernel.Actor, _ *Tree, _ *Cuts) { count(searched, m) })
	return every, searched
}

func randomToy(seed uint64) toy {
	rng := rand.New(rand.NewPCG(seed, 1))
	return toy{programs: [][]op{randomProgram(rng, 3), randomProgram(rng, 2), randomProgram(rng, 2)}}
}

func TestSearchRunsEachClassOfOrdersOnce(t *testing.T) {
	for seed := range uint64(100) {
		m := randomToy(seed)
		every, searched := m.ends(t, nil, func(m toy) string { return fmt.Sprint(m.saw, m.images) })
		for end := range every {
			if searched[end] != 1 {
				t.Fatalf("%+v: %d runs end in %s", m.programs, searched[end], end)
			}
		}
	}
}

func TestTwinsSpareOnlyMirrorImages(t *testing.T) {
	spared := 0
	for seed := range uint64(50) {
		m := randomToy(seed)
		m.programs[2] = m.programs[1]
		unnamed := func(m toy) string {
			return fmt.Sprint(m.saw[0], " ", min(m.saw[1], m.saw[2]), " ", max(m.saw[1], m.saw[2]))
		}
		_, plain := m.ends(t, nil, unnamed)
		every, searched := m.ends(t, [][]event.ECB{{2, 3}}, unnamed)
		for end := range every {
			if searched[end] == 0 {
				t.Fatalf("%+v: no run ends in %s", m.programs, end)
			}
			spared += plain[end] - searched[end]
		}
	}
	if spared == 0 {
		t.Error("no run was spared")
	}
}

// stored returns the writer of each record's last image to land.
func (m toy) stored(landed [records]int) (writers [records]string) {
	for r, n := range landed {
		writers[r] = m.images[r][max(0, n-1):n]
	}
	return writers
}

// A power failure may come at any step, and keep any number of a record's images, down
// to those that a program has seen land.
func TestCutsLeaveEachPossibleDatabaseOnce(t *testing.T) {
	for seed := range uint64(50) {
		start := randomToy(seed)
		want, got := map[[records]string]int{}, map[[records]string]int{}
		start.everyState(func(m toy) {
			for a := m.landed[0]; a <= len(m.images[0]); a++ {
				for b := m.landed[1]; b <= len(m.images[1]); b++ {
					for c := m.landed[2]; c <= len(m.images[2]); c++ {
						want[m.stored([records]int{a, b, c})] = 1
					}
				}
			}
		})
		start.search(t, nil, func(_ toy, order []kernel.Actor, tree *Tree, cuts *Cuts) {
			for cut := range cuts.Unseen(tree) {
				m := start
				for _, step := range cut.Steps {
					m, _ = m.step(order[step])
				}
				got[m.stored([records]int{cut.Landed[0], cut.Landed[1], cut.Landed[2]})]++
			}
		})
		if !maps.Equal(got, want) {
			t.Fatalf("%+v:\ngot  %v\nwant %v", start.programs, got, want)
		}
	}
}

func TestRunThatDoesNotRepeatItselfDiverges(t *testing.T) {
	tree, observer, enabled := new(Tree), NewObserver(), randomToy(0).enabled()
	observer.Begin(1, nil)
	i, _ := tree.Choose(enabled)
	observer.Observe(Taken{Actor: enabled[i], Enabled: enabled}, tree, nil)
	tree.Again()
	if _, err := tree.Choose(enabled[1:]); !errors.Is(err, ErrDiverged) {
		t.Errorf("got %v, want %v", err, ErrDiverged)
	}
}
