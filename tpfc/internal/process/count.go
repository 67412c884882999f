package process

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync"

	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

const (
	// sampleInstructions is how many run between samples of the stack. It is prime, so as not to keep step with a loop.
	sampleInstructions = 251
	maxSampleDepth     = 64
)

// samples are the stacks that an image's processes have been seen with. The
// processor counts each instruction exactly, but does not know its callers.
type samples struct {
	mutex sync.Mutex
	// callers counts the samples by function, and then by the stack above it.
	callers map[uint64]map[stack]int64
	// calls counts exactly the instructions that calls of libraries stood for.
	calls map[libraryCall]int64
}

// A stack is the address of each call in progress, innermost first, in 4 bytes.
type stack string

type libraryCall struct {
	function string
	stack    stack
}

func (p *Process) currentStack() stack {
	var sites []byte
	for site := range p.stack() {
		sites = binary.BigEndian.AppendUint32(sites, uint32(site))
		if len(sites) == 4*maxSampleDepth {
			break
		}
	}
	return stack(sites)
}

// sample notes who has called the function that is running.
func (p *Process) sample() {
	site := p.site
	p.site = p.Site()
	current, function := p.currentStack(), p.image.functionStart(p.site)
	p.site = site
	if current == "" {
		return
	}
	s := p.image.samples
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.callers[function] == nil {
		s.callers[function] = map[stack]int64{}
	}
	s.callers[function][current[4:]]++
}

// callSampled calls a library's function, and notes what that is charged.
func (p *Process) callSampled(f hostFunction) {
	call, before, nested := libraryCall{f.name, p.currentStack()}, p.extra-callInstructions, p.sampled
	defer func() {
		own := p.extra - before - (p.sampled - nested)
		p.sampled += own
		s := p.image.samples
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.calls[call] += own
	}()
	f.call(p)
}

func (im *Image) functionStart(address uint64) uint64 {
	m := im.moduleAt(address)
	if m == nil {
		return 0
	}
	symbol, _ := m.SymbolAt(m.offset(address))
	return m.address(symbol.Start)
}

// A Cost is how many instructions were run at one place.
type Cost struct {
	// Stack has the place, and then its callers. A library's function has no line.
	Stack        []object.Frame
	Instructions int64
}

// Costs returns where the image's instructions have been run. The count of each line
// is exact. It is shared among its function's callers as the samples were.
func (im *Image) Costs() (costs []Cost) {
	s := im.samples
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, m := range im.modules {
		for address, count := range im.profile.Counts(m.text) {
			frames := im.factsAt(address).frames
			for callers, share := range divide(int64(count), s.callers[im.functionStart(address)]) {
				costs = append(costs, Cost{slices.Concat(frames, im.frames(callers)), share})
			}
		}
	}
	for call, count := range s.calls {
		costs = append(costs, Cost{slices.Insert(im.frames(call.stack), 0, object.Frame{Function: object.Demangle(call.function)}), count})
	}
	return costs
}

// divide shares a count among stacks by their weights, and loses none of it to rounding.
func divide(count int64, weights map[stack]int64) map[stack]int64 {
	if len(weights) == 0 {
		return map[stack]int64{"": count}
	}
	var left int64
	for _, weight := range weights {
		left += weight
	}
	shares := map[stack]int64{}
	for _, s := range slices.Sorted(maps.Keys(weights)) {
		share := int64(float64(count)*(float64(weights[s])/float64(left)) + 0.5)
		count, left = count-share, left-weights[s]
		if share != 0 {
			shares[s] = share
		}
	}
	return shares
}

func (im *Image) frames(s stack) (frames []object.Frame) {
	for site := range slices.Chunk([]byte(s), 4) {
		frames = append(frames, im.factsAt(uint64(binary.BigEndian.Uint32(site))).frames...)
	}
	return frames
}

// A LineCount is how often some instructions of one line of the user's have been run.
type LineCount struct {
	object.Frame
	// Copy tells apart the places where the line's code stands, such as in two instances of a template.
	Copy  uint64
	Count uint64
	// Starts says that the instructions are their function's first.
	Starts bool
}

// LineCounts returns every run of instructions that has a line of the user's, whether or not it was reached.
func (im *Image) LineCounts() (all []LineCount) {
	for _, m := range im.modules {
		counts := maps.Collect(im.profile.Counts(m.text))
		for _, line := range m.Lines() {
			start := m.address(line.Start)
			c := LineCount{Frame: object.Frame{File: line.File, Line: line.Number}, Copy: im.functionStart(start), Count: counts[start]}
			c.Function, c.Starts = im.symbolAt(start), c.Copy == start
			if c.IsUsers() {
				all = append(all, c)
			}
		}
	}
	return all
}

func (im *Image) startCounting() {
	if im.Count {
		im.profile = new(s390x.Profile)
	}
	if im.Sample {
		im.samples = &samples{callers: map[uint64]map[stack]int64{}, calls: map[libraryCall]int64{}}
	}
}
