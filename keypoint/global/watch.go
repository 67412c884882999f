package global

import "github.com/tpfsim/tpfsim/internal/event"

// announce tells listeners that the ECB used some bytes of a record.
func (g *Guard) announce(kind event.Kind, r *Record, at, length int) {
	if k := g.kernel; k.Heard(kind) {
		k.UseBlock(r.Window[at : at+length])
		e := k.Event(kind, g.ECB)
		e.Address, e.Offset, e.Bytes = r.Address, int32(at), int32(length)
		k.Send()
	}
}

// announceChanges tells of the bytes that a program has changed in part of the window.
func (g *Guard) announceChanges(kind event.Kind, r *Record, at, end int) {
	if !g.kernel.Heard(kind) {
		return
	}
	for ; at < end; at++ {
		from := at
		for at < end && r.Window[at] != r.accepted[at] {
			at++
		}
		if at > from {
			g.announce(kind, r, from, at-from)
		}
	}
}

// Loaded notes that the program read part of a slice that it has of a record.
func (g *Guard) Loaded(part []byte) {
	if len(part) == 0 {
		return
	}
	for _, r := range g.addressed {
		for at := range r.Window {
			if &r.Window[at] == &part[0] {
				g.announce(event.GlobalLoad, r, at, len(part))
				return
			}
		}
	}
}
