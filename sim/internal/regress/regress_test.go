package regress_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text/texttest"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/regress"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam"
)

// The shop was recorded once in each format of baselines. These files are never rewritten.
const (
	format1 = "testdata/format1.baseline"
	format2 = "testdata/format2.baseline"
)

// A shop sells, and in its fifth sale makes the mistake that is planted in it.
type shop struct {
	planted string
	sales   byte
}

// value gives n, or in the place of the mistake n+1.
func (s *shop) value(place string, n byte) byte {
	if s.planted == place && s.sales == 5 {
		return n + 1
	}
	return n
}

func (s *shop) sell(e *ecb.ECB) error {
	s.sales++
	e.Routc([]byte(fmt.Sprintf("SOLD %d AT %d", s.value("reply", 1), e.Now())))
	e.Cretc("NOTE", 30, [4]byte{})
	e.Cretc("BILL", uint32(s.value("delay", 20)), [4]byte{s.value("late", s.sales)}, ecb.Minutes)
	if s.value("find", 0) > 0 {
		_, _ = e.Find(ecb.D3, "#TILL", 1)
	}
	if s.value("dump", 0) > 0 {
		e.Relcc(ecb.D4)
	}
	till, err := e.FindHold(ecb.D1, "#TILL", 0)
	if err != nil {
		return err
	}
	till[19] += s.value("record", 2)
	till.SetUint64(24, uint64(e.Now()))
	e.Filuc(ecb.D1)
	update := e.GlobUpdate
	if s.value("keypoint", 0) > 0 {
		update = e.GlobModify
	}
	err = errors.Join(update("_last", 0, []byte{s.value("global", s.sales)}), s.list(e), s.log(e))
	if err == nil && s.sales == 6 {
		return errors.New("the till is full")
	}
	return err
}

// list changes the sale before, which soon lies in an overflow block, and adds one.
func (s *shop) list(e *ecb.ECB) error {
	return tpfdf.Use(e, "SR01SR", func(f *tpfdf.File) error {
		if last, err := f.Dfred(tpfdf.Last); err == nil {
			last[2] = s.value("LREC", 9)
			if err := f.Dfmod(); err != nil {
				return err
			}
		}
		return f.Dfadd(append(tpfdf.LREC{0x80, s.sales}, make([]byte, 150)...))
	}, tpfdf.Hold, tpfdf.Ord(0))
}

func (s *shop) log(e *ecb.ECB) error {
	f, err := vsam.Fopen(e, "SHOP.LOG", "ab,type=record")
	if err != nil {
		return err
	}
	_, err = f.Fwrite([]byte{s.sales, s.value("VSAM", 3)})
	return errors.Join(err, f.Fclose())
}

func (s *shop) note(e *ecb.ECB) error {
	e.Routc([]byte(fmt.Sprint("NOTED ", s.value("created", 1))))
	if s.sales != 2 {
		return nil
	}
	_, err := e.Getfc(ecb.D1, e.RecordID("NO"), ecb.WithBlock)
	copy(e.Block(ecb.D1), "NO")
	e.Filec(ecb.D1)
	return err
}

// bill runs only after the last sale.
func (*shop) bill(e *ecb.ECB) error {
	e.Routc(fmt.Append(nil, "BILLED ", e.EBW()[0]))
	return nil
}

