package report

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
)

const (
	hotSetBits = 9
	hotWays    = 8
	hotBatch   = 1024
)

// A hotTable keeps the records that are held and waited for most, in fixed
// memory, by the Space-Saving method. Each address belongs to one small set, in
// which a newcomer replaces the coldest and inherits its heat. So a record with
// over an eighth of its set's time always stays, however late it turned hot; the
// figures of a cold one may cover only part of the run.
type hotTable struct {
	sets [1 << hotSetBits]hotSet
	// Each set is a miss of the CPU's cache, and those of a batch overlap.
	batch   [hotBatch]hotSpan
	batched int
}

type hotSet struct {
	addresses [hotWays]dasd.Address
	heat      [hotWays]float64 // beside the addresses, so that a miss reads little
	records   [hotWays]hotRecord
}

type hotRecord struct {
	holds, waits int64
	held, waited float64
}

// A hotSpan is a time for which a record was held, or waited for.
type hotSpan struct {
	address dasd.Address
	time    float64
	wait    bool
}

func (t *hotTable) addHold(a dasd.Address, d time.Duration) { t.add(hotSpan{a, float64(d), false}) }
func (t *hotTable) addWait(a dasd.Address, d time.Duration) { t.add(hotSpan{a, float64(d), true}) }

func (t *hotTable) add(s hotSpan) {
	t.batch[t.batched] = s
	t.batched++
	if t.batched == hotBatch {
		t.flush()
	}
}

func (t *hotTable) flush() {
	for _, s := range t.batch[:t.batched] {
		t.sets[uint64(s.address)*0x9E3779B97F4A7C15>>(64-hotSetBits)].add(s)
	}
	t.batched = 0
}

func (set *hotSet) add(s hotSpan) {
	way := slices.Index(set.addresses[:], s.address)
	if way < 0 {
		way = set.coldest()
		set.addresses[way], set.records[way] = s.address, hotRecord{}
	}
	set.heat[way] += s.time
	if r := &set.records[way]; s.wait {
		r.waits++
		r.waited += s.time
	} else {
		r.holds++
		r.held += s.time
	}
}

// coldest returns the way with the least heat. It compares the floats' bits, which have
// the same order, so that it needs no branch.
func (set *hotSet) coldest() (way int) {
	least := uint64(math.MaxUint64)
	for i, heat := range &set.heat {
		if bits := math.Float64bits(heat); bits < least {
			way, least = i, bits
		}
	}
	return way
}

type contended struct {
	address dasd.Address
	hotRecord
}

// contended lists the records that were waited for, the most waited for first.
func (t *hotTable) contended() (all []contended) {
	t.flush()
	for i := range &t.sets {
		for way, r := range &t.sets[i].records {
			if r.waits > 0 {
				all = append(all, contended{t.sets[i].addresses[way], r})
			}
		}
	}
	slices.SortFunc(all, func(a, b contended) int {
		return cmp.Or(cmp.Compare(b.waited, a.waited), cmp.Compare(a.address, b.address))
	})
	return all
}
