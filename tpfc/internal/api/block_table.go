package api

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// A blockTable has the object of each block that has an address. A block keeps that from
// level to level, and while it is detached. Most ECBs have a few, which need no hashing.
type blockTable struct {
	few   [8]mappedBlock
	count int
	rest  map[*byte]*memory.Object
}

type mappedBlock struct {
	first  *byte
	object *memory.Object
}

func (t *blockTable) find(b ecb.Block) *memory.Object {
	for _, known := range t.few[:t.count] {
		if known.first == &b[0] {
			return known.object
		}
	}
	if t.rest == nil {
		return nil
	}
	return t.rest[&b[0]]
}

func (t *blockTable) add(o *memory.Object) {
	first := &o.Data()[0]
	if t.count < len(t.few) {
		t.few[t.count] = mappedBlock{first, o}
		t.count++
		return
	}
	if t.rest == nil {
		t.rest = map[*byte]*memory.Object{}
	}
	t.rest[first] = o
}

// remove returns the object that a block had, or nil.
func (t *blockTable) remove(b ecb.Block) *memory.Object {
	for i, known := range t.few[:t.count] {
		if known.first == &b[0] {
			t.count--
			t.few[i] = t.few[t.count]
			return known.object
		}
	}
	o := t.rest[&b[0]]
	delete(t.rest, &b[0])
	return o
}
