// Package block lays out LRECs in the bytes of one TPFDF block.
//
// A block is a standard header, the TPFDF header, in a prime block any header
// extension, then LRECs up to the next available byte (NAB), then free space
// and any trailer. An "image" is an LREC as it is stored, size field included.
package block

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
)

// Offsets from the end of the standard header (DF-7). The root address follows
// them, aligned to its width.
const (
	nabAt      = 0
	sequenceAt = 2
)

const (
	sizeLen    = 2  // of a variable-length LREC's size field
	trailerLen = 36 // DF-11
)

// A Role says what part a block plays. It keeps the stale contents of a pool
// record from being taken for a subfile.
type Role byte

// The roles. Prime is zero, since a fixed record starts as zeros.
const (
	Prime Role = iota
	Overflow
	Node
	Released
)

func (r Role) String() string {
	if r > Released {
		return fmt.Sprintf("a block of the unknown kind X'%02X'", byte(r))
	}
	return [...]string{"a prime block", "an overflow block", "a B+Tree node", "a released block"}[r]
}

// A Format is the layout that the blocks of one file share.
type Format struct {
	Header    dasd.Header
	Extension int // bytes after a prime block's header
	Trailer   bool
	LRECSize  int // 0 if LRECs vary in length
	MaxLRECs  int // in one block; 0 for no limit
}

// HeaderLen returns the length of the standard and TPFDF headers together (DF-6).
func (f *Format) HeaderLen() int {
	if f.Header == dasd.Header8 {
		return 48
	}
	return 26
}

func (f *Format) rootAt() int { return f.Header.Len() + f.Header.AddressLen() }

func (f *Format) roleAt() int {
	if f.Header == dasd.Header8 {
		return f.Header.Len() + 4
	}
	return f.Header.Len() + 8
}

func (f *Format) start(role Role) int {
	if role == Prime {
		return f.HeaderLen() + f.Extension
	}
	return f.HeaderLen()
}

func (f *Format) end(size dasd.Size) int {
	if f.Trailer {
		return int(size) - trailerLen
	}
	return int(size)
}

// Capacity returns the number of bytes that a block has for LRECs.
func (f *Format) Capacity(size dasd.Size, role Role) int { return f.end(size) - f.start(role) }

// IDAt returns the displacement of the LREC ID in an image (DF-12, DF-13).
func (f *Format) IDAt() int {
	if f.LRECSize > 0 {
		return 0
	}
	return sizeLen
}

// Image returns the stored form of an LREC: behind its size, or padded with zeros
// to the fixed length.
func (f *Format) Image(lrec []byte) []byte {
	image := make([]byte, max(f.LRECSize, f.IDAt()+len(lrec)))
	if f.LRECSize == 0 {
		binary.BigEndian.PutUint16(image, uint16(len(image)))
	}
	copy(image[f.IDAt():], lrec)
	return image
}

// RoleOf returns the role that a record claims.
func (f *Format) RoleOf(record []byte) Role { return Role(record[f.roleAt()]) }

var zeros [dasd.L4]byte

// Unused reports whether a record has never been filed as a block.
func (f *Format) Unused(record []byte) bool {
	rest := record[f.Header.ForwardAt():]
	return bytes.Equal(rest, zeros[:len(rest)])
}

// A Block is a record whose LRECs have been found.
type Block struct {
	format *Format
	data   ecb.Block
	starts []uint16 // of each LREC, and then the NAB
}

// New makes an empty block.
func (f *Format) New(size dasd.Size, role Role, id dasd.RecordID, rcc dasd.RCC) Block {
	b := Block{data: make([]byte, size)}
	b.Reset(f, role, id, rcc)
	return b
}

// Reset makes the block an empty one of the same size.
func (b *Block) Reset(f *Format, role Role, id dasd.RecordID, rcc dasd.RCC) {
	clear(b.data)
	b.format, b.starts = f, append(b.starts[:0], uint16(f.start(role)))
	b.data.SetID(id)
	b.data.SetRCC(rcc)
	b.SetRole(role)
	b.storeNAB(b.NAB())
}

// Decode finds the LRECs of a record, which the block then owns. The error says
// what is wrong with a corrupt one.
func (f *Format) Decode(record []byte) (Block, error) {
	b := Block{data: record}
	err := b.Decode(f)
	return b, err
}

