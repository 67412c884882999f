package vsam_test

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

// Four records of 8 bytes, with a prime key at 0 and an alternate key at 4.
const (
	aa01 = "AA01zz.a"
	bb01 = "BB01mm.b"
	bb02 = "BB02aa.c"
	dd01 = "DD01mm.d"
)

// loadEveryKind gives a KSDS and an ESDS, each with a path, and an RRDS and a
// variable one with slots 1, 2, 4 and 9 full.
func loadEveryKind(s session) {
	s.idcams(cluster("KSDS", "KEYS(4 0) RECSZ(8 8) SHR(3)"), cluster("ESDS", "NONINDEXED RECSZ(8 8) SHR(3)"),
		cluster("RRDS", "NUMBERED RECSZ(8 8) CISZ(512) SHR(3)"), cluster("VRRDS", "NUMBERED RECSZ(8 9) SHR(3)"))
	s.load("KSDS", dd01, bb02, aa01, bb01)
	s.load("ESDS", dd01, bb02, aa01, bb01)
	s.index("KSDS", "KSDS", "KEYS(2 4)")
	s.index("ESDS", "ESDS", "KEYS(2 4)")
	for _, name := range []string{"RRDS", "VRRDS"} {
		s.load(name, slot(1, aa01), slot(2, bb01), slot(4, bb02), slot(9, dd01))
	}
	vsam.HideRRDSKey(s.e)
}

// A search is one flocate, and either all the records that reads then give or how
// it fails.
type search struct {
	option   vsam.LocateOption
	key      string
	reads    []string
	err      error
	feedback uint8
}

func finds(option vsam.LocateOption, key string, reads ...string) search {
	return search{option: option, key: key, reads: reads}
}

func misses(option vsam.LocateOption, key string, err error, feedback uint8) search {
	return search{option: option, key: key, err: err, feedback: feedback}
}

// checkSearches makes each search by flocate and by flocate_unlocked, on a stream
// that was reading forward and on one that was reading backward (VS-55, VS-82).
func checkSearches(t *testing.T, name string, searches ...search) {
	t.Helper()
	do(t, newSystem(t), func(s session) {
		loadEveryKind(s)
		for _, c := range searches {
			for i, mode := range []string{"rb", "rb+", "ab+", "rb,acc=BWD"} {
				t.Logf("%s, %s: option %d, key %q", name, mode, c.option, c.key)
				f := s.open(name, mode)
				err := []func([]byte, vsam.LocateOption) error{f.Flocate, f.Unlocked().Flocate}[i%2]([]byte(c.key), c.option)
				if c.err == nil {
					must(t, err)
					f.ends(c.reads...)
				} else {
					s.fails(err, c.err, 8, c.feedback)
				}
				f.close()
			}
		}
	})
}

func TestFlocateKSDS(t *testing.T) {
	checkSearches(t, "KSDS",
		finds(vsam.KeyFirst, "", aa01, bb01, bb02, dd01),                   // VS-63
		finds(vsam.KeyFirst, "far too long a key", aa01, bb01, bb02, dd01), // VS-58
		finds(vsam.KeyLast, "", dd01, bb02, bb01, aa01),                    // VS-64
		finds(vsam.KeyLast, "BB01", dd01, bb02, bb01, aa01),
		finds(vsam.KeyEq, "BB02", bb02, dd01),     // VS-59, VS-65
		finds(vsam.KeyEq, "BB", bb01, bb02, dd01), // VS-60
		finds(vsam.KeyEqBwd, "BB02", bb02, bb01, aa01),
		misses(vsam.KeyEqBwd, "BB", vsam.ErrKeyLength, 112), // VS-66
		finds(vsam.KeyGE, "BB02", bb02, dd01),               // VS-67, VS-68
		finds(vsam.KeyGE, "BB03", dd01),
		finds(vsam.KeyGE, "B", bb01, bb02, dd01),
		finds(vsam.RBAEq, short(8), bb01, bb02, dd01), // VS-69, VS-71
		finds(vsam.RBAEqBwd, long(8), bb01, aa01),
		misses(vsam.KeyEq, "", vsam.ErrKeyLength, 112), // VS-58
		misses(vsam.KeyGE, "", vsam.ErrKeyLength, 112),
		misses(vsam.KeyEqBwd, "", vsam.ErrKeyLength, 112),
		misses(vsam.RBAEq, "", vsam.ErrKeyLength, 112),
		misses(vsam.KeyEq, "BB01m", vsam.ErrKeyLength, 112), // VS-59
		misses(vsam.KeyEq, "CC01", vsam.ErrNotFound, 16),    // VS-83
		misses(vsam.KeyEq, "C", vsam.ErrNotFound, 16),
		misses(vsam.KeyEq, "Z", vsam.ErrNotFound, 16),
		misses(vsam.KeyEqBwd, "CC01", vsam.ErrNotFound, 16),
		misses(vsam.KeyGE, "DD02", vsam.ErrEndOfFile, 4),
		misses(vsam.RBAEq, short(9), vsam.ErrBadRBA, 32),
		misses(vsam.RBAEq, long(math.MaxInt64), vsam.ErrBadRBA, 32),
	)
}

