package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/report"
)

// statusLine returns the terminal on which to draw progress, or nil if there is none or the log has it.
func (p *program) statusLine() *os.File {
	if p.logging {
		return nil
	}
	return terminal(p.App.Stderr)
}

// progressBar shows a share from 0 to 1 on the status line, until it is ended. If there
// is no such line, show is nil.
func progressBar[Share ~float64](p *program, title string) (show func(Share), end func()) {
	f := p.statusLine()
	if f == nil {
		return nil, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(f), progressbar.OptionSetDescription(text.Visible(title)),
		progressbar.OptionSetWidth(24), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	// A bar that cannot be drawn is no reason to stop. It stays short of its end, for the checks.
	return func(done Share) { _ = bar.Set(min(int(done*steps), steps-1)) }, func() { _ = bar.Finish() }
}

// beginRuns returns a context that Ctrl-C ends, and a progress bar. The caller must call end.
func (p *program) beginRuns(command *cobra.Command, title string) (ctx context.Context, show func(report.Share), end func()) {
	ctx, stop := untilInterrupted(command.Context())
	show, endBar := progressBar[report.Share](p, title)
	return ctx, show, func() {
		endBar()
		stop()
	}
}

const (
	quietSearch      = time.Second // a shorter one shows nothing
	terminalInterval = 100 * time.Millisecond
	logInterval      = 15 * time.Second
)

const eraseLine = "\r\x1b[K"

// countRuns tells on standard error how far a search has come whose length is not
// known. A terminal gets a line that counts up, and a log a line now and then.
func (p *program) countRuns(path string) (ran func(line int), done func()) {
	runs, shown := 0, false
	status, due := p.statusLine(), time.Now().Add(logInterval)
	if status != nil {
		due = time.Now().Add(quietSearch)
	}
	ran = func(line int) {
		runs++
		now := time.Now()
		if now.Before(due) {
			return
		}
		progress := fmt.Sprintf("%s:%d: %s so far", text.Visible(path), line, text.Count(runs, "run"))
		if status != nil {
			fmt.Fprint(status, eraseLine+progress)
			due, shown = now.Add(terminalInterval), true
			return
		}
		fmt.Fprintln(p.Stderr, progress)
		due = now.Add(logInterval)
	}
	return ran, func() {
		if shown {
			fmt.Fprint(status, eraseLine)
		}
	}
}

// untilInterrupted returns a context that Ctrl-C ends, or a request to terminate or
// a hang-up. A second one ends the process.
func untilInterrupted(ctx context.Context) (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(ctx, signals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
