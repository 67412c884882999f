package scope

import (
	"encoding/binary"
	"errors"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/store"
)

// The log's format is part of the stored format. Numbers are big-endian.
//
//	block:  header, then the next part of its group's commits
//	header: first block (8), last commit (8), blocks (4), index (4), commits (4)
//	commit: counts of records filed, addresses got and addresses released (4 each);
//	        for each record its address (8), length (2) and trimmed image; then the addresses (8 each)
const (
	headerLen    = 28
	blockPayload = int(dasd.L4) - headerLen
)

var errDamaged = errors.New("the recovery log is damaged")

// A header places a block in its group.
type header struct {
	first   uint64      // the number of the group's first block, which identifies the group
	last    store.Stamp // the number of the group's last commit
	blocks  int
	index   int
	commits int
}

func (h header) encode(to []byte) []byte {
	to = binary.BigEndian.AppendUint64(to, h.first)
	to = binary.BigEndian.AppendUint64(to, uint64(h.last))
	for _, n := range [...]int{h.blocks, h.index, h.commits} {
		to = binary.BigEndian.AppendUint32(to, uint32(n))
	}
	return to
}

func (t *set) encodedLen() int {
	n := 12 + 8*(len(t.got)+len(t.released))
	for i := range t.filed {
		n += 10 + len(t.filed[i].image)
	}
	return n
}

func (t *set) encode(to []byte) []byte {
	for _, n := range [...]int{len(t.filed), len(t.got), len(t.released)} {
		to = binary.BigEndian.AppendUint32(to, uint32(n))
	}
	for i := range t.filed {
		b := &t.filed[i]
		to = binary.BigEndian.AppendUint64(to, uint64(b.address))
		to = append(binary.BigEndian.AppendUint16(to, uint16(len(b.image))), b.image...)
	}
	for _, addresses := range [...][]dasd.Address{t.got, t.released} {
		for _, a := range addresses {
			to = binary.BigEndian.AppendUint64(to, uint64(a))
		}
	}
	return to
}

// A decoder reads numbers and images, and returns zeros once it has run short.
type decoder struct {
	data  []byte
	short bool
}

func (d *decoder) bytes(n int) []byte {
	d.short = d.short || n > len(d.data)
	if d.short {
		return nil
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) number(width int) (n uint64) {
	for _, b := range d.bytes(width) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (d *decoder) header() header {
	return header{first: d.number(8), last: store.Stamp(d.number(8)), blocks: int(d.number(4)), index: int(d.number(4)), commits: int(d.number(4))}
}

func (d *decoder) addresses(count uint64) (addresses []dasd.Address) {
	for ; count > 0 && !d.short; count-- {
		addresses = append(addresses, dasd.Address(d.number(8)))
	}
	return addresses
}

// commit reads the records and pool addresses of one commit.
func (d *decoder) commit() (t set) {
	filed, got, released := d.number(4), d.number(4), d.number(4)
	for ; filed > 0 && !d.short; filed-- {
		t.filed = append(t.filed, buffer{address: dasd.Address(d.number(8)), image: d.bytes(int(d.number(2)))})
	}
	t.got = d.addresses(got)
	t.released = d.addresses(released)
	return t
}
