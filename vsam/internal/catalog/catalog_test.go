package catalog

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestNamesAgreeWithTheirGrammar(t *testing.T) {
	legal := regexp.MustCompile(`^[A-Z$#@][A-Z$#@0-9-]{0,7}(\.[A-Z$#@][A-Z$#@0-9-]{0,7})*$`)
	parts := []string{"", "A", "Z9", "$#@", "0", "-", ".", "a", "É", "ABCDEFG", strings.Repeat("ABCDEFGH.", 4)}
	for _, a := range parts {
		for _, b := range parts {
			for _, c := range parts {
				for _, name := range []string{a + b + c, a + b + ".A" + c} {
					if err := CheckName(name); (err == nil) != (legal.MatchString(name) && len(name) <= 44) {
						t.Errorf("%q: %v", name, err)
					}
				}
			}
		}
	}
}

func TestComponentNamesFit(t *testing.T) {
	const stem = "ABCDEFGH.ABCDEFGH.ABCDEFGH.ABCDEFG"
	for cluster, want := range map[string]string{
		stem + ".ABCD":     stem + ".ABCD.DATA",
		stem + ".ABCDEFG":  stem + ".ABCDEFG.D",
		stem + ".ABCDEFGH": stem + ".D0000002",
	} {
		if got := ComponentName(cluster, "DATA", func(name string) bool { return name == stem+".D0000001" }); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// A 3390 has 15 tracks to a cylinder, and 12 control intervals of 4 KB to a track.
func TestSpaceComesInWholeControlAreas(t *testing.T) {
	for r, want := range map[Request]Space{
		{Unit: Cylinders, Primary: 2, Secondary: 1}: {Primary: 30, Secondary: 15, Cylinders: true, AreaTracks: 15, PerArea: 180},
		{Unit: Tracks, Primary: 16}:                 {Primary: 30, Cylinders: true, AreaTracks: 15, PerArea: 180},
		{Unit: Tracks, Primary: 10, Secondary: 4}:   {Primary: 12, Secondary: 4, AreaTracks: 4, PerArea: 48},
		{Unit: Tracks, Primary: 3, Secondary: 7}:    {Primary: 3, Secondary: 9, AreaTracks: 3, PerArea: 36},
		{Unit: Kilobytes, Primary: 49}:              {Primary: 2, AreaTracks: 2, PerArea: 24},
		{Unit: Megabytes, Primary: 1, Secondary: 0}: {Primary: 30, Cylinders: true, AreaTracks: 15, PerArea: 180},
		{Unit: Records, Primary: 48, Secondary: 49}: {Primary: 1, Secondary: 2, AreaTracks: 1, PerArea: 12},
	} {
		e := Entry{Kind: ESDS, AverageLen: 1000, MaxLen: 2000, CISize: 4096}
		if err := e.Size(r); err != nil || e.Space != want {
			t.Errorf("%+v: got %+v, %v; want %+v", r, e.Space, err, want)
		}
	}
}

// One record takes 7 bytes of control information. Sizes go up by 512 to 8 KB, and then by 2 KB.
func TestControlIntervalHoldsTheLongestRecord(t *testing.T) {
	for _, c := range []struct {
		entry Entry
		want  string // the size, or part of the error
	}{
		{Entry{Kind: ESDS, AverageLen: 1, MaxLen: 505}, "size 512"},
		{Entry{Kind: ESDS, AverageLen: 1, MaxLen: 506}, "size 1024"},
		{Entry{Kind: ESDS, AverageLen: 1, MaxLen: 8186}, "size 10240"},
		{Entry{Kind: ESDS, AverageLen: 1, MaxLen: 32761}, "size 32768"},
		{Entry{Kind: ESDS, AverageLen: 1, MaxLen: 32762}, "the largest is 32768"},
		{Entry{Kind: RRDS, AverageLen: 502, MaxLen: 502}, "size 512"},
		{Entry{Kind: RRDS, AverageLen: 1, MaxLen: 502}, "size 1024"}, // each record has its number before it
		{Entry{Kind: RRDS, AverageLen: 1, MaxLen: 502, Spanned: true}, "cannot be SPANNED"},
		{Entry{Kind: KSDS, AverageLen: 1, MaxLen: 2000, Spanned: true, KeyOffset: 500, KeyLen: 2}, "size 512"},
		{Entry{Kind: KSDS, AverageLen: 1, MaxLen: 2000, Spanned: true, KeyOffset: 500, KeyLen: 3}, "size 1024"},
		{Entry{Kind: KSDS, AverageLen: 1, MaxLen: 30000, Spanned: true, KeyLen: 2}, "does not fit a control area"},
		{Entry{Kind: KSDS, AverageLen: 1, MaxLen: 10, KeyOffset: 8, KeyLen: 2}, "size 512"},
		{Entry{Kind: KSDS, AverageLen: 1, MaxLen: 10, KeyOffset: 8, KeyLen: 3}, "does not lie inside"},
		{Entry{Kind: KSDS, AverageLen: 1, MaxLen: 300, KeyLen: 256}, "the key length"},
		{Entry{Kind: ESDS, AverageLen: 11, MaxLen: 10}, "the average record size"},
	} {
		e := c.entry
		e.CISize = 512
		err := e.Size(Request{Primary: 1})
		got := fmt.Sprint("size ", e.CISize)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q, want %q", c.entry, got, c.want)
		}
	}
}

func TestAllocationGrowsAnExtentAtATimeUpTo4GB(t *testing.T) {
	const limit = 32 // areas of 128 MB
	for _, secondary := range []uint64{0, 1, 7} {
		e := Entry{CISize: 1 << 15, Space: Space{Primary: 6, Secondary: 2 * int(secondary), AreaTracks: 2, PerArea: 1 << 12}}
		areas, extents := uint64(3), uint64(1)
		for used := range uint64(limit + 2) {
			if used > areas && secondary > 0 && areas < limit {
				areas, extents = min(areas+secondary, limit), extents+1
			}
			if a, x, ok := e.Allocation(used); ok != (used <= areas) || ok && (a != areas || x != extents) {
				t.Errorf("%d areas, growing by %d: got %d in %d extents, %t; want %d in %d", used, secondary, a, x, ok, areas, extents)
			}
		}
	}
}

func TestBasesOfAnAlternateIndex(t *testing.T) {
	index := Entry{Kind: AlternateIndex, KeyOffset: 7, KeyLen: 3, MaxLen: 12}
	for _, c := range []struct {
		base Entry
		want string
	}{
		{Entry{Kind: KSDS, MaxLen: 10, KeyLen: 4, Extended: true}, "<nil>"},
		{Entry{Kind: ESDS, MaxLen: 10}, "<nil>"},
		{Entry{Kind: KSDS, MaxLen: 10, KeyLen: 5}, "take 13 bytes"},
		{Entry{Kind: ESDS, MaxLen: 9}, "does not lie inside"},
		{Entry{Kind: ESDS, MaxLen: 10, Extended: true}, "extended"},
		{Entry{Kind: ESDS, MaxLen: 10, Reuse: true}, "REUSE"},
		{Entry{Kind: RRDS, MaxLen: 10}, "not a KSDS"},
	} {
		if err := index.CheckBase(&c.base); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%+v: got %v, want %s", c.base, err, c.want)
		}
	}
}
