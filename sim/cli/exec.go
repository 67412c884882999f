package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap/zapcore"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/tpfc"
)

// outputDelay is the longest that a program's output waits to be written. To write
// each character at once would slow a program that prints much.
const outputDelay = 20 * time.Millisecond

// An execution is one run of `exec`.
type execution struct {
	*program
	build               buildFlags
	counts              countFlags
	dir, entry, message string
	hasMessage          bool
	seed, maxEvents     uint64

	key    string // the prefix of the keys of the program that is run, such as "program[2]."
	page   codepage.Page
	out    *zapcore.BufferedWriteSyncer
	first  *system.Entry
	status int
}

func (p *program) execCommand() *cobra.Command {
	x := &execution{program: p}
	command := &cobra.Command{
		Use:   "exec FILE...",
		Short: "Build C or C++, and run it as one ECB",
		Long: "Build C and C++ files, or take a .so, and run the program as one ECB. What it prints is shown as text.\n" +
			"The exit status is the program's own, 1 after a system error or if it does not end, and 2 if it could not be built.",
		Example: fmt.Sprintf("  %[1]s exec hello.c\n  %[1]s exec credit.c --entry CRED --config bank.toml --message '7 100'", p.Name),
		Args:    arguments(1, math.MaxInt),
		RunE: func(command *cobra.Command, files []string) error {
			x.hasMessage = command.Flags().Changed("message")
			return x.run(files)
		},
	}
	x.build.addTo(command, p.loader)
	x.counts.addProfileTo(command)
	x.counts.addCoverageTo(command)
	flags := command.Flags()
	flags.StringVar(&x.dir, "dir", "", "keep the system in the folder `DIR`")
	flags.StringVar(&x.entry, "entry", "", "start at the function `NAME` (default the file's name, as CRED for cred.c, or else main)")
	flags.StringVar(&x.message, "message", "", "send the program `TEXT` as its input message, which stdin reads")
	flags.Uint64Var(&x.seed, "seed", 1, "the `N` that decides every draw")
	flags.Uint64Var(&x.maxEvents, "max-events", 20_000_000, "stop a program that has not ended after `N` events, such as dispatches and I/Os; 0 for no limit")
	return command
}

func (x *execution) run(files []string) error {
	w, err := x.build.load(x.program)
	if err == nil {
		err = x.counts.start(x.loader, append([]string{x.build.config, x.dir}, files...))
	}
	if err != nil {
		return err
	}
	name, err := x.addPrograms(w, files)
	if err != nil {
		return err
	}
	x.connectTerminal()
	w, err = w.Build()
	if err != nil {
		return x.withoutKey(err)
	}
	x.page, _ = codepage.Parse(w.CodePage) // the configuration has been checked
	sys, err := w.Start(system.Options{Seed: x.seed, Dir: x.dir, EventLimit: cmp.Or(x.maxEvents, noEventLimit), Logger: x.logger()})
	if err != nil {
		return errors.Join(x.out.Stop(), err)
	}
	err = x.runOn(sys, name)
	dumps := sys.Dumps()
	closing := sys.Close()
	if errors.Is(err, system.ErrRunaway) {
		err = fmt.Errorf("%w\nif it only needs longer, raise --max-events", err)
		if errors.Is(closing, system.ErrRunaway) { // a stored system has met the same ECBs again
			closing = nil
		}
	}
	if err := errors.Join(x.out.Stop(), closing, x.counts.write(x.loader)); err != nil {
		return err
	}
	return x.verdict(err, dumps)
}

// addPrograms adds the program to run, in place of any that has its name, and
// returns that name. Other functions whose names have the form of a program's become
// programs too, so that the first can create them.
func (x *execution) addPrograms(w *config.Config, files []string) (string, error) {
	target, err := w.CTarget()
	if err != nil {
		return "", err
	}
	names, err := tpfc.Internal(x.loader).ProgramsIn(target, files...)
	if err != nil {
		return "", err
	}
	first := cmp.Or(x.entry, "MAIN")
	if stem := strings.ToUpper(baseName(files[0])); x.entry == "" && slices.Contains(names, stem) {
		first = stem
	}
	for _, name := range names {
		declared := slices.ContainsFunc(w.Scripts, func(s config.Script) bool { return s.Name == name })
		if !declared && w.Programs[name] == nil {
			w.SetScript(name, name, files)
		}
	}
	x.key = text.Element("program", w.SetScript(first, x.entry, files), "")
	return first, nil
}

