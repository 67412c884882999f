package block_test

import (
	"bytes"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

var formats = []block.Format{
	{},
	{Header: dasd.Header8, Extension: 20, Trailer: true},
	{LRECSize: 7},
}

// Whatever is in a record, Decode refuses it or finds LRECs that fill it up to
// the NAB, and that can be put back as they were.
func FuzzDecode(f *testing.F) {
	for i, format := range formats {
		b := format.New(dasd.L1, block.Prime, 1, 0)
		for _, lrec := range []string{"\x80ONE", "\x90THREE"} {
			b.Insert(b.Len(), format.Image([]byte(lrec)))
		}
		f.Add(uint8(i), []byte(b.Bytes()))
	}
	f.Fuzz(func(t *testing.T, choice uint8, data []byte) {
		format, record := &formats[int(choice)%len(formats)], make([]byte, dasd.L1)
		copy(record, data)
		b, err := format.Decode(bytes.Clone(record))
		if err != nil {
			return
		}
		if b.Free() < 0 || !bytes.Equal(bytes.Join(b.Images(0), nil), record[b.Offset(0):b.NAB()]) {
			t.Fatalf("the LRECs are not the bytes before the NAB, or leave %d free", b.Free())
		}
		for _, image := range b.Cut(0) {
			b.Insert(b.Len(), image)
		}
		if !bytes.Equal(b.Bytes(), record) {
			t.Errorf("putting the LRECs back gave\n%X, not\n%X", b.Bytes(), record)
		}
	})
}
