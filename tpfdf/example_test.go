package tpfdf_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// The first letter of a name chooses its subfile, and default keys keep each
// subfile in order.
func Example() {
	system, err := sim.New(sim.Config{
		Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#PAX", ID: "PX", Size: dasd.L1, Ordinals: 26}}},
		DBDefs: []tpfdf.DBDef{{Name: "PR00SR", ID: "PX", Type: "#PAX", Algorithm: "#TPFDB01",
			Keys: []tpfdf.DefaultKey{{ID: 0x80, At: 3, Length: 5, Order: tpfdf.Up}}}},
	}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	add := func(passengers *tpfdf.File) error {
		for _, name := range []string{"BROWN", "AVERY", "ADAMS"} {
			if err := passengers.Dfadd(append(tpfdf.LREC{0x80}, name...), tpfdf.Alg(name)); err != nil {
				return err
			}
		}
		return nil
	}
	list := func(passengers *tpfdf.File) error {
		for lrec, err := range passengers.LRECs(tpfdf.FullFile) {
			if err != nil {
				return err
			}
			fmt.Printf("%s\n", lrec[1:])
		}
		return nil
	}
	err = system.Do(func(e *ecb.ECB) error {
		return errors.Join(tpfdf.Use(e, "PR00SR", add, tpfdf.Hold), tpfdf.Use(e, "PR00SR", list))
	})
	if err := errors.Join(err, system.Close()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ADAMS
	// AVERY
	// BROWN
}

// The first subfile of a range is read ahead. The range is then scanned for the LRECs
// that have the keys of a prototype.
func ExampleDfwait() {
	system, err := sim.New(sim.Config{
		Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#FLT", ID: "FL", Size: dasd.L1, Ordinals: 7}}},
		DBDefs: []tpfdf.DBDef{{Name: "FR00SR", ID: "FL", Type: "#FLT",
			Keys: []tpfdf.DefaultKey{{ID: 0x80, At: 3, Length: 3, Order: tpfdf.Up}}}},
	}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	to := func(city string) tpfdf.LREC { return append(tpfdf.LREC{0x80}, city...) }
	fill := func(days *tpfdf.File) (err error) {
		for day := range tpfdf.Ord(7) {
			err = errors.Join(err, days.Dfadd(to("AMS"), day), days.Dfadd(to("LHR"), day))
		}
		return err
	}
	err = system.Do(func(e *ecb.ECB) error {
		weekend := func(days *tpfdf.File) error {
			fmt.Println("failed reads:", tpfdf.Dfwait(e))
			if err := errors.Join(days.Dfopt(tpfdf.Beg(5)), days.DfkeyDefault(0x80, to("LHR"))); err != nil {
				return err
			}
			for lrec, err := range days.LRECs(tpfdf.FullFile) {
				if err != nil {
					return err
				}
				block, _ := days.Position()
				at, _ := e.Describe(block)
				fmt.Printf("%s in %v\n", lrec[1:], at)
			}
			fmt.Println("errors in the scan:", days.RT1())
			return nil
		}
		return errors.Join(tpfdf.Use(e, "FR00SR", fill, tpfdf.Hold), tpfdf.Use(e, "FR00SR", weekend, tpfdf.Prefetch, tpfdf.Ord(5)))
	})
	if err := errors.Join(err, system.Close()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// failed reads: 0
	// LHR in #FLT 5
	// LHR in #FLT 6
	// errors in the scan: 0
}
