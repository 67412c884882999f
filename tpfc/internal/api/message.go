package api

import (
	"fmt"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
)

// The layouts of struct am0sg and struct wtopc_header.
const (
	messageCountAt = 16 // C: offsetof(struct am0sg, am0cct)
	messageTextAt  = 23 // C: offsetof(struct am0sg, am0txt)
	_              = 16 // C: offsetof(struct mi0mi, mi0cct)
	_              = 23 // C: offsetof(struct mi0mi, mi0acc)
	// The count takes in what lies between itself and the text.
	messageOverhead = messageTextAt - messageCountAt - 2

	headerNumberAt = 8  // C: offsetof(struct wtopc_header, wtopc_number)
	headerLetterAt = 10 // C: offsetof(struct wtopc_header, wtopc_letter)
	headerTimeAt   = 11 // C: offsetof(struct wtopc_header, wtopc_time)
	headerNoTime   = 0  // C: WTOPC_NO_TIME
)

var messageCalls = calls{
	"routc": void(routc),
	"wtopc": void(wtopc),
}

// attachMessage puts the input message on D0, with a zero after it. What the largest
// block has no room for can be read from stdin.
func (c *state) attachMessage() {
	text := c.ecb.Message()
	if block := c.ecb.AttachMessage(messageTextAt + len(text) + 1); block != nil {
		n := copy(block[messageTextAt:len(block)-1], text)
		block.SetUint16(messageCountAt, uint16(n+messageOverhead))
	}
}

func routc(c *state) {
	l := c.level(1)
	block := c.ecb.Block(l.ref)
	if block == nil {
		c.ecb.Fail(ecb.DumpLevelEmpty, "routc needs a block on %v, but there is none", l.ref)
	}
	count := int(block.Int16(messageCountAt))
	if most := len(block) - messageTextAt + messageOverhead; count < messageOverhead || count > most {
		c.ecb.Fail(badParameter, "am0cct is the length of the text plus %d, so in the block on %v it can be %[1]d to %[3]d, not %d",
			messageOverhead, l.ref, most, count)
	}
	c.ecb.Routc(block[messageTextAt:][:count-messageOverhead])
	c.ecb.Release(l.ref)
}

func wtopc(c *state) {
	var line []byte
	if header := c.arg(3); header != 0 {
		line = c.ecb.Encode(c.messageHeader(header))
	}
	c.ecb.Wtopc(append(line, c.space.CString(c.arg(0))...))
}

// messageHeader returns the start of a system message, such as "BOOK0001I 12.00.00 ".
func (c *state) messageHeader(header uint64) string {
	const prefixLen = 4
	prefix := c.ecb.Program()
	if at := c.space.Load(header, 8); at != 0 {
		prefix = c.name(at, prefixLen)
	}
	letter := c.ecb.Decode(c.space.View(header+headerLetterAt, 1))
	text := fmt.Sprintf("%-4.4s%04d%s ", prefix, c.field(header+headerNumberAt, 2), letter)
	if c.space.Load(header+headerTimeAt, 1) != headerNoTime {
		text += time.Time{}.Add(c.ecb.Now()).Format("15.04.05 ")
	}
	return text
}
