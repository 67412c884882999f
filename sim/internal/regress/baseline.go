package regress

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// Version is the format in which baselines are recorded. The wording of their lines is
// part of it, and so is how the messages are run.
const Version = untimedFormat

const (
	// timedFormat runs with the workload's costs, and has no keypoints or timers.
	timedFormat = 1
	// untimedFormat runs with no costs. It adds keypoints, timers, and what follows the last message.
	untimedFormat = 2
)

const (
	firstLine  = "tpfsim baseline %d"
	afterLine  = "after the last message"
	lastLine   = "end"
	indent     = "  "
	ioLine     = "finds %d, files %d"
	maxLineLen = 64 << 20
)

// A heading is how a baseline was recorded.
type heading struct {
	format int
	seed   uint64
	ignore []string
}

// A message is what one message was, and did. One with no input is what followed the last.
type message struct {
	input   string // its program and text
	effects []string
	io      IO
	line    int  // in a baseline
	failed  bool // in a run: one of its ECBs dumped, failed or did not end
}

// IO counts the records that programs found and filed.
type IO struct{ Finds, Files uint64 }

func (h heading) write(w io.Writer) {
	fmt.Fprintf(w, firstLine+"\nseed %d\n", h.format, h.seed)
	for _, thing := range h.ignore {
		fmt.Fprintln(w, "ignore", thing)
	}
}

func messageTitle(number int, input string) string {
	return fmt.Sprintf("message %d: %s", number, input)
}

func (m *message) write(w io.Writer, title string) {
	fmt.Fprintf(w, "\n%s\n", title)
	for _, effect := range m.effects {
		fmt.Fprintln(w, indent+effect)
	}
	fmt.Fprintf(w, indent+ioLine+"\n", m.io.Finds, m.io.Files)
}

// A reader returns the messages of a baseline. It passes over blank lines, and those that
// start with # in their first column.
type reader struct {
	heading
	name   string
	lines  *bufio.Scanner
	number int
	ahead  string // the latest line, which has not been used
}

func newReader(name string, file io.Reader) (*reader, error) {
	r := &reader{name: name, lines: text.NewLineScanner(file, maxLineLen)}
	if err := r.advance(); r.lines.Err() != nil { // an empty file fails below
		return nil, err
	}
	if _, err := fmt.Sscanf(r.ahead, firstLine, &r.format); err != nil || r.format < timedFormat {
		return nil, &text.Error{File: name, Err: errors.New("this is not a baseline, which starts with `tpfsim baseline` and a number")}
	}
	if r.format > Version {
		return nil, r.errorf("the baseline is in format %d, but this tpfsim reads only up to format %d; use a newer tpfsim", r.format, Version)
	}
	for {
		if err := r.advance(); err != nil {
			return nil, err
		}
		switch key, value, _ := strings.Cut(r.ahead, " "); key {
		case "seed":
			seed, err := strconv.ParseUint(value, 10, 64)
			if err != nil {
				return nil, r.errorf("the seed, %.20q, is no number", value)
			}
			r.seed = seed
		case "ignore":
			r.ignore = append(r.ignore, value)
		default:
			return r, nil
		}
	}
}

func (r *reader) errorf(format string, args ...any) error {
	return &text.Error{File: r.name, Line: r.number, Err: fmt.Errorf(format, args...)}
}

// scan reads the next line that counts, and reports whether there was one.
func (r *reader) scan() bool {
	for r.lines.Scan() {
		r.number++
		r.ahead = strings.TrimRight(r.lines.Text(), " \t")
		if r.ahead != "" && r.ahead[0] != '#' {
			return true
		}
	}
	r.ahead = ""
	return false
}

func (r *reader) advance() error {
	if r.scan() {
		return nil
	}
	if err := text.ScanError(r.lines, r.name, r.number+1, maxLineLen); err != nil {
		return err
	}
	return r.errorf("the baseline is cut short: its last line is not %q", lastLine)
}

// next returns the next message, or [io.EOF].
func (r *reader) next() (*message, error) {
	if r.ahead == lastLine || r.atAftermath() {
		return nil, io.EOF
	}
	label, input, found := strings.Cut(r.ahead, ": ")
	if !found || !strings.HasPrefix(label, "message ") {
		return nil, r.errorf("%.40q is neither the start of a message, nor indented below one", r.ahead)
	}
	return r.readEffects(input)
}

func (r *reader) atAftermath() bool { return r.ahead == afterLine && r.format >= untimedFormat }

// finish reads the rest of a baseline that has no more messages, and returns what followed the last.
func (r *reader) finish() (aftermath *message, err error) {
	aftermath = &message{line: r.number}
	if r.atAftermath() {
		aftermath, err = r.readEffects("")
	}
	switch {
	case err != nil:
		return nil, err
	case r.ahead != lastLine:
		return nil, r.errorf("only the line %q may follow the part %q", lastLine, afterLine)
	case r.scan():
		return nil, r.errorf("nothing may follow the line %q", lastLine)
	}
	return aftermath, nil
}

// readEffects reads the indented lines that come next.
func (r *reader) readEffects(input string) (*message, error) {
	m := &message{input: input, line: r.number}
	for {
		if err := r.advance(); err != nil {
			return nil, err
		}
		effect := strings.TrimLeft(r.ahead, " \t")
		if effect == r.ahead {
			return m, nil
		}
		var counts IO
		if _, err := fmt.Sscanf(effect, ioLine, &counts.Finds, &counts.Files); err == nil {
			m.io = counts
		} else {
			m.effects = append(m.effects, effect)
		}
	}
}
