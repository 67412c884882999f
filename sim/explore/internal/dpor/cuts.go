package dpor

import (
	"iter"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// maxDelayed is how many images may be in VFA alone at the start of a stretch, for
// every set of them to be tried.
const maxDelayed = 8

// Cuts lists the power failures that are worth a run.
//
// One run stands for all the orders of its independent steps, so a failure can leave
// any set of its marks that has, with each, those that must come before. A set is known
// by the sum of its marks' keys, which say what was left and not how, and each sum is
// run once.
type Cuts struct {
	// Inexact says that more than maxDelayed images were taken to land in order.
	Inexact bool

	hash      func([]byte) uint64
	seen      map[uint64]bool
	stretches []*stretch // beyond its length are some to reuse
	past      []uint64   // for each step, a hash of all that led to it
}

// A Cut is a power failure after some of a run's steps, when some images have landed.
type Cut struct {
	// Steps are in the order to take them. Up to the step After, unless that is
	// negative, every write lands.
	Steps []int
	After int
	// Calls, unless zero, ends the last step before that call of it, counted from 1.
	Calls int
	// Landed counts the images of each record that land, of those that were filed or
	// still delayed after that step.
	Landed map[dasd.Address]int
}

// NewCuts returns a list for all the runs of one search. The hash must be the one that
// their traces use for images.
func NewCuts(hash func([]byte) uint64) *Cuts { return &Cuts{hash: hash, seen: map[uint64]bool{}} }

// Begin starts a run.
func (c *Cuts) Begin(delayed []disk.DelayedImage) {
	c.stretches = c.stretches[:0]
	c.Continue(none, 0, delayed)
}

// Continue starts a stretch after a step by which every write has landed. The key
// tells the state that it starts in from others.
func (c *Cuts) Continue(after int, key uint64, delayed []disk.DelayedImage) {
	n := len(c.stretches)
	c.stretches = slices.Grow(c.stretches, 1)[:n+1]
	if c.stretches[n] == nil {
		c.stretches[n] = &stretch{lanes: map[dasd.Address]lane{}}
	}
	s := c.stretches[n]
	clear(s.lanes)
	*s = stretch{after: after, key: key, marks: s.marks[:0], needs: s.needs[:0], lanes: s.lanes}
	for _, d := range delayed {
		index := none
		if !d.Logged {
			index = s.addMark(mark{step: after, landing: true})
		}
		s.addImage(d.Address, c.hash(d.Data), index)
	}
	if len(s.marks) > maxDelayed {
		c.Inexact = true
		for i := 1; i < len(s.marks); i++ {
			s.marks[i].older = []int{i - 1}
		}
	}
}

func (c *Cuts) current() *stretch { return c.stretches[len(c.stretches)-1] }

// Unseen yields the cuts of the run that has just ended that no earlier run had.
func (c *Cuts) Unseen(t *Tree) iter.Seq[Cut] {
	return func(yield func(Cut) bool) {
		c.past = c.past[:0]
		for _, s := range c.stretches {
			c.link(s, t)
			in := bitset.New(uint(len(s.marks)))
			more := s.choose(in, 0, s.key, func(sum uint64) bool {
				if c.seen[sum] {
					return true
				}
				cut, possible := s.cut(t, in)
				c.seen[sum] = possible
				return !possible || yield(cut)
			})
			if !more {
				return
			}
		}
	}
}

// choose visits each way to add the marks from next on to a set.
func (s *stretch) choose(in *bitset.BitSet, next int, sum uint64, visit func(sum uint64) bool) bool {
	for next < len(s.marks) && !in.IsSuperSet(&s.marks[next].before) {
		next++
	}
	if next == len(s.marks) {
		return visit(sum)
	}
	if !s.choose(in, next+1, sum, visit) {
		return false
	}
	in.Set(uint(next))
	defer in.Clear(uint(next))
	return s.choose(in, next+1, sum+s.marks[next].key, visit)
}

// link works out which marks must come before each.
func (c *Cuts) link(s *stretch, t *Tree) {
	for i := range s.needs {
		if h := &s.needs[i].unless; h.possible && t.reaches(h.filuc, h.request) {
			h.possible = false
		}
	}
	for i := range s.marks {
		m := &s.marks[i]
		m.before.ClearAll()
		for _, older := range m.older {
			m.before.Set(uint(older))
		}
		if m.step == s.after {
			continue
		}
		for j := range i {
			if !s.marks[j].landing && t.reaches(s.marks[j].step, m.step) {
				m.before.Set(uint(j))
			}
		}
		for _, n := range s.needs {
			if needed := s.markOf(n.image); needed != none && !n.unless.possible && t.reaches(n.step, m.step) {
				m.before.Set(uint(needed))
			}
		}
		if m.private {
			m.key += trace.Mix(c.historyKey(m.step, t), uint64(m.call))
		}
	}
}

// markOf returns the mark that makes an image durable, or none.
func (s *stretch) markOf(i image) int { return s.lanes[i.address].marks[i.number-1] }

func (c *Cuts) historyKey(step int, t *Tree) uint64 {
	for len(c.past) <= step {
		n, sum := &t.nodes[len(c.past)], uint64(0)
		for earlier := range n.before.EachSet() {
			sum += c.past[earlier]
		}
		c.past = append(c.past, trace.Mix(uint64(n.actor().Kind), n.actor().ID, sum))
	}
	return c.past[step]
}