func TestFlocateESDS(t *testing.T) {
	checkSearches(t, "ESDS",
		finds(vsam.KeyFirst, "", dd01, bb02, aa01, bb01),
		finds(vsam.KeyLast, "", bb01, aa01, bb02, dd01),
		finds(vsam.RBAEq, short(16), aa01, bb01), // VS-61, VS-69, VS-80
		finds(vsam.RBAEq, long(16), aa01, bb01),
		finds(vsam.RBAEqBwd, short(8), bb02, dd01),
		finds(vsam.RBAEqBwd, long(0), dd01),
		finds(vsam.KeyEq, long(16), aa01, bb01),
		finds(vsam.KeyEqBwd, short(8), bb02, dd01),
		finds(vsam.KeyGE, short(9), aa01, bb01),
		misses(vsam.RBAEq, "\x00\x08", vsam.ErrKeyLength, 112), // VS-61
		misses(vsam.KeyEq, "BB", vsam.ErrKeyLength, 72),
		misses(vsam.RBAEq, short(3), vsam.ErrBadRBA, 32), // VS-83
		misses(vsam.RBAEqBwd, short(32), vsam.ErrBadRBA, 32),
		misses(vsam.RBAEq, long(math.MaxUint64), vsam.ErrBadRBA, 32),
		misses(vsam.KeyGE, long(25), vsam.ErrEndOfFile, 4),
	)
}

func TestFlocateRRDS(t *testing.T) {
	for name, length := range map[string]uint64{"RRDS": 8, "VRRDS": 9} {
		checkSearches(t, name,
			finds(vsam.KeyFirst, "", aa01, bb01, bb02, dd01),
			finds(vsam.KeyLast, "", dd01, bb02, bb01, aa01),
			finds(vsam.KeyEq, short(4), bb02, dd01), // VS-62
			finds(vsam.KeyEq, long(4), bb02, dd01),
			finds(vsam.KeyEqBwd, long(4), bb02, bb01, aa01),
			finds(vsam.KeyGE, long(5), dd01),
			finds(vsam.RBAEq, short(0), aa01, bb01, bb02, dd01), // VS-72, VS-73
			finds(vsam.RBAEq, long(3*length+1), bb02, dd01),
			finds(vsam.RBAEqBwd, long(length), bb01, aa01),
			misses(vsam.RBAEq, long(2*length), vsam.ErrNotFound, 16),
			misses(vsam.KeyEq, "\x04", vsam.ErrKeyLength, 112), // VS-62
			misses(vsam.KeyEq, long(3), vsam.ErrNotFound, 16),  // VS-83
			misses(vsam.KeyEqBwd, long(1000), vsam.ErrNotFound, 16),
			misses(vsam.KeyEq, long(0), vsam.ErrBadRRN, 192),
			misses(vsam.KeyGE, long(10), vsam.ErrEndOfFile, 4),
		)
	}
}

// Duplicates come in the base's order, which differs between the two.
func TestFlocatePaths(t *testing.T) {
	for name, mm := range map[string][2]string{"KSDS.PATH": {bb01, dd01}, "ESDS.PATH": {dd01, bb01}} {
		checkSearches(t, name,
			finds(vsam.KeyFirst, "", bb02, mm[0], mm[1], aa01), // VS-31
			finds(vsam.KeyLast, "", aa01, mm[0], mm[1], bb02),  // VS-107
			finds(vsam.KeyEq, "mm", mm[0], mm[1], aa01),        // VS-59, VS-75
			finds(vsam.KeyEq, "m", mm[0], mm[1], aa01),         // VS-60
			finds(vsam.KeyEqBwd, "mm", mm[0], mm[1], bb02),     // VS-66, VS-75
			finds(vsam.KeyGE, "b", mm[0], mm[1], aa01),
			misses(vsam.KeyEqBwd, "m", vsam.ErrKeyLength, 112),
			misses(vsam.KeyEq, "BB01", vsam.ErrKeyLength, 112),
			misses(vsam.KeyEq, "mn", vsam.ErrNotFound, 16),
			misses(vsam.KeyGE, "{", vsam.ErrEndOfFile, 4),
			misses(vsam.RBAEq, long(0), vsam.ErrNotOffered, 200), // VS-70
			misses(vsam.RBAEqBwd, long(0), vsam.ErrNotOffered, 200),
		)
	}
}

