package api

import (
	"errors"
	"strconv"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	typeNameLen = 8 // C: sizeof(((TPF_FAC8 *)0)->ifacrec)

	r0At = 0  // C: offsetof(struct TPF_regs, r0)
	r6At = 48 // C: offsetof(struct TPF_regs, r6)
	r7At = 56 // C: offsetof(struct TPF_regs, r7)

	// What FACE leaves in r7 and r6 (DASD-15).
	faceBadType    = 1
	faceBadOrdinal = 2
	faceUndefined  = 2

	faceFacsBadType    = 2 // C: FACE_FACS_INVALID_RECORD_TYPE
	faceFacsBadOrdinal = 4 // C: FACE_FACS_ORDINAL_TOO_HIGH

	fac8OrdinalAt  = 0  // C: offsetof(TPF_FAC8, ifacord)
	fac8NameAt     = 8  // C: offsetof(TPF_FAC8, ifacrec)
	fac8NumberAt   = 16 // C: offsetof(TPF_FAC8, ifacnum)
	fac8FormAt     = 20 // C: offsetof(TPF_FAC8, ifactyp)
	fac8ResultAt   = 21 // C: offsetof(TPF_FAC8, ifacret)
	fac8AddressAt  = 24 // C: offsetof(TPF_FAC8, ifacadr)
	fac8HighestAt  = 32 // C: offsetof(TPF_FAC8, ifacmax)
	fac8NextAt     = 40 // C: offsetof(TPF_FAC8, ifacnxt)
	fac8ByNumber   = 1  // C: IFAC8FCE
	fac8OK         = 0  // C: TPF_FAC8_NRM
	fac8BadType    = 1  // C: TPF_FAC8_NIU
	fac8BadOrdinal = 2  // C: TPF_FAC8_OOR
)

var faceCalls = calls{
	"FACS":      void(func(c *state) { face(c, c.typeNamed(c.space.Load(c.arg(0)+r6At, 8))) }),
	"FACE":      void(func(c *state) { face(c, c.typeNumbered(c.space.Load(c.arg(0)+r6At, 8))) }),
	"face_facs": faceFacs,
	"tpf_fac8c": fac8c,
}

// typeNamed returns the record type whose name is at an address. Nearly every message
// comes here, so it allocates only for a type that does not exist.
func (c *state) typeNamed(address uint64) string {
	types := c.ecb.Layout()
	name := make([]byte, 0, 2*typeNameLen)
	for _, b := range c.space.Until(address, 0, typeNameLen) {
		if b == types.Page.Blank() {
			break
		}
		name = utf8.AppendRune(name, types.Page.DecodeByte(b))
	}
	if section := types.Type(string(name)); section != nil {
		return section.Name
	}
	return string(name)
}

func (c *state) typeNumbered(n uint64) string {
	if fixed := c.ecb.Layout().Fixed; n >= 1 && n <= uint64(len(fixed)) {
		return fixed[n-1].Name
	}
	return "type number " + strconv.FormatUint(n, 10)
}

func face(c *state, recordType string) {
	regs := c.arg(0)
	ordinal := c.space.Load(regs+r0At, 8)
	section, err := c.ecb.FaceType(recordType, ordinal)
	if err == nil {
		c.space.Store(c.space.Load(regs+r7At, 8)+farwAddressAt, 4, uint64(section.Address(ordinal)))
		// A 0 would say that the call had failed, so a type with one record gets 1.
		c.space.Store(regs+r0At, 8, max(section.Count-1, 1))
		return
	}
	r6, r7 := uint64(faceUndefined), uint64(faceBadType)
	if errors.Is(err, ecb.ErrOrdinal) {
		r6, r7 = 0, faceBadOrdinal
	}
	c.space.Store(regs+r0At, 8, 0)
	c.space.Store(regs+r6At, 8, r6)
	c.space.Store(regs+r7At, 8, r7)
}

func faceFacs(c *state) uint64 {
	var recordType string
	if c.arg(1) == 0 {
		recordType = c.typeNumbered(c.arg(2))
	} else {
		recordType = c.typeNamed(c.arg(1))
	}
	_, err := c.ecb.Face(c.level(3).ref, recordType, c.arg(0))
	if err != nil && !errors.Is(err, ecb.ErrOrdinal) {
		return faceFacsBadType
	}
	if at := c.arg(4); at != 0 {
		c.space.Store(at, 8, c.ecb.Ordinals(recordType)-1)
	}
	if err != nil {
		return faceFacsBadOrdinal
	}
	return 0
}

func fac8c(c *state) uint64 {
	p := c.arg(0)
	var recordType string
	if c.space.Load(p+fac8FormAt, 1) == fac8ByNumber {
		recordType = c.typeNumbered(c.space.Load(p+fac8NumberAt, 4))
	} else {
		recordType = c.typeNamed(p + fac8NameAt)
	}
	address, err := c.ecb.Fac8c(recordType, c.space.Load(p+fac8OrdinalAt, 8))
	rc := uint64(fac8OK)
	switch {
	case errors.Is(err, ecb.ErrOrdinal):
		rc = fac8BadOrdinal
	case err != nil:
		rc = fac8BadType
	}
	c.space.Store(p+fac8ResultAt, 1, rc)
	c.space.Store(p+fac8AddressAt, 8, uint64(address))
	c.space.Store(p+fac8HighestAt, 8, max(c.ecb.Ordinals(recordType), 1)-1)
	c.space.Store(p+fac8NextAt, 8, 0) // no type has a gap
	return rc
}
