package data_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

// over imports an export into a folder.
func over(t *testing.T, dir, exported string, mode data.Mode) (*system.System, error) {
	t.Helper()
	sys, _, err := system.Import(system.Config{}, system.Options{Dir: dir}, system.DataFile{File: save(t, exported)}, mode, nil)
	if err == nil {
		t.Cleanup(func() { must(t, sys.Close()) })
	}
	return sys, err
}

// storedFrom gives a folder that has the data of an export.
func storedFrom(t *testing.T, exported string) string {
	t.Helper()
	dir := t.TempDir()
	sys, err := over(t, dir, exported, data.Exact)
	must(t, err)
	must(t, sys.Close())
	return dir
}

func exportOnly(t *testing.T, sys *system.System, only ...string) string {
	t.Helper()
	var out bytes.Buffer
	must(t, export.Write(&out, sys.Data(), only, nil))
	return out.String()
}

// An export over a later state of its system is refused, or brings back the earlier one whole.
func TestReplaceRestoresAnEarlierState(t *testing.T) {
	for seed := range uint64(4) {
		r, dir := rand.New(rand.NewPCG(seed, 1)), t.TempDir()
		sys, err := system.New(everything("ibm037"), system.Options{Dir: dir})
		must(t, err)
		must(t, sys.Operator().InitializeGlobal("RATES", globalSize, nil))
		fill(t, sys, r, 1+int(seed)*100)
		exported, earlier := exportOf(t, sys), seen(t, sys)
		fill(t, sys, r, 300)
		must(t, sys.Operator().InitializeGlobal("RATES", globalSize, []byte{1}))
		must(t, sys.Close())

		if _, err := over(t, dir, exported, data.Exact); !strings.Contains(fmt.Sprint(err), "give --replace to remove them, or --merge") {
			t.Fatalf("seed %d: the error is %v", seed, err)
		}
		sys, err = over(t, dir, exported, data.Replace)
		must(t, err)
		audit(t, sys)
		if !slices.EqualFunc(earlier, seen(t, sys), bytes.Equal) || exportOf(t, sys) != exported {
			t.Errorf("seed %d: the system differs from its earlier state:\n%s", seed, differences(t, from(t, exported), sys))
		}
		fill(t, sys, r, 50)
		audit(t, sys)
	}
}

func TestEachKindThatAnExportLacksNeedsAMode(t *testing.T) {
	for _, c := range []struct{ line, want string }{
		{`{"fixed":"#ACCT","ordinal":9,"data":"+16 C'NEW'"}`, "#ACCT 9"},
		{`{"pool":"SST","ordinal":1,"id":"QQ"}`, "SST 1"},
		{`{"subfile":"PR01SR","pool":"SST","ordinal":1}`, "SST 1"},
		{`{"gds":"TABLE","ordinal":3,"data":"C'NEW'"}`, "TABLE 3"},
		{`{"vsam":"T.KSDS","size":8,"data":"C'0003OPEN'"}`, "T.KSDS C'0003'"},
		{`{"vsam":"T.ESDS","size":3,"data":"C'NEW'"}`, "T.ESDS RBA 14"},
		{`{"vsam":"T.RRDS","rrn":6,"size":3,"data":"C'NEW'"}`, "T.RRDS RRN 6"},
	} {
		later := strings.Replace(format1(t), `{"end"`, c.line+"\n"+`{"end"`, 1)
		dir := storedFrom(t, later)
		if _, err := over(t, dir, whole(format1(t)), data.Exact); !strings.Contains(fmt.Sprint(err), "has 1 record (") || !strings.Contains(err.Error(), "such as "+c.want+";") {
			t.Errorf("with %s, the error is %v", c.line, err)
		}
		for _, step := range []struct {
			mode data.Mode
			want string
		}{{data.Merge, later}, {data.Replace, format1(t)}, {data.Exact, format1(t)}} {
			sys, err := over(t, dir, whole(format1(t)), step.mode)
			must(t, err)
			if found := differences(t, from(t, step.want), sys); found != "" {
				t.Errorf("with %s, mode %d leaves\n%s", c.line, step.mode, found)
			}
			audit(t, sys)
			must(t, sys.Close())
		}
	}
}

