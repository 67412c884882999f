package disk

import (
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
)

func TestModulesServeInOrderAndSideBySide(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.Slow(1, 2.5)
	for n := range uint64(4) {
		r.read(r.single(n), AnyCopy)
	}
	r.wantIO("read 0 at 1ms", "read 0 at 2ms", "read 1 at 2.5ms", "read 1 at 5ms")
	r.write(layout.LogArea.Address(0), "log")
	r.wantIO("write 2 at 6ms") // the log has a module of its own
}

func TestAReadWaitsForAWriteOfTheOtherCopy(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.Slow(1, 5)
	r.Write(Request{Address: r.double(), Copy: DuplicateCopy}, []byte("new"))
	r.read(r.double(), AnyCopy)
	r.wantIO("write 1 at 5ms", "read 0 at 6ms") // DASD-121
}

func TestModulesArePaired(t *testing.T) {
	r := newRig(t, 1, Config{Modules: 5, Duplicate: true})
	for n, want := range []int{1, 0, 3, 2, 0} { // DASD-121
		prime, duplicate := r.modulesOf(r.single(uint64(n)))
		if prime != n || duplicate != want {
			t.Errorf("ordinal %d is on modules %d and %d, want %d and %d", n, prime, duplicate, n, want)
		}
	}
}

func TestWhichRecordsAreDuplicated(t *testing.T) {
	for _, fully := range []bool{false, true} {
		r := newRig(t, 1, Config{Duplicate: fully})
		for a, want := range map[dasd.Address]bool{ // DASD-122
			r.single(0):                        fully,
			r.double():                         true,
			r.layout.Pool(dasd.SLT).Address(0): fully,
			r.layout.Pool(dasd.SDP).Address(0): true,
			r.layout.Pool(dasd.DP6).Address(0): true,
		} {
			if _, duplicate := r.modulesOf(a); (duplicate != noModule) != want {
				t.Errorf("fully duplicated %t: the duplicate of %s is on module %d", fully, r.layout.Name(a), duplicate)
			}
		}
	}
}

func TestWriteIsDurableWithOneCopyAndDoneWithBoth(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.Slow(1, 3)
	done := 0
	r.Write(Request{Address: r.double(), Done: CompletionFunc(func() { done++ })}, []byte("new"))
	r.kernel.Step()
	r.wantStored(r.double(), "new")
	if done != 0 {
		t.Error("the write was done before its second copy")
	}
	r.wantIO("write 0 at 1ms", "write 1 at 3ms") // DASD-123
	if done != 1 {
		t.Errorf("the write was done %d times", done)
	}
}

func TestReadPicksACopy(t *testing.T) {
	r := newRig(t, 1, Config{})
	r.read(r.single(0), AnyCopy)
	r.read(r.double(), AnyCopy)
	r.wantIO("read 0 at 1ms", "read 1 at 1ms") // DASD-124: the less busy
	r.read(r.single(0), AnyCopy)
	r.read(r.double(), PrimeCopy)
	r.wantIO("read 0 at 2ms", "read 0 at 3ms") // DASD-124: the one named
	r.read(r.double(), DuplicateCopy)
	r.wantIO("read 1 at 4ms")
}

func TestReadWaitsForABusyCopyRatherThanTakeAStaleOne(t *testing.T) {
	r := newRig(t, 1, Config{Recopy: 9 * ms})
	r.Fail(1)
	r.Restore(1, r.kernel.Now())
	r.read(r.single(0), AnyCopy)
	r.read(r.double(), AnyCopy)
	r.wantIO("read 0 at 1ms", "read 0 at 2ms")
}

func TestPartnerServesForFailedModule(t *testing.T) {
	r := newRig(t, 1, Config{Recopy: 10 * ms})
	r.Fail(0)
	r.write(r.double(), "new")                      // DASD-126
	r.wantRead(r.double(), AnyCopy, "new", Started) // DASD-125
	r.wantRead(r.double(), PrimeCopy, "", Failed)
	r.wantIO("write 1 at 1ms", "read 1 at 2ms")

	r.Restore(0, r.kernel.Now())
	r.read(r.double(), AnyCopy)
	r.read(r.double(), AnyCopy)
	r.wantRead(r.double(), PrimeCopy, "", Failed)
	r.wantIO("read 1 at 3ms", "read 1 at 4ms") // DASD-128: stale for duplicated records
	r.read(r.single(0), AnyCopy)
	r.write(r.double(), "newer")
	r.wantIO("read 0 at 5ms", "write 1 at 5ms", "write 0 at 6ms") // DASD-128: written at once
	r.kernel.AdvanceTo(12 * ms)
	r.read(r.double(), AnyCopy)
	r.wantIO("read 0 at 13ms") // DASD-128: recopied
}

func TestNoCopyOnline(t *testing.T) {
	for name, fail := range map[string]func(*rig){
		"modules down": func(r *rig) { r.Fail(0); r.Fail(1) },
		"bad record":   func(r *rig) { r.SetBad(r.double(), true) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 1, Config{})
			a := r.double()
			r.write(a, "accepted")
			fail(r)
			r.wantRead(a, AnyCopy, "", Failed) // DASD-127
			if result := r.write(a, "lost"); result != Failed {
				t.Errorf("the write gave result %d, want it to fail", result)
			}
			r.settle()
			r.wantStored(a, "accepted") // DASD-127
			r.Harden(a, 0, []byte("committed"), nil)
			r.settle()
			r.wantStored(a, "committed") // DASD-127
			r.Heal()
			r.wantRead(a, AnyCopy, "committed", Started)
		})
	}
}
