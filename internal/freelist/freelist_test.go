package freelist_test

import (
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/internal/freelist"
)

func TestValuesComeBackLastFirstUpToTheLimit(t *testing.T) {
	var l freelist.List[int]
	for n := range 5 {
		l.PutUpTo(n, 3)
	}
	l.Put(9)
	var taken []int
	for n, ok := l.Take(); ok; n, ok = l.Take() {
		taken = append(taken, n)
	}
	if want := []int{9, 2, 1, 0}; !slices.Equal(taken, want) {
		t.Errorf("took %v, want %v", taken, want)
	}
}

func TestTakeOrNewReturnsAValueOnce(t *testing.T) {
	var l freelist.List[*int]
	used := new(7)
	l.Put(used)
	if got := freelist.TakeOrNew(&l); got != used || *got != 7 {
		t.Errorf("took %p, which holds %d; want %p as it was put", got, *got, used)
	}
	if got := freelist.TakeOrNew(&l); got == used || *got != 0 {
		t.Errorf("an empty list returned %p, which holds %d; want a new zero", got, *got)
	}
}