// What an export does not declare, or was told to leave out, is none of its business.
func TestReplaceLeavesOtherKindsAlone(t *testing.T) {
	const other = `{"tpfsim_export":1}
{"declare":{"codepage":"ibm1047","fixed":[{"id":"OT","ordinals":9,"size":381,"type":"#OTHER"}]}}
{"end":true}`
	original := from(t, format1(t))
	for _, exported := range []string{other, exportOnly(t, original, "#acct"), exportOnly(t, original, "PR01SR", "T.KSDS"),
		exportOnly(t, original, "SLT"), exportOnly(t, original, "#INDEX", "_counts")} {
		for _, mode := range []data.Mode{data.Exact, data.Replace} {
			sys, err := over(t, storedFrom(t, format1(t)), exported, mode)
			must(t, err)
			audit(t, sys)
			if found := differences(t, original, sys); found != "" {
				t.Errorf("mode %d of %.50s leaves\n%s", mode, exported, found)
			}
		}
	}
}

// The first release did not say whether --only had made an export.
func TestAnExportThatMayBePartialEmptiesNoKind(t *testing.T) {
	original := from(t, format1(t))
	for _, name := range []string{"#ACCT", "PR01SR", "SLT", "T.KSDS", "_counts"} {
		only := `"only":["` + name + `"]`
		old, dir := strings.Replace(exportOnly(t, original, name), ","+only, "", 1), storedFrom(t, format1(t))
		for _, mode := range []data.Mode{data.Exact, data.Replace} {
			if _, err := over(t, dir, old, mode); !strings.Contains(fmt.Sprint(err), "may be partial; give --merge") {
				t.Fatalf("%s in mode %d: the error is %v", name, mode, err)
			}
		}
		sys, err := over(t, dir, withKeys(old, only), data.Replace)
		must(t, err)
		if found := differences(t, original, sys); found != "" {
			t.Errorf("with %s, --replace leaves\n%s", only, found)
		}
	}
}

func TestAnOldWholeExportReplacesALaterState(t *testing.T) {
	const (
		head    = `{"tpfsim_export":1}` + "\n" + `{"declare":{"fixed":[{"id":"AC","ordinals":9,"size":381,"type":"#ACCT"}],"pools":{"SLT":9}}}` + "\n"
		one     = `{"fixed":"#ACCT","ordinal":1,"data":"+16 C'A'"}` + "\n"
		another = `{"fixed":"#ACCT","ordinal":2,"data":"+16 C'B'"}` + "\n"
		history = `{"pool":"SLT","ordinal":0,"id":"HI"}` + "\n"
		end     = `{"end":true}`
	)
	for name, c := range map[string]struct{ earlier, later string }{
		"it has each kind":     {head + one + end, one + another},
		"it is marked by hand": {whole(head + one + end), one + history},
		"--only left this out": {head + `{"declare":{"ran_idcams":true}}` + "\n" + one + end, one + history},
	} {
		sys, err := over(t, storedFrom(t, head+c.later+end), c.earlier, data.Replace)
		must(t, err)
		audit(t, sys)
		if found := differences(t, from(t, c.earlier), sys); found != "" {
			t.Errorf("%s: --replace leaves\n%s", name, found)
		}
	}
}

