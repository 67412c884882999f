package tpfdf_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// Only not-found and end of file are not serious (DF-45).
func TestSeriousBits(t *testing.T) {
	var serious tpfdf.RTN
	for bit := tpfdf.RTN(1); bit != 0; bit <<= 1 {
		if bit.Serious() {
			serious |= bit
		}
	}
	if serious != 0xBB {
		t.Errorf("the serious bits are %#x", serious)
	}
}

// Scenarios write flags by these names, so each must be its constant's.
func TestFlagNames(t *testing.T) {
	for flag, name := range map[tpfdf.Flag]string{tpfdf.Abort: "abort", tpfdf.IndexHold: "index_hold", tpfdf.NoCheck: "nochk",
		tpfdf.NoHold: "nohold", tpfdf.Prefetch: "prefetch", tpfdf.WrapAround: "wraparound", tpfdf.Hold | tpfdf.TM: "hold tm"} {
		if flag.String() != name {
			t.Errorf("%s is named %v", name, flag)
		}
	}
}

// Dfkey copies the list (DF-77) but not the values, which DfkeySave freezes (DF-78).
// The slot copies an algorithm argument too (DF-52).
func TestWhatTheSlotCopies(t *testing.T) {
	update(t, start(t, config(dasd.L1, passengers(1))), func(f *tpfdf.File) {
		add(t, f, "A", "B")
		value := []byte("A")
		keys := []tpfdf.Key{{At: 3, Value: value}}
		check(t, f.Dfkey(keys...))
		keys[0].Is, value[0] = tpfdf.NE, 'B'
		wantTexts(t, texts(t, f), "B")

		check(t, f.DfkeySave(tpfdf.Key{At: 3, Value: value}))
		value[0] = 'A'
		wantTexts(t, texts(t, f, tpfdf.Alg(value)), "B")
		value[0] = 'Z'
		check(t, f.Dfcls(tpfdf.NoRelease))
		wantTexts(t, texts(t, f), "B")
	})
}

// A list has at most 180 keys, or 6 changes (DF-74).
func TestListLimits(t *testing.T) {
	update(t, start(t, config(dasd.L1, passengers(1))), func(f *tpfdf.File) {
		add(t, f, "A0")
		keys, changes := make([]tpfdf.Key, 181), make(tpfdf.Changes, 7)
		for i := range keys {
			keys[i], changes[i%7] = tpfdf.Key{At: 3, Value: []byte("A")}, tpfdf.Change{At: 4, Op: tpfdf.Add, Value: []byte{1}}
		}
		wantError(t, f.Dfkey(keys...), tpfdf.ErrOptions)
		wantError(t, f.Dfsrt(f, keys), tpfdf.ErrOptions)
		wantError(t, f.Dfmod(changes), tpfdf.ErrOptions)
		check(t, errors.Join(f.Dfkey(keys[1:]...), f.Dfmod(changes[1:]), f.Dfsrt(f, keys[1:])))
		wantTexts(t, texts(t, f), "A6")
	})
}

// The limit is on an ECB's distinct numbers, over all its files (DF-103, DF-104, DF-108).
func TestRetainLimit(t *testing.T) {
	check(t, start(t, config(dasd.L1, passengers(1))).Do(func(e *ecb.ECB) error {
		var files [2]*tpfdf.File
		for i, suffix := range []string{"A", "B"} {
			f, err := tpfdf.Dfopn(e, file+suffix, tpfdf.Hold, tpfdf.Alg(suffix))
			check(t, err)
			add(t, f, suffix)
			for n := range 125 {
				check(t, f.Dfret(tpfdf.Current, tpfdf.StackRef(1000*i+n)))
			}
			files[i] = f
		}
		wantError(t, files[0].Dfret(tpfdf.StackRef(999)), tpfdf.ErrRetainLimit)
		_, err := files[0].Dfred(tpfdf.StackRef(999))
		wantError(t, err, tpfdf.ErrNotRetained)
		check(t, files[0].Dfret(tpfdf.StackRef(7)))
		check(t, files[1].Dfcls())
		check(t, files[0].Dfret(tpfdf.StackRef(999)))
		return files[0].Dfcls()
	}))
}

