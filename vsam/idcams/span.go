package idcams

import (
	"bytes"
	"math"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

func spanKeywords() []deck.Keyword {
	return []deck.Keyword{
		single("FROMKEY FKEY", "from"), single("FROMADDRESS FADDR", "from"), single("FROMNUMBER FNUM", "from"), single("SKIP", "from"),
		single("TOKEY TKEY", "to"), single("TOADDRESS TADDR", "to"), single("TONUMBER TNUM", "to"), single("COUNT", "to"),
	}
}

func isBounded(args deck.Args) bool { return args.Has("from") || args.Has("to") }

// A span is the records that REPRO or PRINT takes, both ends included (VS-147).
type span struct {
	// from and to are keys, which may be generic (VS-148), or Refs. Nil is no bound.
	from, to []byte
	// fromRBA and toRBA bound a KSDS, whose RBAs are not in the order of its keys.
	fromRBA, toRBA uint64
	skip, count    uint64
}

func (s span) passed(r access.Record) bool {
	return s.to != nil && bytes.Compare(r.Key[:len(s.to)], s.to) > 0
}

func (s span) covers(r access.Record) bool { return r.RBA >= s.fromRBA && r.RBA <= s.toRBA }

// readSpan reads the bounds for a source. Its ordering is nil if it is sequential.
func (c *command) readSpan(args deck.Args, in *source) (s span, err error) {
	s = span{toRBA: math.MaxUint64, count: math.MaxUint64}
	s.from, err = c.bound(args["from"], in, &s.fromRBA, &s.skip)
	if err != nil {
		return s, err
	}
	s.to, err = c.bound(args["to"], in, &s.toRBA, &s.count)
	return s, err
}

// bound reads one end of a span, as a key or a Ref, or else into rba or records.
func (c *command) bound(arg *deck.Arg, in *source, rba, records *uint64) (key []byte, err error) {
	if arg == nil {
		return nil, nil
	}
	switch p, keyword := arg.List[0], arg.Name; {
	case keyword == "SKIP" || keyword == "COUNT":
		*records, err = p.Number(0, math.MaxInt64)
		return nil, err
	case !in.offers(keyword):
		return nil, c.errorf("IDC3302I  ACTION ERROR ON "+in.name+"\nIDC3311I ** TYPE OF POSITIONING NOT SUPPORTED",
			"%s has no %s: keys go with a KSDS or a path, addresses with an ESDS or a KSDS, and numbers with an RRDS", in.name, keyword)
	case keyword == "FROMKEY" || keyword == "TOKEY":
		key, err = p.Key(c.page)
		if len(key) > in.ordering.KeyLen {
			err = c.errorf("IDC3302I  ACTION ERROR ON "+in.name+"\nIDC3310I ** KEY SUPPLIED IS LONGER THAN KEY LENGTH OF DATA SET",
				"%s has %d bytes, and the keys have %d", keyword, len(key), in.ordering.KeyLen)
		}
		return key, err
	case in.ordering.Kind.Numbered():
		n, err := p.Number(1, access.MaxRRN)
		if err != nil {
			return nil, err
		}
		return access.RRNRef(n)
	}
	*rba, err = arg.List[0].Number(0, math.MaxInt64)
	if err == nil && in.ordering.Kind == catalog.ESDS {
		key = access.RBARef(*rba)
	}
	return key, err
}

func (in *source) offers(keyword string) bool {
	switch {
	case in.ordering == nil:
		return false
	case keyword == "FROMKEY" || keyword == "TOKEY":
		return in.ordering.KeyLen > 0
	case keyword == "FROMNUMBER" || keyword == "TONUMBER":
		return in.ordering.Kind.Numbered()
	}
	return in.ordering == in.records && !in.ordering.Kind.Numbered()
}
