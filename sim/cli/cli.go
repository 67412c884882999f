// Package cli is the tpfsim command. A program's own main can call [Main] to get
// every command, with its Go programs and workloads beside the built-in ones.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfc"
)

// An App is what a program adds to the commands.
type App struct {
	// Name is what the help calls the program: tpfsim by default.
	Name string
	// Programs can be named in any workload file, scenario or console.
	Programs map[string]ecb.Program
	// Workloads can be run by their names. Their programs join Programs.
	Workloads []*workload.Workload

	// The streams are the process's own by default.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Main runs the command that the process's arguments name, and exits.
func Main(app App) {
	// Systems are small and short-lived, so the collector would run all the time,
	// and stop every core when it did. Memory that is never touched spaces it out.
	ballast := make([]byte, 48<<20)
	status := app.Run(context.Background(), os.Args[1:])
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

// Exit statuses.
const (
	statusOK       = 0
	statusFound    = 1 // a check failed, or something was found
	statusBadInput = 2
)

// An exitError is the exit status of a command that has printed its own messages. Any
// other error is printed, and means bad usage or input.
type exitError int

func (e exitError) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

const errFound = exitError(statusFound)

// Run runs one command, and returns its exit status: 0 if all is well, 1 if a
// check failed or something was found, and 2 for bad usage or input.
func (app App) Run(ctx context.Context, args []string) int {
	app.Name = cmp.Or(app.Name, "tpfsim")
	app.Stdin = cmp.Or[io.Reader](app.Stdin, os.Stdin)
	app.Stdout = cmp.Or[io.Writer](app.Stdout, os.Stdout)
	app.Stderr = cmp.Or[io.Writer](app.Stderr, os.Stderr)
	data := &stream{out: app.Stdout}
	stdout, stderr := &text.VisibleWriter{To: data}, &text.VisibleWriter{To: app.Stderr}
	defer func() { _ = stderr.Flush() }() // a failure could not be reported anywhere
	p := &program{App: app, Stdout: stdout, Stderr: stderr, data: data, loader: &tpfc.Loader{Warnings: stderr}}
	root := p.rootCommand()
	root.SetArgs(append([]string{}, args...)) // never nil, which would mean os.Args
	err := root.ExecuteContext(ctx)
	if unwritten := cmp.Or(stdout.Flush(), data.err); unwritten != nil && !errors.Is(err, unwritten) {
		p.complain(unwritten)
		err = cmp.Or(err, error(exitError(statusBadInput)))
	}
	if status, ok := errors.AsType[exitError](err); ok {
		return int(status)
	}
	if err != nil {
		p.complain(err)
		return statusBadInput
	}
	return statusOK
}

// A program is one run of an [App].
type program struct {
	App
	// Stdout and Stderr take text. They spell out control characters, so that no
	// input can drive the terminal.
	Stdout, Stderr io.Writer
	// data is standard output for what must stay byte for byte, such as an export.
	data    *stream
	logging bool
	loader  *tpfc.Loader // of every C program
}

// notef prints a line on standard error, after the program's name.
func (p *program) notef(format string, args ...any) {
	fmt.Fprintf(p.Stderr, "%s: %s\n", p.Name, fmt.Sprintf(format, args...))
}

func (p *program) complain(err error) { p.notef("%s", strings.TrimSpace(err.Error())) }

// logger returns what systems should log to: nil unless --log was given.
func (p *program) logger() *zap.Logger {
	if !p.logging {
		return nil
	}
	encoder := zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig())
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(p.Stderr)), zap.InfoLevel))
}

func (p *program) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   p.Name,
		Short: "Simulate a z/TPF transaction processing system",
		Long: "Simulate a z/TPF transaction processing system, reproducibly and in virtual time.\n" +
			"tpfsim is independent of IBM, and was never compared with a real z/TPF system.",
		Example:       fmt.Sprintf("  %[1]s run debit-credit\n  %[1]s example\n  %[1]s console", p.Name),
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(p.Stdin)
	root.SetOut(p.Stdout)
	root.SetErr(p.Stderr)
	root.SetFlagErrorFunc(usageError)
	root.PersistentFlags().BoolVar(&p.logging, "log", false, "log IPLs, dumps and the store's housekeeping to standard error")
	root.AddCommand(p.runCommand(), p.sweepCommand(), p.compareCommand(), p.testCommand(), p.exploreCommand(), p.replayCommand(),
		p.execCommand(), p.ccCommand(), p.consoleCommand(), p.idcamsCommand(), p.checkCommand(),
		p.exportCommand(), p.importCommand(), p.diffCommand(), p.regressCommand(), p.exampleCommand())
	return root
}

func usageError(command *cobra.Command, err error) error {
	return fmt.Errorf("%w\n  usage: %s\n  %s --help says more", err, command.UseLine(), command.CommandPath())
}

// arguments checks how many arguments a command was given, and shows the right form.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(command, errors.New("an argument is missing"))
		case slices.Contains(args, ""):
			return usageError(command, errors.New("an argument is empty"))
		case len(args) > most:
			return usageError(command, fmt.Errorf("%q is not expected here", args[most]))
		}
		return nil
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return "(unknown)"
}