func newShop(planted string) *config.Config {
	s := &shop{planted: planted}
	return &config.Config{Workload: workload.Workload{
		Config: system.Config{
			Layout: dasd.Layout{
				Fixed: []dasd.Fixed{{Type: "#TILL", ID: "TI", Size: dasd.L1, Ordinals: 2}, {Type: "#SALES", ID: "SA", Size: dasd.L1, Ordinals: 1}},
				RIAT:  []dasd.Attributes{{ID: "NO", Pool: dasd.SST}},
			},
			Globals: []keypoint.Global{{Name: "_shop", Size: 8, Keypointable: true, Fields: map[string]keypoint.Field{"_last": {0, 1}}}},
			DBDefs:  []tpfdf.DBDef{{Name: "SR01SR", ID: "SA", Type: "#SALES"}},
			DSECTs: []dsect.DSECT{
				{ID: "TI", Fields: map[string]string{"cash": "16 F", "stamp": "24 FD"}},
				{ID: "SA", LREC: 0x80, Fields: map[string]string{"state": "4 XL1"}},
			},
			IDCAMS:   " DEFINE CLUSTER (NAME(SHOP.LOG) INDEXED KEYS(1 0) RECORDSIZE(2 2) TRACKS(1 1))",
			Programs: map[string]ecb.Program{"SELL": s.sell, "NOTE": s.note, "BILL": s.bill},
		},
		Load: workload.Load{Messages: 6, Mix: []workload.Share{{Program: "SELL", Weight: 1, Message: "SELL {uniform(1,9)}"}}},
	}}
}

var timeStamps = []string{"stamp", `/AT \d+/`}

func compare(t *testing.T, w *config.Config, o regress.Options) (report string, differing int) {
	t.Helper()
	result, err := regress.Compare(t.Context(), w, o)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(result.Failures, result.Notes()), result.Differing
}

func TestFormat2IsStillWhatIsRecorded(t *testing.T) {
	want, err := os.ReadFile(format2)
	if got := record(t, newShop(""), regress.Options{Ignore: timeStamps}); err != nil || got != string(want) {
		t.Errorf("the error is %v, and the baseline\n%s", err, got)
	}
}

func TestEachFormatHoldsUnderOtherCosts(t *testing.T) {
	for _, settings := range [][]string{nil, {"istreams=8"}, {"dasd.modules=1", "dasd.service=exp(200ms)"}, {"call_cost=1ms", "dasd.duplicate=true", "rate=3"}} {
		for _, baseline := range []string{format1, format2} {
			w := newShop("")
			for _, setting := range settings {
				if err := w.Set(setting); err != nil {
					t.Fatal(err)
				}
			}
			if report, differing := compare(t, w, regress.Options{Baseline: baseline, SameIO: true}); differing > 0 {
				t.Errorf("%s with %s: %s", baseline, settings, report)
			}
		}
	}
}

func TestWhatFormat1CannotSeeIsCaughtInFormat2(t *testing.T) {
	for planted, want := range map[string]string{
		"keypoint": "message 5: SELL C'SELL 5'\n  baseline  keypoint of global _shop _last: X'04', now X'05'",
		"delay":    "message 5: SELL C'SELL 5'\n  baseline  timer BILL in 20 minutes\n  this run  timer BILL in 21 minutes",
		"late":     "after the last message\n  baseline  created BILL: reply C'BILLED 5'\n  baseline  created BILL: reply C'BILLED 6'\n  this run  created BILL (2 ECBs): reply C'BILLED 6'",
	} {
		if report, _ := compare(t, newShop(planted), regress.Options{Baseline: format2}); !strings.Contains(report, want) {
			t.Errorf("a change in the %s gives\n%s\nwant %s", planted, report, want)
		}
		if report, differing := compare(t, newShop(planted), regress.Options{Baseline: format1}); differing > 0 || !strings.Contains(report, "were not checked") {
			t.Errorf("in format 1, a change in the %s gives\n%s", planted, report)
		}
	}
}

func TestTheOrderOfACreatedECBsRepliesCounts(t *testing.T) {
	const source = `
workload = { messages = 1, mix = [{ program = "MAIN" }] }
params = { first = 1 }
program = [{ name = "MAIN", steps = "cremc TELL" }, { name = "TELL", steps = "routc \"PART {$first}\"\nroutc \"PART {3 - $first}\"" }]`
	if got := record(t, parse(t, source), regress.Options{}); got == record(t, parse(t, source, "params.first=2"), regress.Options{}) {
		t.Errorf("both orders give\n%s", got)
	}
}