// SetBytes replaces the block's record. The caller must decode or reset it before use.
func (b *Block) SetBytes(record []byte) { b.data = record }

// Decode finds the LRECs of the block's record.
func (b *Block) Decode(f *Format) error {
	record := b.data
	if size := b.Size(); !size.IsRecord() {
		return fmt.Errorf("it has %d bytes, which is no block size", size)
	}
	b.format = f
	at, end := f.start(b.Role()), f.end(b.Size())
	nab := b.storedNAB()
	if nab < at || nab > end {
		return fmt.Errorf("its NAB is %d, outside %d to %d", nab, at, end)
	}
	starts := b.starts[:0]
	for at < nab {
		size := f.LRECSize
		if size == 0 {
			if nab-at <= sizeLen {
				return fmt.Errorf("the LREC at %d is cut short by the NAB, %d", at, nab)
			}
			size = int(binary.BigEndian.Uint16(record[at:]))
		}
		if size <= f.IDAt() || at+size > nab {
			return fmt.Errorf("the LREC at %d has size %d, with the NAB at %d", at, size, nab)
		}
		if starts == nil {
			starts = make([]uint16, 0, (nab-at)/size+2) // LRECs tend to be of one size
		}
		starts = append(starts, uint16(at))
		at += size
	}
	starts = append(starts, uint16(nab))
	b.starts = starts
	return nil
}

// Bytes returns the record, ready to file.
func (b *Block) Bytes() ecb.Block { return b.data }

// Size returns the record's size.
func (b *Block) Size() dasd.Size { return dasd.Size(len(b.data)) }

// ID returns the file ID.
func (b *Block) ID() dasd.RecordID { return b.data.ID() }

// RCC returns the record code check.
func (b *Block) RCC() dasd.RCC { return b.data.RCC() }

// Role returns the block's role.
func (b *Block) Role() Role { return b.format.RoleOf(b.data) }

// SetRole changes the block's role.
func (b *Block) SetRole(r Role) { b.data[b.format.roleAt()] = byte(r) }

// Sequence returns the sequence counter (DF-9).
func (b *Block) Sequence() uint16 { return b.data.Uint16(b.format.Header.Len() + sequenceAt) }

// SetSequence changes the sequence counter.
func (b *Block) SetSequence(n uint16) { b.data.SetUint16(b.format.Header.Len()+sequenceAt, n) }

// Forward returns the forward chain.
func (b *Block) Forward() dasd.Address { return b.data.Forward(b.format.Header) }

// SetForward changes the forward chain.
func (b *Block) SetForward(a dasd.Address) { b.data.SetForward(b.format.Header, a) }

// Backward returns the backward chain.
func (b *Block) Backward() dasd.Address { return b.data.Backward(b.format.Header) }

// SetBackward changes the backward chain.
func (b *Block) SetBackward(a dasd.Address) { b.data.SetBackward(b.format.Header, a) }

// Root returns the address of the root of the B+Tree (STDSBA).
func (b *Block) Root() dasd.Address { return b.data.Address(b.format.rootAt(), b.format.Header) }

// SetRoot changes the address of the root.
func (b *Block) SetRoot(a dasd.Address) { b.data.SetAddress(b.format.rootAt(), b.format.Header, a) }

// Header returns the standard and TPFDF headers.
func (b *Block) Header() []byte { return b.data[:b.format.HeaderLen()] }

// Extension returns the header extension, which only a prime block has.
func (b *Block) Extension() []byte { return b.data[b.format.HeaderLen():b.starts[0]] }

// Stamp notes a call and its time in the trailer, if the block has one.
func (b *Block) Stamp(call []byte, at time.Duration) {
	const callLen = 8
	if trailer := b.data[b.format.end(b.Size()):]; len(trailer) > 0 {
		clear(trailer)
		copy(trailer[:callLen], call)
		binary.BigEndian.PutUint64(trailer[callLen:], uint64(at))
	}
}

// Len returns the number of LRECs.
func (b *Block) Len() int { return len(b.starts) - 1 }

// NAB returns the offset of the next available byte (DF-8).
func (b *Block) NAB() int { return int(b.starts[b.Len()]) }

