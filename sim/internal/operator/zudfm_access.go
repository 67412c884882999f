package operator

import (
	"cmp"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/tpfdf"
)

func (t *Terminal) accessOptions(o *operands) (options []tpfdf.Option) {
	if argument, found := o.option("ALG"); found {
		if _, err := hex.DecodeString(argument); err != nil && !strings.Contains(argument, "|") {
			argument = "|" + argument // it cannot be meant as hex
		}
		options = append(options, tpfdf.Alg(t.mixedData(o, argument)))
	}
	if n, found := o.numbered("ORDC", 10); found {
		options = append(options, tpfdf.Ord(n))
	}
	if n, found := o.numbered("ORDX", 16); found {
		options = append(options, tpfdf.Ord(n))
	}
	if n, found := o.numbered("PATH", 10); found {
		options = append(options, tpfdf.Pth(n))
	}
	if n, found := o.numbered("PARTitn", 10); found {
		options = append(options, tpfdf.Partition(n))
	}
	if n, found := o.numbered("INTerlv", 10); found {
		options = append(options, tpfdf.Interleave(n))
	}
	return options
}

// numbered takes a keyword and its number, with a hyphen, a blank or nothing between.
func (o *operands) numbered(keyword string, base int) (n uint64, found bool) {
	digits, found := o.option(keyword)
	if !found && o.is(keyword) {
		digits, found = o.next("the number after "+strings.ToUpper(keyword)), true
	}
	if !found && o.more() && len(o.words[0]) > len(keyword) && spells(o.words[0][:len(keyword)], keyword) {
		digits, found = o.next("")[len(keyword):], true
	}
	n, err := strconv.ParseUint(digits, base, 63)
	if found && err != nil {
		o.failf("%s takes a number in base %d, not %.40q", strings.ToUpper(keyword), base, digits)
	}
	return n, found
}

// zudfmAccess links to a subfile, by default a fixed file's first, and describes the file (KP-109).
func (t *Terminal) zudfmAccess(o *operands) error {
	spec, options := o.next("the file's name or ID"), t.accessOptions(o)
	if err := o.end(); err != nil {
		return err
	}
	file, err := t.system.DBDef(spec)
	if err != nil {
		return err
	}
	link := zudfmLink{file: file}
	if file.Kind == "R" && (len(options) > 0 || file.Type != "") {
		if len(options) == 0 {
			options = append(options, tpfdf.Ord(0))
		}
		err := t.onSubfile(file.Name, func(f *tpfdf.File) error {
			_, err := f.Dfred(tpfdf.Header)
			link.address = f.Fad()
			return err
		}, options...)
		if err != nil {
			return err
		}
	}
	t.zudfm = link
	t.display("FILE "+file.Name, t.describeFile(link))
	return nil
}

func (t *Terminal) describeFile(link zudfmLink) (body rows) {
	d := link.file
	body.add("FILE ID\t%s", d.ID)
	body.add("RECORD TYPE\t%s", cmp.Or(d.Type, "POOL "+d.Pool.String()))
	body.add("ALGORITHM\t%s", cmp.Or(d.Algorithm, "NONE"))
	body.add("BLOCK SIZE\t%d, OVERFLOW %d FROM %v", d.Size, d.OverflowSize, d.OverflowPool)
	for _, k := range d.Keys {
		body.add("DEFAULT KEY\tLREC %02X AT %d LENGTH %d %s", k.ID, k.At, k.Length, strings.ToUpper(k.Order.String()))
	}
	for _, p := range d.Paths {
		body.add("PATH %d\tINDEX %s, KEY AT %d LENGTH %d", p.Number, p.Index, p.KeyAt, p.KeyLength)
	}
	if d.Nodes != "" {
		body.add("B+TREE NODES\t%s", d.Nodes)
	}
	if link.address == 0 {
		body.add("SUBFILE\tNONE IS LINKED")
	} else {
		body.add("SUBFILE\t%v (%s)", link.address, t.system.Layout.Name(link.address))
	}
	return body
}
