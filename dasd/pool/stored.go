package pool

import (
	"encoding/binary"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// The stored directories never lag: they are saved, in no time, whenever the
// store is about to matter. One record has the stamp and where each pool
// dispenses next. Each chunk has a record, numbered by pool and place, that
// holds its taken words and then its released words.
const (
	chunkWords = chunkLen / 64
	chunkBytes = 2 * chunkWords * 8
	poolShift  = 32
)

// Load reads the directories from a store.
func Load(k *kernel.Kernel, l *layout.Map, s store.Store) (*Directories, error) {
	d := &Directories{kernel: k, layout: l, chunks: map[dasd.Address]*chunk{}}
	state, saved := s.Get(layout.PoolStateArea.Address(0))
	if !saved {
		return d, nil
	}
	var next [len(d.pools) * 8]byte
	store.Expand(next[:], state.Data)
	d.Stamp = state.Stamp
	for p := range d.pools {
		d.pools[p].next = binary.LittleEndian.Uint64(next[p*8:])
	}
	var err error
	area := layout.DirectoryArea
	s.Scan(area.Address(0), area.Last(), func(a dasd.Address, r store.Record) bool {
		number := uint64(a - area.Address(0))
		err = d.loadChunk(dasd.Pool(number>>poolShift), number%(1<<poolShift)*chunkLen, r.Data)
		return err == nil
	})
	return d, err
}

func (d *Directories) loadChunk(p dasd.Pool, ordinal uint64, data []byte) error {
	if p < dasd.SST || p > dasd.ST6 {
		return fmt.Errorf("the pool directory is damaged: it names pool %d", p)
	}
	var words [chunkBytes]byte
	store.Expand(words[:], data)
	s := d.layout.Pool(p)
	c := d.chunk(s.Address(ordinal))
	for i := range chunkWords {
		c.taken.Words()[i] = binary.LittleEndian.Uint64(words[i*8:])
		c.released.Words()[i] = binary.LittleEndian.Uint64(words[(chunkWords+i)*8:])
	}
	c.released.InPlaceIntersection(c.taken)
	d.pools[p].taken += uint64(c.taken.Count())
	d.pools[p].released += uint64(c.released.Count())
	if last, used := c.taken.PreviousSet(chunkLen - 1); used && ordinal+uint64(last) >= s.Count {
		return fmt.Errorf("pool %s has %d addresses, but the stored system uses ordinal %d", p, s.Count, ordinal+uint64(last))
	}
	return nil
}

// encode returns a chunk's record, which leaves out tentative addresses.
func (c *chunk) encode() []byte {
	data := make([]byte, chunkBytes)
	taken, tentative := c.taken.Words(), c.tentative.Words()
	for i, released := range c.released.Words() {
		binary.LittleEndian.PutUint64(data[i*8:], taken[i]&^tentative[i])
		binary.LittleEndian.PutUint64(data[(chunkWords+i)*8:], released)
	}
	return store.Trim(data)
}

// Save writes what has changed to a store, leaving out tentative addresses.
func (d *Directories) Save(s store.Store) {
	if len(d.changed) == 0 {
		return
	}
	for _, c := range d.changed {
		section := d.layout.Section(c.first)
		number := uint64(section.Pool)<<poolShift | section.Ordinal(c.first)/chunkLen
		s.Put(layout.DirectoryArea.Address(number), store.Record{Data: c.encode()})
		c.changed = false
	}
	d.changed = d.changed[:0]
	var words []byte
	for _, dir := range d.pools {
		words = binary.LittleEndian.AppendUint64(words, dir.next)
	}
	s.Put(layout.PoolStateArea.Address(0), store.Record{Stamp: d.Stamp, Data: store.Trim(words)})
}