func TestAPointerToARecordThatMovesIsRefused(t *testing.T) {
	const head = `{"tpfsim_export":1}
{"declare":{"fixed":[{"id":"AA","ordinals":9,"size":381,"type":"#A"},{"id":"BB","ordinals":9,"size":381,"type":"#B"}]}}
{"declare":{"fixed":[{"id":"WW","ordinals":9,"size":381,"type":"#W","farf6":true}]}}
{"declare":{"fixed":[{"id":"IX","ordinals":1,"size":381,"type":"#I"}],"riat":[{"id":"RF","references":[{"at":17}]}]}}
{"declare":{"pools":{"SLT":9},"dbdef":[{"name":"IX01SR","id":"IX","type":"#I","algorithm":"#TPFDB04"}]}}
{"declare":{"dbdef":[{"name":"PR01SR","id":"PR","size":381,"algorithm":"#TPFDBFF","paths":[{"index":"IX01SR","id":128,"key_length":2}]}]}}
`
	const other = `{"tpfsim_export":1}
{"declare":{"fixed":[{"id":"AA","ordinals":9,"size":381,"type":"#A"},{"id":"CC","ordinals":9,"size":381,"type":"#C"}]}}
{"declare":{"fixed":[{"id":"XX","ordinals":9,"size":381,"type":"#X","farf6":true}]}}
{"end":true}`
	const index, end = `{"subfile":"IX01SR","fixed":"#I","ordinal":0}` + "\n", "\n" + `{"end":true}`
	for _, c := range []struct{ line, refusal, note string }{
		{line: `{"fixed":"#A","ordinal":1,"data":"+8 X'00020005'"}`, refusal: ":7: #A 1 holds 00020005, the file address of #B 5"},
		{line: `{"fixed":"#A","ordinal":1,"data":"+12 X'0002'"}`, refusal: "the file address of #B 0"},
		{line: `{"fixed":"#W","ordinal":1,"data":"+16 X'0200020000000003'"}`, refusal: "the file address of #W 3"},
		{line: `{"pool":"SLT","ordinal":1,"id":"RF","data":"+17 X'00020005'"}`, refusal: "the file address of #B 5"},
		{line: index + `{"lrec":"80","data":"+3 X'0002000501C1C1'"}`, refusal: "the file address of #B 5"},
		{line: `{"fixed":"#A","ordinal":1,"data":"+16 X'00020005'"}`, note: "#A 1 has at offset 16 00020005, the file address of #B 5"},
		{line: `{"pool":"SLT","ordinal":1,"id":"RF","data":"+8 X'00020005'"}`, note: "at offset 8 00020005"},
		{line: index + `{"lrec":"80","data":"+10 X'00020005'"}`, note: "#I 0 has at offset 10 of LREC 1 00020005"},
		{line: `{"fixed":"#A","ordinal":1,"data":"+16 X'` + strings.Repeat("00020005", 12) + `'"}`, note: "in 2 more places"},
		{line: `{"fixed":"#B","ordinal":1,"data":"+16 X'00000002'"}`},
		{line: `{"fixed":"#B","ordinal":1,"data":"+8 X'00010005'"}`}, // #A has not moved
	} {
		sys, loaded, err := system.Import(system.Config{}, system.Options{Dir: storedFrom(t, other)}, system.DataFile{File: save(t, head+c.line+end)}, data.Merge, nil)
		if (err != nil) != (c.refusal != "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("with %s, the error is %v", c.line, err)
		}
		if err != nil {
			continue
		}
		must(t, sys.Close())
		if notes := strings.Join(loaded.Notes, "\n"); (notes != "") != (c.note != "") || !strings.Contains(notes, c.note) {
			t.Errorf("with %s, the notes are %q", c.line, notes)
		}
	}
}

// The subfiles of a record type take their overflow blocks with them.
func TestReplaceOfOneRecordTypeLosesNoBlock(t *testing.T) {
	sys := start(t, everything(""))
	empty := exportOnly(t, sys, "#TREE")
	fill(t, sys, rand.New(rand.NewPCG(1, 2)), 200)
	replaced, err := over(t, storedFrom(t, exportOf(t, sys)), empty, data.Replace)
	must(t, err)
	audit(t, replaced)
	if exportOnly(t, replaced, "#TREE") != empty || exportOnly(t, replaced, "PR01SR") != exportOnly(t, sys, "PR01SR") {
		t.Errorf("the import leaves\n%s", differences(t, sys, replaced))
	}
}