// VS-57.
func TestFlocateOptionValues(t *testing.T) {
	equal(t, [...]vsam.LocateOption{vsam.RBAEq, vsam.KeyFirst, vsam.KeyLast, vsam.KeyEq, vsam.KeyEqBwd, vsam.KeyGE, vsam.RBAEqBwd},
		[...]vsam.LocateOption{0, 1, 2, 3, 4, 5, 6})
	onLetters(t, func(f stream) { f.fails(f.tryLocate(7, "A"), vsam.ErrBadArgument, 0, 0) })
}

// VS-55, VS-56: it moves no data, and is done with the key's storage when it returns.
func TestFlocateOnlyMoves(t *testing.T) {
	onLetters(t, func(f stream) {
		key := f.e.EBW()[:1]
		key[0] = 'B'
		must(t, f.Flocate(key, vsam.KeyGE))
		key[0] = 'Z'
		equal(t, f.listed("K", "REC-RETRIEVED"), 0)
		f.reads("B1")
		equal(t, f.listed("K", "REC-RETRIEVED"), 1)
	})
}

// VS-55: with no records, every position is past the end.
func TestFlocateInAnEmptyCluster(t *testing.T) {
	for _, options := range []string{lettered, "NONINDEXED", "NUMBERED"} {
		on(t, cluster("C", options), func(s session) {
			f := s.open("C", "rb+")
			s.fails(f.tryLocate(vsam.KeyFirst, ""), vsam.ErrEndOfFile, 8, 4)
			s.fails(f.tryLocate(vsam.KeyLast, ""), vsam.ErrEndOfFile, 8, 4)
		})
	}
}

// VS-71.
func TestAKSDSAddressLeadsElsewhereAfterAnInsert(t *testing.T) {
	onLetters(t, func(f stream) {
		rba := long(uint64(f.rbaOf("B")))
		f.write("01")
		f.locate(vsam.RBAEq, rba)
		f.reads("A1")
	})
}

// VS-72: slot 7 starts the second control interval, but 512 / 80 + 1 is 7 only by
// luck, which has run out by the fourth.
func TestATrueRRDSAddressMisleads(t *testing.T) {
	on(t, cluster("R", "NUMBERED RECSZ(80 80) CISZ(512)"), func(s session) {
		f := s.open("R", "wb+")
		rbas := f.write(slot(19, sized("19", 80)), slot(20, sized("20", 80)))
		f.locate(vsam.RBAEq, long(uint64(rbas[0])))
		f.reads(slot(20, sized("20", 80)))
	})
}

// VS-74.
func TestBackwardOptionsNeedRecordMode(t *testing.T) {
	onLetters(t, func(f stream) {
		file, err := vsam.Fopen(f.e, "K", "rb")
		must(t, err)
		bytes := stream{f.session, file}
		f.fails(bytes.tryLocate(vsam.KeyLast, ""), vsam.ErrOpenMode, 8, 68)
		f.fails(bytes.tryLocate(vsam.KeyEqBwd, "B"), vsam.ErrOpenMode, 8, 68)
		f.fails(bytes.tryLocate(vsam.RBAEqBwd, long(0)), vsam.ErrOpenMode, 8, 68)
		bytes.locate(vsam.KeyEq, "B")
		bytes.ends("B1C1")
	})
}

// VS-76, whether or not it finds a record.
func TestFlocateGivesUpTheLock(t *testing.T) {
	onLetters(t, func(f stream) {
		other := f.open("K", "rb+")
		for _, key := range []string{"C", "Z"} {
			f.locate(vsam.KeyFirst, "")
			f.reads("A1")
			other.locate(vsam.KeyFirst, "")
			f.fails(other.tryRead(), vsam.ErrLocked, 8, 20)
			_ = f.tryLocate(vsam.KeyEq, key)
			other.reads("A1")
			must(t, other.Rewind())
		}
	})
}