func TestAPlantedChangeIsCaught(t *testing.T) {
	for planted, want := range map[string]string{
		"reply":   "reply C'SOLD 2 ***'",
		"record":  "#TILL 0 cash: 8, now 11",
		"LREC":    "SR01SR 0 LREC X'80' #4 state: X'00', now X'0A'",
		"global":  "global _shop _last: X'04', now X'06'",
		"VSAM":    "SHOP.LOG X'05' added, size 2: X'0504'",
		"created": "created NOTE: reply C'NOTED 2'",
		"dump":    "dump ",
	} {
		for _, baseline := range []string{format1, format2} {
			report, _ := compare(t, newShop(planted), regress.Options{Baseline: baseline})
			if first, _, _ := strings.Cut(report, "message 6"); !strings.Contains(first, "message 5: SELL") || strings.Contains(first, "message 4") || !strings.Contains(first, "this run  "+want) {
				t.Errorf("a change in the %s gives\n%s\nwant %s", planted, report, want)
			}
		}
	}
}

func TestALineThatIsTooLongIsRefusedWithItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline")
	if err := os.WriteFile(path, []byte("tpfsim baseline 1\n"+strings.Repeat("x", 64<<20+1)), 0o644); err != nil {
		t.Fatal(err)
	}
	_, err := regress.Compare(t.Context(), newShop(""), regress.Options{Baseline: path})
	if want := path + ":2: the line is over the limit of 64 MB"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestTheFirstAccentOfABaselineMayComeLate(t *testing.T) {
	recorded := record(t, newShop(""), regress.Options{})
	edited := strings.Replace(strings.Replace(recorded, "SOLD", "SÖLD", 1), "\n", strings.Repeat("\n", 20_000), 1)
	for name, saved := range texttest.Encodings(edited) {
		path := filepath.Join(t.TempDir(), "baseline")
		if err := os.WriteFile(path, []byte(saved), 0o644); err != nil {
			t.Fatal(err)
		}
		if report, differing := compare(t, newShop(""), regress.Options{Baseline: path}); differing != 1 || !strings.Contains(report, "SÖLD") {
			t.Errorf("%s: %d differ: %s", name, differing, report)
		}
	}
}

func TestOtherIOFailsOnlyOnRequest(t *testing.T) {
	if report, differing := compare(t, newShop("find"), regress.Options{Baseline: format1}); differing > 0 || !strings.Contains(report, "changed in 1 message, from message 5 on") {
		t.Errorf("%d differ: %s", differing, report)
	}
	if report, differing := compare(t, newShop("find"), regress.Options{Baseline: format1, SameIO: true}); differing != 1 {
		t.Errorf("on request, %d differ: %s", differing, report)
	}
}

// An edited baseline passes only if it still says the same.
func FuzzBaseline(f *testing.F) {
	recorded, err := os.ReadFile(format2)
	if err != nil {
		f.Fatal(err)
	}
	whole := string(recorded)
	for _, seed := range []string{whole, "\uFEFF" + strings.ReplaceAll(whole, "\n", "\r\n"), whole[:len(whole)/2], strings.TrimSuffix(whole, "end\n"), "tpfsim baseline 1\nend\n", "tpfsim baseline 2\nafter the last message\nend\n", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, contents string) {
		path := filepath.Join(t.TempDir(), "baseline")
		if err := os.WriteFile(path, []byte(contents), 0o644); err != nil {
			t.Fatal(err)
		}
		result, err := regress.Compare(t.Context(), newShop(""), regress.Options{Baseline: path})
		passed := err == nil && result.Differing == 0
		same := strings.ReplaceAll(strings.TrimPrefix(contents, "\uFEFF"), "\r", "") == whole
		if same && !passed || passed && (strings.Count(contents, "SELL") < 6 || !strings.Contains(contents, "\nend")) && !strings.Contains(contents, "\rend") {
			t.Errorf("passed is %v, and the error %v", passed, err)
		}
	})
}
