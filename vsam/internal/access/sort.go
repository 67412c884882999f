package access

import (
	"bytes"
	"container/heap"
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	sortMemory    = 2 << 20
	sortBlockSize = 16 << 10
)

// A sorter sorts items of one width in bounded memory. What does not fit goes,
// as sorted runs, to a work extent, as it goes to IDCUT1 on z/OS.
type sorter struct {
	e       *ecb.ECB
	extent  ecb.Extent
	width   int
	pending []byte
	blocks  uint64 // written so far
	runs    runs
}

// A run is sorted items: some in memory, and the rest in the work extent.
type run struct {
	items []byte
	next  uint64 // block
	left  int    // bytes
}

func (s *sorter) blockSize() int { return sortBlockSize / s.width * s.width }

// add takes an item in two parts.
func (s *sorter) add(front, back []byte) {
	if len(s.pending) >= sortMemory {
		items := s.takeSorted()
		s.runs = append(s.runs, &run{next: s.blocks, left: len(items)})
		for block := range slices.Chunk(items, s.blockSize()) {
			ecb.Internal(s.e).FileBlock(s.extent, s.blocks, block)
			s.blocks++
		}
	}
	s.pending = append(append(s.pending, front...), back...)
}

func (s *sorter) takeSorted() []byte {
	items := slices.SortedFunc(slices.Chunk(s.pending, s.width), bytes.Compare)
	s.pending = s.pending[:0]
	return bytes.Join(items, nil)
}

// refill reads a run's next block, if it has used up the last.
func (s *sorter) refill(r *run) error {
	if len(r.items) > 0 || r.left == 0 {
		return nil
	}
	r.items = make([]byte, min(r.left, s.blockSize()))
	r.next, r.left = r.next+1, r.left-len(r.items)
	return ecb.Internal(s.e).FindBlock(s.extent, r.next-1, r.items)
}

// sorted merges the runs.
func (s *sorter) sorted() iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		if len(s.pending) > 0 {
			s.runs = append(s.runs, &run{items: s.takeSorted()})
		}
		for _, r := range s.runs {
			if err := s.refill(r); err != nil {
				yield(nil, err)
				return
			}
		}
		for heap.Init(&s.runs); len(s.runs) > 0; {
			r := s.runs[0]
			item := r.items[:s.width]
			r.items = r.items[s.width:]
			if err := s.refill(r); !yield(item, err) || err != nil {
				return
			}
			if len(r.items) == 0 {
				heap.Pop(&s.runs)
			} else {
				heap.Fix(&s.runs, 0)
			}
		}
	}
}

// runs is a heap, by first item.
type runs []*run

func (rs runs) Len() int           { return len(rs) }
func (rs runs) Less(i, j int) bool { return bytes.Compare(rs[i].items, rs[j].items) < 0 }
func (rs runs) Swap(i, j int)      { rs[i], rs[j] = rs[j], rs[i] }
func (rs *runs) Push(x any)        { *rs = append(*rs, x.(*run)) }

func (rs *runs) Pop() any {
	last := (*rs)[len(*rs)-1]
	*rs = (*rs)[:len(*rs)-1]
	return last
}