// VS-77, VS-35.
func TestFlocateDoesNotPlaceAWrite(t *testing.T) {
	const cc01 = "CC01bb.e"
	for name, want := range map[string][]string{
		"KSDS": {aa01, bb01, bb02, cc01, dd01}, "ESDS": {dd01, bb02, aa01, bb01, cc01}, "RRDS": {aa01, bb01, bb02, cc01, dd01},
	} {
		for _, through := range slices.Compact([]string{name, map[string]string{"KSDS": "KSDS.PATH", "ESDS": "ESDS.PATH", "RRDS": "RRDS"}[name]}) {
			do(t, newSystem(t), func(s session) {
				loadEveryKind(s)
				f := s.open(through, "rb+")
				f.locate(vsam.KeyFirst, "")
				f.write(map[bool]string{false: cc01, true: slot(5, cc01)}[name == "RRDS"])
				s.holds(name, want...)
			})
		}
	}
}

// VS-78.
func TestAMissBlocksReadsAndWritesUntilAHit(t *testing.T) {
	onLetters(t, func(f stream) {
		f.fails(f.tryLocate(vsam.KeyEq, "X"), vsam.ErrNotFound, 8, 16)
		for range 2 {
			f.fails(f.tryRead(), vsam.ErrNoPosition, 8, 88)
			f.fails(f.tryWrite("X1"), vsam.ErrNoPosition, 8, 88)
			f.Clearerr()
			must(t, f.Rewind())
		}
		f.locate(vsam.KeyEq, "C")
		f.reads("C1")
		f.write("X1")
	})
}

// VS-78.
func TestAWriteAfterAMissNamesTheSetting(t *testing.T) {
	onLetters(t, func(f stream) {
		f.fails(f.tryLocate(vsam.KeyEq, "X"), vsam.ErrNotFound, 8, 16)
		if err := f.tryWrite("X1"); err == nil || !strings.Contains(err.Error(), "write_after_miss = true") {
			t.Errorf("got %v", err)
		}
	})
}

// VS-79.
func TestAMissAllowsTheFirstWriteOfALoad(t *testing.T) {
	on(t, cluster("K", lettered), func(s session) {
		f := s.open("K", "wb+")
		s.fails(f.tryLocate(vsam.KeyEq, "A"), vsam.ErrNotFound, 8, 16)
		f.write("A1", "B1")
		s.fails(f.tryLocate(vsam.KeyEq, "C"), vsam.ErrNotFound, 8, 16)
		s.fails(f.tryWrite("C1"), vsam.ErrNoPosition, 8, 88)
	})
}

// startAt makes the catalog's first cluster, an empty ESDS, begin at a control
// interval, as if all before it had been written.
func startAt(s session, interval uint64) {
	block, err := binary.Append(nil, binary.BigEndian, access.Shape{First: interval, End: interval})
	must(s, err)
	ecb.Internal(s.e).FileBlock(baseControl, 0, block)
	must(s, s.e.Waitc())
}

// VS-19, VS-80, VS-81, VS-96. With control intervals of 1,536 bytes, 4 GB - 1 is
// byte 1,023 of one, so a record can start there.
func TestFlocateAround4GB(t *testing.T) {
	const size, last = 1536, math.MaxUint32
	on(t, cluster("E", "NONINDEXED RECSZ(9 1500) CISZ(1536) DATACLASS(EXTADDR)"), func(s session) {
		startAt(s, last/size)
		f := s.open("E", "ab+")
		below := sized("below", last%size)
		equal(t, [2]int64(f.write(below, "at")), [2]int64{last - last%size, last})
		equal(t, vsam.Amrc(s.e).RBA, last)
		f.write("beyond")
		equal(t, vsam.Amrc(s.e), vsam.Status{LastOp: "fwrite", RBA: -1, XRBA: last + 2})

		f.locate(vsam.RBAEq, short(last-last%size))
		f.ends(below, "at", "beyond")
		f.locate(vsam.RBAEq, "\x00\x00\x00\x00\xFF\xFF\xFF\xFF")
		f.ends("at", "beyond")
		f.locate(vsam.RBAEqBwd, long(last+2))
		f.ends("beyond", "at", below)
		s.fails(f.tryLocate(vsam.RBAEq, "\xFF\xFF\xFF\xFF"), vsam.ErrEndOfFile, 8, 4)
		s.fails(f.tryLocate(vsam.RBAEq, short(last+2)), vsam.ErrBadRBA, 8, 32)
	})
	on(t, cluster("E", "NONINDEXED RECSZ(9 1500) CISZ(1536)"), func(s session) {
		const perArea = 26
		startAt(s, last/(perArea*size)*perArea-1)
		f := s.open("E", "ab")
		f.write(sized("the last", 1500))
		s.fails(f.tryWrite(sized("too far", 1500)), vsam.ErrNoSpace, 8, 28)
	})
}
