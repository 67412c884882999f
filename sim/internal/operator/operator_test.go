package operator_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

const busyConfig = `
fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 4 }, { type = "#PAX", id = "PX", size = 381, ordinals = 26 }]
riat = [{ id = "AC", vfa = "delay" }]
gds = [{ name = "RATES", size = 4095, records = 2 }]
global = [{ name = "_counts", size = 8, keypointable = true }, { name = "Rates", format = 2, size = 6, keypointable = true }]
dbdef = [{ name = "PR00SR", id = "PX", type = "#PAX", algorithm = "#TPFDB01" }]
`

// busySystem has a dump, an open global, and two ECBs in deadlock inside scopes.
func busySystem(t testing.TB) *system.System {
	t.Helper()
	w, err := config.Parse("busy", busyConfig, config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	sys, err := system.New(w.Config, system.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sys.Close() })
	for i, name := range []string{"A", "B"} {
		sys.Start(name, func(e *ecb.ECB) error {
			_, _, opened := e.GlOpen("Rates", ecb.GlReadWriteNoLock)
			begun := e.TxBegin()
			_, first := e.FindHold(ecb.D1, "#ACCT", uint64(i))
			_, second := e.FindHold(ecb.D2, "#ACCT", uint64(1-i))
			return errors.Join(opened, begun, first, second)
		})
	}
	sys.Start("DUMP", func(e *ecb.ECB) error { e.Relcc(ecb.D1); return nil })
	if err := sys.Settle(); err != nil || len(sys.Statuses()) != 2 {
		t.Fatalf("%v, with %v", err, sys.Statuses())
	}
	return sys
}

// watch returns a function that reports whether anything has happened to a system since.
func watch(sys *system.System) (changed func() bool) {
	var events event.Digest
	before, stop := fingerprint(sys), sys.Kernel.Listen(&events)
	return func() bool {
		stop()
		return events != 0 || fingerprint(sys) != before
	}
}

// fingerprint changes with whatever a command can set without an event.
func fingerprint(sys *system.System) string {
	var all strings.Builder
	fmt.Fprint(&all, sys.Now(), sys.State(), sys.Statuses(), sys.Globals.System(), sys.Available(dasd.SLT))
	for _, r := range sys.Globals.Format2() {
		fmt.Fprint(&all, r.Global, crc32.ChecksumIEEE(r.Contents()))
	}
	sys.Disk.Scan(0, ^dasd.Address(0), func(a dasd.Address, r store.Record) bool {
		fmt.Fprint(&all, a, r.Stamp, crc32.ChecksumIEEE(r.Data))
		return true
	})
	return all.String()
}

// examples has each form of each command, in an order in which all succeed.
var examples = []string{
	"ZDSYS", "ZSTAT", "ZSTAT U 5", "ZSTAT STOP", "ZDFIL 00010000 10.20", "ZAFIL 00010002 10 C1C2 VALDATA-00",
	"ZDREC LACCT.3 170.FFF", "ZAREC P4D6.0 FFC 010203", "ZDECB", "ZDECB 1", "ZDECB 00000001", "ZECBL D",
	"ZSHOW HOLDS", "ZSHOW SCOPES", "ZSHOW KEYPOINTS", "ZSHOW GLOBALS", "ZSHOW DEADLOCKS", "ZSHOW MODULES", "ZSHOW DUMPS", "ZSHOW DUMPS 1",
	"ZGLBL GLOBAL DEFINE Fares KEYPOINT-YES SYNC-NO PROTECT-YES", "ZGLBL GLOBAL INITIALIZE Fares SOURCE-ZERO SIZE-21",
	"ZGLBL GL INIT Rates SO-GLOBAL FROMGL-Fares", "ZGLBL GL INIT Rates SO-ASDEFINED", "ZGLBL GLOBAL ALTER Rates PROTECT-YES",
	"ZGLBL GLOBAL DISPLAY", "ZGLBL GLOBAL DISPLAY Rates 4.8", "ZGLBL GLOBAL DELETE Rates",
	"ZSYSG ALTER NODLOCK", "ZSYSG DISPLAY", "ZECBL E A", "ZDFPC", "ZDUPD", "ZRECP START", "ZRECP PROTECT", "ZRECP PROCEED",
	"ZMCPY DOWN 3", "ZMCPY UP 3", "ZVFAC DISABLE", "ZVFAC ENABLE", "ZCYCL CRAS", "ZRIPL",
}

var zudfmExamples = []string{"ZUDFM ACCESS PR00SR ALG-|A|", "ZUDFM DISPLAY H", "ZUDFM ADD 80|ADAMS|", "ZUDFM FCH"}

