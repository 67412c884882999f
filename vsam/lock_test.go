package vsam_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/vsam"
)

// VS-90, VS-91. Five records fill a control interval.
func TestReadForUpdateLocksTheInterval(t *testing.T) {
	on(t, cluster("K", "KEYS(4 0) RECSZ(100 100) CISZ(512) SHR(3)"), func(s session) {
		records := numbered(10, 0, 10, 100)
		s.load("K", records...)
		first, second := s.open("K", "rb+"), s.open("K", "rb+")
		first.reads(records[0])
		s.holds("K", records...) // input takes no lock, and meets none

		second.locate(vsam.KeyEq, "0040")
		s.fails(second.tryRead(), vsam.ErrLocked, 8, 20)
		s.fails(second.tryWrite(sized("0015", 100)), vsam.ErrLocked, 8, 20)
		second.locate(vsam.KeyEq, "0050")
		second.reads(records[5])

		must(t, first.tryUpdate(records[0]))
		second.locate(vsam.KeyEq, "0040")
		second.reads(records[4])
	})
}

// VS-82, VS-92, VS-93, VS-94.
func TestFlockfile(t *testing.T) {
	sys := newSystem(t, cluster("K", lettered))
	var order []string
	do(t, sys, func(s session) {
		s.load("K", "A1", "B1", "C1")
		f := s.open("K", "rb")
		shared := f.Share()
		must(t, f.Flockfile())
		must(t, f.Ftrylockfile())
		other := sys.Start("OTHER", func(e *ecb.ECB) error {
			g := stream{session{t, e}, shared.For(e)}
			g.holds("K", "A1", "B1", "C1")
			equal(t, g.Ftrylockfile(), vsam.ErrBusy)
			equal(t, g.Funlockfile(), vsam.ErrNotOwner)
			g.fails(g.Unlocked().Flocate(nil, vsam.KeyFirst), vsam.ErrNotOwner, 0, 0)
			order = append(order, "other asks")
			g.reads("C1")
			order = append(order, "other reads")
			return nil
		})
		for len(order) == 0 {
			s.e.Defrc()
		}
		must(t, f.Unlocked().Flocate([]byte("B"), vsam.KeyEq))
		stream{s, f.Unlocked()}.reads("B1")
		for range 2 {
			s.e.Defrc()
			order = append(order, "owner unlocks")
			must(t, f.Funlockfile())
		}
		for !other.Done {
			s.e.Defrc()
		}
		must(t, other.Err)
	})
	if want := []string{"other asks", "owner unlocks", "owner unlocks", "other reads"}; !slices.Equal(order, want) {
		t.Errorf("got %q, want %q", order, want)
	}
}

// Writers split control intervals under one another and under readers, and add to
// one counter under its lock.
func TestECBsWorkOnOneClusterAtOnce(t *testing.T) {
	const writers, each = 4, 60
	for seed := range uint64(5) {
		sys, err := sim.New(sim.Config{IStreams: 2, IDCAMS: cards(cluster("K", "KEYS(4 0) RECSZ(100 100) CISZ(512) SHR(3)"))}, sim.Options{Seed: seed})
		must(t, err)
		do(t, sys, func(s session) {
			s.load("K", "-sum0000")
			s.index("K", "K", "KEYS(1 3) CISZ(512)")
		})
		var entries []*sim.Entry
		for w := range writers {
			entries = append(entries, sys.Start("WRITER", func(e *ecb.ECB) error {
				f := session{t, e}.open("K", "rb+")
				for i := range each {
					retryLocked(f, func() error { return f.tryWrite(sized(fmt.Sprintf("%04d", i*37%each*writers+w), 100)) })
					retryLocked(f, func() error { return addOne(f) })
				}
				return nil
			}), sys.Start("READER", func(e *ecb.ECB) error {
				for seen := 0; seen <= writers*each; e.Dlayc() {
					f := session{t, e}.open("K", "rb")
					records := f.rest()
					f.close()
					if len(records) < seen || !slices.IsSorted(records) || len(slices.Compact(records)) != len(records) {
						return fmt.Errorf("after %d records, a scan gave %q", seen, records)
					}
					seen = len(records)
					must(t, ecb.Internal(e).FindBlock(1, 0, nil)) // lets time pass
				}
				return nil
			}))
		}
		must(t, sys.Settle())
		for _, entry := range entries {
			must(t, entry.Err)
		}
		do(t, sys, func(s session) { s.open("K", "rb").reads(fmt.Sprintf("-sum%04d", writers*each)) })
		audit(t, sys)
		must(t, sys.Close())
	}
}

// retryLocked repeats a request, from the first record, until no lock is in its way.
func retryLocked(f stream, request func() error) {
	for {
		f.locate(vsam.KeyFirst, "")
		if err := request(); !errors.Is(err, vsam.ErrLocked) {
			must(f, err)
			return
		}
		must(f, ecb.Internal(f.e).FindBlock(1, 0, nil))
	}
}

func addOne(f stream) error {
	record, err := f.read()
	if err != nil {
		return err
	}
	var sum int
	if _, err := fmt.Sscanf(record, "-sum%d", &sum); err != nil {
		return err
	}
	return f.tryUpdate(fmt.Sprintf("-sum%04d", sum+1))
}

func TestAnECBThatDiesInACallLeavesTheStreamUsable(t *testing.T) {
	sys := newSystem(t, cluster("K", lettered))
	do(t, sys, func(s session) {
		s.load("K", "A1", "B1")
		f := s.open("K", "rb")
		shared, reading := f.Share(), false
		other := sys.Start("OTHER", func(e *ecb.ECB) error {
			reading = true
			return stream{session{t, e}, shared.For(e)}.tryRead()
		})
		for !reading {
			s.e.Defrc()
		}
		must(t, sys.Operator().ForceExit(other.ECB)) // it is waiting for DASD
		f.ends("A1", "B1")
	})
}
