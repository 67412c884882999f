package console

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"

	"github.com/tpfsim/tpfsim/internal/text"
)

const maxLineLen = 1 << 20

// Run answers lines until they end, or ctx does.
func (c *Console) Run(ctx context.Context, in io.Reader) error {
	if c.Interactive {
		return c.interact(ctx)
	}
	lines := bufio.NewScanner(text.NewReader(contextReader{ctx, in}))
	lines.Buffer(nil, maxLineLen)
	for lines.Scan() && ctx.Err() == nil {
		if err := c.handle(lines.Text()); err != nil || c.done {
			return cmp.Or(err, c.unmet)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d of the input is over the limit of %d MB", c.line+1, maxLineLen>>20)
	}
	return cmp.Or(ctx.Err(), lines.Err(), c.unmet)
}

// await returns what read does, unless ctx ends first. Read is then left behind,
// since a read of standard input cannot be cancelled.
func await[T any](ctx context.Context, read func() (T, error)) (none T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// A contextReader waits for input only as long as its context lasts.
type contextReader struct {
	ctx context.Context
	in  io.Reader
}

func (r contextReader) Read(p []byte) (int, error) {
	data, err := await(r.ctx, func() ([]byte, error) {
		data := make([]byte, len(p)) // p must not be written after Read has returned
		n, err := r.in.Read(data)
		return data[:n], err
	})
	return copy(p, data), err
}

func (c *Console) interact(ctx context.Context) (err error) {
	editor, err := newEditor(c.complete)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, editor.close()) }()
	for c.greet(); !c.done; {
		prompt := c.system.State().String() + "> "
		line, err := await(ctx, func() (string, error) { return editor.read(prompt) })
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			continue
		case errors.Is(err, io.EOF):
			fmt.Fprintln(c.Out)
			return nil
		case err == nil:
			err = c.handle(line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// An editor reads lines from the terminal, with history and completion.
type editor struct {
	*liner.State
	cooked, raw liner.ModeApplier
	history     string // the file; empty if there is nowhere to keep it
}

func newEditor(complete liner.WordCompleter) (*editor, error) {
	cooked, err := liner.TerminalMode()
	if err != nil {
		return nil, err
	}
	e := &editor{State: liner.NewLiner(), cooked: cooked}
	e.raw, err = liner.TerminalMode()
	if err != nil {
		return nil, errors.Join(err, e.Close())
	}
	e.SetCtrlCAborts(true)
	e.SetWordCompleter(complete)
	e.SetTabCompletionStyle(liner.TabPrints)
	if cache, err := os.UserCacheDir(); err == nil {
		e.history = filepath.Join(cache, "tpfsim", "console_history")
		if lines, err := os.ReadFile(e.history); err == nil {
			_, _ = e.ReadHistory(strings.NewReader(string(lines))) // history is a convenience, and never worth an error
		}
	}
	return e, nil
}

// read leaves the terminal in its usual mode, so that it is usable if a signal
// ends the process during a step.
func (e *editor) read(prompt string) (string, error) {
	if err := e.raw.ApplyMode(); err != nil {
		return "", err
	}
	line, err := e.Prompt(prompt)
	if strings.TrimSpace(line) != "" {
		e.AppendHistory(line)
	}
	return line, errors.Join(err, e.cooked.ApplyMode())
}

func (e *editor) close() error {
	var lines strings.Builder
	if _, err := e.WriteHistory(&lines); err == nil && e.history != "" && os.MkdirAll(filepath.Dir(e.history), 0o700) == nil {
		_ = os.WriteFile(e.history, []byte(lines.String()), 0o600) // nor is saving history worth an error
	}
	return e.Close()
}
