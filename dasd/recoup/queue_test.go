package recoup

import (
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
)

// A link behind the sweep waits until the sweep has turned round.
func TestQueueSweepsUpThenDown(t *testing.T) {
	q := newLinkQueue()
	add := func(regions ...region) {
		for _, r := range regions {
			q.add(link{Reference: Reference{Address: dasd.Address(r << 12)}})
		}
	}
	add(9, 5, 7, 5)
	var got []region
	for l, more := q.next(); more; l, more = q.next() {
		got = append(got, regionOf(l.Address))
		if regionOf(l.Address) == 7 {
			add(2, 8, 6)
		}
	}
	if want := []region{5, 5, 7, 8, 9, 6, 2}; !slices.Equal(got, want) {
		t.Errorf("got the regions %v, want %v", got, want)
	}
}
