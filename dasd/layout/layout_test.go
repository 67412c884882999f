package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
)

func sample() dasd.Layout {
	return dasd.Layout{
		Fixed: []dasd.Fixed{
			{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 1<<16 + 1},
			{Type: "#WIDE", ID: "WI", Size: dasd.L4, Ordinals: maxWideOrdinals - 1, FARF6: true},
			{Type: "#LAST", ID: "00FF", Size: dasd.L2, Ordinals: 2},
		},
		Pools:    map[dasd.Pool]uint64{dasd.SLT: 10},
		Fallback: map[dasd.Pool][]dasd.Pool{},
		RIAT:     []dasd.Attributes{{ID: "AC", Pool: dasd.SLT, Alternates: []dasd.Pool{dasd.LT4}}},
		GDS:      []dasd.DataSet{{Name: "RATES", Size: dasd.L4, Records: 5}},
	}
}

func compile(t *testing.T, l dasd.Layout) *Map {
	t.Helper()
	m, err := Compile(l, codepage.ASCII)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Stored systems hold these addresses, so they can never change.
func TestAddressesAreFixed(t *testing.T) {
	m := compile(t, sample())
	m.Globals = []string{"COUNT"}
	for a, want := range map[dasd.Address]string{
		0x0001_0000:           "#ACCT 0",
		0x0002_0000:           "#ACCT 65536",
		0x0003_0001:           "#LAST 1",
		0x8000_0000:           "SST 0",
		0x8800_0009:           "SLT 9",
		0xC000_0000:           "4DP 0",
		0x0100_0A00_0000_0000: "4D6 0",
		0x0200_0100_0000_0007: "#WIDE 7",
		0x8000_0000_0000_0004: "RATES 4",
		0xA000_0020_0000_0003: "extent 2 block 3",
		0xE000_0000_0000_0000: "manifest 0",
		0xE000_0100_0000_0005: "log 5",
		0xE000_0200_0000_0000: "pool state 0",
		0xE000_0300_0000_0000: "pool directory 0",
		0xE000_0400_0000_0000: "keypoint 0",
		0xE000_0500_0000_0000: "global COUNT",
		0:                     "address 00000000",
		0x0002_0001:           "address 00020001",
	} {
		if got := m.Name(a); got != want {
			t.Errorf("%s is %q, want %q", a, got, want)
		}
	}
}

func TestEachSectionHasItsOwnAddressesAndNoMore(t *testing.T) {
	m := compile(t, sample())
	for _, s := range m.sections {
		for _, ordinal := range []uint64{0, s.Count - 1} {
			want := dasd.Location{Type: s.Name, Pool: s.Pool, Ordinal: ordinal, Size: s.Size, ID: s.ID}
			if got, _ := m.Locate(s.Address(ordinal)); got != want { // DASD-8
				t.Errorf("located %+v, want %+v", got, want)
			}
		}
		for _, a := range []dasd.Address{s.Base - 1, s.Address(s.Count)} {
			if l, ok := m.Locate(a); ok {
				t.Errorf("%s lies just outside %s, but was located at %s", a, s.Name, l)
			}
		}
		dataSet := slices.Contains(m.DataSets, s)
		if Online(s.Base) == dataSet {
			t.Errorf("%s: online is %t", s.Name, Online(s.Base))
		}
		if want := dataSet || s.Name == "#WIDE" || s.Pool.Wide(); s.Base.Wide() != want { // DASD-9
			t.Errorf("%s starts at %s, want 8 bytes: %t", s.Name, s.Base, want)
		}
	}
}

func TestAddedTypesMoveNoOthers(t *testing.T) {
	l := sample()
	before := compile(t, l)
	for i := range 2 * fewTypes {
		l.Fixed = append(l.Fixed, dasd.Fixed{Type: fmt.Sprint("#NEW", i), ID: "NE", Size: dasd.L1, Ordinals: 1, FARF6: i%2 == 0})
	}
	for _, m := range []*Map{before, compile(t, l)} {
		for _, s := range before.Fixed {
			for _, name := range []string{s.Name, strings.ToLower(s.Name) + "  "} {
				if got := m.Type(name); got == nil || got.Base != s.Base {
					t.Errorf("among %d types, %q is %+v, want it at %s", len(m.Fixed), name, got, s.Base)
				}
			}
		}
	}
}

func TestRIAT(t *testing.T) {
	const ac = 0x4143
	l := sample()
	l.RIAT[0].References = []dasd.Reference{{At: 8, Count: 2}, {At: 40, ID: "00FF", Wide: true, Count: 2, Stride: 20}}
	m := compile(t, l)
	a := m.Attributes(ac)
	if want := []dasd.Pool{dasd.SLT, dasd.LT4}; !slices.Equal(a.Pools, want) { // DASD-7
		t.Errorf("the pool choices are %v, want %v", a.Pools, want)
	}
	want := []Reference{{8, dasd.Header4, ac}, {12, dasd.Header4, ac}, {40, dasd.Header8, 0xFF}, {60, dasd.Header8, 0xFF}}
	if !slices.Equal(a.References, want) {
		t.Errorf("the references are %v, want %v", a.References, want)
	}
}

func TestIDOfTrimmedImage(t *testing.T) {
	m := compile(t, sample())
	for image, want := range map[string]string{"": "0000", "A": "4100", "AC": "AC", "AC more": "AC"} {
		if got := m.IDName(IDOf([]byte(image))); got != want {
			t.Errorf("the ID of %q is %s, want %s", image, got, want)
		}
	}
}

func TestCompileRefuses(t *testing.T) {
	for _, c := range []struct {
		spoil      func(*dasd.Layout)
		key, cause string
	}{
		{func(l *dasd.Layout) { l.Fixed[0].Type = "#TOOLONG9" }, "type", "1 to 8 characters"},
		{func(l *dasd.Layout) { l.Fixed[2].Type = "#acct" }, "type", "declared twice"},
		{func(l *dasd.Layout) { l.Fixed[0].ID = "0000" }, "id", "not a valid record ID"},
		{func(l *dasd.Layout) { l.Fixed[0].Size = dasd.L0 }, "size", "381, 1055 or 4095"}, // DASD-1
		{func(l *dasd.Layout) { l.Fixed[0].Ordinals = 0 }, "ordinals", "out of range"},
		{func(l *dasd.Layout) { l.Fixed[1].FARF6 = false }, "ordinals", "give #WIDE farf6"},
		{func(l *dasd.Layout) { l.Fixed = make([]dasd.Fixed, maxTypes+1) }, "fixed", "over the limit"},
		{func(l *dasd.Layout) { l.Pools[99] = 1 }, "pools", "not a pool"},
		{func(l *dasd.Layout) { l.Pools[dasd.SST] = maxPoolSize + 1 }, "pools.SST", "out of range"},
		{func(l *dasd.Layout) { l.Fallback[dasd.SLT] = []dasd.Pool{dasd.SST} }, "pool_fallback.SLT", "short-term"}, // DASD-28
		{func(l *dasd.Layout) { l.Fallback[dasd.SLT] = []dasd.Pool{dasd.LLT} }, "pool_fallback.SLT", "another size"},
		{func(l *dasd.Layout) { l.Fallback[dasd.DP4] = []dasd.Pool{dasd.DP6} }, "pool_fallback.4DP", "another size"},
		{func(l *dasd.Layout) { l.GDS = append(l.GDS, l.GDS[0]) }, "name", "declared twice"},
		{func(l *dasd.Layout) { l.RIAT = append(l.RIAT, l.RIAT[0]) }, "id", "two entries"},
		{func(l *dasd.Layout) { l.RIAT[0].Alternates = dasd.Pools()[:10] }, "alternates", "at most 9"}, // DASD-7
		{func(l *dasd.Layout) { l.RIAT[0].References = []dasd.Reference{{At: 4092}} }, "references", "outside the largest record"},
	} {
		l := sample()
		c.spoil(&l)
		_, err := Compile(l, codepage.ASCII)
		keyed, ok := errors.AsType[*text.KeyError](err)
		if !ok || !strings.HasSuffix(keyed.Key, c.key) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want an error at %s with %q", err, c.key, c.cause)
		}
	}
}
