package operator

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A zudfmLink is the subfile that a terminal is linked to.
type zudfmLink struct {
	file      tpfdf.DBDef
	address   dasd.Address // zero if there is no link
	displayed bool
}

func zudfmCommands() []Command {
	return []Command{{
		Name:  "ZUDFM",
		Forms: []string{"ACCess file [ALG-data|ORDC-n|ORDX-hex] [PATH-n] [PARTitn-n|INTerlv-n]", "DISplay [D|H]", "FCH [fileaddr]", "ADD [lrecnum/]data"},
		Doc:   "Links to a TPFDF subfile, displays its LRECs or its chain, or adds an LREC. Data is hex, and each | switches between hex and characters.",
		run:   (*Terminal).zudfmCommand,
	}}
}

func (t *Terminal) zudfmCommand(o *operands) error {
	end := strings.IndexAny(o.text+" ", " /|")
	if strings.HasPrefix(strings.ToUpper(o.text), "OA*") {
		end = len("OA*")
	}
	verb, rest := o.text[:end], strings.TrimLeft(o.text[end:], " /")
	o.text, o.words = rest, splitOutsideBars(rest)
	switch o.choose(verb, "ACCess", "DISplay", "FCH", "ADD", "OAI", "OA*", "OAF", "OAA") {
	case "ACCess", "OAI":
		return t.zudfmAccess(o)
	case "DISplay", "OA*":
		return t.zudfmDisplay(o)
	case "FCH", "OAF":
		return t.zudfmChain(o)
	case "ADD", "OAA":
		return t.zudfmAdd(o)
	}
	return o.err
}

// splitOutsideBars splits operands at blanks and slashes that are not character data.
func splitOutsideBars(operands string) (words []string) {
	start, characters := 0, false
	for i, r := range operands + " " {
		characters = characters != (r == '|')
		if (r == ' ' || r == '/') && (!characters || i == len(operands)) {
			if i > start {
				words = append(words, operands[start:i])
			}
			start = i + 1
		}
	}
	return words
}

// mixedData reads data that starts as hex, and switches at each bar (KP-112).
func (t *Terminal) mixedData(o *operands, typed string) (data []byte) {
	for i, part := range strings.Split(typed, "|") {
		bytes, err := t.system.Layout.Page.Encode(part)
		if i%2 == 0 {
			if bytes, err = hex.DecodeString(strings.ReplaceAll(part, " ", "")); err != nil {
				err = fmt.Errorf("%.40q is not an even number of hex digits; put a | before characters", part)
			}
		}
		data = append(data, bytes...)
		if err != nil {
			o.failf("%v", err)
		}
	}
	return data
}

// onSubfile runs some work in an ECB, as ZUDFM does.
func (t *Terminal) onSubfile(file string, work func(*tpfdf.File) error, options ...tpfdf.Option) error {
	entry := t.system.Start("UDFM", func(e *ecb.ECB) error { return tpfdf.Use(e, file, work, append(options, tpfdf.NoDump)...) })
	if err := t.system.Settle(); err != nil || entry.Done {
		return cmp.Or(err, entry.Err)
	}
	return fmt.Errorf("ECB %d has to wait, and will carry the command out when it can", entry.ECB)
}
