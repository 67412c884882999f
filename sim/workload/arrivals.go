package workload

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/internal/traffic"
)

// An Arrival is one message of a load.
type Arrival struct {
	// At counts from the start of the load. In a closed loop, where the system
	// decides when messages come, it is 0.
	At      time.Duration
	Program string
	Text    string
	Data    []byte // the text, in the system's code page
}

// Arrivals yields the messages that [Workload.Drive] would send a system, in order,
// and sends none. They follow from the load and the system's seed alone. It stops
// after an error.
func (w *Workload) Arrivals(sys *sim.System) iter.Seq2[Arrival, error] {
	return func(yield func(Arrival, error) bool) {
		load, source, err := w.open(sys)
		if err != nil {
			yield(Arrival{}, err)
			return
		}
		defer source.close()
		if load.Terminals > 0 && load.Messages == 0 && load.Traffic == "" {
			yield(Arrival{}, text.KeyErrorf("workload.duration", "how many messages terminals send in a time depends on the system; give messages"))
			return
		}
		for {
			a, err := source.next()
			if errors.Is(err, io.EOF) || !yield(a, err) || err != nil {
				return
			}
		}
	}
}

// A source has the messages of a load. The caller must close it.
type source struct {
	read  func() (Arrival, error)
	close func()
	left  uint64        // of the load's messages
	end   time.Duration // of the load
}

// next returns the messages in order, and then [io.EOF].
func (s *source) next() (Arrival, error) {
	if s.left == 0 {
		return Arrival{}, io.EOF
	}
	s.left--
	a, err := s.read()
	if err == nil && a.At >= s.end {
		return Arrival{}, io.EOF
	}
	return a, err
}

// Each purpose has draws of its own, so that a change to the system, or to one part
// of the load, leaves the rest as it was.
const (
	arrivalDraws = 0x6C6F6164
	textDraws    = 0x74657874
	thinkDraws   = 0x7468696E6B
	jobDraws     = 0x6A6F62
	trialDraws   = 0x6D6978
)

func draws(sys *sim.System, purpose uint64) *rand.Rand {
	return rand.New(rand.NewPCG(system.Of(sys).Kernel.Seed(), purpose))
}

// open checks the load, and returns it with its defaults, and its source.
func (w *Workload) open(sys *sim.System) (load Load, s *source, err error) {
	if err := w.Load.Validate(sys.Config()); err != nil {
		return Load{}, nil, err
	}
	load = w.Load.WithDefaults(sys.Config().Programs)
	s = &source{close: func() {}, left: cmp.Or(load.Messages, math.MaxUint64), end: load.end()}
	if load.Traffic == "" {
		s.read, err = generate(load, sys)
		return load, s, err
	}
	r, err := openRecording(load, sys)
	s.read, s.close = r.next, r.close
	return load, s, err
}

// end returns the time at which arrivals end, if they have not before.
func (l Load) end() time.Duration {
	end := cmp.Or(l.Duration.Mean(), math.MaxInt64)
	if len(l.Profile) > 0 {
		end = min(end, l.profile().End())
	}
	return end
}

// generate returns a function that draws messages from the load's mix, without end.
func generate(load Load, sys *sim.System) (func() (Arrival, error), error) {
	m, err := newMixer(sys.Config(), load.Mix)
	m.textRand = draws(sys, textDraws)
	profile, random := load.profile(), draws(sys, arrivalDraws)
	var at time.Duration
	var elapsed float64 // of a profile, in expected messages
	return func() (Arrival, error) {
		switch {
		case len(profile) > 0:
			elapsed += random.ExpFloat64()
			at = max(at, profile.TimeOf(elapsed))
		case load.Terminals == 0:
			at += traffic.FromSeconds(random.ExpFloat64() / load.Rate)
		}
		fraction := 0.0
		if len(load.Mix) > 1 {
			fraction = random.Float64()
		}
		a, err := m.pick(fraction)
		a.At = at
		return a, err
	}, err
}

// A mixer makes the messages of a mix.
type mixer struct {
	mix        []Share
	weightSums []float64        // the running sum of the weights
	templates  []*step.Template // nil for a share with no text
	page       codepage.Page
	textRand   *rand.Rand
}

func newMixer(c sim.Config, mix []Share) (m mixer, err error) {
	m.mix, m.templates = mix, make([]*step.Template, len(mix))
	m.page, _ = codepage.Parse(c.CodePage) // which has been checked
	sum := 0.0
	for i, share := range mix {
		sum += share.Weight
		m.weightSums = append(m.weightSums, sum)
		if share.Message == "" {
			continue
		}
		m.templates[i], err = step.NewParser("", &c, calls.Table()).Template(share.Message)
		if err != nil {
			return m, &text.KeyError{Key: text.Element("workload.mix", i, "message"), Err: err}
		}
	}
	return m, nil
}

// pick returns a message of the share that lies some fraction of the way through the mix.
func (m *mixer) pick(fraction float64) (a Arrival, err error) {
	last := len(m.mix) - 1
	i, _ := slices.BinarySearch(m.weightSums[:last], fraction*m.weightSums[last])
	a.Program = m.mix[i].Program
	if m.templates[i] == nil {
		return a, nil
	}
	a.Text, err = m.templates[i].Expand(m.textRand)
	if err == nil {
		a.Data, err = m.page.Encode(a.Text)
	}
	if err != nil {
		return a, fmt.Errorf("the message %q: %w", m.mix[i].Message, err)
	}
	return a, nil
}
