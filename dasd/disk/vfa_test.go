package disk

import (
	"testing"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

func newVFARig(t *testing.T) *rig {
	r := newRig(t, 1, Config{VFABuffers: 2, VFAAge: 100 * ms})
	r.SetDelaying(true)
	return r
}

func TestImmediateFile(t *testing.T) {
	r := newVFARig(t)
	r.write(r.single(0), "IM")
	r.wantIO("write 0 at 1ms") // DASD-112
	r.wantRead(r.single(0), AnyCopy, "IM", Finished)
	r.write(r.single(0), "AC")
	r.wantRead(r.single(0), AnyCopy, "AC", Started) // DASD-111: not a candidate
}

func TestLeastRecentlyUsedMakesRoom(t *testing.T) {
	r := newVFARig(t)
	r.write(r.single(0), "IM")
	r.write(r.single(1), "IM")
	r.read(r.single(0), AnyCopy)
	r.write(r.single(2), "IM")
	r.wantRead(r.single(0), AnyCopy, "IM", Finished)
	r.wantRead(r.single(1), AnyCopy, "IM", Started) // DASD-111
	r.wantRead(r.single(1), AnyCopy, "IM", Finished)
}

func TestDelayedFilesShareOneWrite(t *testing.T) {
	r := newVFARig(t)
	r.write(r.single(0), "DL 1")
	r.kernel.AdvanceTo(30 * ms)
	r.write(r.single(0), "DL 2")
	r.write(r.single(1), "DL 3")
	r.wantRead(r.single(0), AnyCopy, "DL 2", Finished)
	r.wantIO() // DASD-113
	if r.Delayed() != 2 || r.Unlogged() != 3 {
		t.Errorf("%d records are delayed with %d files, want 2 with 3", r.Delayed(), r.Unlogged())
	}
	r.kernel.SetHorizon(kernel.Forever)
	r.wantIO("write 0 at 101ms", "write 1 at 131ms") // DASD-114: each waits from its first file
	r.wantStored(r.single(0), "DL 2")
}

func TestWhatWritesADelayedRecord(t *testing.T) {
	for name, cause := range map[string]func(*rig){
		"a flush":             (*rig).Flush,                                                            // DASD-114
		"being forced out":    func(r *rig) { r.write(r.single(1), "IM"); r.write(r.single(2), "IM") }, // DASD-114
		"the end of delaying": func(r *rig) { r.SetDelaying(false) },                                   // DASD-115
		"a read of one copy":  func(r *rig) { r.read(r.single(0), PrimeCopy) },                         // DASD-120
	} {
		t.Run(name, func(t *testing.T) {
			r := newVFARig(t)
			r.write(r.single(0), "DL")
			r.settle()
			r.wantStored(r.single(0), "")
			cause(r)
			r.settle()
			r.wantStored(r.single(0), "DL")
		})
	}
}

func TestNothingIsDelayedUnlessAllowed(t *testing.T) {
	r := newVFARig(t)
	r.SetDelaying(false)
	r.write(r.single(0), "DL")
	r.wantIO("write 0 at 1ms") // DASD-115
}

// The log must keep the earliest commit that a delayed record has not yet taken to disk.
func TestDelayedRecordKeepsItsEarliestPin(t *testing.T) {
	r := newVFARig(t)
	var heard string
	r.write(r.single(0), "DL 0")
	r.Harden(r.single(0), 0, []byte("DL 1"), CompletionFunc(func() { heard += "1" }))
	r.Harden(r.single(0), 0, []byte("DL 2"), CompletionFunc(func() { heard += "2" }))
	r.settle()
	if heard != "2" || r.Unlogged() != 0 {
		t.Errorf("before the write, pins %q are free and %d files unlogged; want \"2\" and 0", heard, r.Unlogged())
	}
	r.Flush()
	r.settle()
	if heard != "21" {
		t.Errorf("after the write, pins %q are free, want \"21\"", heard)
	}
}

func TestStopWritesDelayedRecordsOnlyIfMemoryIsKept(t *testing.T) {
	for keepMemory, want := range map[bool]string{
		true:  "DL", // DASD-118
		false: "",   // DASD-119
	} {
		for seed := range uint64(10) {
			r := newRig(t, seed, Config{VFABuffers: 1})
			r.SetDelaying(true)
			r.write(r.single(0), "DL")
			r.Stop(keepMemory)
			r.wantStored(r.single(0), want)
		}
	}
}
