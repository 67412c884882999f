package access_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// must turns an error into a panic, and so into a dump that fails the test.
func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// define adds an entry with control areas of one track.
func define(e *ecb.ECB, entry catalog.Entry) *access.Catalog {
	c := must(access.CatalogOf(e))
	entry.DataName, entry.IndexName = entry.Name+".D", entry.Name+".I"
	check(entry.Size(catalog.Request{Primary: 1, Secondary: 1}))
	check(c.Define(e, &entry))
	return c
}

// A model is a cluster's records by their Refs.
type model map[string]string

// compare reads the cluster forward, backward and by Ref, and audits it.
func (m model) compare(e *ecb.ECB) error {
	c := must(access.CatalogOf(e))
	h := must(c.Open(e, "C", access.Read))
	defer h.Abandon(e)
	for direction, at := range map[access.Direction]access.Cursor{access.Forward: {}, access.Backward: access.End()} {
		refs := slices.Sorted(maps.Keys(m))
		if direction == access.Backward {
			slices.Reverse(refs)
		}
		for _, ref := range refs {
			r := must(h.Read(e, at, direction))
			if string(r.Ref) != ref || string(r.Data) != m[ref] || string(must(h.Find(e, r.Ref)).Data) != m[ref] {
				return fmt.Errorf("going %+d, got %X with %d bytes, want %X with %d", direction, r.Ref, len(r.Data), ref, len(m[ref]))
			}
			at = r.After
		}
		if _, err := h.Read(e, at, direction); !errors.Is(err, access.ErrEndOfData) {
			return fmt.Errorf("going %+d, the records go on: %w", direction, err)
		}
	}
	return c.Audit(e, "C")
}

// change makes one random request of the cluster, and of the model.
func (m model) change(e *ecb.ECB, h *access.Handle, entry catalog.Entry, rng *rand.Rand) error {
	n := 1 + rng.IntN(200)
	data := bytes.Repeat([]byte{byte(rng.Uint32())}, entry.AverageLen+rng.IntN(entry.MaxLen-entry.AverageLen+1))
	data[0] = byte(n)
	a := access.Addition{Data: data, RRN: uint64(n), Replace: rng.IntN(2) == 0}
	ref := must(h.RefFor(a))
	_, exists := m[string(ref)]
	var got, want error
	switch {
	case entry.Kind == catalog.ESDS && len(m) > 0 && a.Replace:
		ref = []byte(slices.Sorted(maps.Keys(m))[n%len(m)])
		data = bytes.Repeat(data[1:2], len(m[string(ref)]))
		_, got = h.Replace(e, must(h.Find(e, ref)), data)
		m[string(ref)] = string(data)
	case entry.Kind != catalog.ESDS && rng.IntN(4) == 0:
		if got = h.Remove(e, ref); !exists {
			want = access.ErrNotFound
		}
		delete(m, string(ref))
	case exists && !a.Replace:
		_, got = h.Add(e, a)
		want = access.ErrDuplicate
	default:
		m[string(must(h.Add(e, a)).Ref)] = string(data)
	}
	if !errors.Is(got, want) {
		return fmt.Errorf("%X: got %w, want %w", ref, got, want)
	}
	return nil
}

// The last round's handle is not closed, so the restart must count the records afresh.
func TestEachOrganizationAgreesWithAMap(t *testing.T) {
	for name, entry := range map[string]catalog.Entry{
		"KSDS":          {Kind: catalog.KSDS, KeyLen: 1, AverageLen: 2, MaxLen: 500},
		"spanned KSDS":  {Kind: catalog.KSDS, KeyLen: 1, AverageLen: 2, MaxLen: 1600, Spanned: true},
		"ESDS":          {Kind: catalog.ESDS, AverageLen: 2, MaxLen: 300},
		"spanned ESDS":  {Kind: catalog.ESDS, AverageLen: 2, MaxLen: 1600, Spanned: true},
		"RRDS":          {Kind: catalog.RRDS, AverageLen: 200, MaxLen: 200},
		"variable RRDS": {Kind: catalog.VariableRRDS, AverageLen: 2, MaxLen: 500},
	} {
		t.Run(name, func(t *testing.T) {
			entry.Name, entry.CISize, entry.Share = "C", 512, 3
			system, m, rng := simtest.New(t, sim.Config{}), model{}, rand.New(rand.NewPCG(1, 2))
			system.Do(func(e *ecb.ECB) error {
				define(e, entry)
				return nil
			})
			for _, closed := range []bool{true, false} {
				system.Do(func(e *ecb.ECB) error {
					h := must(must(access.CatalogOf(e)).Open(e, "C", access.Write))
					for range 200 {
						check(m.change(e, h, entry, rng))
					}
					if !closed {
						h.Abandon(e)
					}
					return m.compare(e)
				})
				system.IPL()
				system.Do(m.compare)
			}
		})
	}
}