// Offset returns the displacement of LREC i in the block.
func (b *Block) Offset(i int) int { return int(b.starts[i]) }

// Image returns LREC i. It is good until the block next changes.
func (b *Block) Image(i int) []byte { return b.data[b.starts[i]:b.starts[i+1]:b.starts[i+1]] }

func (b *Block) used() int     { return b.NAB() - b.Offset(0) }
func (b *Block) capacity() int { return b.format.end(b.Size()) - b.Offset(0) }

// Free returns the number of bytes left for LRECs.
func (b *Block) Free() int { return b.capacity() - b.used() }

// Below reports whether the block is less than percent full, by bytes and by
// any limit on its LRECs.
func (b *Block) Below(percent int) bool {
	limit := b.format.MaxLRECs
	return b.used()*100 < b.capacity()*percent && (limit == 0 || b.Len()*100 < limit*percent)
}

// Takes reports whether one more image of n bytes leaves the block at most
// percent full. An empty block takes whatever fits.
func (b *Block) Takes(n, percent int) bool {
	if b.Len() == 0 {
		return n <= b.Free()
	}
	limit := b.format.MaxLRECs
	return (b.used()+n)*100 <= b.capacity()*percent && (limit == 0 || b.Len() < limit)
}

// Insert makes image LREC i. It must fit.
func (b *Block) Insert(i int, image []byte) {
	b.starts = slices.Insert(b.starts, i, b.starts[i])
	b.Replace(i, image)
}

// Delete removes LREC i.
func (b *Block) Delete(i int) {
	b.Replace(i, nil)
	b.starts = slices.Delete(b.starts, i, i+1)
}

// Replace puts image in the place of LREC i. It must fit.
func (b *Block) Replace(i int, image []byte) {
	at, next, nab := b.Offset(i), b.Offset(i+1), b.NAB()
	growth := len(image) - (next - at)
	if growth > b.Free() {
		panic("block: an LREC was put where it does not fit")
	}
	copy(b.data[next+growth:], b.data[next:nab])
	copy(b.data[at:], image)
	if growth < 0 {
		clear(b.data[nab+growth : nab])
	}
	for j := i + 1; j < len(b.starts); j++ {
		b.starts[j] += uint16(growth)
	}
	b.moveNAB(growth)
}

// Cut removes the LRECs from i on, and returns them.
func (b *Block) Cut(i int) [][]byte {
	images := b.Images(i)
	clear(b.data[b.Offset(i):b.NAB()])
	b.moveNAB(b.Offset(i) - b.NAB())
	b.starts = b.starts[:i+1]
	return images
}

// Clear removes every LREC.
func (b *Block) Clear() {
	clear(b.data[b.Offset(0):b.NAB()])
	b.starts = b.starts[:1]
	b.storeNAB(b.NAB())
}

// Images returns copies of the LRECs from i on.
func (b *Block) Images(i int) [][]byte {
	copied := slices.Clone(b.data[b.Offset(i):b.NAB()])
	images := make([][]byte, 0, b.Len()-i)
	for ; i < b.Len(); i++ {
		n := len(b.Image(i))
		images, copied = append(images, copied[:n:n]), copied[n:]
	}
	return images
}

// CheckNAB returns an error if a store into the block's bytes has changed its NAB,
// or the size of an LREC, so that the LRECs no longer end at the NAB.
func (b *Block) CheckNAB() error {
	if nab := b.storedNAB(); nab != b.NAB() {
		return fmt.Errorf("its NAB is %d, but its LRECs end at %d", nab, b.NAB())
	}
	for i := 0; i < b.Len() && b.format.LRECSize == 0; i++ {
		image := b.Image(i)
		if size := int(binary.BigEndian.Uint16(image)); size != len(image) {
			return fmt.Errorf("the size of the LREC at %d has changed from %d to %d", b.Offset(i), len(image), size)
		}
	}
	return nil
}

func (b *Block) storedNAB() int { return int(b.data.Uint16(b.format.Header.Len() + nabAt)) }

func (b *Block) storeNAB(nab int) { b.data.SetUint16(b.format.Header.Len()+nabAt, uint16(nab)) }

// moveNAB adds to the stored NAB, and so keeps any damage for CheckNAB to find.
func (b *Block) moveNAB(by int) { b.storeNAB(b.storedNAB() + by) }
