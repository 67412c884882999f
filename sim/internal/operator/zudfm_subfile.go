package operator

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/tpfdf"
)

var errNoLink = errors.New("no subfile is linked; use ZUDFM ACCESS first")

// zudfmDisplay lists the LRECs, and those before any damage too (KP-110).
func (t *Terminal) zudfmDisplay(o *operands) error {
	var form string
	if o.more() {
		form = o.oneOf("D", "H")
	}
	link, page := &t.zudfm, t.system.Layout.Page
	if err := o.end(); err != nil || link.address == 0 {
		return cmp.Or(err, errNoLink)
	}
	id, _ := link.file.ID.Resolve(page.Encode) // the file has been checked
	var body rows
	count := 0
	err := t.onSubfile(link.file.Name, func(f *tpfdf.File) error {
		for lrec, err := range f.LRECs() {
			if err != nil {
				return err
			}
			count++
			block, offset := f.Position()
			switch form {
			case "D":
				body.add("%v\t%03X\t%02X\t%s", block, offset, lrec.ID(), page.Display(lrec[1:]))
			case "H":
				body = append(body, hexLines(fmt.Sprintf("%v\t%03X\t%02X\t", block, offset, lrec.ID()), lrec[1:])...)
			default:
				body.add("%02X\t%s", lrec.ID(), page.Display(lrec[1:]))
			}
			if fields := dsect.Describe(t.system.Fields().OfLREC(id, lrec.ID()), lrec); fields != "" && form != "H" {
				body[len(body)-1] += "\t" + fields
			}
		}
		return nil
	}, tpfdf.Faddr(link.address))
	heading := "ID\tDATA"
	if form != "" {
		heading = "FILEADDR\tDISP\t" + heading
	}
	link.displayed = err == nil
	if link.displayed || len(body) > 0 {
		t.list(fmt.Sprintf("%s AT %v: %s", link.file.Name, link.address, strings.ToUpper(text.Count(count, "LREC"))), heading, body, "THE SUBFILE IS EMPTY")
	}
	return err
}

// hexLines shows data in the last of four columns, over as many rows as it takes.
func hexLines(lead string, data []byte) (body rows) {
	const width = 32
	for ; len(data) > width; lead, data = "\t\t\t", data[width:] {
		body.add("%s%X", lead, data[:width])
	}
	body.add("%s%X", lead, data)
	return body
}

// needPools returns an error unless the state lets pools dispense (KP-113).
func (t *Terminal) needPools() error {
	if state := t.system.State(); !state.PoolsActive() {
		return fmt.Errorf("pools are not active in %v state; cycle to CRAS or above", state)
	}
	return nil
}

// zudfmChain reads headers alone, so that it can show a chain that TPFDF refuses (KP-111).
func (t *Terminal) zudfmChain(o *operands) error {
	const message, maxBlocks = 221, 500
	link, records := t.zudfm, t.system.Layout
	if o.more() {
		link = zudfmLink{address: dasd.Address(o.nextHex("the file address", 16))}
	} else if link.address == 0 {
		return errNoLink
	}
	if err := cmp.Or(o.end(), t.needPools()); err != nil {
		return err
	}
	first, err := t.system.PeekAddress(link.address)
	if err == nil && link.file.Name == "" {
		link.file, err = t.system.DBDef(fmt.Sprintf("%04X", uint16(first.ID())))
	}
	if err != nil {
		return err
	}
	header := dasd.Header4
	t.zudfm = link
	if link.file.Wide {
		header = dasd.Header8
	}
	body, seen, next := rows{"NBR\tFILEADDR\tFWDCHAIN\tBCKCHAIN\tPGM\tRECORD"}, map[dasd.Address]bool{}, link.address
	for block := first; next != 0 && err == nil && !seen[next] && len(seen) < maxBlocks; {
		body.add("%03d\t%v\t%v\t%v\t%s\t%s", len(seen), next, block.Forward(header), block.Backward(header), records.Page.Display(block.Stamp()), records.Name(next))
		seen[next], next = true, block.Forward(header)
		if next != 0 {
			block, err = t.system.PeekAddress(next)
		}
	}
	t.numberedDisplay(message, fmt.Sprintf("FCH F.A. %v ID %s RCC %02X", link.address, records.IDName(first.ID()), first.RCC()), body)
	switch {
	case err != nil:
		t.warn("THE CHAIN IS BROKEN: %v IS NO FILE ADDRESS", next)
	case seen[next]:
		t.warn("THE CHAIN LOOPS BACK TO %v", next)
	case next != 0:
		t.warn("THE DISPLAY STOPS AT %d BLOCKS; ZUDFM FCH %v GOES ON", maxBlocks, next)
	}
	return nil
}

// zudfmAdd adds an LREC, in a commit scope of its own (KP-112).
func (t *Terminal) zudfmAdd(o *operands) error {
	var options []tpfdf.Option
	typed, link := o.text, t.zudfm
	if number, data, found := strings.Cut(typed, "/"); found && !strings.Contains(number, "|") {
		o.words = []string{strings.TrimSpace(number)}
		typed, options = data, append(options, tpfdf.LRECNbr(o.nextDecimal("the LREC number", 1, 999_999)))
	}
	lrec := t.mixedData(o, typed)
	o.words = nil
	if len(lrec) == 0 {
		o.failf("the LREC is missing; it starts with its ID, as in 80|SMITH")
	}
	holder, held := t.system.Holder(link.address)
	switch err := cmp.Or(o.end(), t.needPools()); {
	case err != nil:
		return err
	case link.address == 0:
		return errNoLink
	case !link.displayed:
		return errors.New("the subfile must be displayed first; use ZUDFM DISPLAY")
	case len(options) > 0 && len(link.file.Keys) > 0:
		return fmt.Errorf("%s has default keys, so it takes no LREC number", link.file.Name)
	case held:
		return fmt.Errorf("the subfile is held by %s", event.ECB(holder.ECB).Name(holder.Program))
	}
	err := t.onSubfile(link.file.Name, func(f *tpfdf.File) error {
		if err := f.Dfadd(lrec, options...); err != nil {
			return err
		}
		return f.Dfcls(tpfdf.TM | tpfdf.Always)
	}, tpfdf.Hold|tpfdf.Detac, tpfdf.Faddr(link.address))
	if err == nil {
		t.say("THE LREC WAS ADDED TO %s AT %v", link.file.Name, link.address)
	}
	return err
}
