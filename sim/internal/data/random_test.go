package data_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam"
)

const (
	ordinals   = 12
	lrecID     = 0x80
	indexKeys  = 6
	globalSize = 100
)

var clusters = []string{"T.KSDS", "T.ESDS", "T.RRDS"}

// everything declares one of each kind of item.
func everything(codePage string) system.Config {
	key := []tpfdf.DefaultKey{{ID: lrecID, At: 3, Length: 4, Order: tpfdf.Up}}
	return system.Config{
		CodePage: codePage,
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{
				{Type: "#TREE", ID: "TR", Size: dasd.L1, Ordinals: 2},
				{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: ordinals},
				{Type: "#INDEX", ID: "IX", Size: dasd.L1, Ordinals: 1},
			},
			RIAT: []dasd.Attributes{{ID: "HI", Pool: dasd.SLT}, {ID: "AC", VFA: dasd.VFADelay}},
			GDS:  []dasd.DataSet{{Name: "TABLE", Size: dasd.L1, Records: ordinals}},
		},
		Globals: []keypoint.Global{{Name: "RATES", Format: 2, Size: globalSize}},
		DBDefs: []tpfdf.DBDef{
			{Name: "TR01SR", ID: "TR", Type: "#TREE", Keys: key, Nodes: "NR01SR", HeaderExtension: 18, Trailer: true},
			{Name: "NR01SR", ID: "TN", Size: dasd.L1},
			{Name: "IR01SR", ID: "IX", Type: "#INDEX", Algorithm: "#TPFDB04"},
			{Name: "PR01SR", ID: "PR", Size: dasd.L1, Algorithm: "#TPFDBFF", Paths: []tpfdf.Path{{Index: "IR01SR", ID: 0x90, KeyLength: 1}}},
		},
		DSECTs: []dsect.DSECT{
			{ID: "AC", Fields: map[string]string{"balance": "16 F", "low": "18 H", "holder": "20 CL12", "limit": "32 PL3", "flags": "35 XL2", "big": "40 FD"}},
			{ID: "PR", LREC: lrecID, Fields: map[string]string{"name": "3 CL6", "seat": "9 H"}},
		},
		IDCAMS: ` DEFINE CLUSTER (NAME(T.KSDS) INDEXED KEYS(2 1) RECORDSIZE(20 60) CISZ(512) CYLINDERS(1 1))
 DEFINE CLUSTER (NAME(T.ESDS) NONINDEXED RECORDSIZE(20 60) CISZ(512) TRACKS(1 1))
 DEFINE CLUSTER (NAME(T.RRDS) NUMBERED RECORDSIZE(20 60) RECORDS(500 100))`,
	}
}

// A filler changes a system at random, through the calls that programs make.
type filler struct {
	*rand.Rand
	*ecb.ECB
}

// bytes mixes what records hold: zeros, text, packed digits and anything.
func (f filler) bytes(n int) (data []byte) {
	for len(data) < n {
		runs := [][]byte{make([]byte, f.IntN(9)), f.Encode(`A'"\ =1 `[f.IntN(8):]), {0x12, 0x3C}, {byte(f.Uint32()), byte(f.Uint32())}}
		data = append(data, runs[f.IntN(len(runs))]...)
	}
	return data[:n]
}

func (f filler) account() error {
	record, err := f.FindHold(ecb.D1, "#ACCT", f.Uint64N(ordinals))
	if err != nil {
		return err
	}
	copy(record[16:], f.bytes(f.IntN(len(record)-16)))
	if f.IntN(2) == 0 {
		a, _ := f.Getfc(ecb.D2, f.RecordID("HI"), ecb.WithBlock)
		history := f.Block(ecb.D2)
		copy(history, f.Encode("HI"))
		copy(history[16:], f.bytes(30))
		copy(history[8:12], record[8:12])
		f.Filec(ecb.D2)
		record.SetUint32(8, uint32(a))
	}
	f.Filuc(ecb.D1)
	return nil
}