// baseName returns the name of a file, without its folder or its extension.
func baseName(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// withoutKey takes the key of a setting off an error about the files on the command line.
func (x *execution) withoutKey(err error) error {
	fault, ok := errors.AsType[*text.KeyError](err)
	switch {
	case !ok || !strings.HasPrefix(fault.Key, x.key):
		return err
	case errors.Is(err, tpfc.ErrNoEntry) && x.entry == "":
		return fmt.Errorf("%w\n  --entry names the function to start at", fault.Err)
	}
	return fault.Err
}

func (x *execution) connectTerminal() {
	out := io.Writer(x.data)
	if terminal(x.App.Stdout) != nil { // a file or a pipe gets control characters as they are
		out = x.Stdout
	}
	// zap's writer buffers the output and, unlike bufio's, also flushes it on a timer.
	x.out = &zapcore.BufferedWriteSyncer{WS: zapcore.AddSync(out), FlushInterval: outputDelay}
	tpfc.Internal(x.loader).SetTerminal(&tpfc.Terminal{
		Stdout: writerFunc(func(data []byte) error {
			_, err := io.WriteString(x.out, x.decode(data))
			return err
		}),
		Stderr: writerFunc(func(data []byte) error {
			_ = x.out.Sync() // Stop returns its error
			_, err := io.WriteString(x.Stderr, x.decode(data))
			return err
		}),
		Exited: func(e *ecb.ECB, status int) {
			if x.first != nil && e.ID() == x.first.ECB {
				x.status = status
			}
		},
	})
}

type writerFunc func([]byte) error

func (f writerFunc) Write(data []byte) (int, error) { return len(data), f(data) }

// decode leaves ASCII as it is, so that literals in UTF-8 come out whole.
func (x *execution) decode(data []byte) string {
	if x.page == codepage.ASCII {
		return string(data)
	}
	const ebcdicNewLine = "\u0085"
	return strings.ReplaceAll(x.page.Decode(data), ebcdicNewLine, "\n")
}

// runOn runs the program, and the ECBs that it creates.
func (x *execution) runOn(sys *system.System, name string) error {
	defer sys.Kernel.Listen(event.ListenerFunc(x.showReply), event.Called, event.Enter)()
	earlier := sys.Machine.InUse()
	if x.hasMessage {
		message := []byte(x.message)
		if x.page != codepage.ASCII {
			var err error
			message, err = x.page.Encode(x.message)
			if err != nil {
				return fmt.Errorf("--message: %w", err)
			}
		}
		x.first = sys.Send(name, message)
	} else {
		x.first = sys.Start(name, sys.Config().Programs[name])
	}
	return x.await(sys, earlier)
}

// await lets time pass until the program has ended, and no more ECBs are left than
// there were before it.
func (x *execution) await(sys *system.System, earlier int) error {
	var events uint64
	ended := func() bool {
		events++
		return x.first.Done && sys.Machine.InUse() <= earlier
	}
	for !ended() { // an ECB that was only asked for can start while the system settles
		if x.maxEvents > 0 && events > x.maxEvents {
			return fmt.Errorf("%w within the limit of %s events: ECBs go on creating others", system.ErrRunaway, text.Number(x.maxEvents))
		}
		if err := sys.Await(ended); err != nil {
			return err
		}
	}
	return nil
}

// showReply prints what routc and wtopc send, in its place among the rest of the output.
func (x *execution) showReply(e *event.Event) {
	if e.Kind == event.Reply {
		fmt.Fprintln(x.out, x.decode(e.Entry.Reply))
	}
}

// verdict prints what went wrong, and returns the exit status.
func (x *execution) verdict(err error, dumps []*ecb.Dump) error {
	for _, dump := range dumps {
		fmt.Fprintln(x.Stderr, dump.String())
	}
	if x.first == nil {
		return err
	}
	if _, isDump := errors.AsType[*ecb.Dump](x.first.Err); !isDump {
		err = cmp.Or(err, x.first.Err)
	}
	if err != nil {
		x.complain(err)
	}
	const statusMask = 0xFF // all that a process can give
	switch {
	case err != nil || len(dumps) > 0:
		return errFound
	case x.status&statusMask != 0:
		return exitError(x.status & statusMask)
	}
	return nil
}
