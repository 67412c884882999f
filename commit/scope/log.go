package scope

import (
	"slices"

	"github.com/gammazero/deque"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Config sets the limits of transaction services.
type Config struct {
	Buffers   int // records that one owner may have filed in open scopes
	LogBlocks int
	Crash     *Crash // may be nil
}

// A Log is the recovery log: a ring of 4 KB records on the simulated DASD.
//
// One group of commits is written at a time, and those that arrive meanwhile
// form the next. A commit is applied only once its whole group has landed
// (TX-79), and a group's blocks are reused only once every record that it filed
// has landed too.
type Log struct {
	config Config
	kernel *kernel.Kernel
	disk   *disk.Disk
	holds  *hold.Table
	pools  *pool.Directories

	last      store.Stamp // number of the latest commit to be written
	nextBlock uint64      // counts every block ever written
	waiting   deque.Deque[*set]
	writing   []*set // the commits of the group in flight
	inFlight  int    // blocks of that group
	needed    deque.Deque[*group]
	used      int // blocks of the needed groups
	spare     freelist.List[*group]
	payload   []byte
	block     []byte

	arriving   []*set // commits that have started, and are not yet waiting
	crashing   *set   // the commit in which the power is to fail
	crashPoint commit.CrashPoint
	landings   map[dasd.Address][]commit.Event // that listeners are yet to hear of
}

// A group is a run of blocks that redo may still need.
type group struct {
	log      *Log
	blocks   int
	unlanded int // its home writes, and one for as long as it is not applied
}

// NewLog returns a log that must [Log.Recover] before it is used.
func NewLog(c Config, k *kernel.Kernel, d *disk.Disk, holds *hold.Table, pools *pool.Directories) *Log {
	return &Log{config: c, kernel: k, disk: d, holds: holds, pools: pools, landings: map[dasd.Address][]commit.Event{}}
}

// CopyFrom takes the place of [Log.Recover]: it copies the log's position from o, whose
// commits must all have landed.
func (l *Log) CopyFrom(o *Log) {
	l.last, l.nextBlock = o.last, o.nextBlock
	l.disk.SetStamp(l.last)
	l.pools.Stamp = l.last
}

func (l *Log) capacity() int { return l.config.LogBlocks * blockPayload }

// append starts a commit. Under a chooser that is a step of its own, so that
// commits can reach the log in any order.
func (l *Log) append(t *set) {
	if !l.kernel.Choosing() {
		l.enqueue(t)
		return
	}
	committer := kernel.Actor{Kind: kernel.CommitActor, ID: uint64(t.scopes.owner.ECB)}
	l.arriving = append(l.arriving, t)
	l.kernel.After(0, &kernel.Task{Actor: committer, Fire: func() {
		l.arriving = slices.DeleteFunc(l.arriving, func(other *set) bool { return other == t })
		l.enqueue(t)
	}})
}

func (l *Log) enqueue(t *set) {
	if l.arm(t) {
		l.arriving = append(l.arriving, t)
		return
	}
	l.waiting.PushBack(t)
	l.write()
}

// write starts the next group, with as many waiting commits as there is room for.
func (l *Log) write() {
	l.kernel.Touch(kernel.LogResource, 0, true)
	if len(l.writing) > 0 || l.waiting.Len() == 0 {
		return
	}
	room := (l.config.LogBlocks - l.used) * blockPayload
	l.payload = l.payload[:0]
	for l.waiting.Len() > 0 && len(l.payload)+l.waiting.Front().encodedLen() <= room {
		t := l.waiting.PopFront()
		l.payload = t.encode(l.payload)
		l.writing = append(l.writing, t)
	}
	if len(l.writing) == 0 {
		l.disk.Flush() // delayed records may be all that keeps the log full
		return
	}
	l.last += store.Stamp(len(l.writing))
	h := header{first: l.nextBlock, blocks: (len(l.payload) + blockPayload - 1) / blockPayload, last: l.last, commits: len(l.writing)}
	l.needed.PushBack(l.newGroup(h.blocks))
	l.used += h.blocks
	l.inFlight = h.blocks
	for h.index = range h.blocks {
		part := l.payload[h.index*blockPayload:]
		l.block = append(h.encode(l.block[:0]), part[:min(len(part), blockPayload)]...)
		l.disk.Harden(layout.LogArea.Address(l.nextBlock%uint64(l.config.LogBlocks)), 0, l.block, l)
		l.nextBlock++
	}
}

func (l *Log) newGroup(blocks int) *group {
	g := freelist.TakeOrNew(&l.spare)
	*g = group{log: l, blocks: blocks, unlanded: 1}
	return g
}

// Complete is called when a log block has landed, and applies the group after its last.
func (l *Log) Complete() {
	l.kernel.Touch(kernel.LogResource, 0, true)
	l.inFlight--
	if l.inFlight > 0 {
		return
	}
	g := l.needed.Back()
	stamp := l.last - store.Stamp(len(l.writing))
	for i, t := range l.writing {
		t.tell(commit.Logged, stamp+store.Stamp(i+1))
	}
	for _, t := range l.writing {
		stamp++
		if t == l.crashing {
			l.crashLogged(t, g, stamp)
			return // with the group still in flight, so that no other starts
		}
		t.apply(g, stamp)
	}
	l.writing = l.writing[:0]
	g.unlanded--
	l.reclaim()
	l.write()
}

// Complete is called when one of the group's home writes has landed.
func (g *group) Complete() {
	g.unlanded--
	if g.unlanded == 0 && g.log.reclaim() && g.log.waiting.Len() > 0 {
		g.log.write()
	}
}

// reclaim frees the oldest groups that are no longer needed, and reports whether there were any.
func (l *Log) reclaim() bool {
	before := l.used
	for l.needed.Len() > 0 && l.needed.Front().unlanded == 0 {
		g := l.needed.PopFront()
		l.used -= g.blocks
		l.spare.Put(g)
	}
	return l.used < before
}
