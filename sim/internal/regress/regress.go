// Package regress sends a workload's messages one at a time, and records in a baseline,
// or compares with one, what each did: its replies, its dumps and what it changed.
package regress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Options say how to record or compare.
type Options struct {
	Baseline string // the file
	// Seed and Ignore are the baseline's, unless they are set. Ignore has the things of
	// [diff.Between], and /PATTERN/ for text in replies; an empty one stands for nothing.
	Seed   *uint64
	Ignore []string
	// SameIO makes another count of finds or files a difference.
	SameIO bool
	// Progress, if set, hears the count of messages so far.
	Progress func(int)
}

// ErrOtherSettings is the error of options that differ from a baseline's own.
var ErrOtherSettings = errors.New("a baseline can be compared only as it was recorded")

// applyTo returns a baseline's heading with the options that are set.
func (o *Options) applyTo(h heading) (heading, error) {
	if o.Seed != nil {
		h.seed = *o.Seed
	}
	if o.Ignore != nil {
		h.ignore = slices.DeleteFunc(slices.Clone(o.Ignore), func(thing string) bool { return thing == "" })
	}
	h.ignore = slices.Compact(slices.Sorted(slices.Values(h.ignore)))
	if slices.ContainsFunc(h.ignore, func(thing string) bool { return strings.ContainsAny(thing, "\r\n") }) {
		return h, errors.New("a thing to ignore must be on one line")
	}
	return h, nil
}

// Update records a baseline. One that it replaces keeps its seed and what it ignores.
func Update(ctx context.Context, w *config.Config, o Options) (*Result, error) {
	h, err := o.applyTo(formerHeading(o.Baseline))
	if err != nil {
		return nil, err
	}
	h.format = Version
	result := newResult(w, o, h)
	return result, output.Write(o.Baseline, func(file io.Writer) error {
		h.write(file)
		aftermath, err := sendAll(ctx, w, h, o.Progress, func(m *message) (bool, error) {
			result.count(m)
			m.write(file, messageTitle(result.Messages, m.input))
			return true, nil
		})
		if err != nil {
			return err
		}
		result.noteAftermath(aftermath)
		if len(aftermath.effects) > 0 || aftermath.io != (IO{}) {
			aftermath.write(file, afterLine)
		}
		_, err = fmt.Fprintf(file, "\n%s\n", lastLine)
		return err
	})
}

// formerHeading returns the heading of the baseline at a path, or the default if none is there.
func formerHeading(path string) heading {
	h := heading{seed: 1}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe would never be written
		return h
	}
	if old, err := os.Open(path); err == nil {
		if r, err := newReader(path, old); err == nil {
			h = r.heading
		}
		_ = old.Close() // it was only read
	}
	return h
}

// Compare runs a workload against a baseline.
func Compare(ctx context.Context, w *config.Config, o Options) (*Result, error) {
	file, err := os.Open(o.Baseline)
	if err != nil {
		return nil, text.FileError(o.Baseline, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	baseline, err := newReader(o.Baseline, file)
	if err != nil {
		return nil, err
	}
	recorded, _ := new(Options).applyTo(baseline.heading) // it cannot fail: what was read from lines has no line break
	h, err := o.applyTo(recorded)
	if err != nil {
		return nil, err
	}
	if h.seed != recorded.seed || !slices.Equal(h.ignore, recorded.ignore) {
		return nil, fmt.Errorf("%s has the seed %d and ignores %s, and %w", o.Baseline, recorded.seed, cmp.Or(text.Some(recorded.ignore), "nothing"), ErrOtherSettings)
	}
	result := newResult(w, o, h)
	aftermath, err := sendAll(ctx, w, h, o.Progress, func(got *message) (bool, error) {
		want, err := baseline.next()
		if errors.Is(err, io.EOF) {
			want, err = &message{line: baseline.number}, nil
		}
		return err == nil && result.compare(want, got), err
	})
	if aftermath == nil {
		return result, err
	}
	switch unsent, err := baseline.next(); {
	case err == nil:
		result.compare(unsent, new(message))
		return result, nil
	case !errors.Is(err, io.EOF):
		return result, err
	}
	want, err := baseline.finish()
	if err == nil {
		result.compareAftermath(want, aftermath)
	}
	return result, err
}

// sendAll sends the workload's messages to a new system, and returns what followed the last.
// That is nil if visit says to stop, or there is an error.
func sendAll(ctx context.Context, w *config.Config, h heading, progress func(int), visit func(*message) (bool, error)) (aftermath *message, err error) {
	w = w.Clone()
	w.Untimed, w.Faults = h.format >= untimedFormat, nil
	if w, err = w.Build(); err != nil {
		return nil, err
	}
	sys, err := w.Start(system.Options{Seed: h.seed})
	if err != nil {
		return nil, err
	}
	defer func() {
		err = cmp.Or(err, sys.Close())
		if err != nil {
			aftermath = nil
		}
	}()
	r, err := newRecorder(sys, h)
	if err != nil {
		return nil, err
	}
	sent := 0
	for arrival, err := range w.Arrivals((*sim.System)(sys.Front())) {
		if err := cmp.Or(w.Locate(err), context.Cause(ctx)); err != nil {
			return nil, err
		}
		sent++
		m, err := r.send(arrival)
		if err != nil {
			return nil, fmt.Errorf("message %d, to %s: %w", sent, arrival.Program, err)
		}
		if more, err := visit(m); !more || err != nil {
			return nil, err
		}
		if progress != nil {
			progress(sent)
		}
	}
	if sent == 0 {
		return nil, errors.New("the workload has no messages, so there is nothing to compare")
	}
	aftermath, err = r.finish(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", afterLine, err)
	}
	return aftermath, nil
}
