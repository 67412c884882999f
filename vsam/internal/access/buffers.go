package access

import (
	"bytes"
	"slices"

	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// An address is the place of a block.
type address struct {
	extent ecb.Extent
	block  uint64
}

// An addressKey is an address in one word, which hashes much faster.
type addressKey uint64

func (a address) key() addressKey {
	return addressKey(uint64(a.extent)*layout.MaxExtentBlocks + a.block)
}

// A buffer is a decoded control interval. The bytes of its records never
// change, so they can be handed out.
type buffer struct {
	address
	owner *catalog.Entry
	data  ci.Data
	index *ci.Index // if it is of the index component

	used  bool // by this request
	dirty bool
	size  int // of its control interval, if it is dirty
	// fresh says that nothing on DASD leads here yet, so writing it is harmless.
	fresh bool
}

// buffers keeps the control intervals that the last request used, so that a
// sequential read finds each once.
type buffers struct {
	list      []*buffer
	byAddress *intmap.Map[addressKey, *buffer] // nil until one is added
	dirty     int
	// freed is control intervals that this change took out of the index. On DASD
	// they are still in use, so they are not fresh if it takes them again.
	freed map[address]bool
	// idle is buffers that can be filled again.
	idle freelist.List[*buffer]
}

// maxBuffers is how many clean buffers one request may gather.
const maxBuffers = 256

func (bs *buffers) reset() {
	for _, b := range bs.list {
		bs.retire(b)
	}
	clear(bs.list)
	*bs = buffers{list: bs.list[:0], byAddress: bs.byAddress, idle: bs.idle}
}

func (bs *buffers) retire(b *buffer) {
	const maxIdle = 16
	bs.byAddress.Del(b.key())
	*b = buffer{}
	bs.idle.PutUpTo(b, maxIdle)
}

// trim drops the buffers that were not used since the last trim, unless none was.
func (bs *buffers) trim() {
	if !slices.ContainsFunc(bs.list, func(b *buffer) bool { return b.used }) {
		return
	}
	bs.list = slices.DeleteFunc(bs.list, func(b *buffer) bool {
		drop := !b.used && !b.dirty
		b.used = false
		if drop {
			bs.retire(b)
		}
		return drop
	})
}

// at returns the buffer of a control interval, or nil.
func (bs *buffers) at(a address) *buffer {
	b, _ := bs.byAddress.Get(a.key())
	return b
}

// add returns an empty buffer, which this request has used.
func (bs *buffers) add(at address, owner *catalog.Entry) *buffer {
	if bs.byAddress == nil {
		bs.byAddress = intmap.New[addressKey, *buffer](0)
	}
	if clean := len(bs.list) - bs.dirty; clean > 0 && clean%maxBuffers == 0 {
		bs.trim()
	}
	b := freelist.TakeOrNew(&bs.idle)
	b.address, b.owner, b.used = at, owner, true
	bs.list = append(bs.list, b)
	bs.byAddress.Put(at.key(), b)
	return b
}

// free drops the buffer of a control interval that has gone out of use.
func (bs *buffers) free(at address) {
	if b := bs.at(at); b != nil {
		if b.dirty {
			bs.dirty--
		}
		bs.byAddress.Del(at.key())
		bs.list = slices.DeleteFunc(bs.list, func(other *buffer) bool { return other == b })
	}
	if bs.freed == nil {
		bs.freed = map[address]bool{}
	}
	bs.freed[at] = true
}

func (b *buffer) encode(block []byte) {
	switch {
	case b.index != nil:
		b.index.Encode(block, b.owner.Space.PerArea)
	case b.owner.Kind == catalog.RRDS:
		b.data.EncodeSlots(block, b.owner.MaxLen)
	default:
		b.data.Encode(block)
	}
}

// find returns control interval n of a component, from a buffer or from DASD.
func (c *cluster) find(of component, n uint64) (*buffer, error) {
	h, at := c.h, address{c.item.extent(of), n}
	h.hasFound = false
	if b := h.buffers.at(at); b != nil {
		b.used = true
		return b, nil
	}
	shared := h.spares.decodedFor(of, h.intent)
	var block []byte
	if shared != nil {
		block = h.scratch(c.sizeOf(of))
	} else { // its records will be handed out
		block = make([]byte, c.sizeOf(of))
	}
	found := shared.lookup(at, c.Entry)
	same, err := ecb.Internal(h.e).RefindBlock(at.extent, n, found.cachedImage(), block)
	switch {
	case err != nil:
	case h.unlatched && !h.upToDate():
		err = errOvertaken
	case shared == nil:
		found, err = c.decode(of, n, block)
	case !same:
		if found, err = c.decode(of, n, bytes.Clone(block)); err == nil {
			shared.keep(at, found)
		}
	}
	if err != nil {
		return nil, err
	}
	b := h.buffers.add(at, c.Entry)
	b.data, b.index = found.data, found.index
	return b, nil
}

func (c *cluster) sizeOf(of component) int {
	if of == indexComponent {
		return c.IndexCISize
	}
	return c.CISize
}

func (c *cluster) decode(of component, n uint64, block []byte) (found *contents, err error) {
	found = &contents{owner: c.Entry, block: disk.CachedImage{Image: block}}
	name := c.DataName
	switch {
	case of == indexComponent:
		name = c.IndexName
		found.index, err = ci.DecodeIndex(block, c.Space.PerArea)
	case c.Kind == catalog.RRDS:
		found.data, err = ci.DecodeSlots(block, c.MaxLen)
	default:
		found.data, err = ci.Decode(block)
	}
	if err != nil {
		return found, damaged(name, "control interval %d: %v", n, err)
	}
	if found.data.Segment <= ci.First && c.Kind != catalog.RRDS {
		err = c.checkLengths(n, found.data)
	}
	return found, err
}

func (c *cluster) findData(n uint64) (ci.Data, error) {
	b, err := c.find(dataComponent, n)
	if err != nil {
		return ci.Data{}, err
	}
	return b.data, nil
}

// checkLengths makes it safe to take the key, and the pointers, of any record that
// was read.
func (c *cluster) checkLengths(n uint64, d ci.Data) error {
	offset, length := c.StoredKey()
	minLen, maxLen, unit := offset+length, c.StoredMaxLen(), 1
	if c.Kind == catalog.AlternateIndex && d.Segment == ci.Unspanned {
		unit = c.item.related.PointerLen()
		minLen += unit
	}
	for _, record := range d.Records {
		if len(record) < minLen || len(record) > maxLen || (len(record)-minLen)%unit != 0 {
			return damaged(c.DataName, "control interval %d has a record of %d bytes", n, len(record))
		}
	}
	return nil
}

// priorUse says whether a control interval was in use before it is written.
type priorUse bool

const (
	inPlace priorUse = false
	unused  priorUse = true
)

// change returns the buffer for control interval n, to be written at commit.
func (c *cluster) change(of component, n uint64, was priorUse) *buffer {
	bs, at := &c.h.buffers, address{c.item.extent(of), n}
	b := bs.at(at)
	if b == nil {
		b = bs.add(at, c.Entry)
	}
	b.used = true
	if !b.dirty {
		b.dirty, b.fresh = true, was == unused && !bs.freed[at]
		b.size = c.sizeOf(of)
		bs.dirty++
	}
	return b
}

// extend makes sure that the cluster has some number of control areas.
func (c *cluster) extend(areas uint64) error {
	if _, _, ok := c.Allocation(areas); !ok {
		return c.noSpace(areas)
	}
	c.Areas = max(c.Areas, areas)
	return nil
}

// assemble joins a spanned record, given the number of each of its control
// intervals in turn. It also returns how many there were.
func (c *cluster) assemble(number func(segment int) (uint64, bool)) ([]byte, int, error) {
	var record []byte
	for i := 0; ; i++ {
		n, ok := number(i)
		if !ok {
			return nil, 0, damaged(c.DataName, "a spanned record has no last segment")
		}
		d, err := c.findData(n)
		if err != nil {
			return nil, 0, err
		}
		if d.Segment == ci.Unspanned || (d.Segment == ci.First) != (i == 0) {
			return nil, 0, damaged(c.DataName, "control interval %d is not segment %d of a spanned record", n, i+1)
		}
		record = append(record, d.Records[0]...)
		if d.Segment == ci.Last {
			return record, i + 1, c.checkLengths(n, ci.Data{Records: [][]byte{record}})
		}
	}
}
