package api

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	eventNameLen  = 8    // C: sizeof(((struct ev0bk *)0)->evnbkn)
	eventValueAt  = 8    // C: offsetof(struct ev0bk, evnpstinf)
	eventMask2At  = 10   // C: offsetof(struct ev0bk, evnbkm2)
	eventCodeAt   = 12   // C: offsetof(struct ev0bk, evnbke)
	eventCountAt  = 14   // C: offsetof(struct ev0bk, evnbklc)
	eventSizeAt   = 16   // C: offsetof(struct ev0bk, evnbkls)
	eventItemsAt  = 18   // C: offsetof(struct ev0bk, evnbkli)
	eventItemsLen = 1024 // C: sizeof(((struct ev0bk *)0)->evnbkli)

	eventLastLevel = 15 // C: EVENT_CB_DF
	eventCount     = 16 // C: EVENT_CNT
	eventMask      = 17 // C: EVENT_MSK
	eventList      = 18 // C: EVENT_LIST

	evntcNorm = 0 // C: EVNTC_NORM
	evntc1052 = 1 // C: EVNTC_1052

	// The results other than 0.
	eventBadName = 1
	eventFailed  = 2
)

var eventCalls = calls{
	"evntc":     evntc,
	"evnwc":     evnwc,
	"tpf_sawnc": evnwc,
	"postc":     postc,
}

// eventKind returns the kind that the second argument names and, for a block event, its level.
func (c *state) eventKind() (ecb.EventKind, ecb.Ref) {
	switch kind := c.int(1); {
	case kind >= 0 && kind <= eventLastLevel:
		return ecb.BlockEvent, c.level(1).ref
	case kind == eventCount:
		return ecb.CountEvent, nil
	case kind == eventMask:
		return ecb.MaskEvent, nil
	case kind != eventList:
		c.failArgument(1, "EVENT_CNT, EVENT_MSK, EVENT_LIST and EVENT_CB_D0 to EVENT_CB_DF")
	}
	return ecb.ListEvent, nil
}

// eventName returns the name in a struct ev0bk. It may be binary, so a zero does not end it.
func (c *state) eventName(block uint64) string {
	return trimName(c.ecb.Decode(c.space.View(block, eventNameLen)))
}

func (c *state) eventItems(block uint64) (items []string) {
	count, size := c.space.Load(block+eventCountAt, 2), c.space.Load(block+eventSizeAt, 2)
	if count == 0 || size == 0 || count*size > eventItemsLen {
		c.ecb.Fail(badParameter, "an event's list has 1 to %d bytes, not %d items of %d", eventItemsLen, count, size)
	}
	for i := range count {
		items = append(items, trimName(c.ecb.Decode(c.space.View(block+eventItemsAt+i*size, size))))
	}
	return items
}

func evntc(c *state) uint64 {
	block := c.arg(0)
	kind, _ := c.eventKind()
	event := ecb.Event{
		Kind:     kind,
		Timeout:  uint16(c.intUpTo(3, math.MaxUint16, "a timeout")),
		NormOnly: c.intUpTo(4, evntc1052, "a state") == evntcNorm,
	}
	switch kind {
	case ecb.CountEvent:
		event.Count = uint16(c.space.Load(block+eventValueAt, 2))
	case ecb.MaskEvent:
		event.Mask = uint16(c.space.Load(block+eventValueAt, 2))
	case ecb.ListEvent:
		event.Items = c.eventItems(block)
	case ecb.BlockEvent:
	}
	switch c.letter(2) {
	case 'N':
		c.space.Write(block, c.ecb.Encode(c.newEventName()))
	case 'Y':
	default:
		c.failArgument(2, "'Y' and 'N'")
	}
	event.Name = c.eventName(block)
	if event.Name == "" {
		c.ecb.Fail(badParameter, "evntc was told that the event has a name, but evnbkn is blank")
	}
	if _, err := c.ecb.Evntc(event); err != nil {
		return eventBadName
	}
	return 0
}

// newEventName makes up a name. Those that Go makes up can be longer than evnbkn.
func (c *state) newEventName() string {
	c.events++
	unique := binary.BigEndian.AppendUint32(nil, uint32(c.ecb.ID()))
	return base64.StdEncoding.EncodeToString(binary.BigEndian.AppendUint16(unique, c.events))
}

func evnwc(c *state) uint64 {
	block := c.arg(0)
	kind, level := c.eventKind()
	end, err := c.ecb.Evnwc(c.eventName(block), level)
	if errors.Is(err, ecb.ErrNoSuchEvent) {
		return eventBadName
	}
	left := end.Count
	if kind == ecb.MaskEvent {
		left = end.Mask
	}
	c.space.Store(block+eventValueAt, 2, uint64(left))
	c.space.Store(block+eventMask2At, 2, uint64(end.Mask2))
	c.space.Store(block+eventCodeAt, 1, uint64(end.Code))
	if err != nil {
		return eventFailed
	}
	return 0
}

func postc(c *state) uint64 {
	block := c.arg(0)
	kind, level := c.eventKind()
	post := ecb.Post{
		Name:  c.eventName(block),
		Kind:  kind,
		Mask:  uint16(c.space.Load(block+eventValueAt, 2)),
		Mask2: uint16(c.space.Load(block+eventMask2At, 2)),
		Block: level,
		Code:  uint8(c.intUpTo(2, math.MaxUint8, "an error code")),
	}
	items := []string{""}
	if kind == ecb.ListEvent {
		items = c.eventItems(block)
	}
	for _, post.Item = range items {
		switch err := c.ecb.Postc(post); {
		case errors.Is(err, ecb.ErrNoSuchEvent):
			return eventBadName
		case err != nil:
			return eventFailed
		}
	}
	return 0
}
