package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/google/uuid"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tpfsim/tpfsim/dasd"
)

// defaultBatch is the bytes of changes that gather before a commit is due.
const defaultBatch = 4 << 20

// Pebble is a [Store] in a folder. It gathers changes in memory, where repeats
// merge, and writes them as one batch at each Commit, while the next gathers.
type Pebble struct {
	ID uuid.UUID

	dir  string
	db   *pebble.DB
	lock io.Closer
	fuse *fuse
	err  error

	batches  batchNumber   // the last that was handed to the database
	log      atomic.Uint64 // the number of Pebble's current log file
	progress vfs.File
	changed  bool // since the store was opened

	cache     cache
	deltas    deltaLog
	batchSize int
	gathered  changes
	writing   changes      // the batch in flight, whose pages stay until it has been written
	written   func() error // waits for that; nil if there is none
}

func key(a dasd.Address) []byte { return binary.BigEndian.AppendUint64(nil, uint64(a)) }

// keyAfter returns the least key above an address's own.
func keyAfter(a dasd.Address) []byte { return append(key(a), 0) }

func (p *Pebble) fail(err error) {
	if p.err == nil && err != nil {
		p.err = fmt.Errorf("%s: %w", p.dir, err)
	}
}

func (p *Pebble) pageOf(a dasd.Address) *cachedPage {
	if page, cached := p.cache.pages.Get(pageOf(a)); cached {
		return page
	}
	return p.cache.add(pageOf(a))
}

func (p *Pebble) makeRoom() {
	if p.cache.size-p.gathered.pinned > cacheBudget {
		p.forgetClean()
	}
}

func (p *Pebble) forgetClean() {
	p.await()
	p.cache.forgetAllBut(p.gathered.dirty)
	p.gathered.pinned = p.cache.size
}

// Put implements [Store].
func (p *Pebble) Put(a dasd.Address, r Record) {
	if len(p.deltas.places) == 0 || !p.deltas.has(a) {
		page := p.pageOf(a)
		if rewritten := page.read&^page.dirty&slotOf(a) != 0; !rewritten || !p.deltas.admits(a, r) {
			p.gather(page, a, r)
			return
		}
	}
	if err := p.deltas.change(a, r); err != nil {
		p.fail(writeError(err))
	}
}

// gather keeps a record's image for the next batch.
func (p *Pebble) gather(page *cachedPage, a dasd.Address, r Record) {
	g := &p.gathered
	if page.dirty == 0 {
		g.dirty = append(g.dirty, page)
		g.pinned += page.size
	}
	if page.dirty&slotOf(a) == 0 {
		page.dirty |= slotOf(a)
		g.size += keyCost + len(r.Data)
	}
	before := page.size
	p.cache.put(page, a, r)
	g.pinned += page.size - before
}

// Erase implements [Store].
func (p *Pebble) Erase(first, last dasd.Address) {
	p.gathered.erase(span{first, last})
	p.deltas.noteErased(span{first, last})
	p.gathered.size += p.batchSize / 64 // bounds how many spans a lookup has to pass
	p.forgetClean()
}

// Due implements [Store].
func (p *Pebble) Due() bool {
	return p.gathered.size+len(p.deltas.entries) >= p.batchSize || p.gathered.pinned >= cacheBudget/2 || p.err != nil
}

// Commit implements [Store].
func (p *Pebble) Commit(sync bool) error {
	l := &p.deltas
	l.active = !sync
	if size := l.stored + int64(len(l.entries)); size > 0 && (sync || size > deltaGrowth*max(l.size, int64(p.batchSize))) {
		p.checkpoint()
	}
	p.writeBatch(sync)
	return p.err
}

func (p *Pebble) writeBatch(sync bool) {
	p.makeRoom()
	p.await()
	if p.Err() != nil {
		return
	}
	p.batches++
	p.changed = true
	batch, err := p.batch()
	p.fail(err)
	if err != nil {
		return
	}
	p.gathered, p.writing = changes{dirty: p.writing.dirty}, p.gathered
	p.written = p.fuse.start(func() error {
		return errors.Join(batch.Commit(&pebble.WriteOptions{Sync: sync}), batch.Close())
	})
	if sync {
		p.await()
		p.noteProgress()
	}
}

func (p *Pebble) noteProgress() {
	if p.err != nil {
		return
	}
	if _, err := p.progress.WriteAt(progress{p.batches, p.log.Load()}.encode(), 0); err != nil {
		p.fail(writeError(err))
	}
}

// batch encodes what has gathered.
func (p *Pebble) batch() (*pebble.Batch, error) {
	batch := p.db.NewBatchWithSize(p.gathered.size + len(p.deltas.entries) + marksLen)
	var err error
	for _, s := range p.gathered.erased {
		err = cmp.Or(err, batch.DeleteRange(key(s.first), keyAfter(s.last), nil))
	}
	p.gathered.sort() // sorted keys enter the memtable much faster
	var k, value []byte
	for _, page := range p.gathered.dirty {
		for a := range page.number.addresses(page.dirty) {
			r, _ := page.get(a)
			k = binary.BigEndian.AppendUint64(k[:0], uint64(a))
			value = append(binary.AppendUvarint(value[:0], uint64(r.Stamp)), r.Data...)
			err = cmp.Or(err, batch.Set(k, value, nil))
		}
		page.dirty = 0
	}
	return batch, cmp.Or(err, p.deltas.addTo(batch, p.batches), p.batches.addTo(batch, p.ID))
}

// await waits for the batch in flight, after which the database alone has it.
func (p *Pebble) await() {
	if p.written == nil {
		return
	}
	p.fail(p.written())
	for _, page := range p.writing.dirty {
		if page.dirty == 0 && page.read == 0 {
			p.cache.forget(page)
		}
	}
	clear(p.writing.dirty)
	p.writing, p.written = changes{dirty: p.writing.dirty[:0]}, nil
}

// Err implements [Store].
func (p *Pebble) Err() error {
	p.fail(p.fuse.err())
	return p.err
}

// Close implements [Store]. A failure to close loses nothing that was synced.
func (p *Pebble) Close() error {
	hadFailed := p.err != nil // and has said so
	p.await()
	err := p.deltas.clear()
	if p.progress != nil {
		_ = p.progress.Sync() // an older note is still a true one
		err = errors.Join(err, p.progress.Close())
	}
	if p.fuse.err() == nil {
		err = errors.Join(err, p.fuse.start(p.closeDatabase)())
	}
	switch {
	case p.fuse.err() == nil:
		return errors.Join(err, p.lock.Close())
	case hadFailed:
		return p.lock.Close() // the database is left behind
	}
	return errors.Join(p.Err(), p.lock.Close())
}

// closeDatabase moves what is in the log to tables, as the next start would have
// to. People take files named *.log for disposable.
func (p *Pebble) closeDatabase() error {
	var err error
	if p.changed {
		err = p.db.Flush()
	}
	return errors.Join(err, p.db.Close())
}
