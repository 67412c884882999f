package cli_test

import (
	"bufio"
	"context"
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim/cli"
)

func makeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, contents := range files {
		if err := os.WriteFile(name, []byte(contents), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestNoCommandSucceedsIfItCannotPrint(t *testing.T) {
	makeFiles(t, map[string]string{"a.tpf": "---\nsys: ZDSYS\n", "deck": " SET MAXCC = 0\n"})
	for _, line := range []string{
		"run debit-credit --messages 10 --dir db", "check --dir db", "console", "test a.tpf", "idcams deck", "example",
		"explore debit-credit --runs 1", "sweep debit-credit --messages 10 --vary rate=100", "--help", "--version",
	} {
		var said strings.Builder
		app := cli.App{Stdin: strings.NewReader("ZDSYS\n"), Stdout: fullDisk{}, Stderr: &said}
		status := app.Run(t.Context(), strings.Fields(line))
		if status == 0 || !strings.Contains(said.String(), "cannot write to standard output: no space") {
			t.Errorf("%s: status %d, and it said %q", line, status, &said)
		}
	}
}

func TestEscapeCodesAreShownAndNotSent(t *testing.T) {
	makeFiles(t, map[string]string{"a.tpf": "---\nsys: ZDSYS => contains \"\x1b[2J\u009b\"\n", "deck": " LISTCAT \x1b[2J\n"})
	for _, line := range []string{"test -v a.tpf", "test \x1b[2J.tpf", "idcams deck", "run \x1b[2J", "console"} {
		var said strings.Builder
		app := cli.App{Stdin: strings.NewReader("ZDSYS => contains \"\x1b[2J\"\n"), Stdout: &said, Stderr: &said}
		app.Run(t.Context(), strings.Fields(line))
		if strings.ContainsAny(said.String(), "\x1b\u009b") || !strings.Contains(said.String(), `\x1b[2J`) {
			t.Errorf("%q said %q", line, &said)
		}
	}
}

// The program never ends, so its output can come only while it runs.
func TestExecPassesOutputToAPipeAtOnce(t *testing.T) {
	testenv.NeedCompiler(t)
	makeFiles(t, map[string]string{"a.c": "#include <stdio.h>\n#include <tpf/tpfapi.h>\nint main(void) { printf(\"STARTED.\"); for (;;) dlayc(); }"})
	ctx, stop := context.WithTimeout(t.Context(), time.Minute) // only a failure waits for this
	command := exec.CommandContext(ctx, "tpfsim", "exec", "a.c", "--max-events", "0")
	out, err := command.StdoutPipe()
	if err := errors.Join(err, command.Start()); err != nil {
		t.Fatal(err)
	}
	got, err := bufio.NewReader(out).ReadString('.')
	stop()
	_ = command.Wait() // it was killed
	if got != "STARTED." {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNoReportHoldsAControlCharacter(t *testing.T) {
	makeFiles(t, map[string]string{"a.tpf": "---\nsys: ZDSYS => contains \"\x1b[2J\u009b\"\n", "a.toml": `
params = { p = 1 }
workload = { messages = 5, checks = ["CHEK"] }
program = [{ name = "A\u001b[2J\u009b", steps = "cpu 1us" }, { name = "CHEK", steps = "fail \"\u001b[2J\u009b\"" }]`})
	for _, line := range []string{
		"run a.toml --html out", "run a.toml --json --trace out", "run page.html", "regress a.toml --update --baseline out", "test a.tpf --junit out",
		"sweep a.toml --vary params.p=1,2 --csv --html out", "sweep a.toml --vary params.p=1,2 --json",
		"compare a.toml a.toml --vary params.p=\x1b[2J] --csv --html out",
	} {
		var said strings.Builder
		app := cli.App{Stdout: &said, Stderr: &said}
		app.Run(t.Context(), []string{"run", "a.toml", "--html", "page.html"})
		said.Reset()
		status := app.Run(t.Context(), strings.Fields(line))
		written, _ := os.ReadFile("out") // if the command makes one
		all := said.String() + string(written)
		if status == 2 || strings.ContainsAny(all, "\x1b\u009b") || !strings.Contains(all, "1b[2J") {
			t.Errorf("%q has the status %d, and gives %.2000q", line, status, all)
		}
		_ = os.Remove("out")
	}
}

// A delayed file is only in memory until the system cycles down.
func TestASignalCyclesAPipedConsoleDown(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send signals")
	}
	const config = `fixed = [{ type = "#A", id = "AA", size = 381, ordinals = 1 }]
riat = [{ id = "AA", vfa = "delay" }]`
	signals := []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // under nohup the console ignores it too
		signals = append(signals, syscall.SIGHUP)
	}
	for _, signal := range signals {
		makeFiles(t, map[string]string{"a.toml": config})
		console := exec.CommandContext(t.Context(), "tpfsim", "console", "a.toml", "--dir", "db", "--stop-on-error")
		in, inErr := console.StdinPipe()
		out, outErr := console.StdoutPipe()
		if err := errors.Join(inErr, outErr, console.Start()); err != nil {
			t.Fatal(err)
		}
		_, err := in.Write([]byte("A: fiwhc D1 #A 0\nA: put D1 16 C'KEPT'\nA: filuc D1\nA: exitc\nZDSYS\n"))
		for answers := bufio.NewScanner(out); !strings.Contains(answers.Text(), "NORM"); {
			if !answers.Scan() {
				t.Fatalf("the console ended early: %v", console.Wait())
			}
		}
		if err := errors.Join(err, console.Process.Signal(signal)); err != nil {
			t.Fatal(err)
		}
		if err := console.Wait(); console.ProcessState.ExitCode() != 1 {
			t.Errorf("after %v, the console ended with %v", signal, err)
		}
		var said strings.Builder
		app := cli.App{Stdin: strings.NewReader("A: finwc D1 #A 0\nA: get D1 16 4 => C'KEPT'\n"), Stdout: &said, Stderr: &said}
		if app.Run(t.Context(), []string{"console", "--dir", "db", "--stop-on-error"}) != 0 {
			t.Errorf("after %v:\n%s", signal, &said)
		}
	}
}
