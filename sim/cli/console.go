package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/console"
)

func (p *program) consoleCommand() *cobra.Command {
	var options console.Options
	command := &cobra.Command{
		Use:   "console [CONFIG]",
		Short: "Take operator commands and scenario steps, typed or piped",
		Long: "Take operator commands and scenario steps, typed or piped.\n\n" +
			"CONFIG is " + configKinds + ". Only its configuration is used.\n" +
			"Without one, the console opens the system under --dir, or starts a small sample.",
		Example:           "  " + p.Name + " console\n  echo ZDFPC | " + p.Name + " console --dir db",
		Args:              arguments(0, 1),
		ValidArgsFunction: p.completeWorkload,
		RunE: func(command *cobra.Command, args []string) (err error) {
			options.Loading = p.configOptions(config.ForSteps)
			if len(args) > 0 {
				if options.Config, err = config.Load(args[0], options.Loading); err != nil {
					return err
				}
			}
			options.Logger, options.Command, options.Out = p.logger(), p.Name, p.Stdout
			options.Interactive = terminal(p.Stdin) == os.Stdin && terminal(p.App.Stdout) == os.Stdout
			return p.runConsole(command.Context(), options)
		},
	}
	command.Flags().StringVar(&options.Dir, "dir", "", "keep the system in the folder `DIR`")
	command.Flags().BoolVar(&options.StopOnError, "stop-on-error", false, "end at the first line that is mistyped, or lacks the outcome after its =>")
	return command
}

func (p *program) runConsole(ctx context.Context, options console.Options) error {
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
		p.notef("interrupted; all that was answered is kept")
		return errFound
	case errors.Is(err, console.ErrUnmet):
		return errFound
	case errors.Is(err, console.ErrMistyped):
		return exitError(statusBadInput)
	}
	return err
}
