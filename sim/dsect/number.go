package dsect

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/tpfsim/tpfsim/internal/dc"
)

// Int returns the value of a numeric field.
func (f Field) Int(record []byte) (int64, error) {
	data, err := f.Bytes(record)
	switch {
	case err != nil:
		return 0, err
	case f.Type == Binary:
		return dc.Signed(data), nil
	case f.Type != Packed:
		return 0, fmt.Errorf("%s is %s, which is not a number", f.Name, f.Format())
	}
	digits, err := f.unpack(data)
	if err != nil {
		return 0, err
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s holds %s, which does not fit 64 bits", f.Name, digits)
	}
	return n, nil
}

// SetInt stores a number in the field's type: in a character field as its
// digits, and in a hex field as an unsigned binary number.
func (f Field) SetInt(record []byte, n int64) error {
	data, err := f.Bytes(record)
	switch {
	case err != nil:
		return err
	case f.Type == Binary:
		return f.setBinary(data, n)
	case f.Type != Hex:
		return f.SetText(record, strconv.FormatInt(n, 10))
	case n < 0 || n>>(8*f.Length) != 0:
		return f.misfit(strconv.FormatInt(n, 10))
	}
	putBinary(data, n)
	return nil
}

// Add adds to a numeric field.
func (f Field) Add(record []byte, n int64) error {
	was, err := f.Int(record)
	if err != nil {
		return err
	}
	sum := was + n
	if (sum > was) != (n > 0) {
		return f.misfit(fmt.Sprintf("%d + %d", was, n))
	}
	return f.SetInt(record, sum)
}

func (f Field) setBinary(data []byte, n int64) error {
	if high := n >> (8*len(data) - 1); high != 0 && high != -1 {
		return f.misfit(strconv.FormatInt(n, 10))
	}
	putBinary(data, n)
	return nil
}

func putBinary(data []byte, n int64) {
	for i := len(data) - 1; i >= 0; i-- {
		data[i] = byte(n)
		n >>= 8
	}
}

// unpack returns a packed number in decimal. Bytes of zero have no sign, but are what
// a new record holds, so they are 0.
func (f Field) unpack(data []byte) (string, error) {
	switch number, ok := dc.Unpack(data); {
	case ok && number != "-0":
		return number, nil
	case ok || len(bytes.TrimLeft(data, "\x00")) == 0:
		return "0", nil
	}
	return "", fmt.Errorf("%s holds X'%X', which is not packed decimal", f.Name, data)
}

// setDecimal works on digits, since a packed field may hold more than 64 bits do.
func (f Field) setDecimal(data []byte, number string) error {
	packed, err := dc.Pack(number)
	if err != nil {
		return fmt.Errorf("%s is %s, so it takes a whole number, not %.40q", f.Name, f.Format(), number)
	}
	if f.Type == Binary {
		n, err := strconv.ParseInt(number, 10, 64)
		if err != nil {
			return f.misfit(fmt.Sprintf("%.40s", number))
		}
		return f.setBinary(data, n)
	}
	packed = bytes.TrimLeft(packed, "\x00")
	if string(packed) == "\x0D" {
		packed[0] = 0x0C // a field holds no negative zero
	}
	if len(packed) > len(data) {
		return f.misfit(fmt.Sprintf("%.40s", number))
	}
	clear(data)
	copy(data[len(data)-len(packed):], packed)
	return nil
}
