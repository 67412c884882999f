package cdf

import (
	"bytes"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// The layout of a dft_kyl.
const (
	entriesStart = 4   // C: offsetof(dft_kyl, sw01key)
	entrySize    = 16  // C: sizeof(struct sw01key)
	maxEntries   = 180 // C: sizeof(((dft_kyl *)0)->sw01key) / sizeof(struct sw01key)

	disAt  = 0  // C: offsetof(struct sw01key, sw01dis)
	lenAt  = 2  // C: offsetof(struct sw01key, sw01len)
	conAt  = 4  // C: offsetof(struct sw01key, sw01con)
	mskAt  = 5  // C: offsetof(struct sw01key, sw01msk)
	orgAt  = 6  // C: offsetof(struct sw01key, sw01org)
	typAt  = 7  // C: offsetof(struct sw01key, sw01typ)
	boolAt = 8  // C: offsetof(struct sw01key, sw01bool)
	seaAt  = 12 // C: offsetof(struct sw01key, sw01sea)
)

// The types of key and the connectors. Conditions and organizations have the
// values that package tpfdf gives them.
const (
	typePacked  = 1    // C: DF_PACKED
	typeConst   = 2    // C: DF_CONST
	typeMask    = 3    // C: DF_MASK
	typeDefault = 4    // C: __DF_DEFAULT
	typeAdded   = 0x80 // C: __DF_ADDED

	connectOr    = 1 // C: DF_OR
	connectAndIf = 2 // C: DF_ANDIF
	connectOrIf  = 3 // C: DF_ORIF
)

// An entry is one key of a list.
type entry ecb.Block

func (e entry) at() int     { return int(ecb.Block(e).Int16(disAt)) }
func (e entry) length() int { return max(int(ecb.Block(e).Int16(lenAt)), 0) }
func (e entry) sea() uint64 { return uint64(ecb.Block(e).Uint32(seaAt)) }

// key returns the key without its value.
func (e entry) key() tpfdf.Key {
	return tpfdf.Key{
		At:     e.at(),
		Length: e.length(),
		Is:     tpfdf.Condition(e[conAt]),
		Order:  tpfdf.Order(e[orgAt]),
		Packed: e[typAt]&^typeAdded == typePacked,
	}
}

// df_setkey(keys, nbr, dsp, len, con, sea, msk, org, typ, connector)
func setKey(p *process.Process) {
	nbr := p.Int(1)
	if nbr < 1 || nbr > maxEntries {
		p.Fail(badParameter, "the keys of a list are numbered 1 to %d, not %d", maxEntries, nbr)
	}
	var e [entrySize]byte
	ecb.Block(e[:]).SetInt16(disAt, int16(p.Int(2)))
	ecb.Block(e[:]).SetInt16(lenAt, int16(p.Int(3)))
	ecb.Block(e[:]).SetUint32(seaAt, p.Uint(5))
	e[conAt], e[mskAt], e[orgAt] = byte(p.Int(4)), byte(p.Int(6)), byte(p.Int(7))
	e[typAt], e[boolAt] = byte(p.Int(8)), byte(p.Int(9))
	p.Mem.Write(p.Arg(0)+entriesStart+uint64(nbr-1)*entrySize, e[:])
}

// entriesAt reads some keys of a list, or with none as many as it says that it has.
func entriesAt(p *process.Process, list uint64, count int) []entry {
	if count == none {
		count = int(int16(p.Mem.Load(list, 2)))
	}
	if count < 0 || count > maxEntries {
		p.Fail(badParameter, "a key list has at most %d keys, not %d; set the count with df_nbrkeys", maxEntries, count)
	}
	entries := make([]entry, count)
	for i := range entries {
		entries[i] = p.Mem.View(list+entriesStart+uint64(i)*entrySize, entrySize)
	}
	return entries
}

// A searchArgument is the value of an active key that the program can still change
// (DF-78). The slot looks at value, which is filled again before each call.
type searchArgument struct {
	value   []byte
	address uint64
	added   bool // the value is the field at a displacement of the LREC being added
	at      int
}

// dfkey(file, keys, count, save)
func dfkey(p *process.Process) {
	s := slotAt(p, p.Arg(0))
	_ = s.activate(p, p.Arg(1), p.Int(2), p.Int(3) != 0) // the indicators tell
	s.finish(p)
}

func (s *slot) activate(p *process.Process, list uint64, count int, save bool) error {
	entries := entriesAt(p, list, count)
	if len(entries) == 1 && entries[0][typAt] == typeDefault {
		s.arguments = nil
		prototype := readUpTo(p, entries[0].sea()+uint64(idAt(s.Shape())), int(dasd.L4))
		return s.DfkeyDefault(entries[0][mskAt], prototype)
	}
	keys := make([]tpfdf.Key, len(entries))
	var arguments []searchArgument
	for i, e := range entries {
		k := e.key()
		k.Value = make([]byte, k.Length)
		switch typ := e[typAt]; {
		case typ == typeConst || typ == typeMask:
			k.Value = bytes.Repeat([]byte{e[mskAt]}, k.Length)
		case typ&typeAdded != 0:
			arguments = append(arguments, searchArgument{value: k.Value, added: true, at: k.At})
		case save:
			p.Mem.Read(e.sea(), k.Value)
		default:
			arguments = append(arguments, searchArgument{value: k.Value, address: e.sea()})
		}
		if i > 0 {
			connector := entries[i-1][boolAt]
			k.Or, k.AndIf, k.OrIf = connector == connectOr, connector == connectAndIf, connector == connectOrIf
		}
		keys[i] = k
	}
	err := s.Dfkey(keys...)
	if err == nil {
		s.arguments = arguments
	}
	return err
}

// readArguments brings the search arguments up to date, for a call that searches.
func (c *call) readArguments() {
	if !c.HasKeys() {
		c.arguments = nil
	}
	for _, a := range c.arguments {
		if !a.added && c.flags&tpfdf.NoKey == 0 {
			c.Mem.Read(a.address, a.value)
		}
	}
}

// takeArgumentsFrom fills the keys of df_setkey_add with the values in an LREC.
func (s *slot) takeArgumentsFrom(lrec tpfdf.LREC, idAt int) {
	for _, a := range s.arguments {
		if from := a.at - idAt; a.added && from >= 0 {
			clear(a.value[copy(a.value, lrec[min(from, len(lrec)):]):])
		}
	}
}

// operations are those of df_setkey_mod, in the order of their values.
var operations = [...]struct {
	op        tpfdf.Operation
	immediate bool // the value is the one byte of the mask
	fills     bool // and is repeated
}{
	{op: tpfdf.Move, immediate: true},
	{op: tpfdf.Move},
	{op: tpfdf.Move, immediate: true, fills: true},
	{op: tpfdf.Or, immediate: true},
	{op: tpfdf.Or},
	{op: tpfdf.And, immediate: true},
	{op: tpfdf.And},
	{op: tpfdf.Xor, immediate: true},
	{op: tpfdf.Xor},
	{op: tpfdf.Add},
	{op: tpfdf.Subtract},
}

// changesAt reads a modification key list.
func changesAt(p *process.Process, list uint64) (changes tpfdf.Changes) {
	for i, e := range entriesAt(p, list, none) {
		if int(e[conAt]) >= len(operations) {
			p.Fail(badParameter, "key %d has no operation; set it with df_setkey_mod", i+1)
		}
		operation := operations[e[conAt]]
		change := tpfdf.Change{At: e.at(), Op: operation.op, Value: []byte{e[mskAt]}}
		if operation.fills {
			change.Value = bytes.Repeat(change.Value, e.length())
		} else if !operation.immediate {
			change.Value = bytes.Clone(p.Mem.View(e.sea(), uint64(e.length())))
		}
		changes = append(changes, change)
	}
	return changes
}
