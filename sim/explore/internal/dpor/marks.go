package dpor

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A mark is one thing that a power failure can leave: the landing of an image, or all
// that a call makes durable at once, such as a commit, a change of a pool or an outcome.
//
// A commit's images are part of its mark, since restart redoes those that have not landed.
type mark struct {
	step, call int    // call counts those of the step before it
	key        uint64 // what it changes in a hash of the durable state
	landing    bool
	commit     bool
	private    bool          // it changed a program's memory, which only its past can tell apart
	older      []int         // the marks of the images that its own replace
	before     bitset.BitSet // the marks that must come before
}

// An image is one of those filed at an address, counted from 1.
type image struct {
	address dasd.Address
	number  int
}

// A need says that a step waited for an image to land.
type need struct {
	image
	step int // until it has waited, the one in which the I/O ended
	// unless is an order of two steps in which it would not have waited.
	unless handOver
}

// A handOver is a request for a record, and the earlier filuc of it. If the request had
// come first, it would have got the record with no read (DASD-129).
type handOver struct {
	possible       bool
	request, filuc int
}

// A lane is the images of one record.
type lane struct {
	marks   []int // one for each image; none if it was durable from the start
	landed  int   // images that the run has written so far
	content uint64
}

// A stretch is the marks of a run up to a point at which every write lands: where time
// passes for a timer, or where the programs bring about an IPL.
type stretch struct {
	after int    // the step that it follows, or none
	key   uint64 // of the state that it starts in
	marks []mark
	needs []need
	lanes map[dasd.Address]lane
	pools [dasd.ST6 + 1]uint64
}

// addImage makes a mark that of a record's next image.
func (s *stretch) addImage(a dasd.Address, content uint64, index int) {
	l := s.lanes[a]
	if index != none {
		m := &s.marks[index]
		content = trace.Mix(uint64(a), content)
		m.key, l.content = m.key+content-l.content, content
		if n := len(l.marks); n > 0 && l.marks[n-1] != none && l.marks[n-1] != index {
			m.older = append(m.older, l.marks[n-1])
		}
	}
	l.marks = append(l.marks, index)
	s.lanes[a] = l
}

func (s *stretch) addMark(m mark) (index int) {
	s.marks = append(s.marks, m)
	return len(s.marks) - 1
}

// callMark returns the one mark for all that a call leaves at once.
func (s *stretch) callMark(step, call int) *mark {
	if n := len(s.marks); n == 0 || s.marks[n-1].step != step || s.marks[n-1].call != call {
		s.addMark(mark{step: step, call: call})
	}
	return &s.marks[len(s.marks)-1]
}

// read takes in the entries of a step, one call at a time.
func (s *stretch) read(o *Observer, actor kernel.Actor, entries []trace.Entry) {
	call, from := 0, 0
	for i := range entries {
		if entries[i].Kind == trace.Between {
			s.readCall(o, actor, call, entries[from:i])
			call, from = call+1, i
		}
	}
	s.readCall(o, actor, call, entries[from:])
}

func (s *stretch) readCall(o *Observer, actor kernel.Actor, call int, entries []trace.Entry) {
	commits := actor.Kind == kernel.CommitActor
	for i := range entries {
		switch e := &entries[i]; {
		case e.Kind == trace.Ended:
			s.callMark(o.index, call).key += trace.Mix(uint64(e.ECB), e.Content)
		case e.Kind == trace.Touched && (e.Resource == kernel.EveryResource || e.Flag && outlivesIPL(e.Resource)):
			s.callMark(o.index, call).private = true
		case e.Kind == trace.Pooled:
			s.callMark(o.index, call).key += e.Content - s.pools[e.Address]
			s.pools[e.Address] = e.Content
		case e.Kind == event.Publish && commits:
			s.callMark(o.index, call).commit = true
			s.addImage(e.Address, e.Content, len(s.marks)-1)
		}
	}
	for i := range entries {
		switch e := &entries[i]; {
		case e.Kind == event.Publish && !commits:
			s.addImage(e.Address, e.Content, s.addMark(mark{step: o.index, call: call, landing: true}))
		case (e.Kind == event.Read || e.Kind == event.Write) && !layout.LogArea.Has(e.Address):
			s.readIO(o, e)
		}
	}
}

// outlivesIPL reports whether a resource is Go memory that an IPL leaves alone. That
// of an access method does not outlive one.
func outlivesIPL(kind kernel.ResourceKind) bool {
	return kind == kernel.ProgramResource || kind == kernel.LineResource
}

// readIO notes the end of an I/O. Whoever waits for it also waits for the earlier
// writes to its record.
func (s *stretch) readIO(o *Observer, e *trace.Entry) {
	l := s.lanes[e.Address]
	if e.Kind == event.Write {
		l.landed += int(e.Bytes)
		s.lanes[e.Address] = l
	}
	if e.Other == 0 || l.landed == 0 {
		return
	}
	n, t := need{image: image{e.Address, l.landed}, step: o.index}, o.thread(e.Other)
	if e.Kind == event.Read && t.unqueued == e.Address {
		n.unless, t.unqueued = handOver{possible: true, request: o.index, filuc: o.freed[e.Address].step}, 0
	}
	t.owed = append(t.owed, n)
}
