package history

import "slices"

// A Relation says why one transaction must come before another.
type Relation uint8

// The relations, as in Adya's dependency graph.
const (
	WroteThenOverwritten Relation = iota
	WroteThenRead
	ReadThenOverwritten
)

// An Edge is a dependency between two transactions. First and Second are the
// indexes into the trace of the two finds or files.
type Edge struct {
	Relation      Relation
	First, Second int

	from, to int
}

// Cycles holds the shortest cycle with no, one and several [ReadThenOverwritten]
// edges, or nil where there is none.
type Cycles [3][]Edge

// maxVisits bounds the listing of cycles. It is reached only in a knot of many
// transactions, where some cycle has long been found.
const maxVisits = 100_000

// Cycles looks for dependency cycles other than lost updates.
func (h *History) Cycles() Cycles {
	s := cycleSearch{out: h.graph()}
	s.onPath = make([]bool, len(s.out))
	for s.first = range s.out {
		s.visits = 0
		s.extend(s.first)
	}
	return s.found
}

// graph returns the edges out of each transaction that can reach a cycle.
func (h *History) graph() [][]Edge {
	out := make([][]Edge, len(h.all))
	add := func(e Edge) {
		if e.from != none && e.to != none && e.from != e.to && h.all[e.from].counts && h.all[e.to].counts {
			out[e.from] = append(out[e.from], e)
		}
	}
	for _, v := range h.versions {
		// A cycle through the overwrite of a lost update says nothing more than that.
		if v.next != none && !v.lost {
			next := h.versions[v.next]
			add(Edge{Relation: WroteThenOverwritten, First: v.Filed, Second: next.Filed, from: v.tx, to: next.tx})
		}
	}
	for _, r := range h.reads {
		v := h.versions[r.version]
		add(Edge{Relation: WroteThenRead, First: v.Filed, Second: r.at, from: v.tx, to: r.tx})
		if v.next != none {
			next := h.versions[v.next]
			add(Edge{Relation: ReadThenOverwritten, First: r.at, Second: next.Filed, from: r.tx, to: next.tx})
		}
	}
	dropDeadEnds(out)
	return out
}

func dropDeadEnds(out [][]Edge) {
	for dropped := true; dropped; {
		dropped = false
		for tx, edges := range slices.Backward(out) {
			out[tx] = slices.DeleteFunc(edges, func(e Edge) bool { return len(out[e.to]) == 0 })
			dropped = dropped || len(out[tx]) < len(edges)
		}
	}
}

// A cycleSearch lists the simple cycles whose lowest transaction is first.
type cycleSearch struct {
	out    [][]Edge
	first  int
	path   []Edge
	onPath []bool
	visits int
	found  Cycles
}

func (s *cycleSearch) extend(tx int) {
	s.onPath[tx] = true
	for _, e := range s.out[tx] {
		s.visits++
		if s.visits > maxVisits {
			break
		}
		s.path = append(s.path, e)
		if e.to == s.first {
			s.keep()
		} else if e.to > s.first && !s.onPath[e.to] {
			s.extend(e.to)
		}
		s.path = s.path[:len(s.path)-1]
	}
	s.onPath[tx] = false
}

func (s *cycleSearch) keep() {
	class := 0
	for _, e := range s.path {
		if e.Relation == ReadThenOverwritten {
			class = min(class+1, len(s.found)-1)
		}
	}
	if kept := s.found[class]; kept == nil || len(s.path) < len(kept) {
		s.found[class] = slices.Clone(s.path)
	}
}
