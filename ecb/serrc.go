package ecb

import (
	"cmp"
	"fmt"
	"strings"
)

// An Action is what follows a dump that a program asks for (ECB-111).
type Action uint8

// The actions.
const (
	Exit         Action = iota // the ECB ends
	Return                     // the ECB goes on
	Catastrophic               // the system takes a software IPL
)

// A SystemError describes a dump that a program asks for.
type SystemError struct {
	Action  Action
	Prefix  byte // a capital letter up to V, other than IBM's I; U if zero (ECB-113)
	Number  uint32
	Message string  // cut at 255 characters
	Areas   []Block // storage to show; at most 50
	// AreaNames label the areas, in their order. There may be fewer, and any may be empty.
	AreaNames []string
}

// Serrc is serrc_op: it takes a full dump, numbered 1 to X'FFFFFF' (ECB-112).
func (e *ECB) Serrc(s SystemError) {
	e.enter("serrc_op")
	if s.Number < 1 || s.Number > 0xFFFFFF || s.Action > Catastrophic {
		e.fail(badParameter, "serrc_op takes a number from 1 to X'FFFFFF', and Exit, Return or Catastrophic")
	}
	e.requestedDump(DumpSerrc.numbered(fmt.Sprintf("%c%06X", e.prefix(s), s.Number)).under("ECB-111"), s, e.diagnosis(s.Action != Return))
}

// Snapc takes a snapshot dump, numbered 0 to X'7FFFFFFF', of the listed areas
// alone (ECB-115, ECB-116).
func (e *ECB) Snapc(s SystemError) {
	e.enter("snapc")
	if s.Number > 0x7FFFFFFF || s.Action > Return {
		e.fail(badParameter, "snapc takes a code up to X'7FFFFFFF', and Exit or Return")
	}
	e.requestedDump(DumpSnapc.numbered(fmt.Sprintf("%c%08X", e.prefix(s), s.Number)).under("ECB-115"), s, nil)
}

func (e *ECB) prefix(s SystemError) byte {
	prefix := cmp.Or(s.Prefix, 'U')
	if prefix < 'A' || prefix > 'V' || prefix == 'I' {
		e.fail(badParameter, "the prefix %q is not one that programs may use", prefix)
	}
	return prefix
}

func (e *ECB) requestedDump(cause Cause, s SystemError, details []detail) {
	const maxAreas, maxMessageLen = 50, 255
	if len(s.Areas) > maxAreas {
		e.fail(badParameter, "a dump lists at most %d areas", maxAreas)
	}
	areas := detail{heading: "areas"}
	for i, area := range s.Areas {
		if i < len(s.AreaNames) && s.AreaNames[i] != "" {
			areas.lines = append(areas.lines, s.AreaNames[i]+":")
		}
		areas.lines = append(areas.lines, e.areaLines(area)...)
	}
	message := []rune(s.Message)
	e.closed = s.Action != Return
	e.dump(cause, string(message[:min(len(message), maxMessageLen)]), e.closed, append(details, areas)...)
	if s.Action == Catastrophic {
		e.machine.parts.Catastrophe()
	}
	e.checkRunning()
}

// areaLines shows storage in hex and as text. If it takes several lines, each starts with its offset.
func (e *ECB) areaLines(area Block) (lines []string) {
	const perLine = 32
	for at := 0; at < len(area); at += perLine {
		part := []byte(area[at:min(at+perLine, len(area))])
		hex := fmt.Sprintf("%X", part)
		if len(area) > perLine {
			hex = fmt.Sprintf("%04X  %-*s", at, 2*perLine, hex)
		}
		lines = append(lines, strings.TrimSpace(hex+"  "+e.machine.parts.Layout.Page.Display(part)))
	}
	return lines
}
