package calls

import (
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/vsam"
)

// A stream is a VSAM file as steps know it.
type stream struct {
	*vsam.File // nil if its fopen failed
	name       string
	info       vsam.Info
	rrn        uint64 // that was last read
}

// sharedStreams is those that any ECB can use.
type sharedStreams struct{ byName map[string]sharedStream }

type sharedStream struct {
	vsam.SharedFile
	info vsam.Info
}

func sharedStreamsOf(x *step.Exec, name string, write bool) map[string]sharedStream {
	x.Touch("stream "+name, write)
	shared := ecb.SharedOrNew[sharedStreams](x.ECB)
	if shared.byName == nil {
		shared.byName = map[string]sharedStream{}
	}
	return shared.byName
}

// streamOf returns the ECB's own stream of a name, or else a shared one.
func streamOf(x *step.Exec, name string) (*stream, error) {
	own := stateOf(x).streams
	if own[name] == nil {
		shared, ok := sharedStreamsOf(x, name, false)[name]
		if !ok {
			x.Failf("this ECB has no stream named %s; fopen one first", name)
		}
		own[name] = &stream{File: shared.For(x.ECB), name: name, info: shared.info}
	}
	if own[name].File == nil {
		return nil, fmt.Errorf("%s: %w, since its fopen failed", name, vsam.ErrClosed)
	}
	return own[name], nil
}

// A streamAction is a step's work on its stream, or on that stream's unlocked form.
type streamAction func(x *step.Exec, s *stream, f *vsam.File) (step.Value, error)

// A streamCall is a row of the table that has an _unlocked form.
type streamCall struct {
	name, usage, method string
	parse               func(*step.Args) streamAction
	doc                 string
}

func (c streamCall) call(name, method, doc string, unlocked bool) step.Call {
	return step.Call{Name: name, Usage: strings.TrimSpace("S " + c.usage), Go: method, Doc: doc, Parse: onStream(c.parse, unlocked), GivesWord: c.name == "fldata"}
}

func onStream(parse func(*step.Args) streamAction, unlocked bool) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		name := a.Word("the stream")
		action := parse(a)
		return func(x *step.Exec) (step.Value, error) {
			s, err := streamOf(x, name)
			if err != nil {
				return step.Value{}, err
			}
			if unlocked {
				return action(x, s, s.Unlocked())
			}
			return action(x, s, s.File)
		}
	}
}

// simple parses a method that takes nothing and returns an error.
func simple(method func(*vsam.File) error) func(*step.Args) streamAction {
	return func(*step.Args) streamAction {
		return func(_ *step.Exec, _ *stream, f *vsam.File) (step.Value, error) { return step.Value{}, method(f) }
	}
}

// predicate parses a method that returns a bool.
func predicate(method func(*vsam.File) bool) func(*step.Args) streamAction {
	return func(*step.Args) streamAction {
		return func(_ *step.Exec, _ *stream, f *vsam.File) (step.Value, error) {
			return step.Bool(method(f)), nil
		}
	}
}

// sharing parses a method before which the stream is shared.
func sharing(method func(*vsam.File) error) func(*step.Args) step.Action {
	return onStream(func(*step.Args) streamAction {
		return func(x *step.Exec, s *stream, f *vsam.File) (step.Value, error) {
			sharedStreamsOf(x, s.name, true)[s.name] = sharedStream{s.Share(), s.info}
			return step.Value{}, method(f)
		}
	}, false)
}

func parseFopen(a *step.Args) step.Action {
	name, dataSet, mode := a.Word("the stream"), a.Word("the data set"), a.Word("the mode")
	return try(func(x *step.Exec) (err error) {
		s := &stream{name: name}
		stateOf(x).streams[name] = s
		s.File, err = vsam.Fopen(x.ECB, dataSet, mode)
		if err == nil {
			s.info = s.Fldata()
		}
		return err
	})
}

func parseFreopen(a *step.Args) streamAction {
	dataSet, mode := a.Word("the data set"), a.Word("the mode")
	return func(_ *step.Exec, s *stream, f *vsam.File) (step.Value, error) {
		err := f.Freopen(dataSet, mode)
		s.info = f.Fldata()
		return step.Value{}, err
	}
}

func parseDynalloc(a *step.Args) step.Action {
	ddName, dataSet := a.Word("the DD name"), a.Word("the data set")
	return try(func(x *step.Exec) error { return vsam.Dynalloc(x.ECB, ddName, dataSet) })
}
