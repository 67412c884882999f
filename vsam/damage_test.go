package vsam_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/vsam"
)

// The extents of the first two entries in a catalog.
const (
	baseControl, baseData, baseIndex ecb.Extent = 4, 5, 6
	aixData, aixIndex                ecb.Extent = 9, 10
)

// sound gives a KSDS of two control areas, with a spanned record and an index.
func sound(t testing.TB) *sim.Snapshot {
	sys, err := sim.New(sim.Config{IDCAMS: cards(cluster("K", "KEYS(4 0) RECSZ(200 900) CISZ(512) SPANNED"))}, sim.Options{})
	must(t, err)
	do(t, sys, func(s session) {
		s.load("K", append(numbered(110, 0, 10, 200), sized("9999", 900))...)
		s.index("X", "K", "KEYS(1 2) CISZ(512)")
	})
	snapshot, err := sys.Snapshot()
	must(t, errors.Join(err, sys.Close()))
	return snapshot
}

// damaged starts a system in which some bytes of a 512-byte block are overwritten.
func damaged(t *testing.T, from *sim.Snapshot, extent ecb.Extent, block uint64, at int, bytes string) *sim.System {
	sys, err := from.Start(sim.Options{EventLimit: 100_000})
	must(t, err)
	t.Cleanup(func() { must(t, sys.Close()) })
	do(t, sys, func(s session) {
		contents := make([]byte, 512)
		must(t, ecb.Internal(s.e).FindBlock(extent, block, contents))
		copy(contents[at:], bytes)
		ecb.Internal(s.e).FileBlock(extent, block, contents)
		must(t, s.e.Waitc())
	})
	return sys
}

func TestAuditFindsDamage(t *testing.T) {
	snapshot := sound(t)
	for _, c := range []struct {
		extent      ecb.Extent
		block       uint64
		at          int
		bytes, want string
	}{
		{baseData, 1, 508, "\xFF", "K.DATA: control interval 1: malformed"},
		{baseData, 1, 0, "0005", "control interval 1 has the key X'30303035' out of its place"},
		{baseData, 1, 0, strings.Repeat("\x00", 512), "it has 109 records in 57 control intervals, and the catalog says 111"},
		{baseData, 56, 0, strings.Repeat("\x00", 512), "not segment 2 of a spanned record"},
		{baseData, 55, 0, "9990", "X.AIX: its 111 pointers do not match"},
		{baseIndex, 0, 26, "\x01", "K.INDEX: record 0 claims control interval 1"},
		{baseIndex, 0, 0, "\x02\x03\x00\x01", "K.INDEX: record 0 is of level 2"},
		{baseIndex, 0, 1, "\x03", "the index header gives level 1 and 49 pointers of 3 bytes"},
		{baseControl, 0, 0, "\x01", "a shape that it cannot have"},
		{baseControl, 1, 3, "\x01", "intent record has the wrong checksum"},
		{aixData, 0, 6, "7777", "X.AIX: its 111 pointers do not match"},
		{aixData, 0, 3, "\x01", "does not agree with its header"},
		{0, 1, 0, "x", "the catalog: entry 1"},
	} {
		checks := damaged(t, snapshot, c.extent, c.block, c.at, c.bytes).Audit()
		if last := checks[len(checks)-1]; last.Name != "vsam" || !errors.Is(last.Err, vsam.ErrDamaged) || !strings.Contains(fmt.Sprint(last.Err), c.want) {
			t.Errorf("got %v, want %q", last, c.want)
		}
	}
}

// VS-97.
func TestAReadOfDamageIsAPhysicalError(t *testing.T) {
	do(t, damaged(t, sound(t), baseData, 0, 508, "\xFF"), func(s session) {
		s.fails(s.open("K", "rb").tryRead(), vsam.ErrDamaged, 12, 4)
	})
}

// Calls on a damaged cluster may fail, but must end, and crash nothing.
func FuzzDamagedCluster(f *testing.F) {
	snapshot := sound(f)
	extents := []ecb.Extent{baseControl, baseData, baseIndex, aixData, aixIndex}
	for i := range extents {
		for _, at := range []uint16{0, 3, 7, 24, 27, 502, 506, 509} {
			f.Add(uint8(i), uint8(0), at, "\x01")
		}
	}
	f.Fuzz(func(t *testing.T, extent, block uint8, at uint16, bytes string) {
		sys := damaged(t, snapshot, extents[int(extent)%len(extents)], uint64(block%64), int(at%512), bytes)
		sys.Audit()
		for _, name := range []string{"K", "X.PATH"} {
			do(t, sys, func(s session) {
				if file, err := vsam.Fopen(s.e, name, "rb+,type=record"); err == nil {
					rummage(stream{s, file})
				}
			})
		}
		equal(t, len(sys.Dumps()), 0)
	})
}

func rummage(f stream) {
	for _, option := range []vsam.LocateOption{vsam.KeyFirst, vsam.KeyLast} {
		for i := 0; i < 200 && (i > 0 || f.tryLocate(option, "") == nil) && f.tryRead() == nil; i++ {
			if i%7 == 0 {
				_ = f.Fdelrec()
			}
		}
		for _, key := range []string{"0005", "0015", "0505", "9998"} {
			_ = f.tryLocate(vsam.RBAEq, long(512))
			_ = f.tryLocate(vsam.KeyFirst, "")
			_ = f.tryWrite(sized(key, 600))
		}
	}
}
