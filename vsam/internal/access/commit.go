package access

import (
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
)

// An image is the new contents of a block that is in use.
type image struct {
	address
	block []byte
}

// commit writes a change so that an IPL leaves all of it or none.
//
// Fresh control intervals go first, since nothing leads to them. If one block
// is then left to write in place, that write is the commit. If several are,
// their images are first stored as an intent record, whose header is the commit
// and which recovery writes again. Each step lands before the next begins.
func (h *Handle) commit() error {
	e, s := h.e, h.sphere
	images, marked := h.stageControls()
	changed, filed := h.stageBuffers()
	images = append(images, changed...)
	early := marked || filed // something must land before the commit

	var header []byte
	if len(images) > 1 {
		header, early = s.fileIntent(e, images), true
	}
	if early {
		if err := e.Waitc(); err != nil {
			return err
		}
	}
	s.beginChange(e)
	version := s.version
	if err := s.apply(e, header, images); err != nil {
		return err
	}
	for _, c := range h.clusters {
		c.item.State = c.State
	}
	s.endChange(e)
	if h.version+1 == version { // else DEFINE has added an index meanwhile
		h.version = version
	}
	return nil
}

// stageControls returns the control blocks that the change alters. It marks as
// unclosed the clusters whose statistics fall behind, and reports whether it did.
func (h *Handle) stageControls() (images []image, marked bool) {
	for _, c := range h.clusters {
		if c.State != c.item.State && !c.item.Unclosed {
			c.item.Unclosed, marked = true, true
			c.item.fileControl(h.e)
		}
		if c.Shape != c.item.Shape {
			next := c.item.control
			next.State = c.State
			images = append(images, image{address{c.item.extent(controlComponent), controlBlock}, next.encode()})
		}
	}
	return images, marked
}

// stageBuffers returns the control intervals to write in place. It files the fresh
// ones, and reports whether there were any.
func (h *Handle) stageBuffers() (images []image, filed bool) {
	size := 0
	for _, b := range h.buffers.list {
		if b.dirty {
			size += b.size
		}
	}
	room := h.scratch(size)
	for _, b := range h.buffers.list {
		if !b.dirty {
			continue
		}
		block := room[:b.size:b.size]
		room = room[len(block):]
		b.encode(block)
		b.dirty = false
		if b.fresh {
			ecb.Internal(h.e).FileBlock(b.extent, b.block, block)
			filed = true
		} else {
			images = append(images, image{b.address, block})
		}
	}
	h.buffers.dirty, h.buffers.freed = 0, nil
	return images, filed
}

// apply writes images in place, under an intent header if there is one.
func (s *sphere) apply(e *ecb.ECB, header []byte, images []image) error {
	extent := s.base().extent(controlComponent)
	if header != nil {
		ecb.Internal(e).FileBlock(extent, intentHeaderBlock, header)
		if err := e.Waitc(); err != nil {
			return err
		}
	}
	for _, im := range images {
		ecb.Internal(e).FileBlock(im.extent, im.address.block, im.block)
	}
	if err := e.Waitc(); err != nil || header == nil {
		return err
	}
	ecb.Internal(e).FileBlock(extent, intentHeaderBlock, make([]byte, controlSize))
	return e.Waitc()
}

// An intent record's header is the length and checksum of its body. The body is
// images, each after its extent (4 bytes), block number (8) and length (4).
const (
	imageHeaderLen  = 16
	intentBlockSize = 64 << 10
	maxIntentLen    = 256 << 20 // more than a record and 255 alternate indexes can change
)

// fileIntent writes the body of an intent record, and returns its header.
func (s *sphere) fileIntent(e *ecb.ECB, images []image) (header []byte) {
	var body []byte
	for _, im := range images {
		body = binary.BigEndian.AppendUint32(body, uint32(im.extent))
		body = binary.BigEndian.AppendUint64(body, im.address.block)
		body = binary.BigEndian.AppendUint32(body, uint32(len(im.block)))
		body = append(body, im.block...)
	}
	n := uint64(intentBodyBlock)
	for block := range slices.Chunk(body, intentBlockSize) {
		ecb.Internal(e).FileBlock(s.base().extent(controlComponent), n, block)
		n++
	}
	header = make([]byte, controlSize)
	binary.BigEndian.PutUint32(header, uint32(len(body)))
	binary.BigEndian.PutUint32(header[4:], crc32.ChecksumIEEE(body))
	return header
}

// redo finishes the change in the intent record, if there is one.
func (s *sphere) redo(e *ecb.ECB) error {
	extent, header := s.base().extent(controlComponent), make([]byte, controlSize)
	if err := ecb.Internal(e).FindBlock(extent, intentHeaderBlock, header); err != nil {
		return err
	}
	// A length beyond reason will fail the checksum.
	body := make([]byte, min(binary.BigEndian.Uint32(header), maxIntentLen))
	if len(body) == 0 {
		return nil
	}
	n := uint64(intentBodyBlock)
	for block := range slices.Chunk(body, intentBlockSize) {
		if err := ecb.Internal(e).FindBlock(extent, n, block); err != nil {
			return err
		}
		n++
	}
	if crc32.ChecksumIEEE(body) != binary.BigEndian.Uint32(header[4:]) {
		return damaged(s.base().Name, "its intent record has the wrong checksum")
	}
	var images []image
	for len(body) > 0 {
		at := address{ecb.Extent(binary.BigEndian.Uint32(body)), binary.BigEndian.Uint64(body[4:])}
		end := imageHeaderLen + int(binary.BigEndian.Uint32(body[12:]))
		images, body = append(images, image{at, body[imageHeaderLen:end]}), body[end:]
	}
	return s.apply(e, header, images)
}

// recover makes the sphere ready. Like the implicit VERIFY of z/OS, it counts
// afresh each cluster that was not closed.
func (h *Handle) recover() error {
	e, s := h.e, h.sphere
	if err := s.redo(e); err != nil {
		return err
	}
	for _, it := range s.clusters {
		if err := it.findControl(e); err != nil {
			return err
		}
	}
	h.refresh()
	for _, c := range h.clusters {
		if !c.item.Unclosed {
			continue
		}
		if err := c.verify(); err != nil {
			return err
		}
	}
	s.endChange(e)
	return nil
}

func (c *cluster) verify() (err error) {
	e := c.h.e
	if c.Areas == 0 {
		c.item.erase(e, dataComponent)
		if err := e.Waitc(); err != nil {
			return err
		}
	}
	c.Records, c.Intervals, err = c.organization().survey()
	if err != nil {
		return err
	}
	c.item.State, c.item.Unclosed = c.State, false
	c.item.fileControl(e)
	return e.Waitc()
}