var header = regexp.MustCompile(`^[A-Z]{4}\d{4}[IWE] \d\d\.\d\d\.\d\d \S`)

// Every response has a header, with the command's name and no number that could
// pass for IBM's (KP-87). One with rows has an end (KP-88).
func TestExecute_Responses(t *testing.T) {
	terminal := operator.NewTerminal(busySystem(t))
	for _, command := range examples {
		response, err := terminal.Execute(command)
		if err != nil || !header.MatchString(response) || !strings.HasPrefix(response, command[1:5]+"0000I ") {
			t.Errorf("%s: %v\n%s", command, err, response)
		}
		inDisplay := false
		for line := range strings.Lines(response) {
			inDisplay = !header.MatchString(line) && line != "END OF DISPLAY\n"
		}
		if inDisplay {
			t.Errorf("%s: the display has no end\n%s", command, response)
		}
	}
}

// Each example, with a word too many, gets its usage and changes nothing.
func TestExecute_Mistyped(t *testing.T) {
	sys := busySystem(t)
	terminal := operator.NewTerminal(sys)
	for _, command := range examples {
		changed := watch(sys)
		for _, typo := range []string{command + " ? ?", command[:4] + "_" + command[5:]} {
			response, err := terminal.Execute(typo)
			if !errors.Is(err, operator.ErrUsage) || !strings.Contains(response, "usage: Z") || response[8] != 'E' {
				t.Errorf("%s: %v\n%s", typo, err, response)
			}
		}
		if changed() {
			t.Errorf("a mistyped %s changed the system", command)
		}
		if _, err := terminal.Execute(command); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
}

func TestManualHasEveryForm(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/reference/console.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range operator.Commands() {
		for _, form := range command.Usage() {
			if command.Name != "ZUDFM" && !strings.Contains(string(manual), "`"+strings.ReplaceAll(form, "|", `\|`)+"`") {
				t.Errorf("docs/reference/console.md lacks %s", form)
			}
		}
	}
}

// No lines make a command panic or stop the system, and a mistyped one changes nothing.
func FuzzExecute(f *testing.F) {
	for _, command := range examples {
		f.Add(command)
	}
	f.Add(strings.Join(examples[20:28], "\n"))
	f.Add(strings.Join(zudfmExamples, "\n"))
	for _, edge := range []string{"", "Z", "ZDREC P", "ZDREC .", "ZDFIL 00010000 17D", "ZDFIL FFFFFFFFFFFFFFFF", "ZAREC LACCT.FFFFFFFFFFFFFFFF 0 00",
		"ZAFIL 00010000 17C 00 V-0000", "ZGLBL GL INIT Rates SO-ZERO SI-FFFFFFFF", "ZGLBL GL DEF x\nZGLBL GL DIS x 0", "ZGLBL GL DEF \\\nZRIPL", "ZſTAT"} {
		f.Add(edge)
	}
	f.Fuzz(checkLines)
}

// Examples with their words swapped reach further than changed bytes do.
func TestExecute_SwappedWords(t *testing.T) {
	rounds := 100
	if os.Getenv("TPFSIM_LONG") != "" {
		rounds = 5000
	}
	commands := slices.Concat(examples, zudfmExamples)
	words := strings.Fields(strings.Join(commands, " ") + " 0 -1 17C 17D FFF 0.0 . - | SIZE-100000 SIZE-100001 V- FROMGL- LPAX.0 PSLT.F423F 99999999999999999999")
	random := rand.New(rand.NewPCG(1, 2))
	for range rounds {
		var lines []string
		for range 20 {
			line := strings.Fields(commands[random.IntN(len(commands))])
			at, word := 1+random.IntN(len(line)), words[random.IntN(len(words))]
			if random.IntN(3) > 0 {
				line = slices.Replace(line, at, min(at+random.IntN(2), len(line)), word)
			}
			lines = append(lines, strings.Join(line, " "))
		}
		checkLines(t, strings.Join(lines, "\n"))
	}
}

func checkLines(t *testing.T, lines string) {
	sys := busySystem(t)
	terminal := operator.NewTerminal(sys)
	for line := range strings.SplitSeq(lines, "\n") {
		changed := watch(sys)
		response, err := terminal.Execute(line)
		if !header.MatchString(response) {
			t.Fatalf("%q has no header: %q", line, response)
		}
		if errors.Is(err, operator.ErrUsage) && (changed() || !strings.Contains(response, "usage: Z")) {
			t.Fatalf("%q is mistyped, but changed the system or gave no usage: %s\nafter\n%s", line, response, lines)
		}
	}
	if err := errors.Join(sys.IPL(), sys.Close()); err != nil {
		t.Fatalf("the system does not restart: %v", err)
	}
}
