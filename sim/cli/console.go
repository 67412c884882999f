package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/console"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func (p *program) consoleCommand() *cobra.Command {
	var options console.Options
	command := &cobra.Command{
		Use:   "console [CONFIG]",
		Short: "Take operator commands and scenario steps, typed or piped",
		Long: "Take operator commands and scenario steps, typed or piped.\n\n" +
			"CONFIG is a TOML file, a workload's name, or a scenario, of which only the configuration is used.\n" +
			"Without one, the console opens the system under --dir, or starts a small sample.",
		Example:           "  " + p.Name + " console\n  echo ZDFPC | " + p.Name + " console --dir db",
		Args:              arguments(0, 1),
		ValidArgsFunction: p.completeWorkload,
		RunE: func(command *cobra.Command, args []string) (err error) {
			if len(args) > 0 {
				if options.Workload, options.Source, err = p.readConsoleConfig(args[0]); err != nil {
					return err
				}
				options.Workload.Loader = p.loader
			}
			options.Programs, options.Logger, options.Command, options.Out = p.programs(), p.logger(), p.Name, p.Stdout
			options.Workloads = p.Workloads
			options.Interactive = terminal(p.Stdin) == os.Stdin && terminal(p.App.Stdout) == os.Stdout
			return p.converse(command.Context(), options)
		},
	}
	command.Flags().StringVar(&options.Dir, "dir", "", "keep the system in the folder `DIR`")
	command.Flags().BoolVar(&options.StopOnError, "stop-on-error", false, "end at the first line that is mistyped, or lacks the outcome after its =>")
	return command
}

// readConsoleConfig gives a workload, and TOML that configures a scenario alike.
func (p *program) readConsoleConfig(name string) (*workload.Workload, string, error) {
	if w, err := workload.Find(name, p.workloads()); err == nil {
		w.Application = w.Name
		return w, w.TOML(), nil
	}
	source, err := text.ReadFile(name)
	if err != nil {
		_, err = p.readWorkload(name, nil) // whose error also lists the workloads
		return nil, "", err
	}
	if strings.EqualFold(filepath.Ext(name), ".tpf") {
		source = scenario.Head(source)
	}
	w, err := workload.Parse(name, source, p.workloads()...)
	return w, source, err
}

func (p *program) converse(ctx context.Context, options console.Options) error {
	if options.Dir != "" {
		// The system must cycle down before the process ends, even if the reader of the answers has gone.
		var stop context.CancelFunc
		ctx, stop = untilInterrupted(ctx)
		defer stop()
		brokenPipe := make(chan os.Signal, 1)
		signal.Notify(brokenPipe, syscall.SIGPIPE)
		defer signal.Stop(brokenPipe)
	}
	c, err := console.Open(options)
	if err != nil {
		return err
	}
	err = c.Run(ctx, p.Stdin)
	switch closeErr := c.Close(); {
	case closeErr != nil:
		return closeErr
	case errors.Is(err, context.Canceled):
		p.complain(errors.New("interrupted; all that was answered is kept"))
		return errFound
	case errors.Is(err, console.ErrUnmet):
		return errFound
	case errors.Is(err, console.ErrMistyped):
		return exitError(statusBadInput)
	}
	return err
}
