package recoup

import (
	"cmp"

	"github.com/RaduBerinde/btreemap"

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
	down    bool                                // the direction of the sweep
	here    []link                              // into the current region
	waiting *btreemap.BTreeMap[region, *[]link] // into the others
}

func newLinkQueue() linkQueue {
	const degree = 16
	return linkQueue{waiting: btreemap.New[region, *[]link](degree, cmp.Compare)}
}

func (q *linkQueue) add(l link) {
	r := regionOf(l.Address)
	if r == q.current {
		q.here = append(q.here, l)
	} else if _, links, found := q.waiting.Get(r); found {
		*links = append(*links, l)
	} else {
		q.waiting.ReplaceOrInsert(r, &[]link{l})
	}
}

func (q *linkQueue) next() (link, bool) {
	for len(q.here) == 0 {
		if q.waiting.Len() == 0 {
			return link{}, false
		}
		q.moveOn()
	}
	l := q.here[len(q.here)-1]
	q.here = q.here[:len(q.here)-1]
	return l, true
}

// moveOn goes to the nearest region ahead that has links, or turns round if there is none.
func (q *linkQueue) moveOn() {
	ahead := q.waiting.Ascend(btreemap.GT(q.current), btreemap.Max[region]())
	if q.down {
		ahead = q.waiting.Descend(btreemap.LT(q.current), btreemap.Min[region]())
	}
	for r, links := range ahead {
		q.current, q.here = r, *links
		q.waiting.Delete(r)
		return
	}
	q.down = !q.down
}
