package kernel

import (
	"container/heap"
	"slices"
	"sort"
)

func (t *Task) before(o *Task) bool { return t.at < o.at || t.at == o.at && t.order < o.order }

// A workQueue is the work that is scheduled, latest first. There is at most one
// task for each module and I-stream, and new ones are mostly due soonest, so a
// sorted slice beats a heap.
type workQueue []*Task

const maxScanLen = 64

// add puts a task after all that are due no later.
func (q *workQueue) add(t *Task) {
	s := append(*q, t)
	*q = s
	i := len(s) - 1
	if i > maxScanLen && s[i-maxScanLen].at <= t.at {
		i = sort.Search(i, func(j int) bool { return s[j].at <= t.at })
		copy(s[i+1:], s[i:])
	}
	for ; i > 0 && s[i-1].at <= t.at; i-- {
		s[i] = s[i-1]
	}
	s[i] = t
}

func (q workQueue) next() *Task { return q[len(q)-1] }

func (q *workQueue) pop() *Task {
	t := q.next()
	*q = (*q)[:len(*q)-1]
	return t
}

func (q *workQueue) remove(t *Task) *Task {
	i := slices.Index(*q, t)
	*q = slices.Delete(*q, i, i+1)
	return t
}

// A timerHeap is the timers, earliest first, for container/heap.
type timerHeap []*Task

func (h timerHeap) Len() int           { return len(h) }
func (h timerHeap) Less(i, j int) bool { return h[i].before(h[j]) }

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *timerHeap) Push(timer any) {
	t := timer.(*Task)
	t.index, *h = len(*h), append(*h, t)
}

func (h *timerHeap) Pop() any {
	t := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return t
}

func (h *timerHeap) remove(t *Task) *Task { return heap.Remove(h, t.index).(*Task) }
