package disk

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

const ms = time.Millisecond

// A rig is a disk on which every I/O takes a millisecond. Record ID "IM" is
// filed through VFA at once, and "DL" is delayed.
type rig struct {
	*Disk

	t   *testing.T
	ios []string // those that have ended
}

func newRig(t *testing.T, seed uint64, c Config) *rig {
	m, err := layout.Compile(dasd.Layout{
		Fixed: []dasd.Fixed{
			{Type: "#ONE", ID: "AC", Size: dasd.L1, Ordinals: 16},
			{Type: "#TWO", ID: "AC", Size: dasd.L1, Ordinals: 16, Duplicate: true},
		},
		RIAT: []dasd.Attributes{{ID: "IM", VFA: dasd.VFAImmediate}, {ID: "DL", VFA: dasd.VFADelay}},
	}, codepage.ASCII)
	if err != nil {
		t.Fatal(err)
	}
	c.Modules = cmp.Or(c.Modules, 2)
	c.Service = kernel.Delay{Mean: ms}
	r := &rig{Disk: New(kernel.New(seed), m, store.NewMemory(), NewHardware(c)), t: t}
	r.kernel.SetHorizon(-1)
	r.kernel.Listen(event.ListenerFunc(func(e *event.Event) {
		if kind, ok := map[event.Kind]string{event.Read: "read", event.Write: "write"}[e.Kind]; ok {
			r.ios = append(r.ios, fmt.Sprintf("%s %d at %v", kind, e.Unit, e.At))
		}
	}))
	return r
}

// single gives a record with one copy. With two modules, it is on module n%2.
func (r *rig) single(n uint64) dasd.Address { return r.layout.Type("#ONE").Address(n) }

// double gives a duplicated record. With two modules, its prime copy is on module 0.
func (r *rig) double() dasd.Address { return r.layout.Type("#TWO").Address(1) }

func (r *rig) write(a dasd.Address, image string) Result {
	return r.Write(Request{Address: a}, []byte(image))
}

func (r *rig) read(a dasd.Address, c Copy) (string, Result) {
	block := make([]byte, dasd.L1)
	result := r.Read(Request{Address: a, Copy: c, Done: CompletionFunc(func() {})}, block)
	return string(store.Trim(block)), result
}

func (r *rig) settle() {
	for r.kernel.Step() {
	}
}

func (r *rig) stored(a dasd.Address) string {
	record, _ := r.store.Get(a)
	return string(record.Data)
}

func (r *rig) wantStored(a dasd.Address, want string) {
	r.t.Helper()
	if got := r.stored(a); got != want {
		r.t.Errorf("the store has %q in %s, want %q", got, r.layout.Name(a), want)
	}
}

func (r *rig) wantRead(a dasd.Address, c Copy, want string, wantResult Result) {
	r.t.Helper()
	got, result := r.read(a, c)
	if result != wantResult || result != Failed && got != want {
		r.t.Errorf("a read of %s gave %q and result %d, want %q and %d", r.layout.Name(a), got, result, want, wantResult)
	}
}

// wantIO lets all I/O end, and checks what has ended since the last check.
func (r *rig) wantIO(want ...string) {
	r.t.Helper()
	r.settle()
	if !slices.Equal(r.ios, want) {
		r.t.Errorf("the modules did %q, want %q", r.ios, want)
	}
	r.ios = nil
}

func TestWriteIsVisibleAtOnceAndDurableLater(t *testing.T) {
	r := newRig(t, 1, Config{})
	a := r.single(0)
	r.wantRead(a, AnyCopy, "AC", Started) // a fixed record starts as its ID
	image := []byte("AC new")
	r.SetStamp(7)
	r.Write(Request{Address: a}, image)
	r.SetStamp(8)
	clear(image)
	r.wantRead(a, AnyCopy, "AC new", Started)
	r.wantStored(a, "")
	r.wantIO("read 0 at 1ms", "write 0 at 2ms", "read 0 at 3ms")
	r.wantStored(a, "AC new")
	if record, _ := r.store.Get(a); record.Stamp != 7 {
		t.Errorf("the stamp is %d, want the 7 that held when it was filed", record.Stamp)
	}
	if want := (Counters{Finds: 2, Files: 1, Reads: 2, Writes: 1}); r.Counters != want {
		t.Errorf("counted %+v, want %+v", r.Counters, want)
	}
}

func TestOlderWriteDoesNotLandOverNewer(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.Slow(0, 10)
	r.Write(Request{Address: r.double(), Copy: PrimeCopy}, []byte("old"))
	r.write(r.double(), "new")
	for r.kernel.Step() {
		r.wantStored(r.double(), "new")
	}
	r.wantIO("write 1 at 1ms", "write 0 at 10ms", "write 0 at 20ms")
}

func TestScanMergesWritesInFlight(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.write(r.single(2), "b")
	r.write(r.single(3), "old")
	r.settle()
	for n, image := range []string{0: "outside", 1: "a", 3: "c", 4: "d", 5: "outside"} {
		if image != "" {
			r.write(r.single(uint64(n)), image)
		}
	}
	for limit := 1; limit <= 5; limit++ {
		var got string
		r.Scan(r.single(1), r.single(4), func(_ dasd.Address, record store.Record) bool {
			got += string(record.Data)
			return len(got) < limit
		})
		if want := "abcd"[:min(limit, 4)]; got != want {
			t.Errorf("a scan for %d records gave %q, want %q", limit, got, want)
		}
	}
}

func TestEraseDropsWritesInFlight(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.write(r.single(0), "landed")
	r.settle()
	r.write(r.single(1), "first")
	r.write(r.single(1), "second")
	r.write(r.single(2), "kept")
	r.Erase(r.single(0), r.single(1))
	r.settle()
	r.wantStored(r.single(0), "")
	r.wantStored(r.single(1), "")
	r.wantStored(r.single(2), "kept")
}

// Each record is left with any one of its writes in flight, or none, whatever becomes of other records.
func TestStopLandsSomeWrites(t *testing.T) {
	seen := map[string]bool{}
	for seed := range uint64(100) {
		r := newRig(t, seed, Config{})
		r.write(r.single(0), "0")
		r.settle()
		r.write(r.single(0), "1")
		r.write(r.single(0), "2")
		r.write(r.single(1), "x")
		r.Stop(false)
		seen[r.stored(r.single(0))+r.stored(r.single(1))] = true
	}
	got := strings.Join(slices.Sorted(maps.Keys(seen)), " ")
	if want := "0 0x 1 1x 2 2x"; got != want {
		t.Errorf("power failures left %s, want %s", got, want)
	}
}

func TestLoseNewestKeepsAnOlderWriteInFlight(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.write(r.single(0), "older")
	r.write(r.single(0), "newest")
	r.LoseNewest(r.single(0))
	r.LandNewest(r.single(0))
	r.wantStored(r.single(0), "older")
}
