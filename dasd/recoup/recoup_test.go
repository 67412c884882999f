package recoup_test

import (
	"encoding/binary"
	"reflect"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/dasd/recoup"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A database has two record IDs with attributes: an IX record points at a CH
// record from offset 16, and a KL record is never lost.
type database struct {
	recoup.Database
	store store.Store
}

func newDatabase(t *testing.T) *database {
	t.Helper()
	page, err := codepage.Parse("ascii")
	if err != nil {
		t.Fatal(err)
	}
	records, err := layout.Compile(dasd.Layout{
		Fixed: []dasd.Fixed{{Type: "#HEAD", ID: "HD", Size: dasd.L1, Ordinals: 2}},
		RIAT: []dasd.Attributes{
			{ID: "IX", References: []dasd.Reference{{At: 16, ID: "CH"}}},
			{ID: "KL", KeepLost: true},
		},
	}, page)
	if err != nil {
		t.Fatal(err)
	}
	k, s := kernel.New(1), store.NewMemory()
	pools, err := pool.Load(k, records, s)
	if err != nil {
		t.Fatal(err)
	}
	d := disk.New(k, records, s, disk.NewHardware(disk.Config{Modules: 1}))
	return &database{recoup.Database{Layout: records, Disk: d, Pools: pools}, s}
}

// file stores a record with addresses from offset 8 on, so that the first is its
// forward chain. A pool address is marked in use.
func (db *database) file(a dasd.Address, id string, addresses ...dasd.Address) {
	record := make([]byte, 8)
	copy(record, id)
	for _, to := range addresses {
		record = binary.BigEndian.AppendUint32(record, uint32(to))
	}
	db.store.Put(a, store.Record{Data: store.Trim(record)})
	if db.Layout.Section(a).Pool != 0 {
		db.Pools.Take(a)
	}
}

func TestRun(t *testing.T) {
	records := newDatabase(t).Layout
	head, otherHead := records.Type("#HEAD").Address(0), records.Type("#HEAD").Address(1)
	a, b := records.Pool(dasd.SLT).Address(0), records.Pool(dasd.SLT).Address(1)
	shortTerm := records.Pool(dasd.SST).Address(0)
	broken := func(from, to dasd.Address, reason string) []recoup.BrokenChain {
		return []recoup.BrokenChain{{From: from, To: to, Reason: reason}}
	}

	for _, c := range []struct {
		name  string
		build func(*database)
		want  recoup.Findings
	}{
		{"a sound chain", func(db *database) {
			db.file(head, "HD", a)
			db.file(a, "CH", b)
			db.file(b, "CH")
		}, recoup.Findings{Reached: 2}},
		{"a lost record", func(db *database) { // DASD-46
			db.file(a, "CH")
		}, recoup.Findings{Lost: []dasd.Address{a}}},
		{"records that are never lost", func(db *database) {
			db.file(a, "KL")
			db.file(shortTerm, "CH")
		}, recoup.Findings{}},
		{"a released record that is still chained", func(db *database) { // DASD-47
			db.file(head, "HD", a)
			db.file(a, "CH")
			db.Pools.Release(a, 0)
		}, recoup.Findings{Reached: 1, ErroneouslyAvailable: []dasd.Address{a}}},
		{"a bad address", func(db *database) {
			db.file(head, "HD", otherHead+1)
		}, recoup.Findings{Broken: broken(head, otherHead+1, "is no record's file address")}},
		{"a record that was never filed", func(db *database) {
			db.file(head, "HD", a)
		}, recoup.Findings{Broken: broken(head, a, "was never filed with a record ID")}},
		{"a wrong record ID", func(db *database) {
			db.file(head, "HD", a)
			db.file(a, "CH", b)
			db.file(b, "XX")
		}, recoup.Findings{Reached: 1, Lost: []dasd.Address{b}, Broken: broken(a, b, "has record ID XX, not CH")}},
		{"a loop", func(db *database) {
			db.file(head, "HD", a)
			db.file(a, "CH", b)
			db.file(b, "CH", a)
		}, recoup.Findings{Reached: 2, Broken: broken(b, a, "is already in a chain, so the chain loops or joins another")}},
		{"a loop back to an indexed head", func(db *database) {
			db.file(head, "IX", 0, 0, a)
			db.file(a, "CH", b)
			db.file(b, "CH", a)
		}, recoup.Findings{Reached: 2, Broken: broken(b, a, "is the head of the same chain, so the chain loops")}},
		{"two indexes of one record", func(db *database) {
			db.file(head, "IX", 0, 0, a)
			db.file(otherHead, "IX", 0, 0, a)
			db.file(a, "CH")
		}, recoup.Findings{Reached: 1}},
		{"a descriptor in place of the forward chain", func(db *database) {
			db.file(head, "HD", b)
			db.file(a, "CH\x02")
			db.Descriptors = []recoup.Descriptor{func(_ []byte, follow func(recoup.Reference)) bool {
				follow(recoup.Reference{Address: a, RCC: 1})
				return true
			}}
		}, recoup.Findings{Lost: []dasd.Address{a}, Broken: broken(head, a, "has RCC 2, not 1")}},
	} {
		t.Run(c.name, func(t *testing.T) {
			db := newDatabase(t)
			c.build(db)
			found := recoup.Run(db.Database)
			got := recoup.Findings{Reached: found.Reached, Lost: found.Lost, ErroneouslyAvailable: found.ErroneouslyAvailable, Broken: found.Broken}
			if !reflect.DeepEqual(got, c.want) {
				t.Errorf("got %+v, want %+v", got, c.want)
			}
		})
	}
}
