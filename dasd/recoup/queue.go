package recoup

import (
	"container/heap"

	"github.com/tpfsim/tpfsim/dasd"
)

// A region is a run of addresses that is short enough to stay in a cache.
type region uint64

func regionOf(a dasd.Address) region { return region(a >> 12) }

// A linkQueue returns links region by region, sweeping up and down the addresses.
// Chains that grew side by side are so read in one pass over their pool, where
// following each to its end would cross the whole store once for every chain.
type linkQueue struct {
	current region
	here    []link             // into the current region
	waiting map[region]*[]link // into the others
	ahead   sweep
	behind  []region // left for the next sweep
}

// A sweep is a heap of regions, the nearest first.
type sweep struct {
	regions []region
	down    bool
}

func (s *sweep) before(a, b region) bool { return a < b != s.down }

func (s *sweep) Len() int           { return len(s.regions) }
func (s *sweep) Less(i, j int) bool { return s.before(s.regions[i], s.regions[j]) }
func (s *sweep) Swap(i, j int)      { s.regions[i], s.regions[j] = s.regions[j], s.regions[i] }
func (s *sweep) Push(r any)         { s.regions = append(s.regions, r.(region)) }

func (s *sweep) Pop() any {
	last := s.regions[len(s.regions)-1]
	s.regions = s.regions[:len(s.regions)-1]
	return last
}

func (q *linkQueue) add(l link) {
	links := &q.here
	if r := regionOf(l.Address); r != q.current {
		links = q.waiting[r]
		if links == nil {
			links = q.addRegion(r)
		}
	}
	*links = append(*links, l)
}

// addRegion schedules a visit to a region, and returns its empty list of links.
func (q *linkQueue) addRegion(r region) *[]link {
	if q.ahead.before(r, q.current) {
		q.behind = append(q.behind, r)
	} else {
		heap.Push(&q.ahead, r)
	}
	if q.waiting == nil {
		q.waiting = map[region]*[]link{}
	}
	q.waiting[r] = new([]link)
	return q.waiting[r]
}

func (q *linkQueue) next() (link, bool) {
	if len(q.here) == 0 {
		if len(q.waiting) == 0 {
			return link{}, false
		}
		q.nextRegion()
	}
	l := q.here[len(q.here)-1]
	q.here = q.here[:len(q.here)-1]
	return l, true
}

// nextRegion moves on, and turns round at the end of a sweep.
func (q *linkQueue) nextRegion() {
	if q.ahead.Len() == 0 {
		q.ahead.regions, q.behind = q.behind, q.ahead.regions
		q.ahead.down = !q.ahead.down
		heap.Init(&q.ahead)
	}
	q.current = heap.Pop(&q.ahead).(region)
	q.here = append(q.here, *q.waiting[q.current]...)
	delete(q.waiting, q.current)
}
