package data_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

const (
	defineOne = " DEFINE CLUSTER(NAME(ONE) NONINDEXED TRACKS(1 1))\n"
	// countOfOne is all that block 0 of a catalog had in formats 1 and 2.
	countOfOne = "\x00\x00\x00\x00\x00\x00\x00\x01"
)

type block struct {
	extent   ecb.Extent
	number   uint64
	contents string
}

// storedWith runs commands in a new system, files blocks, and opens the system again.
func storedWith(t *testing.T, commands string, blocks ...block) *system.System {
	t.Helper()
	options := system.Options{Dir: t.TempDir()}
	sys, err := system.New(system.Config{IDCAMS: commands}, options)
	must(t, err)
	must(t, sys.Do(func(e *ecb.ECB) error {
		for _, b := range blocks {
			ecb.Internal(e).FileBlock(b.extent, b.number, []byte(b.contents))
		}
		return e.Waitc()
	}))
	must(t, sys.Close())
	sys, err = system.New(system.Config{}, options)
	must(t, err)
	t.Cleanup(func() { must(t, sys.Close()) })
	return sys
}

func (b block) mustBeIn(t *testing.T, sys *system.System) {
	t.Helper()
	found := make([]byte, 100)
	must(t, sys.Do(func(e *ecb.ECB) error { return ecb.Internal(e).FindBlock(b.extent, b.number, found) }))
	if string(bytes.TrimRight(found, "\x00")) != b.contents {
		t.Errorf("block %d of extent %d is %q, want %q", b.number, b.extent, bytes.TrimRight(found, "\x00"), b.contents)
	}
}

func TestOwnLowExtentsAreExportedAndNeverTaken(t *testing.T) {
	for _, before := range []string{"", defineOne + " DELETE ONE"} {
		for _, b := range []block{{0, 0, countOfOne}, {0, 0, "mine"}, {0, 1, "mine"}, {4, 0, "mine"}, {7, 99, "mine"}} {
			sys := storedWith(t, before, b)
			audit(t, sys)
			b.mustBeIn(t, from(t, exportOf(t, sys)))
			_, err := idcams.Run(sys, []byte(defineOne), idcams.Options{})
			if !strings.Contains(fmt.Sprint(err), fmt.Sprintf("extent %d has blocks that are not VSAM's", b.extent)) {
				t.Errorf("DEFINE over %v gives %v", b, err)
			}
			b.mustBeIn(t, sys)
		}
	}
}

func TestADamagedCatalogIsNotTakenForOwnBlocks(t *testing.T) {
	for name, damage := range map[string][]block{
		"the entry":                 {{0, 1, "rubbish"}},
		"the entry's first byte":    {{0, 1, "\x00\"kind\":\"ESDS\"}"}},
		"the count":                 {{0, 0, "rubbish"}},
		"a count of zeros":          {{0, 0, ""}},
		"both":                      {{0, 0, "rubbish"}, {0, 1, "rubbish"}},
		"the entry, in old formats": {{0, 0, countOfOne}, {0, 1, "rubbish"}},
	} {
		sys := storedWith(t, defineOne, damage...)
		if checks, err := fmt.Sprint(sys.Audit()), export.Write(io.Discard, sys.Data(), nil, nil); !strings.Contains(checks, "the catalog") || err == nil {
			t.Errorf("with damage to %s, the checks are %s, and an export gives %v", name, checks, err)
		}
	}
}

// Formats 1 and 2 kept the count and a blank slot when the last data set went.
func TestAnEmptiedOldCatalogIsStillVSAMs(t *testing.T) {
	sys := storedWith(t, "", block{0, 0, countOfOne}, block{0, 1, ""})
	if exported := exportOf(t, sys); strings.Contains(exported, "extent") {
		t.Errorf("the export is\n%s", exported)
	}
	_, err := idcams.Run(sys, []byte(defineOne+strings.Replace(defineOne, "ONE", "TWO", 1)), idcams.Options{})
	must(t, err)
	audit(t, sys)
}

func TestAnEmptiedOldCatalogTakesNoOwnBlocks(t *testing.T) {
	const countOfTwo = "\x00\x00\x00\x00\x00\x00\x00\x02"
	for _, b := range []block{{4, 7, "mine"}, {5, 0, "mine"}, {8, 0, "mine"}} {
		sys := storedWith(t, "", block{0, 0, countOfTwo}, block{0, 1, ""}, block{0, 2, ""}, b)
		_, err := idcams.Run(sys, []byte(defineOne), idcams.Options{})
		if !strings.Contains(fmt.Sprint(err), fmt.Sprintf("extent %d has blocks that are not VSAM's", b.extent)) {
			t.Errorf("DEFINE over %v gives %v", b, err)
		}
		b.mustBeIn(t, sys)
	}
}

func TestWhatTheLastDeleteLeftIsStillVSAMs(t *testing.T) {
	sys := storedWith(t, defineOne, block{0, 1, ""}, block{5, 0, "left"})
	if exported := exportOf(t, sys); strings.Contains(exported, "extent") {
		t.Errorf("the export is\n%s", exported)
	}
	_, err := idcams.Run(sys, []byte(defineOne), idcams.Options{})
	must(t, err)
	audit(t, sys)
}
