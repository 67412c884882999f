package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/google/uuid"
)

// Pebble cannot tell a log or a manifest that was cut from one that a crash left
// unfinished, so the store keeps count of its batches in two places.
//
// In the database, batch n sets mark n and deletes mark n-1, but for mark 0, which
// the first batch sets for good. A whole database thus has mark 0 and one other,
// and one that has lost batches from its middle has more or fewer.
//
// Beside the database, a file notes the last batch that was synced. It is only a
// lower bound, so it is rewritten in place, and need not be synced itself.
const (
	progressName = "PROGRESS"
	progressText = "batch %020d\nlog %020d\n"
)

// markPrefix sorts above every address, and above the end of every span of them.
const markPrefix = "\xff\xff\xff\xff\xff\xff\xff\xffmark"

// marksLen is room for what a batch does to the marks.
const marksLen = 128

// A batchNumber counts a system's batches, from 1.
type batchNumber uint64

func (n batchNumber) mark() []byte {
	return binary.BigEndian.AppendUint64([]byte(markPrefix), uint64(n))
}

// addTo makes a batch the nth of a system.
func (n batchNumber) addTo(batch *pebble.Batch, id uuid.UUID) error {
	err := batch.Set(n.mark(), nil, nil)
	if n == 1 {
		return cmp.Or(err, batch.Set(batchNumber(0).mark(), id[:], nil))
	}
	return cmp.Or(err, batch.Delete((n-1).mark(), nil))
}

// marks are what a database says of its own batches.
type marks struct {
	owner uuid.UUID   // the value of mark 0
	last  batchNumber // 0 if there are no marks
	count int
}

func (m marks) whole() bool { return m.count == 0 || m.count == 2 && m.owner != uuid.Nil }

func readMarks(db *pebble.DB) (m marks, err error) {
	it, err := db.NewIter(&pebble.IterOptions{LowerBound: []byte(markPrefix)})
	if err != nil {
		return m, err
	}
	for more := it.First(); more; more = it.Next() {
		m.count++
		m.last = batchNumber(binary.BigEndian.Uint64(it.Key()[len(markPrefix):]))
		if m.last == 0 {
			copy(m.owner[:], it.Value())
		}
	}
	return m, it.Close()
}

// A progress is how far a system is known to have got.
type progress struct {
	batch batchNumber
	log   uint64 // the number of the log file that it went to
}

func (p progress) encode() []byte {
	text := fmt.Appendf(nil, progressText, p.batch, p.log)
	return fmt.Appendf(text, "crc %08x\n", crc32.ChecksumIEEE(text))
}

// readProgress returns nil if the folder has no note.
func (f folder) readProgress() (*progress, error) {
	text, err := f.read(progressName)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var p progress
	_, err = fmt.Sscanf(string(text), progressText, &p.batch, &p.log)
	if err != nil || !bytes.Equal(text, p.encode()) {
		return nil, corrupt(progressName)
	}
	return &p, nil
}

// openProgress opens the note to be rewritten, and first makes it if need be.
func (f folder) openProgress() (vfs.File, error) {
	if !f.has(progressName) {
		if err := f.write(progressName, string(progress{}.encode())); err != nil {
			return nil, err
		}
	}
	return f.OpenReadWrite(f.path(progressName), vfs.WriteCategoryUnspecified)
}
