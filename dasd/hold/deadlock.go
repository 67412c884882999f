package hold

import (
	"cmp"
	"iter"
	"slices"
)

// An Answer is what the user exit CLUD returns for a deadlock.
type Answer uint8

// The answers (DASD-92 to DASD-94).
const (
	Ignore    Answer = 0
	ForceExit Answer = 4
	PostError Answer = 8
)

// FindCycle looks for a deadlock that any of the given owners waits on. It returns
// the cycle's requests, each for a record that the next one's owner holds,
// starting with the most recent (DASD-97); or nil.
func (t *Table) FindCycle(from iter.Seq[*Owner]) []*Request {
	t.visit += 2
	s := search{onPath: t.visit, done: t.visit + 1}
	for o := range from {
		if cycle := s.from(o); cycle != nil {
			newest := slices.Index(cycle, slices.MaxFunc(cycle, func(a, b *Request) int { return cmp.Compare(a.order, b.order) }))
			return slices.Concat(cycle[newest:], cycle[:newest])
		}
	}
	return nil
}

// Owner returns the owner that made the request.
func (r *Request) Owner() *Owner { return r.owner }

// A search is depth first, along the edges from waiter to holder.
type search struct {
	onPath, done uint64 // marks
	path         []*Request
}

func (s *search) from(o *Owner) []*Request {
	switch {
	case !o.Stalled || o.visit == s.done:
		return nil
	case o.visit == s.onPath:
		return s.path[slices.IndexFunc(s.path, func(r *Request) bool { return r.owner == o }):]
	}
	o.visit = s.onPath
	for _, r := range o.requests {
		s.path = append(s.path, r)
		if cycle := s.from(r.Holder()); cycle != nil {
			return cycle
		}
		s.path = s.path[:len(s.path)-1]
	}
	o.visit = s.done
	return nil
}
