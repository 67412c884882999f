package tpfc

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/google/pprof/profile"

	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

var errNothingLoaded = errors.New("there is no C or C++ program to report on")

// WriteProfile writes, for pprof, where the loader's programs have run their
// instructions on all systems so far. Loader.Profile must have been set.
//
// The count of each line is exact. How it divides among callers is sampled.
func (l *Loader) WriteProfile(w io.Writer) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.images) == 0 {
		return errNothingLoaded
	}
	var costs []process.Cost
	for _, image := range l.images {
		if !image.Sample {
			return errors.New("the programs were loaded without Profile")
		}
		costs = append(costs, image.Costs()...)
	}
	slices.SortFunc(costs, func(a, b process.Cost) int { return slices.CompareFunc(a.Stack, b.Stack, compareFrames) })

	b := profileBuilder{locations: map[object.Frame]*profile.Location{}, functions: map[object.Frame]*profile.Function{}}
	b.SampleType = []*profile.ValueType{{Type: "instructions", Unit: "count"}}
	b.Mapping = []*profile.Mapping{{ID: 1, HasFunctions: true, HasFilenames: true, HasLineNumbers: true, HasInlineFrames: true}}
	for i, cost := range costs {
		if i == 0 || !slices.Equal(cost.Stack, costs[i-1].Stack) {
			b.addSample(cost.Stack)
		}
		b.Sample[len(b.Sample)-1].Value[0] += cost.Instructions
	}
	return b.Write(w)
}

func compareFrames(a, b object.Frame) int {
	return cmp.Or(strings.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), strings.Compare(a.Function, b.Function))
}

type profileBuilder struct {
	profile.Profile
	locations map[object.Frame]*profile.Location
	functions map[object.Frame]*profile.Function // by frames with no line
}

func (b *profileBuilder) addSample(stack []object.Frame) {
	sample := &profile.Sample{Value: []int64{0}}
	for _, frame := range stack {
		if b.locations[frame] == nil {
			line := profile.Line{Function: b.function(frame), Line: int64(frame.Line)}
			b.locations[frame] = &profile.Location{ID: uint64(len(b.Location) + 1), Mapping: b.Mapping[0], Line: []profile.Line{line}}
			b.Location = append(b.Location, b.locations[frame])
		}
		sample.Location = append(sample.Location, b.locations[frame])
	}
	b.Sample = append(b.Sample, sample)
}

func (b *profileBuilder) function(frame object.Frame) *profile.Function {
	frame.Line = 0
	if b.functions[frame] == nil {
		b.functions[frame] = &profile.Function{ID: uint64(len(b.Function) + 1), Name: cmp.Or(frame.Function, "(linkage)"), Filename: frame.File}
		b.Function = append(b.Function, b.functions[frame])
	}
	return b.functions[frame]
}
