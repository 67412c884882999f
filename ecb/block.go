package ecb

import (
	"encoding/binary"

	"github.com/tpfsim/tpfsim/dasd"
)

// A Block is a core block or a work area. Numbers in it are big-endian. An
// offset outside it panics, which in a program is a system error.
type Block []byte

// field returns width bytes at an offset. It panics past the block's length, even within its capacity.
func (b Block) field(at, width int) []byte { return b[:len(b):len(b)][at : at+width] }

// Uint16 returns the unsigned halfword at an offset.
func (b Block) Uint16(at int) uint16 { return binary.BigEndian.Uint16(b.field(at, 2)) }

// Uint32 returns the unsigned fullword at an offset.
func (b Block) Uint32(at int) uint32 { return binary.BigEndian.Uint32(b.field(at, 4)) }

// Uint64 returns the unsigned doubleword at an offset.
func (b Block) Uint64(at int) uint64 { return binary.BigEndian.Uint64(b.field(at, 8)) }

// Int16 returns the halfword at an offset.
func (b Block) Int16(at int) int16 { return int16(b.Uint16(at)) }

// Int32 returns the fullword at an offset.
func (b Block) Int32(at int) int32 { return int32(b.Uint32(at)) }

// Int64 returns the doubleword at an offset.
func (b Block) Int64(at int) int64 { return int64(b.Uint64(at)) }

// SetUint16 stores an unsigned halfword.
func (b Block) SetUint16(at int, v uint16) { binary.BigEndian.PutUint16(b.field(at, 2), v) }

// SetUint32 stores an unsigned fullword.
func (b Block) SetUint32(at int, v uint32) { binary.BigEndian.PutUint32(b.field(at, 4), v) }

// SetUint64 stores an unsigned doubleword.
func (b Block) SetUint64(at int, v uint64) { binary.BigEndian.PutUint64(b.field(at, 8), v) }

// SetInt16 stores a halfword.
func (b Block) SetInt16(at int, v int16) { b.SetUint16(at, uint16(v)) }

// SetInt32 stores a fullword.
func (b Block) SetInt32(at int, v int32) { b.SetUint32(at, uint32(v)) }

// SetInt64 stores a doubleword.
func (b Block) SetInt64(at int, v int64) { b.SetUint64(at, uint64(v)) }

// ID returns the record ID in the standard header (DASD-3).
func (b Block) ID() dasd.RecordID { return dasd.RecordID(b.Uint16(0)) }

// SetID stores the record ID.
func (b Block) SetID(id dasd.RecordID) { b.SetUint16(0, uint16(id)) }

// RCC returns the record code check.
func (b Block) RCC() dasd.RCC { return dasd.RCC(b[2]) }

// SetRCC stores the record code check.
func (b Block) SetRCC(rcc dasd.RCC) { b[2] = byte(rcc) }

// Stamp returns the 4 bytes of the header that name the program that last filed the record.
func (b Block) Stamp() []byte { return b.field(4, 4) }

// Address returns the file address at an offset, as wide as those of a header.
func (b Block) Address(at int, h dasd.Header) dasd.Address {
	if h == dasd.Header8 {
		return dasd.Address(b.Uint64(at))
	}
	return dasd.Address(b.Uint32(at))
}

// SetAddress stores a file address. It panics if the address does not fit.
func (b Block) SetAddress(at int, h dasd.Header, a dasd.Address) {
	switch {
	case h == dasd.Header8:
		b.SetUint64(at, uint64(a))
	case a.Wide():
		panic("file address " + a.String() + " does not fit 4 bytes")
	default:
		b.SetUint32(at, uint32(a))
	}
}

// Forward returns the forward chain. Zero ends a chain (DASD-5).
func (b Block) Forward(h dasd.Header) dasd.Address { return b.Address(h.ForwardAt(), h) }

// SetForward stores the forward chain.
func (b Block) SetForward(h dasd.Header, a dasd.Address) { b.SetAddress(h.ForwardAt(), h, a) }

// Backward returns the backward chain.
func (b Block) Backward(h dasd.Header) dasd.Address { return b.Address(h.BackwardAt(), h) }

// SetBackward stores the backward chain.
func (b Block) SetBackward(h dasd.Header, a dasd.Address) { b.SetAddress(h.BackwardAt(), h, a) }
