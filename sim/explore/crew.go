package explore

import (
	"sync"

	"github.com/gammazero/deque"
)

// A verdict is what a run of an exhaustive search came to.
type verdict struct {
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

// A batch is verdicts in the order of a search on one core. They are handed over together,
// since waking another core takes as long as a small run.
type batch struct {
	verdicts []verdict
	unmade   int
	made     chan struct{}
}

const batchRuns = 16

// A crew makes a search's runs with power failures on other goroutines. The verdicts come
// back in order, so the search ends just as it would without it.
type crew struct {
	work    chan *batch
	workers sync.WaitGroup
	filling *batch
	sent    deque.Deque[*batch]
}

// start starts some workers, each of which gets its way to make a run from hire.
func (c *crew) start(workers int, hire func() func(*verdict)) {
	c.work = make(chan *batch, 2*workers)
	for range workers {
		makeRun := hire()
		c.workers.Go(func() {
			for b := range c.work {
				for i := range b.verdicts {
					makeRun(&b.verdicts[i])
				}
				close(b.made)
			}
		})
	}
}

func (c *crew) stop() {
	if c.work != nil {
		close(c.work)
		c.workers.Wait()
	}
}

// add queues a verdict, and gives conclude those that are ready, up to its first error.
func (c *crew) add(v verdict, conclude func(*verdict) error) error {
	if c.filling == nil && c.sent.Len() == 0 && v.like == nil {
		return conclude(&v)
	}
	if c.filling == nil {
		c.filling = &batch{made: make(chan struct{})}
	}
	b := c.filling
	b.verdicts = append(b.verdicts, v)
	if v.like != nil {
		b.unmade++
	}
	if b.unmade < batchRuns && len(b.verdicts) < 4*batchRuns {
		return nil
	}
	return c.drain(cap(c.work), conclude)
}

// drain concludes the queued verdicts, but for some batches.
func (c *crew) drain(keep int, conclude func(*verdict) error) error {
	if b := c.filling; b != nil {
		c.filling = nil
		c.sent.PushBack(b)
		c.work <- b
	}
	for c.sent.Len() > keep {
		b := c.sent.PopFront()
		<-b.made
		for i := range b.verdicts {
			if err := conclude(&b.verdicts[i]); err != nil {
				c.sent.Clear()
				return err
			}
		}
	}
	return nil
}
