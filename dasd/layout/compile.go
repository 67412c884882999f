package layout

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Compile checks a layout and assigns its addresses. Types added to the end of
// a layout leave the addresses of the earlier ones as they were.
func Compile(l dasd.Layout, page codepage.Page) (*Map, error) {
	m := &Map{Page: page, types: map[string]*Section{}, riat: map[dasd.RecordID]*Attributes{}}
	for _, add := range []func(dasd.Layout) error{m.addFixed, m.addPools, m.addFallback, m.addDataSets, m.addRIAT} {
		if err := add(l); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(m.sections, func(a, b *Section) int { return cmp.Compare(a.Base, b.Base) })
	return m, nil
}

func checkName(key, name string, longest int) error {
	if name == "" || utf8.RuneCountInString(name) > longest || strings.ContainsFunc(name, unicode.IsSpace) {
		return text.KeyErrorf(key, "%q must be 1 to %d characters, with no blank", name, longest)
	}
	return nil
}

func checkSize(key string, size dasd.Size) error {
	if !size.IsRecord() {
		return text.KeyErrorf(key, "the size is %d, but a record is 381, 1055 or 4095 bytes", size)
	}
	return nil
}

func checkCount(key string, count, least, most uint64) error {
	if count < least || count > most {
		return text.KeyErrorf(key, "%s is out of range; give %d to %s", text.Number(count), least, text.Number(most))
	}
	return nil
}

func (m *Map) resolve(key string, name dasd.IDName) (dasd.RecordID, error) {
	id, err := name.Resolve(m.Page.Encode)
	if err != nil {
		return 0, &text.KeyError{Key: key, Err: err}
	}
	if id == 0 {
		return 0, text.KeyErrorf(key, "0 is not a valid record ID")
	}
	return id, nil
}

func (m *Map) addFixed(l dasd.Layout) error {
	if len(l.Fixed) > maxTypes {
		return text.KeyErrorf("fixed", "%d record types are over the limit of %d", len(l.Fixed), maxTypes)
	}
	next := firstFixed
	m.fixedRuns = make([]*Section, next>>fixedBits)
	for i, f := range l.Fixed {
		key := func(field string) string { return text.Element("fixed", i, field) }
		id, idErr := m.resolve(key("id"), f.ID)
		if err := cmp.Or(checkName(key("type"), f.Type, 8), idErr, checkSize(key("size"), f.Size),
			checkCount(key("ordinals"), f.Ordinals, 1, maxWideOrdinals)); err != nil {
			return err
		}
		if m.Type(f.Type) != nil {
			return text.KeyErrorf(key("type"), "%s is declared twice", f.Type)
		}
		s := &Section{Name: f.Type, ID: id, Size: f.Size, Count: f.Ordinals, Duplicate: f.Duplicate, Base: next}
		if f.FARF6 {
			s.Base = wideFixed | dasd.Address(i)<<wideBits
		} else {
			const align = 1 << fixedBits
			next += (dasd.Address(f.Ordinals) + align - 1) &^ (align - 1)
			if next > firstPool {
				return text.KeyErrorf(key("ordinals"), "fixed types have only %s 4-byte addresses among them; give %s farf6 = true",
					text.Number(uint64(firstPool-firstFixed)), f.Type)
			}
			m.fixedRuns = append(m.fixedRuns, slices.Repeat([]*Section{s}, int((next-s.Base)/align))...)
		}
		m.types[f.Type], m.types[canonical(f.Type)] = s, s
		m.Fixed, m.sections = append(m.Fixed, s), append(m.sections, s)
	}
	return nil
}

func checkPools(key string, pools ...dasd.Pool) error {
	for _, p := range pools {
		if p < dasd.SST || p > dasd.ST6 {
			return text.KeyErrorf(key, "%d is not a pool; give a name such as \"SLT\"", uint8(p))
		}
	}
	return nil
}

func (m *Map) addPools(l dasd.Layout) error {
	if err := checkPools("pools", slices.Sorted(maps.Keys(l.Pools))...); err != nil {
		return err
	}
	for _, p := range dasd.Pools() {
		count, named := l.Pools[p]
		if !named {
			count = dasd.DefaultPoolSize
		}
		most := uint64(maxPoolSize)
		if p.Wide() {
			most = maxWideOrdinals
		}
		if err := checkCount("pools."+p.String(), count, 0, most); err != nil {
			return err
		}
		m.pools[p] = &Section{Name: p.String(), Pool: p, Size: p.Size(), Base: poolBase(p), Count: count, Duplicate: p.Duplicated()}
		m.sections = append(m.sections, m.pools[p])
	}
	return nil
}

func (m *Map) addFallback(l dasd.Layout) error {
	for _, from := range slices.Sorted(maps.Keys(l.Fallback)) {
		key := "pool_fallback." + from.String()
		if err := cmp.Or(checkPools(key, from), checkPools(key, l.Fallback[from]...)); err != nil {
			return err
		}
		for _, to := range l.Fallback[from] {
			switch {
			case to.Size() != from.Size() || to.Wide() && !from.Wide():
				return text.KeyErrorf(key, "%s cannot stand in for %s: its records or addresses are of another size", to, from)
			case from.LongTerm() && !to.LongTerm():
				return text.KeyErrorf(key, "long-term %s cannot fall back to short-term %s", from, to)
			}
		}
		m.pools[from].Fallback = slices.Clone(l.Fallback[from])
	}
	return nil
}

func (m *Map) addDataSets(l dasd.Layout) error {
	if len(l.GDS) > maxTypes {
		return text.KeyErrorf("gds", "%d data sets are over the limit of %d", len(l.GDS), maxTypes)
	}
	for i, d := range l.GDS {
		key := func(field string) string { return text.Element("gds", i, field) }
		if err := cmp.Or(checkName(key("name"), d.Name, 16), checkSize(key("size"), d.Size),
			checkCount(key("records"), d.Records, 1, 1<<32-1)); err != nil {
			return err
		}
		if m.DataSet(d.Name) >= 0 {
			return text.KeyErrorf(key("name"), "%s is declared twice", d.Name)
		}
		s := &Section{Name: d.Name, Size: d.Size, Count: d.Records, GeneralFile: d.GeneralFile, Base: dataSets | dasd.Address(i)<<wideBits}
		m.DataSets, m.sections = append(m.DataSets, s), append(m.sections, s)
	}
	return nil
}

func (m *Map) addRIAT(l dasd.Layout) error {
	for i, entry := range l.RIAT {
		key := func(field string) string { return text.Element("riat", i, field) }
		id, err := m.resolve(key("id"), entry.ID)
		if err = cmp.Or(err, checkPools(key("pool"), cmp.Or(entry.Pool, dasd.SST)), checkPools(key("alternates"), entry.Alternates...)); err != nil {
			return err
		}
		switch {
		case m.riat[id] != nil:
			return text.KeyErrorf(key("id"), "%s has two entries; put its attributes in one", entry.ID)
		case len(entry.Alternates) > 9:
			return text.KeyErrorf(key("alternates"), "a record ID has at most 9 alternate pools")
		case entry.VFA > dasd.VFADelay:
			return text.KeyErrorf(key("vfa"), `it must be "none", "immediate" or "delay"`)
		}
		a := &Attributes{Pools: append([]dasd.Pool{entry.Pool}, entry.Alternates...), VFA: entry.VFA,
			DetectRelease: entry.DetectRelease, KeepLost: entry.KeepLost}
		for _, r := range entry.References {
			if err := m.addReference(a, key("references"), cmp.Or(r.ID, entry.ID), r); err != nil {
				return err
			}
		}
		m.riat[id] = a
		m.UsesVFA = m.UsesVFA || a.VFA != dasd.VFANone
		m.DetectsRelease = m.DetectsRelease || a.DetectRelease
	}
	return nil
}

func (m *Map) addReference(a *Attributes, key string, target dasd.IDName, r dasd.Reference) error {
	id, err := m.resolve(key, target)
	if err != nil {
		return err
	}
	header := dasd.Header4
	if r.Wide {
		header = dasd.Header8
	}
	if r.Count < 0 || r.Stride < 0 {
		return text.KeyErrorf(key, "count and stride cannot be negative")
	}
	for n, at := 0, r.At; n < max(r.Count, 1); n, at = n+1, at+cmp.Or(r.Stride, header.AddressLen()) {
		if at < 0 || at > int(dasd.L4)-header.AddressLen() {
			return text.KeyErrorf(key, "an address at offset %d lies outside the largest record", at)
		}
		a.References = append(a.References, Reference{At: at, Header: header, ID: id})
	}
	return nil
}
