package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
)

const (
	hotSetBits = 9
	hotWays    = 8
)

// A hotTable keeps the records that are held and waited for most, in fixed
// memory, by the Space-Saving method. Each address belongs to one small set, in
// which a newcomer replaces the coldest and inherits its heat. So a record with
// over an eighth of its set's time always stays, however late it turned hot; the
// figures of a cold one may cover only part of the run.
type hotTable struct {
	sets [1 << hotSetBits]hotSet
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

func (t *hotTable) addHold(a dasd.Address, d time.Duration) {
	r := t.heat(a, d)
	r.holds++
	r.held += float64(d)
}

func (t *hotTable) addWait(a dasd.Address, d time.Duration) {
	r := t.heat(a, d)
	r.waits++
	r.waited += float64(d)
}

// heat adds some time to a record's heat, and returns its figures.
func (t *hotTable) heat(a dasd.Address, d time.Duration) *hotRecord {
	set := &t.sets[uint64(a)*0x9E3779B97F4A7C15>>(64-hotSetBits)]
	way := slices.Index(set.addresses[:], a)
	if way < 0 {
		way = slices.Index(set.heat[:], slices.Min(set.heat[:]))
		set.addresses[way], set.records[way] = a, hotRecord{}
	}
	set.heat[way] += float64(d)
	return &set.records[way]
}

type contended struct {
	address dasd.Address
	hotRecord
}

// contended lists the records that were waited for, the most waited for first.
func (t *hotTable) contended() (all []contended) {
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
