package dasd

import (
	"encoding/hex"
	"fmt"
	"strings"
)

// An Address is a file address. Zero is never valid. A 4-byte address is the
// same number in an 8-byte field (DASD-10, DASD-11).
type Address uint64

// Wide reports whether the address needs 8 bytes (FARF6), and so a DECB.
func (a Address) Wide() bool { return a>>32 != 0 }

// String returns the address as 8 or 16 hex digits.
func (a Address) String() string {
	if a.Wide() {
		return fmt.Sprintf("%016X", uint64(a))
	}
	return fmt.Sprintf("%08X", uint64(a))
}

// A Size is the length in bytes of a record or a core block.
type Size int

// The sizes of core blocks. Records come in all but L0 (DASD-1, ECB-26).
const (
	L0 Size = 127
	L1 Size = 381
	L2 Size = 1055
	L4 Size = 4095
)

// IsRecord reports whether a record can have this size.
func (s Size) IsRecord() bool { return s == L1 || s == L2 || s == L4 }

// A RecordID is the first two bytes of a record. In a FARW, zero turns off the
// check that a find makes (DASD-54).
type RecordID uint16

// String returns the ID as two characters if they are printable ASCII, and
// otherwise as four hex digits.
func (id RecordID) String() string {
	high, low := byte(id>>8), byte(id)
	if high > ' ' && high <= '~' && low > ' ' && low <= '~' {
		return string([]byte{high, low})
	}
	return fmt.Sprintf("%04X", uint16(id))
}

// An IDName spells a record ID as two characters, such as "AC", or as four hex
// digits. The system's code page decides which bytes the characters are.
type IDName string

// Resolve returns the record ID that the name spells, using encode to turn
// characters into bytes.
func (n IDName) Resolve(encode func(string) ([]byte, error)) (RecordID, error) {
	text := string(n)
	if quoted, ok := strings.CutPrefix(strings.ToUpper(text), "X'"); ok && len(text) == 7 {
		text = strings.TrimSuffix(quoted, "'")
	}
	id, err := hex.DecodeString(text)
	if err != nil || len(id) != 2 {
		id, err = encode(text)
	}
	if err != nil || len(id) != 2 {
		return 0, fmt.Errorf("record ID %q must be two characters, such as \"AC\", or four hex digits", string(n))
	}
	return RecordID(id[0])<<8 | RecordID(id[1]), nil
}

// An RCC is a record code check: one byte that ties the records of a chain
// together. In a FARW, zero turns off the check.
type RCC uint8

// A Header is one of the two standard record headers (DASD-2).
type Header uint8

// The standard headers, named for the width of their chain addresses.
const (
	Header4 Header = iota // 16 bytes
	Header8               // 32 bytes
)

// Len returns the header's length in bytes.
func (h Header) Len() int { return 16 << h }

// AddressLen returns the length in bytes of a chain address.
func (h Header) AddressLen() int { return 4 << h }

// ForwardAt returns the offset of the forward chain (DASD-3, DASD-4).
func (h Header) ForwardAt() int { return 8 << h }

// BackwardAt returns the offset of the backward chain.
func (h Header) BackwardAt() int { return 12 << h }
