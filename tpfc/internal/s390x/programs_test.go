package s390x_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfc"
	"github.com/tpfsim/tpfsim/tpfc/internal/ctest"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// load builds a program as a user's is built, and returns a function that runs it as an ECB and gives what it prints.
func load(t testing.TB, source string, settings tpfc.Config) func() string {
	t.Helper()
	var output bytes.Buffer
	loader := tpfc.Loader{Compiler: ctest.Tool(t, ctest.GCC)}
	tpfc.Internal(&loader).SetTerminal(&tpfc.Terminal{Stdout: &output, Stderr: &output})
	programs, err := loader.Load(tpfc.Target{Config: settings}, tpfc.Program{Name: "MAIN", Source: []string{source}})
	if err != nil {
		t.Fatal(err)
	}
	return func() string {
		output.Reset()
		system, err := sim.New(sim.Config{Programs: programs, Timeout: sim.Constant(time.Minute)}, sim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(system.Do(programs["MAIN"]), system.Close()); err != nil {
			t.Fatalf("%v\nafter printing %q", err, &output)
		}
		return output.String()
	}
}

var errTooLong = errors.New("the program took too long under QEMU")

// loadInQEMU is like load, for Linux and glibc. Its function fails if the program takes more CPU time than a limit.
func loadInQEMU(t testing.TB, source string, flags ...string) func(limit time.Duration) (string, error) {
	t.Helper()
	qemu, program := ctest.Tool(t, ctest.QEMU), filepath.Join(t.TempDir(), "program")
	ctest.Run(t, ctest.GCC, append(flags, "-w", "-static", "-o", program, source, "-lm")...)
	return func(limit time.Duration) (string, error) {
		cmd := exec.Command("sh", "-c", fmt.Sprintf(`ulimit -t %.0f && exec "$0" "$1"`, limit.Seconds()), qemu, program)
		output, err := cmd.Output()
		if _, ran := errors.AsType[*exec.ExitError](err); ran && cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime() > limit/2 {
			err = errTooLong
		}
		return string(output), err
	}
}

// The programs use the corners of C. The older processors lead GCC to other instructions.
func TestProgramsAgainstQEMU(t *testing.T) {
	builds := []string{"-O0", "-O2", "-Os -march=z900"}
	if ctest.Long() {
		builds = append(builds, "-O1 -march=z990", "-O3 -march=z9-109", "-O2 -march=z10", "-O3 -funroll-loops", "-Os")
	}
	sources, err := filepath.Glob("testdata/programs/*.c")
	if err != nil || len(sources) == 0 {
		t.Fatal("no programs: ", err)
	}
	for _, source := range sources {
		for _, build := range builds {
			t.Run(filepath.Base(source)+" "+build, func(t *testing.T) {
				t.Parallel()
				flags := strings.Fields(build)
				want, err := loadInQEMU(t, source, flags...)(time.Minute)
				if err != nil {
					t.Fatal(err)
				}
				if got := load(t, source, tpfc.Config{Flags: flags})(); got != want {
					t.Errorf("got\n%s\nwant\n%s", got, want)
				}
			})
		}
	}
}

// Each seed gives a random program, which prints a checksum of all its variables. TPFSIM_CSMITH_SEED moves on to other seeds.
func TestCsmith(t *testing.T) {
	const headers = "/usr/include/csmith"
	if _, err := os.Stat(headers); err != nil && os.Getenv("CI") != "true" {
		t.Skip("libcsmith-dev is not installed")
	}
	first, _ := strconv.Atoi(os.Getenv("TPFSIM_CSMITH_SEED"))
	count := 36
	if ctest.Long() {
		count = 1200
	}
	for seed := first + 1; seed <= first+count; seed++ {
		level := []string{"-O0", "-O2", "-Os"}[seed%3]
		t.Run(fmt.Sprint(seed, level), func(t *testing.T) {
			t.Parallel()
			generate := exec.Command(ctest.Tool(t, ctest.Csmith), "--seed", strconv.Itoa(seed), "--max-funcs", "4", "--no-argc", "--output", "random.c")
			generate.Dir = t.TempDir() // it leaves another file there
			if output, err := generate.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, output)
			}
			source := filepath.Join(generate.Dir, "random.c")
			want, err := loadInQEMU(t, source, level, "-I", headers)(time.Second)
			if errors.Is(err, errTooLong) {
				t.Skip("Csmith does not promise that a program ends, and this one did not under QEMU")
			}
			if err != nil || !strings.HasPrefix(want, "checksum") {
				t.Fatalf("QEMU gave %q and %v", want, err)
			}
			if got := load(t, source, tpfc.Config{Flags: []string{level, "-w"}, Include: []tpfc.Path{headers}})(); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

// lacking returns the mnemonics in an object or archive that the processor does not have.
func lacking(t *testing.T, path string) []string {
	t.Helper()
	found, seen := map[string]bool{}, map[string]bool{}
	for line := range strings.Lines(ctest.Run(t, ctest.Objdump, "--disassemble", path)) {
		columns := strings.Split(strings.TrimSpace(line), "\t")
		if len(columns) < 3 || seen[columns[2]] || columns[2][0] == '.' {
			continue
		}
		seen[columns[2]] = true
		code, err := hex.DecodeString(strings.ReplaceAll(columns[1], " ", ""))
		if err != nil {
			t.Fatal(err)
		}
		if !s390x.Has(code) {
			found[columns[2]] = true
		}
	}
	if len(seen) == 0 {
		t.Fatalf("%s has no instructions", path)
	}
	return slices.Sorted(maps.Keys(found))
}

func TestLibrariesLackNoInstruction(t *testing.T) {
	for _, library := range []string{"libstdc++.a", "libgcc.a", "libgcc_eh.a"} {
		path := strings.TrimSpace(ctest.Run(t, ctest.GXX, "-print-file-name="+library))
		if mnemonics := lacking(t, path); len(mnemonics) > 0 {
			t.Errorf("%s needs %v", library, mnemonics)
		}
	}
}

func TestExamplesLackNoInstruction(t *testing.T) {
	loader := tpfc.Loader{Compiler: ctest.Tool(t, ctest.GCC)}
	target := tpfc.Target{Globals: []keypoint.Global{{Name: "_issued"}}} // the tags that the examples use
	built := 0
	err := filepath.WalkDir("../../../examples", func(source string, _ fs.DirEntry, err error) error {
		if err != nil || !tpfc.IsSource(source) {
			return err
		}
		content, err := tpfc.Internal(&loader).Build(target, source)
		if err != nil {
			return err
		}
		object := filepath.Join(t.TempDir(), "example.so")
		if err := os.WriteFile(object, content, 0o600); err != nil {
			return err
		}
		if mnemonics := lacking(t, object); len(mnemonics) > 0 {
			t.Errorf("%s needs %v", source, mnemonics)
		}
		built++
		return nil
	})
	if err != nil || built == 0 {
		t.Errorf("built %d examples: %v", built, err)
	}
}

func TestLackingInstructionIsListed(t *testing.T) {
	object := filepath.Join(t.TempDir(), "decimal.o")
	ctest.Run(t, ctest.GCC, "-O2", "-march=z196", "-c", "-o", object, "testdata/decimal.c")
	if got := lacking(t, object); !slices.Equal(got, []string{"adtr"}) {
		t.Errorf("got %v, want adtr", got)
	}
}
