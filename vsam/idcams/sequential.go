package idcams

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// readSequential adds a sequential data set of the catalog to a source.
func (c *command) readSequential(in *source, entry *catalog.Entry) error {
	h, err := c.catalog.Open(c.e, entry.Name, access.Read)
	if err != nil {
		return c.errorf("IDC3300I  ERROR OPENING "+entry.Name, "%v", err)
	}
	in.layout = layoutOf(entry)
	in.closers = append(in.closers, func() error { return h.Close(c.e) })
	in.readers = append(in.readers, c.clusterReader(h, in))
	return nil
}

// writeSequential opens a sequential data set of the catalog. Unless its DISP is MOD,
// that empties it (VS-170).
func (c *command) writeSequential(p part) (*output, error) {
	name, intent := p.entry.Name, access.Write
	if p.Status != jcl.Mod {
		intent = access.Rewrite
		if err := c.mayDiscard(name, emptied); err != nil {
			return nil, err
		}
	}
	h, err := c.catalog.Open(c.e, name, intent)
	if err != nil {
		return nil, c.errorf("IDC3300I  ERROR OPENING "+name, "%v", err)
	}
	if intent == access.Rewrite {
		c.noteDiscard(name)
	}
	out := &access.Loader{Handle: h, Failed: func(_ access.Addition, err error) error { return err }}
	w := &sequentialWriter{command: c, entry: p.entry, out: out}
	return &output{name: name, put: w.put, close: w.close}, nil
}

// A sequentialWriter adds records to a sequential data set of the catalog.
type sequentialWriter struct {
	*command
	entry *catalog.Entry
	out   *access.Loader
	err   error // the first that storing gave
}

func (w *sequentialWriter) put(record []byte) error {
	a := access.Addition{Data: record}
	if len(record) == 0 { // a control interval cannot hold that
		a.Data = []byte{w.page.Blank()}
	}
	if n, entry := len(a.Data), w.entry; n < entry.AverageLen || n > entry.MaxLen {
		return fmt.Errorf("%w: it is %d, and %s has RECFM=%s,LRECL=%d", access.ErrRecordLength, n, entry.Name, entry.RecordFormat, entry.LRECL())
	}
	if w.err == nil {
		w.err = w.out.Put(w.e, a)
	}
	return w.err
}

func (w *sequentialWriter) close(bool) error {
	if err := cmp.Or(w.err, w.out.Flush(w.e), w.out.Close(w.e)); err != nil {
		return w.fileError(w.entry.Name, err)
	}
	return nil
}

// printRecords returns the records that a printed line takes in a file, or in the
// sequential data set with some entry.
func (c *command) printRecords(line string, entry *catalog.Entry) (records [][]byte) {
	if entry == nil {
		return [][]byte{[]byte(line)}
	}
	data, err := c.page.Encode(cmp.Or(line, " "))
	if err != nil {
		data = []byte(line)
	}
	for record := range slices.Chunk(data, entry.MaxLen) {
		records = append(records, host.Pad(record, entry.AverageLen, c.page.Blank()))
	}
	return records
}