// The pairs of key and pointer take over twice the sort's memory, so three runs are merged.
func TestBuildIndexMergesSortedRuns(t *testing.T) {
	const records, width = 8_500, 255
	simtest.New(t, sim.Config{}).Do(func(e *ecb.ECB) error {
		c := define(e, catalog.Entry{Name: "C", Kind: catalog.KSDS, KeyLen: width, AverageLen: 2 * width, MaxLen: 2 * width, Share: 3})
		define(e, catalog.Entry{Name: "X", Kind: catalog.AlternateIndex, Related: "C", KeyLen: width, KeyOffset: width, Unique: true})
		var additions []access.Addition
		for i, n := range rand.New(rand.NewPCG(1, 2)).Perm(records) {
			additions = append(additions, access.Addition{Data: fmt.Appendf(nil, "%-*.5d%-*.5d", width, i, width, n)})
		}
		h := must(c.Open(e, "C", access.Write))
		must(h.Load(e, additions))
		check(h.Close(e))
		check(c.BuildIndex(e, "X", func(key, _ []byte) { t.Errorf("left out: %.5s", key) }))
		if d := must(c.Describe(e, "X")); d.Records != records || d.Inserted != 0 {
			t.Errorf("the index has %d keys, of which %d came out of order", d.Records, d.Inserted)
		}
		return c.Audit(e, "C")
	})
}

func TestLoadKeepsTheRecordsBeforeOneThatFails(t *testing.T) {
	simtest.New(t, sim.Config{}).Do(func(e *ecb.ECB) error {
		c := define(e, catalog.Entry{Name: "C", Kind: catalog.KSDS, KeyLen: 1, Share: 3})
		h := must(c.Open(e, "C", access.Write))
		n, err := h.Load(e, []access.Addition{{Data: []byte("A1")}, {Data: []byte("B1")}, {Data: []byte("A2")}, {Data: []byte("C1")}})
		if n != 2 || !errors.Is(err, access.ErrDuplicate) {
			t.Errorf("stored %d, with %v", n, err)
		}
		return model{"A": "A1", "B": "B1"}.compare(e)
	})
}

// An index outside the upgrade set keeps the pointer to a record that is removed (VS-108).
func TestAddingThroughAPathReusesAStalePointer(t *testing.T) {
	simtest.New(t, sim.Config{}).Do(func(e *ecb.ECB) error {
		c := define(e, catalog.Entry{Name: "C", Kind: catalog.KSDS, KeyLen: 1, Share: 3})
		define(e, catalog.Entry{Name: "X", Kind: catalog.AlternateIndex, Related: "C", KeyLen: 1, KeyOffset: 1})
		check(c.Define(e, &catalog.Entry{Name: "P", Kind: catalog.Path, Related: "X"}))
		base, record := must(c.Open(e, "C", access.Write)), access.Addition{Data: []byte("A1")}
		must(base.Add(e, record))
		check(c.BuildIndex(e, "X", nil))
		check(base.Remove(e, []byte("A")))
		path := must(c.Open(e, "P", access.Write))
		if added, read := must(path.Add(e, record)), must(path.Find(e, []byte("1"))); added.Duplicate || read.Duplicate {
			t.Error("the key has two pointers to one record")
		}
		return nil
	})
}