// A holder files the sequence counter with its first write and at its close. In
// between, a reader with no hold must still never be given another LREC (DF-112).
func TestRetainedWhileAnotherChanges(t *testing.T) {
	sys, _ := fourBlocks(t, config(dasd.L1, passengers(1)))
	check(t, sys.Do(func(e *ecb.ECB) error {
		writer, err := tpfdf.Dfopn(e, file+"W", tpfdf.Hold, tpfdf.Ord(0))
		check(t, err)
		reader, err := tpfdf.Dfopn(e, file, tpfdf.Detac, tpfdf.Ord(0))
		check(t, err)
		add(t, writer, "C2")
		texts(t, writer)
		_, err = reader.Dfred(tpfdf.Last)
		check(t, errors.Join(err, reader.Dfret()))
		texts(t, reader, tpfdf.Ord(1))
		add(t, writer, "F")
		texts(t, writer)
		_, err = reader.Dfred(tpfdf.Previous)
		wantError(t, err, tpfdf.ErrNotRetained)
		return tpfdf.DfclsAll(e)
	}))
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, errors.New("no paper") }

// Each LREC is a line (DF-175), and a failure sets SW00RT2 bit 1 (DF-174).
func TestDisplay(t *testing.T) {
	update(t, start(t, config(dasd.L1, passengers(1))), func(f *tpfdf.File) {
		add(t, f, "TWO\n", "ONE")
		var display strings.Builder
		check(t, errors.Join(f.Dfdsp(&display), f.Dfdsp(&display, tpfdf.Strip(2))))
		if got := display.String(); got != ".ONE\n.TWO.\nNE\nWO.\n" {
			t.Errorf("the display is %q", got)
		}
		wantError(t, f.Dfdsp(brokenWriter{}), tpfdf.ErrDisplay)
		if f.RT2() != 0x40 {
			t.Errorf("SW00RT2 is %#x", f.RT2())
		}
	})
}

func TestMisusedFile(t *testing.T) {
	sys := start(t, config(dasd.L1, withTree(passengers(1), dasd.L1)...))
	var kept *tpfdf.File
	update(t, sys, func(f *tpfdf.File) { kept = f })
	wantDump(t, sys.Do(func(*ecb.ECB) error { return kept.Dfckp() }), "panic")
	wantDump(t, sys.Do(func(e *ecb.ECB) error { return tpfdf.Dfifb(e, file).Dfckp() }), "panic")
	wantDump(t, sys.Do(func(e *ecb.ECB) error {
		return tpfdf.Use(e, file, func(f *tpfdf.File) error { return errors.Join(f.Dfcls(), f.Dfckp()) })
	}), "subfile_not_open")
	for ref, want := range map[string]error{"XR00SR": tpfdf.ErrUnknownFile, "PR00SRABC": tpfdf.ErrOptions} {
		wantError(t, sys.Do(func(e *ecb.ECB) error { _, err := tpfdf.Dfopn(e, ref); return err }), want)
	}
}

// A block that cannot be read raises DB0100, unless the program asks for no dump (DF-46, DF-48).
func TestIOError(t *testing.T) {
	sys, _ := fourBlocks(t, config(dasd.L1, passengers(1)))
	check(t, errors.Join(sys.Inject(sim.Fault{Kind: sim.IOError, Type: "SLT", Ordinal: 1}), sys.Settle()))
	for flag, want := range map[tpfdf.Flag]int{0: 1, tpfdf.NoDump: 0} {
		before := len(sys.Dumps())
		update(t, sys, func(f *tpfdf.File) {
			_, err := f.Dfred(tpfdf.Last, flag)
			wantError(t, err, ecb.ErrHardware)
			wantError(t, err, tpfdf.ErrIO)
		})
		got := 0
		for _, dump := range sys.Dumps()[before:] {
			if dump.Number == "DB0100" {
				got++
			}
		}
		if got != want {
			t.Errorf("with %q there were %d dumps DB0100", flag, got)
		}
	}
}