func (f filler) lrec() error {
	file, access := "TR01SR", []tpfdf.Option{tpfdf.Ord(f.IntN(2))}
	if f.IntN(2) == 0 {
		file, access = "PR01SR", []tpfdf.Option{tpfdf.Alg{byte(f.IntN(indexKeys))}, tpfdf.Index}
	}
	return tpfdf.Use(f.ECB, file, func(s *tpfdf.File) error {
		if err := s.Dfadd(append(tpfdf.LREC{lrecID}, f.bytes(f.IntN(90))...), access...); err != nil {
			return err
		}
		switch f.IntN(8) {
		case 0:
			return s.Dfdel()
		case 1:
			if file == "TR01SR" {
				_, err := s.Dfuky()
				return err
			}
		}
		return nil
	}, tpfdf.Hold)
}

func (f filler) vsamRecord() error {
	name, record := clusters[f.IntN(len(clusters))], f.bytes(3+f.IntN(50))
	if name == "T.RRDS" {
		record = vsam.JoinRRDS(1+f.Uint64N(200), record)
	}
	file, err := vsam.Fopen(f.ECB, name, "ab,type=record")
	if err != nil {
		return err
	}
	_, err = file.Fwrite(record)
	if errors.Is(err, vsam.ErrDuplicate) {
		err = nil
	}
	return errors.Join(err, file.Fclose())
}

func fill(t *testing.T, sys *system.System, r *rand.Rand, changes int) {
	t.Helper()
	for range changes {
		must(t, sys.Do(func(e *ecb.ECB) error {
			f := filler{r, e}
			return []func() error{f.account, f.lrec, f.lrec, f.vsamRecord}[r.IntN(4)]()
		}))
	}
}

// seen gives what programs can read, by none of the code that is under test.
func seen(t *testing.T, sys *system.System) (all [][]byte) {
	t.Helper()
	must(t, sys.Do(func(e *ecb.ECB) error {
		for ordinal := range uint64(ordinals) {
			for record, _ := sys.Peek("#ACCT", ordinal); record != nil; record, _ = sys.PeekAddress(dasd.Address(record.Uint32(8))) {
				all = append(all, record)
			}
		}
		read := func(file string, access tpfdf.Option) {
			_ = tpfdf.Use(e, file, func(s *tpfdf.File) error {
				for lrec, err := range s.LRECs() {
					all = append(all, fmt.Appendf(nil, "%X %v", lrec, err))
				}
				return nil
			}, access)
		}
		read("TR01SR", tpfdf.Ord(0))
		read("TR01SR", tpfdf.Ord(1))
		for key := range indexKeys {
			read("PR01SR", tpfdf.Alg{byte(key)})
		}
		for _, name := range clusters {
			file, err := vsam.Fopen(e, name, "rb,type=record")
			for err == nil {
				record := make([]byte, 100)
				var n int
				n, err = file.Fread(record)
				all = append(all, record[:n])
			}
		}
		return nil
	}))
	rates, err := sys.Globals.Named("RATES")
	must(t, err)
	return append(all, slices.Clone(rates.Contents()), sys.Globals.FileCopy(rates))
}

// Whatever programs have stored, its export makes a system that is sound, that holds the
// same, and that goes on. Its export is the same to the byte.
func TestRandomContentsSurviveTheRoundTrip(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 0))
			original := start(t, everything([]string{"ascii", "ibm037", "ibm1047"}[seed%3]))
			fill(t, original, r, 1+r.IntN(500))
			must(t, original.Operator().InitializeGlobal("RATES", globalSize, []byte{1, byte(seed), 0, 0, 0, 0, 7}))
			exported := exportOf(t, original)

			copied := from(t, exported)
			audit(t, copied)
			if found := differences(t, original, copied); found != "" {
				t.Errorf("the copy differs:\n%s", found)
			}
			if again := exportOf(t, copied); again != exported {
				t.Errorf("the second export is\n%s\nbut the first was\n%s", again, exported)
			}
			if !slices.EqualFunc(seen(t, original), seen(t, copied), bytes.Equal) {
				t.Error("programs read other data from the copy")
			}

			fill(t, copied, r, 50)
			audit(t, copied)
			if differences(t, original, copied) == "" {
				t.Error("no difference was found after more changes")
			}

			// Over the same data an import changes nothing, and loses no block.
			c := everything("")
			c.Data = []system.DataFile{{File: save(t, exported)}, {File: save(t, exported)}}
			twice := start(t, c)
			audit(t, twice)
			if found := differences(t, original, twice); found != "" {
				t.Errorf("after two imports:\n%s", found)
			}
		})
	}
}
