package tpfdf_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// An import's LRECs may come in any order, so equal keys need not be neighbours.
func TestWriteSortsLRECsAndRefusesEqualKeysInAUniqueFile(t *testing.T) {
	system, err := sim.New(sim.Config{
		Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#PAX", ID: "PX", Size: dasd.L1, Ordinals: 1}}},
		DBDefs: []tpfdf.DBDef{{Name: "PR00SR", ID: "PX", Type: "#PAX", Unique: true,
			Keys: []tpfdf.DefaultKey{{ID: 0x80, At: 3, Length: 1, Order: tpfdf.Up}}}},
	}, sim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	write := func(lrecs ...tpfdf.LREC) error {
		return system.Do(func(e *ecb.ECB) error {
			catalog, _ := ecb.Shared[*tpfdf.Catalog](e)
			prime, err := e.Fac8c("#PAX", 0)
			return errors.Join(err, catalog.Write(e, prime, &tpfdf.SubfileData{File: "PR00SR", LRECs: lrecs}, false))
		})
	}
	if err := write(tpfdf.LREC{0x80, 7, 1}, tpfdf.LREC{0x80, 9}, tpfdf.LREC{0x80, 7, 2}); !errors.Is(err, tpfdf.ErrDuplicate) || !strings.Contains(err.Error(), "X'8007'") {
		t.Errorf("two LRECs with the key 7 gave %v", err)
	}
	var keys []byte
	err = errors.Join(write(tpfdf.LREC{0x80, 9}, tpfdf.LREC{0x80, 7}, tpfdf.LREC{0x80, 8}), system.Do(func(e *ecb.ECB) error {
		return tpfdf.Use(e, "PR00SR", func(f *tpfdf.File) error {
			for lrec, err := range f.LRECs() {
				if err != nil {
					return err
				}
				keys = append(keys, lrec[1])
			}
			return nil
		})
	}), system.Close())
	if err != nil || !slices.Equal(keys, []byte{7, 8, 9}) {
		t.Errorf("the subfile has the keys %v, and the error is %v", keys, err)
	}
}
