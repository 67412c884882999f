package explore

import (
	"sync"

	"github.com/gammazero/deque"
)

// A runResult is the result of one run of an exhaustive search.
type runResult struct {
	// counted says how to count it. It is zero for a run that was given up as covered.
	counted  Outcome
	fair     bool
	findings []Finding
	schedule *Schedule // nil unless something may need it
	err      error

	// These are for a run with a power failure, until it has been made.
	like *Schedule
	plan plan
}

// A batch is results in the order of a search on one core. They are handed over together,
// since waking another core takes as long as a small run.
type batch struct {
	results []runResult
	pending int
	done    chan struct{}
}

const batchRuns = 16

// A runPool makes a search's runs with power failures on other goroutines. The results come
// back in order, so the search ends just as it would without it.
type runPool struct {
	work    chan *batch
	workers sync.WaitGroup
	filling *batch
	sent    deque.Deque[*batch]
}

// start starts some workers. Each calls newWorker for the function that makes its runs.
func (p *runPool) start(workers int, newWorker func() func(*runResult)) {
	p.work = make(chan *batch, 2*workers)
	for range workers {
		makeRun := newWorker()
		p.workers.Go(func() {
			for b := range p.work {
				for i := range b.results {
					makeRun(&b.results[i])
				}
				close(b.done)
			}
		})
	}
}

func (p *runPool) stop() {
	if p.work != nil {
		close(p.work)
		p.workers.Wait()
	}
}

// add queues a result, and gives conclude those that are ready, up to its first error.
func (p *runPool) add(v runResult, conclude func(*runResult) error) error {
	if p.filling == nil && p.sent.Len() == 0 && v.like == nil {
		return conclude(&v)
	}
	if p.filling == nil {
		p.filling = &batch{done: make(chan struct{})}
	}
	b := p.filling
	b.results = append(b.results, v)
	if v.like != nil {
		b.pending++
	}
	if b.pending < batchRuns && len(b.results) < 4*batchRuns {
		return nil
	}
	return p.drain(cap(p.work), conclude)
}

// drain concludes the queued results, until at most keep batches are left.
func (p *runPool) drain(keep int, conclude func(*runResult) error) error {
	if b := p.filling; b != nil {
		p.filling = nil
		p.sent.PushBack(b)
		p.work <- b
	}
	for p.sent.Len() > keep {
		b := p.sent.PopFront()
		<-b.done
		for i := range b.results {
			if err := conclude(&b.results[i]); err != nil {
				p.sent.Clear()
				return err
			}
		}
	}
	return nil
}
