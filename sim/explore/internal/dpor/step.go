package dpor

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

const none = -1

// A Step is one task, with the I/O that it started.
type Step struct {
	footprint
	// needs lists the steps without which it could not have been enabled. Its
	// order with them is never in question.
	needs []int
	// follows lists steps that it comes after in this run, and might not in another.
	follows []int
	// istreamTaken is the step that last took the I-stream that this one takes, or none.
	istreamTaken int
	// occupies is the I-stream, of several, that it runs on; or none.
	occupies int
}

func (s *Step) reset() {
	*s = Step{footprint: footprint{accesses: s.accesses[:0], seizes: none}, needs: s.needs[:0], follows: s.follows[:0], istreamTaken: none, occupies: none}
}

func (s *Step) copyFrom(o *Step) {
	own := s.accesses[:0]
	s.footprint, s.istreamTaken, s.occupies = o.footprint, o.istreamTaken, o.occupies
	own = append(own, o.accesses...)
	s.accesses = own
	s.needs, s.follows = append(s.needs[:0], o.needs...), append(s.follows[:0], o.follows...)
}

// A footprint is what a step touched.
type footprint struct {
	accesses      []access
	reads, writes uint64 // a bit for each, to rule out most conflicts at once
	everything    bool
	seizes        int // the I-stream, of several, that it dispatches on; or none
}

type access struct {
	kernel.Resource
	write bool
}

func (f *footprint) touch(r kernel.Resource, write bool) {
	bit := uint64(1) << ((r.ID + uint64(r.Kind)*11) % 64)
	f.reads |= bit
	if write {
		f.writes |= bit
	}
	if a := (access{r, write}); !slices.Contains(f.accesses, a) {
		f.accesses = append(f.accesses, a)
	}
}

// conflicts reports whether two steps can give another result in the other order.
func (f *footprint) conflicts(o *footprint) bool {
	if f.everything || o.everything {
		return true
	}
	if f.writes&o.reads == 0 && f.reads&o.writes == 0 {
		return false
	}
	for _, a := range f.accesses {
		for _, b := range o.accesses {
			if a.Resource == b.Resource && (a.write || b.write) {
				return true
			}
		}
	}
	return false
}

func (f *footprint) independent(o *footprint) bool {
	return !f.conflicts(o) && (f.seizes == none || f.seizes != o.seizes)
}
