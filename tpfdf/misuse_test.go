package tpfdf_test

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// Random calls with random options, on every kind of file. Whatever they come to,
// none panics or hangs, every failure has its indicator, and no chain or tree is
// left broken or pointing at a released block.
func TestRandomCalls(t *testing.T) {
	seeds := uint64(300)
	if long() {
		seeds = 20_000
	}
	succeeded := 0
	for seed := range seeds {
		c := &caller{T: t, rand: rand.New(rand.NewPCG(seed, 1)), seed: seed}
		sys, err := sim.New(everyKindOfFile(), sim.Options{EventLimit: 1_000_000})
		check(t, err)
		for range 6 {
			err := sys.Do(c.run)
			if dump, ok := errors.AsType[*ecb.Dump](err); ok && !expectedDumps[dump.Name] || !ok && err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		recoup, err := sys.Recoup()
		check(t, err)
		// A program may leave a copy lost, or break an order that is not checked.
		if err := auditError(sys); err != nil && !errors.Is(err, tpfdf.ErrOrder) || len(recoup.Broken)+len(recoup.ErroneouslyAvailable) > 0 {
			t.Fatalf("seed %d: %v; %v", seed, err, recoup.Err())
		}
		succeeded += c.succeeded
		check(t, sys.Close())
	}
	t.Logf("%d calls succeeded", succeeded)
	if succeeded < 40*int(seeds) {
		t.Error("too few calls got past their checks")
	}
}

var expectedDumps = map[string]bool{"not_held": true, "already_held": true, "lrec_id": true, "subfile_half_done": true, "subfile_not_open": true,
	"call_sequence": true, "nothing_to_retain": true}

func everyKindOfFile() sim.Config {
	keys := []tpfdf.DefaultKey{{ID: 0x80, At: 3, Length: 1, Order: tpfdf.Up}}
	fixed := func(name string, base uint64) tpfdf.DBDef {
		return tpfdf.DBDef{Name: name + "R00SR", ID: dasd.IDName(name + "X"), Type: "#PAX", Algorithm: "#TPFDB01", BaseOrdinal: base, EndOrdinal: new(uint64(2))}
	}
	plain, tree, ring, array, index := fixed("A", 0), fixed("B", 3), fixed("C", 6), fixed("D", 9), fixed("I", 12)
	plain.BackwardChain, plain.HeaderExtension = true, 18
	tree.Keys, tree.Nodes, tree.DeleteEmpty, tree.TM = keys, "NR00SR", true, true
	ring.AddCurrent, ring.MaxOverflow = true, new(2)
	array.Algorithm, array.LRECSize = "#TPFDB0D", 110
	return config(dasd.L1, plain, tree, ring, array, index,
		tpfdf.DBDef{Name: "NR00SR", ID: "NX", Size: dasd.L1},
		tpfdf.DBDef{Name: "ER00SR", ID: "EX", Size: dasd.L1, Keys: keys, AutoDeindex: true, Paths: []tpfdf.Path{
			{Index: index.Name, ID: 0x90, KeyLength: 2}, {Number: 1, Index: index.Name, ID: 0x90, KeyLength: 1, ReadOnly: true}}},
		tpfdf.DBDef{Name: "GW00SR", ID: "GX", Size: dasd.L1}, tpfdf.DBDef{Name: "HT00SR", Work: "GW00SR"})
}

const firstFixed dasd.Address = 0x10000

type caller struct {
	*testing.T
	rand      *rand.Rand
	seed      uint64
	addresses []dasd.Address // of prime blocks that have been seen
	stack     tpfdf.Stack
	succeeded int
}

func pick[T any](c *caller, from ...T) T { return from[c.rand.IntN(len(from))] }

func (c *caller) argument() tpfdf.Alg { return tpfdf.Alg{"ABC"[c.rand.IntN(3)], "12"[c.rand.IntN(2)]} }

func (c *caller) address() dasd.Address { return pick(c, append(c.addresses, firstFixed)...) }

// target gives an address that the program may write to, which a released one is not.
func (c *caller) target(other *tpfdf.File) dasd.Address {
	if c.rand.IntN(2) == 0 {
		if chain, _ := other.Chain(1); len(chain) > 0 {
			return chain[0].Address
		}
	}
	return firstFixed + dasd.Address(c.rand.IntN(12))
}

// options gives some of the flags that suit a call, and now and then any other option.
func (c *caller) options(suitable ...tpfdf.Option) (options []tpfdf.Option) {
	n := c.rand.IntN(4)
	others := []tpfdf.Option{pick(c, tpfdf.Flags()...), c.argument(), c.argument(), tpfdf.Ord(n), tpfdf.Faddr(c.address()), tpfdf.Pth(n), tpfdf.Partition(n),
		tpfdf.LRECNbr(n), tpfdf.LRECList{1, n}, tpfdf.Beg(n), tpfdf.End(n), tpfdf.Include{"ER00SR"}, tpfdf.Seq(n), nil}
	for range c.rand.IntN(3) {
		if c.rand.IntN(3) == 0 || len(suitable) == 0 {
			options = append(options, pick(c, others...))
		} else {
			options = append(options, pick(c, suitable...))
		}
	}
	return options
}

func (c *caller) run(e *ecb.ECB) error {
	check(c, e.TxBegin())
	var files [2]*tpfdf.File
	for range 60 {
		for i, suffix := range []string{"1", "2"} {
			if files[i] == nil || tpfdf.Dfifb(e, files[i].Name()) == nil {
				name := pick(c, "AR", "AR", "BR", "BR", "CR", "DR", "ER", "ER", "GW", "HT") + "00SR" + suffix
				options := []tpfdf.Option{tpfdf.Hold, pick(c, 0, tpfdf.Detac, tpfdf.IndexHold), nil}
				if name[0] != 'D' && name[1] == 'R' {
					options[2] = c.argument()
				}
				var err error
				files[i], err = tpfdf.Dfopn(e, name, options...)
				check(c, err)
			}
		}
		i := c.rand.IntN(2)
		f := files[i]
		err := c.call(f, files[1-i])
		if err == nil {
			c.succeeded++
		}
		if f.Fad() != 0 && len(c.addresses) < 8 {
			c.addresses = append(c.addresses, f.Fad())
		}
		if (err == nil) != (f.RTN() == 0) {
			c.Fatalf("seed %d: the error is %v, and SW00RTN %#x", c.seed, err, f.RTN())
		}
	}
	return errors.Join(tpfdf.DfclsAll(e), e.TxCommit())
}

func (c *caller) call(f, other *tpfdf.File) (err error) {
	l := lrec(strings.Repeat(string(c.argument()[:1]), pick(c, 1, 100, 100, 300, 400)))
	retained := pick[tpfdf.Option](c, tpfdf.StackRef(1), tpfdf.StackRef(2), &c.stack)
	keys := []tpfdf.Key{{At: 3, Value: l[1:2], Is: tpfdf.Condition(c.rand.IntN(12)), Order: tpfdf.Order(c.rand.IntN(3))}}[:c.rand.IntN(2)]
	n := c.rand.IntN(26)
	placed := pick(c, tpfdf.Before, tpfdf.After)
	if f.Rec() == nil && c.rand.IntN(20) > 0 { // else too many ECBs would end for want of a current LREC
		placed = 0
		if n >= 6 && n <= 8 {
			n = 0
		}
	}
	switch n {
	case 0, 1, 2, 3:
		_, err = f.Dfred(c.options(tpfdf.Begin, tpfdf.Last, tpfdf.Backward, tpfdf.FullFile, tpfdf.Header, tpfdf.Previous, retained)...)
	case 4, 5:
		err = f.Dfdel(c.options(tpfdf.Next, tpfdf.All, tpfdf.AllUpward, tpfdf.AllDownward, tpfdf.Initialize, tpfdf.FullFile)...)
	case 6:
		err = f.Dfrep(l)
	case 7:
		err = f.Dfmod(c.options(tpfdf.All, tpfdf.Begin, tpfdf.Changes{{At: 4, Op: tpfdf.Xor, Value: []byte{1}}})...)
	case 8:
		err = f.Dfret(c.options(retained)...)
	case 9:
		err = f.Dfkey(keys...)
	case 10:
		_, err = f.Dfcpy(c.options(tpfdf.Create, tpfdf.Held, tpfdf.Toa(c.target(other)))...)
	case 11:
		err = f.Dfrst(c.target(other), c.options(tpfdf.Flip, f.Seq())...)
	case 12:
		err = f.Dfcls(c.options(tpfdf.Abort, tpfdf.Relfc, tpfdf.NoRelease, tpfdf.Reuse, tpfdf.Pack)...)
	case 13:
		err = f.Dfckp(c.options(tpfdf.Detac, tpfdf.NoDetac, tpfdf.TM)...)
	case 14:
		err = pick(c, f.Dfsrt, f.Dfmrg)(other, keys, c.options(tpfdf.FullFile, tpfdf.Release, tpfdf.Relfc)...)
	case 15:
		_, err = f.Dfcre(c.options(tpfdf.Index)...)
	case 16:
		err = pick(c, f.Dfidx, f.Dfdix)(c.options(c.argument(), tpfdf.PathAll)...)
	case 17:
		_, _, err = f.Dfadr(c.options(tpfdf.WrapAround)...)
	case 18:
		_, err = f.Dfuky(c.options()...)
	case 19:
		err = f.Dfdsp(io.Discard, c.options(tpfdf.FullFile, tpfdf.Strip(2))...)
	default:
		err = f.Dfadd(l, c.options(tpfdf.Index, tpfdf.Index, placed, placed, tpfdf.Unique)...)
	}
	return err
}
