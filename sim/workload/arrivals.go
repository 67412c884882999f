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

// A source returns the messages of a load in order, and then [io.EOF].
type source interface {
	next() (Arrival, error)
	close()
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

// open checks the load, and returns it with its defaults, and a source that the caller must close.
func (w *Workload) open(sys *sim.System) (Load, source, error) {
	if err := w.Load.Validate(sys.Config()); err != nil {
		return Load{}, nil, err
	}
	load := w.Load.WithDefaults(sys.Config().Programs)
	var all source
	var err error
	if load.Traffic != "" {
		all, err = openRecording(load, sys)
	} else {
		all, err = newGenerator(load, sys)
	}
	return load, &bounded{source: all, left: cmp.Or(load.Messages, math.MaxUint64), end: load.end()}, err
}

// end returns the time at which arrivals end, if they have not before.
func (l Load) end() time.Duration {
	end := cmp.Or(l.Duration.Mean(), math.MaxInt64)
	if len(l.Profile) > 0 {
		end = min(end, l.profile().End())
	}
	return end
}

// A bounded source ends after a count of messages, or at a time.
type bounded struct {
	source
	left uint64
	end  time.Duration
}

func (b *bounded) next() (Arrival, error) {
	if b.left == 0 {
		return Arrival{}, io.EOF
	}
	b.left--
	a, err := b.source.next()
	if err == nil && a.At >= b.end {
		return Arrival{}, io.EOF
	}
	return a, err
}

// A generator draws messages from a mix, without end.
type generator struct {
	*mixer
	load    Load
	profile traffic.Profile
	rand    *rand.Rand
	at      time.Duration
	elapsed float64 // of a profile, in expected messages
}

func newGenerator(load Load, sys *sim.System) (*generator, error) {
	m, err := newMixer(sys.Config(), load.Mix)
	if err != nil {
		return nil, err
	}
	m.textRand = draws(sys, textDraws)
	return &generator{mixer: &m, load: load, profile: load.profile(), rand: draws(sys, arrivalDraws)}, nil
}

func (g *generator) next() (Arrival, error) {
	switch {
	case len(g.profile) > 0:
		g.elapsed += g.rand.ExpFloat64()
		g.at = max(g.at, g.profile.TimeOf(g.elapsed))
	case g.load.Terminals == 0:
		g.at += traffic.FromSeconds(g.rand.ExpFloat64() / g.load.Rate)
	}
	fraction := 0.0
	if len(g.mix) > 1 {
		fraction = g.rand.Float64()
	}
	a, err := g.pick(fraction)
	a.At = g.at
	return a, err
}

func (*generator) close() {}

// A mixer makes the messages of a mix.
type mixer struct {
	mix        []Share
	weightSums []float64        // the running sum of the weights
	templates  []*step.Template // nil for a share with no text
	page       codepage.Page
	textRand   *rand.Rand
}

func newMixer(c sim.Config, mix []Share) (m mixer, err error) {
	m.mix = mix
	sum := 0.0
	for _, share := range mix {
		sum += share.Weight
		m.weightSums = append(m.weightSums, sum)
	}
	m.page, _ = codepage.Parse(c.CodePage) // which has been checked
	m.templates, err = parseTemplates(c, mix)
	return m, err
}

func parseTemplates(c sim.Config, mix []Share) ([]*step.Template, error) {
	templates := make([]*step.Template, len(mix))
	for i, share := range mix {
		if share.Message == "" {
			continue
		}
		var err error
		templates[i], err = step.NewParser("", &c, calls.Table()).Template(share.Message)
		if err != nil {
			return nil, &text.KeyError{Key: text.Element("workload.mix", i, "message"), Err: err}
		}
	}
	return templates, nil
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