func TestReplaceMendsABrokenChain(t *testing.T) {
	sys := start(t, everything(""))
	fill(t, sys, rand.New(rand.NewPCG(1, 2)), 200)
	exported := exportOf(t, sys)
	dir := storedFrom(t, exported)
	broken, err := system.New(system.Config{}, system.Options{Dir: dir})
	must(t, err)
	a, _ := broken.Address("#TREE", 0)
	prime, err := broken.PeekAddress(a)
	must(t, err)
	prime.SetUint32(8, uint32(a))
	must(t, errors.Join(broken.Operator().WriteRecord(a, prime), broken.Close()))
	if _, err := over(t, dir, exported, data.Exact); !strings.Contains(fmt.Sprint(err), "--replace") {
		t.Errorf("the error is %v", err)
	}
	mended, err := over(t, dir, exported, data.Replace)
	must(t, err)
	audit(t, mended)
}

func fileBlocks(t *testing.T, sys *system.System, extents ...ecb.Extent) {
	t.Helper()
	must(t, sys.Do(func(e *ecb.ECB) error {
		for _, x := range extents {
			ecb.Internal(e).FileBlock(x, 0, fmt.Appendf(nil, "head of %d", x))
			ecb.Internal(e).FileBlock(x, 1<<36-1, append(make([]byte, 70_000), 1))
		}
		return e.Waitc()
	}))
}

func TestOwnExtentsSurviveTheRoundTrip(t *testing.T) {
	for name, c := range map[string]struct {
		system  *system.System
		extents []ecb.Extent
	}{
		"alone":       {start(t, system.Config{}), []ecb.Extent{0, 2, 10, 1<<20 - 1}},
		"beside VSAM": {from(t, format1(t)), []ecb.Extent{2, 500}},
	} {
		before := from(t, exportOf(t, c.system))
		fileBlocks(t, c.system, c.extents...)
		copied := from(t, exportOf(t, c.system))
		audit(t, copied)
		for _, x := range c.extents {
			head, last := make([]byte, 20), make([]byte, 70_001)
			must(t, copied.Do(func(e *ecb.ECB) error {
				return errors.Join(ecb.Internal(e).FindBlock(x, 0, head), ecb.Internal(e).FindBlock(x, 1<<36-1, last))
			}))
			if string(bytes.TrimRight(head, "\x00")) != fmt.Sprint("head of ", x) || last[70_000] != 1 {
				t.Errorf("%s: extent %d starts with %q, and ends with %d", name, x, head, last[70_000])
			}
			if found := differences(t, before, copied); !strings.Contains(found, fmt.Sprintf("extent %d block 68719476735 +70000: X'00', now X'01'", x)) {
				t.Errorf("%s: the differences are\n%s", name, found)
			}
		}
	}
}

func TestVSAMLeavesNoBlockInAnExport(t *testing.T) {
	sys := from(t, format1(t))
	_, err := idcams.Run(sys, []byte(" DELETE T.*"), idcams.Options{})
	must(t, err)
	if exported := exportOf(t, sys); strings.Contains(exported, "extent") {
		t.Errorf("the export is\n%s", exported)
	}
}

// extents.jsonl is the first export that had blocks of extents, and is never rewritten.
func TestExportedExtents(t *testing.T) {
	contents, err := os.ReadFile("testdata/extents.jsonl")
	must(t, err)
	exported := string(contents)
	if again := exportOnly(t, from(t, exported), "extents"); again != exported {
		t.Errorf("its export is now\n%s", again)
	}
	dir := storedFrom(t, strings.Replace(exported, `"block":9`, `"block":8`, 1))
	if _, err := over(t, dir, exported, data.Exact); !strings.Contains(fmt.Sprint(err), "such as extent 5 block 8") {
		t.Errorf("over another block, the error is %v", err)
	}
	replaced, err := over(t, dir, exported, data.Replace)
	must(t, err)
	if found := differences(t, from(t, exported), replaced); found != "" {
		t.Errorf("--replace leaves\n%s", found)
	}
	// Neither takes the other's extent.
	for _, pair := range [][2]string{{exported, format1(t)}, {format1(t), exported}} {
		if _, err := over(t, storedFrom(t, pair[0]), pair[1], data.Replace); !strings.Contains(fmt.Sprint(err), "extent 5 has blocks that are not VSAM's") {
			t.Errorf("the error is %v", err)
		}
	}
}
