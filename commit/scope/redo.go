package scope

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
)

// blocksPerRead is how much of the log restart reads at a time: a 3390 track.
const blocksPerRead = 12

type logBlock struct {
	header
	payload []byte
}

// A redo is what restart makes of the log.
type redo struct {
	found    commit.LogContents
	latest   map[dasd.Address]store.Record // the last image of each record
	poolWork map[store.Stamp]commit.Work   // the pool changes that were made again
}

// Recover redoes every commit that is whole in the log, and calls done once the
// records have landed (TX-81). It changes a record only if the record's stamp
// is older than the commit, so it can be repeated, and it never puts an old
// image over a later file.
func (l *Log) Recover(m *layout.Map, done func()) error {
	blocks, err := l.read()
	if err != nil {
		return err
	}
	outstanding := 1
	landed := disk.CompletionFunc(func() {
		outstanding--
		if outstanding == 0 {
			done()
		}
	})
	for i := 0; i < len(blocks); i += blocksPerRead {
		outstanding++
		l.disk.TimeRead(disk.Request{Address: layout.LogArea.Address(0), Done: landed})
	}
	r, err := l.replay(m, blocks)
	if err != nil {
		return err
	}
	stale, err := l.stale(m, r.latest)
	if err != nil {
		return err
	}
	if l.watched() {
		l.tellRedo(&r, stale)
	}
	for _, a := range stale {
		outstanding++
		l.disk.SetStamp(r.latest[a].Stamp)
		l.disk.Harden(a, 0, r.latest[a].Data, landed)
	}
	l.disk.SetStamp(l.last)
	l.pools.Stamp = l.last
	landed()
	return nil
}

// stale lists in order the records that are older than their logged images. It
// checks them all, so that a damaged log changes none.
func (l *Log) stale(m *layout.Map, latest map[dasd.Address]store.Record) (addresses []dasd.Address, err error) {
	for _, a := range slices.Sorted(maps.Keys(latest)) {
		if stored, _ := l.disk.Visible(a); stored.Stamp >= latest[a].Stamp {
			continue
		}
		if s := m.Section(a); s == nil || !layout.Online(a) || len(latest[a].Data) > int(s.Size) {
			return nil, errDamaged
		}
		addresses = append(addresses, a)
	}
	return addresses, nil
}

// read returns the log's blocks in the order they were written, and moves the
// log on past them all, torn groups included.
func (l *Log) read() (blocks []logBlock, err error) {
	l.disk.Scan(layout.LogArea.Address(0), layout.LogArea.Last(), func(_ dasd.Address, r store.Record) bool {
		d := decoder{data: r.Data}
		b := logBlock{header: d.header()}
		if d.short || b.index >= b.blocks || store.Stamp(b.commits) > b.last {
			err = errDamaged
			return false
		}
		b.payload = slices.Clone(d.data)
		blocks = append(blocks, b)
		l.last, l.nextBlock = max(l.last, b.last), max(l.nextBlock, b.first+uint64(b.blocks))
		return true
	})
	slices.SortFunc(blocks, func(a, b logBlock) int { return cmp.Or(cmp.Compare(a.first, b.first), a.index-b.index) })
	return blocks, err
}

// replay redoes the pool changes of the whole groups, and returns the latest
// image that they hold of each record.
func (l *Log) replay(m *layout.Map, blocks []logBlock) (redo, error) {
	r := redo{latest: map[dasd.Address]store.Record{}, poolWork: map[store.Stamp]commit.Work{}}
	for len(blocks) > 0 {
		h, d, found, previous := blocks[0].header, decoder{}, 0, 0
		for ; len(blocks) > 0 && blocks[0].first == h.first; blocks = blocks[1:] {
			if b := blocks[0]; b.blocks != h.blocks || found > 0 && b.index == previous {
				return r, errDamaged
			}
			d.data, previous = append(d.data, blocks[0].payload...), blocks[0].index
			found++
		}
		if found < h.blocks {
			if len(blocks) == 0 {
				r.found.Torn = h.commits
			}
			continue // never committed, or so old that it is being overwritten
		}
		r.found.Whole += h.commits
		for stamp := h.last - store.Stamp(h.commits) + 1; stamp <= h.last; stamp++ {
			t := d.commit()
			if d.short {
				return r, errDamaged
			}
			for _, b := range t.filed {
				r.latest[b.address] = store.Record{Stamp: stamp, Data: b.image}
			}
			if stamp > l.pools.Stamp && len(t.got)+len(t.released) > 0 {
				r.poolWork[stamp] = commit.Work{Got: t.got, Released: t.released}
				if err := l.redoPools(m, &t); err != nil {
					return r, err
				}
			}
		}
	}
	return r, nil
}

func (l *Log) redoPools(m *layout.Map, t *set) error {
	for _, a := range slices.Concat(t.got, t.released) {
		if s := m.Section(a); s == nil || s.Pool == 0 {
			return errDamaged
		}
	}
	for _, a := range t.got {
		l.pools.Take(a)
	}
	for _, a := range t.released {
		l.pools.Release(a, 0)
	}
	return nil
}
