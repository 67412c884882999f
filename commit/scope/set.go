package scope

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
)

// A set is a root scope and those nested in it.
//
// All their work goes in shared lists, and a scope is only a mark of how
// long each list was when it began. So a nested commit drops the mark, and a
// rollback undoes the lists back to it.
type set struct {
	scopes   *Scopes
	nest     []mark
	suspends int
	done     disk.Completion

	filed    []buffer             // one for each record, with its latest image
	index    map[dasd.Address]int // into filed, once that is too long to search
	covered  []buffer             // images that nested scopes filed over
	holds    hold.Changes
	got      []dasd.Address
	released []dasd.Address
	actions  []func()
}

type mark struct {
	id                                     ID
	holds                                  hold.Mark
	filed, covered, got, released, actions int
}

type buffer struct {
	address dasd.Address
	scope   ID // that last filed it
	image   []byte
}

const maxSearchLen = 16

func (t *set) current() *mark { return &t.nest[len(t.nest)-1] }

func (t *set) push(id ID) {
	t.nest = append(t.nest, mark{id, t.holds.Mark(), len(t.filed), len(t.covered), len(t.got), len(t.released), len(t.actions)})
}

func (t *set) readOnly() bool { return len(t.filed)+len(t.got)+len(t.released) == 0 }

func (t *set) buffer(a dasd.Address) *buffer {
	if t.index != nil {
		if i, ok := t.index[a]; ok {
			return &t.filed[i]
		}
		return nil
	}
	for i := range t.filed {
		if t.filed[i].address == a {
			return &t.filed[i]
		}
	}
	return nil
}

func (t *set) newBuffer(a dasd.Address) *buffer {
	n := len(t.filed)
	t.filed = slices.Grow(t.filed, 1)[:n+1] // keeps the spare buffer's storage
	b := &t.filed[n]
	b.address, b.scope = a, t.current().id
	if t.index != nil {
		t.index[a] = n
	} else if n == maxSearchLen {
		t.index = map[dasd.Address]int{}
		for i, b := range t.filed {
			t.index[b.address] = i
		}
	}
	return b
}

func (t *set) overwrite(b *buffer, image []byte) {
	// IDs rise, so a lower one filed the image before the current scope began.
	if id := t.current().id; b.scope < id {
		t.covered = append(t.covered, *b)
		b.scope, b.image = id, nil
	}
	b.image = append(b.image[:0], store.Trim(image)...)
}

func (t *set) owns(a dasd.Address) bool {
	s := t.scopes
	return t.buffer(a) != nil || s.log.holds.Covers(s.owner, &t.holds, a)
}

func (t *set) mergeIntoParent() {
	t.nest = t.nest[:len(t.nest)-1]
	if len(t.nest) == 1 {
		t.covered = t.covered[:0] // a root's rollback restores no image
	}
}

// undo ends the current scope, putting everything back as it was at its begin,
// and counts the buffers that this frees.
func (t *set) undo() int {
	m, s := *t.current(), t.scopes
	for _, old := range slices.Backward(t.covered[m.covered:]) {
		*t.buffer(old.address) = old
	}
	for _, b := range t.filed[m.filed:] {
		delete(t.index, b.address)
	}
	for _, a := range t.got[m.got:] {
		s.log.pools.PutBack(a, s.owner.ECB)
	}
	s.log.holds.Undo(s.owner, &t.holds, m.holds)
	freed := len(t.filed) - m.filed
	t.nest, t.filed, t.covered = t.nest[:len(t.nest)-1], t.filed[:m.filed], t.covered[:m.covered]
	t.got, t.released, t.actions = t.got[:m.got], t.released[:m.released], t.actions[:m.actions]
	return freed
}

// apply carries out a commit that is in the log: writes first, holds second (TX-34).
func (t *set) apply(g *group, stamp store.Stamp) {
	t.writeHome(g, stamp)
	done := t.done
	t.finish()
	done.Complete()
}

// writeHome starts the writes of the set's records, and makes its pool changes.
func (t *set) writeHome(g *group, stamp store.Stamp) {
	log, ecb := t.scopes.log, t.scopes.owner.ECB
	log.disk.SetStamp(stamp)
	log.pools.Stamp = stamp
	for i := range t.filed {
		b := &t.filed[i]
		var pin disk.Completion = g
		if log.watched() {
			pin = log.watchLanding(t, b.address, stamp, g)
		}
		g.unlanded++
		log.disk.Harden(b.address, ecb, b.image, pin)
	}
	for _, a := range t.got {
		log.pools.Take(a)
	}
	for _, a := range t.released {
		log.pools.Release(a, ecb)
	}
}

// finish frees the commit-level holds of a root that has committed (TX-33).
func (t *set) finish() {
	s := t.scopes
	s.announce(event.Commit, 1)
	if s.log.watched() {
		t.tellFreed()
	}
	s.log.holds.Commit(s.owner, &t.holds)
	for _, action := range t.actions {
		action()
	}
	t.reset()
}

func (t *set) reset() {
	t.nest, t.filed, t.covered = t.nest[:0], t.filed[:0], t.covered[:0]
	t.got, t.released, t.actions = t.got[:0], t.released[:0], t.actions[:0]
	t.index, t.done, t.suspends = nil, nil, 0
}
