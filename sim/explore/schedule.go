package explore

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A Schedule is every choice that one run made. It can be kept as JSON. The zero
// value runs one ECB after another.
type Schedule struct {
	rules   Rules
	seed    uint64
	leftOut []int     // indexes into the trial's work
	base    event.ECB // the number before that of the first piece of work
	choices []choice
	draws   []fixedDraw
	chance  uint64 // unless zero, gives the other draws values other than the seed's
	limit   int    // of steps, where a search knows that fewer will do; not saved
}

// A choice is a task to run, or a fault.
type choice struct {
	fault fault
	actor kernel.Actor
	n     uint64
	calls int // unless zero, the step ends before that call of its ECB's, counted from 1

	// These say how it turned out, and are not saved. For a write, n counts its images.
	entry   int       // the first of the trace
	ran     event.ECB // whose step it was
	lastECB event.ECB // the number before those of the ECBs that it made
	made    int
}

type fault uint8

const (
	powerFails   fault = iota + 1
	writesLanded       // n of the images on their way to the actor's address, as the power failed
	modulesDown        // those whose number, modulo 64, is a bit of n; all others are up
)

// actorWords are in the order of [kernel.ActorKind].
func actorWords() []string {
	return []string{"system", "ecb", "istream", "commit", "read", "write", "timeout", "timed", "time"}
}

func (c choice) String() string {
	switch c.fault {
	case powerFails:
		return "ipl"
	case writesLanded:
		return fmt.Sprintf("landed %#x %d", c.actor.ID, c.n)
	case modulesDown:
		return fmt.Sprintf("down %#x", c.n)
	}
	if isIO(c.actor) {
		return fmt.Sprintf("%s %#x", actorWords()[c.actor.Kind], c.actor.ID)
	}
	if c.calls > 0 {
		return fmt.Sprintf("%s %d %d", actorWords()[c.actor.Kind], c.actor.ID, c.calls)
	}
	return fmt.Sprintf("%s %d", actorWords()[c.actor.Kind], c.actor.ID)
}

func parseChoice(s string) (choice, error) {
	word, rest, _ := strings.Cut(s, " ")
	bad := fmt.Errorf("%q is not a choice, such as \"ecb 2\" or \"ipl\"", s)
	var numbers []uint64
	for field := range strings.FieldsSeq(rest) {
		n, err := strconv.ParseUint(field, 0, 64)
		if err != nil {
			return choice{}, bad
		}
		numbers = append(numbers, n)
	}
	switch kind := slices.Index(actorWords(), word); {
	case kind >= 0 && len(numbers) == 1:
		return choice{actor: kernel.Actor{Kind: kernel.ActorKind(kind), ID: numbers[0]}}, nil
	case kind >= 0 && len(numbers) == 2 && numbers[1] <= math.MaxInt32:
		return choice{actor: kernel.Actor{Kind: kernel.ActorKind(kind), ID: numbers[0]}, calls: int(numbers[1])}, nil
	case word == "ipl" && len(numbers) == 0:
		return choice{fault: powerFails}, nil
	case word == "landed" && len(numbers) == 2:
		return choice{fault: writesLanded, actor: kernel.Actor{ID: numbers[0]}, n: numbers[1]}, nil
	case word == "down" && len(numbers) == 1:
		return choice{fault: modulesDown, n: numbers[0]}, nil
	}
	return choice{}, bad
}

type savedSchedule struct {
	Rules
	Seed    uint64      `json:"seed,string"` // too large for the numbers of most readers
	LeftOut []int       `json:"left_out,omitempty"`
	Base    event.ECB   `json:"base"`
	Chance  uint64      `json:"chance,string,omitzero"`
	Draws   []fixedDraw `json:"draws,omitempty"`
	Choices []string    `json:"choices"`
}

// MarshalJSON implements [json.Marshaler].
func (s *Schedule) MarshalJSON() ([]byte, error) {
	saved := savedSchedule{Rules: s.rules, Seed: s.seed, LeftOut: s.leftOut, Base: s.base, Chance: s.chance, Draws: s.draws,
		Choices: make([]string, len(s.choices))}
	for i, c := range s.choices {
		saved.Choices[i] = c.String()
	}
	return json.Marshal(saved)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (s *Schedule) UnmarshalJSON(data []byte) (err error) {
	var saved savedSchedule
	if err := json.Unmarshal(data, &saved); err != nil {
		return err
	}
	*s = Schedule{rules: saved.Rules, seed: saved.Seed, leftOut: saved.LeftOut, base: saved.Base, chance: saved.Chance, draws: saved.Draws,
		choices: make([]choice, len(saved.Choices))}
	for i := 0; i < len(s.choices) && err == nil; i++ {
		s.choices[i], err = parseChoice(saved.Choices[i])
	}
	return err
}

func (s *Schedule) clone() *Schedule {
	c := *s
	c.choices, c.draws = slices.Clone(s.choices), slices.Clone(s.draws)
	return &c
}

// maxSteps returns the steps after which the run counts as one that never ends.
func (s *Schedule) maxSteps() int { return cmp.Or(s.limit, maxSteps) }

func (s *Schedule) crashes() bool {
	return slices.ContainsFunc(s.choices, func(c choice) bool { return c.fault == powerFails })
}

// switches counts the changes from one ECB to another.
func (s *Schedule) switches() (n int) {
	var last event.ECB
	for _, c := range s.choices {
		if c.ran != 0 && c.ran != last {
			if last != 0 {
				n++
			}
			last = c.ran
		}
	}
	return n
}
