package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/batchrepr"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/wal"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Salvage makes a new system of the latest image of each record that can still be
// read in a damaged one, and counts them. It needs no file but the tables and
// logs, and leaves the damaged folder as it is.
func Salvage(damagedDir, newDir string) (records int, err error) {
	if _, err := os.Lstat(newDir); err == nil {
		return 0, text.FileError(newDir, errors.New("this exists already; name a new folder"))
	}
	from, err := hostFolder(damagedDir)
	if err != nil {
		return 0, text.FileError(damagedDir, err)
	}
	if _, err := from.identify(false); err != nil && !isDamage(err) {
		return 0, text.FileError(damagedDir, err)
	}
	lock, err := from.lockToRead()
	if err != nil {
		return 0, text.FileError(damagedDir, err)
	}
	defer func() { err = errors.Join(err, lock.Close()) }()

	// A salvage that is cut short must not pass for a system.
	newDir = filepath.Clean(newDir)
	scratch, err := os.MkdirTemp(filepath.Dir(newDir), ".salvage-")
	if err != nil {
		return 0, text.FileError(newDir, err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	draft := filepath.Join(scratch, "system")
	to, err := OpenPebble(draft, PebbleOptions{Create: true})
	if err != nil {
		return 0, err
	}
	records, err = from.copyRemains(to)
	if err = cmp.Or(err, to.Commit(true), to.Close()); err != nil {
		return 0, err
	}
	if records == 0 {
		return 0, text.FileError(damagedDir, errors.New("no record is left to salvage"))
	}
	return records, os.Rename(draft, newDir)
}

// A write is one change that a table or a log holds.
type write struct {
	order pebble.SeqNum
	kind  pebble.InternalKeyKind
	key   []byte
	value []byte // for an erasure, the key after its last
}

func (f folder) copyRemains(to *Pebble) (records int, err error) {
	type erasure struct {
		order      pebble.SeqNum
		from, upTo string
	}
	var erasures []erasure
	err = f.eachWrite(func(w write) {
		if w.kind == pebble.InternalKeyKindRangeDelete {
			erasures = append(erasures, erasure{w.order, string(w.key), string(w.value)})
		}
	})
	if err != nil {
		return 0, err
	}
	latest := map[dasd.Address]pebble.SeqNum{}
	err = f.eachWrite(func(w write) {
		isSet := w.kind == pebble.InternalKeyKindSet || w.kind == pebble.InternalKeyKindSetWithDelete
		erases := func(e erasure) bool { return e.order > w.order && e.from <= string(w.key) && string(w.key) < e.upTo }
		if !isSet || slices.ContainsFunc(erasures, erases) {
			return
		}
		if strings.HasPrefix(string(w.key), deltaPrefix) && to.Err() == nil {
			to.fail(to.fuse.start(func() error { return to.db.Set(w.key, w.value, pebble.NoSync) })())
		}
		if len(w.key) != len(key(0)) {
			return
		}
		a := dasd.Address(binary.BigEndian.Uint64(w.key))
		if order, seen := latest[a]; seen && order > w.order {
			return
		}
		latest[a] = w.order
		to.Put(a, to.decode(a, w.value))
		if to.Due() {
			_ = to.Commit(false) // the store keeps its error
		}
	})
	if err = cmp.Or(err, to.Err()); err != nil {
		return 0, err
	}
	return len(latest), to.deltas.replay(to.db, true)
}

// eachWrite visits what can be read of the tables and logs, in no useful order.
func (f folder) eachWrite(visit func(write)) error {
	names, err := f.list(databaseName)
	if len(names) == 0 {
		return err
	}
	for _, name := range names {
		if strings.HasSuffix(name, ".sst") { // damage is expected, and costs only what it hides
			_ = f.readTable(name, func(table *sstable.Reader) error { return eachInTable(table, visit) })
		}
	}
	logs, err := wal.Scan(wal.Dir{FS: f.FS, Dirname: f.path(databaseName)})
	for _, log := range logs {
		reader := log.OpenForRead()
		_ = errors.Join(eachInLog(reader, visit), reader.Close()) // likewise
	}
	return err
}

// eachInTable reads a table forwards, and after a bad block backwards from its end.
func eachInTable(table *sstable.Reader, visit func(write)) error {
	spans, err := table.NewRawRangeDelIter(context.Background(), sstable.NoFragmentTransforms, sstable.NoReadEnv)
	if err == nil && spans != nil {
		for s, _ := spans.First(); s != nil; s, _ = spans.Next() {
			visit(write{s.LargestSeqNum(), pebble.InternalKeyKindRangeDelete, s.Start, s.End})
		}
		spans.Close()
	}
	it, err := table.NewIter(sstable.NoTransforms, nil, nil, sstable.AssertNoBlobHandles)
	if err != nil {
		return err
	}
	first, next := it.First, it.Next
	for range 2 {
		for kv := first(); kv != nil; kv = next() {
			if value, _, err := kv.Value(nil); err == nil {
				visit(write{kv.SeqNum(), kv.Kind(), kv.K.UserKey, value})
			}
		}
		if it.Error() == nil {
			break
		}
		first, next = it.Last, it.Prev
	}
	return it.Close()
}

// eachInLog stops at the first bad batch, since the later ones build on it.
func eachInLog(log wal.Reader, visit func(write)) error {
	for {
		record, _, err := log.NextRecord()
		if err != nil {
			return err
		}
		batch, err := io.ReadAll(record)
		if err != nil {
			return err
		}
		header, _ := batchrepr.ReadHeader(batch)
		for order, writes := header.SeqNum, batchrepr.Read(batch); len(writes) > 0; {
			kind, key, value, _, err := writes.Next()
			if err != nil {
				return err
			}
			if kind != pebble.InternalKeyKindLogData {
				visit(write{order, kind, key, value})
				order++
			}
		}
	}
}
