package tabular

import (
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// An openSubfile is the one that the latest rows were for.
type openSubfile struct {
	*data.Item
	address dasd.Address
	line    int
	ours    []int // the indexes of the LRECs that have the table's ID
}

// putLREC changes the LREC that the row numbers, or else adds one.
func (l *load) putLREC() error {
	if l.has(algColumn) {
		return l.addByArgument()
	}
	if err := l.openSubfile(); err != nil {
		return err
	}
	s := l.open
	n := uint64(len(s.ours) + 1)
	if l.key(lrecColumn) != "" {
		given, err := l.count(lrecColumn)
		if err != nil || given < 1 || given > n {
			return fmt.Errorf("the %s is %.40q; give 1 to %d, the last of which adds an LREC", lrecColumn, l.key(lrecColumn), n)
		}
		n = given
	}
	if n > uint64(len(s.ours)) {
		s.ours = append(s.ours, len(s.Subfile.LRECs))
		s.Subfile.LRECs = append(s.Subfile.LRECs, l.newLREC())
	}
	lrec := &s.Subfile.LRECs[s.ours[n-1]]
	*lrec = l.grown(*lrec)
	return l.fill(*lrec)
}

func (l *load) newLREC() tpfdf.LREC {
	lrec := make(tpfdf.LREC, max(l.file.LRECSize, 1))
	lrec[0] = l.lrec
	return lrec
}

// grown returns a copy of an LREC with room for each of the row's values.
func (l *load) grown(lrec tpfdf.LREC) tpfdf.LREC {
	size := len(lrec)
	for _, c := range l.columns {
		if _, end := c.Span(); l.cells[c.at] != "" {
			size = max(size, end)
		}
	}
	grown := make(tpfdf.LREC, size)
	copy(grown, lrec)
	return grown
}

// openSubfile makes the row's subfile the open one.
func (l *load) openSubfile() error {
	ordinal, err := l.count(ordinalColumn)
	if err != nil {
		return err
	}
	place := &data.Item{Kind: data.Pool, Name: strings.TrimSpace(l.key(poolColumn)), Number: ordinal}
	if place.Name == "" && l.file.Type == "" {
		return fmt.Errorf("%s is a pool file, so a row needs the column %s, or both %s and %s", l.file.Name, algColumn, poolColumn, ordinalColumn)
	} else if place.Name == "" {
		place = &data.Item{Kind: data.Fixed, Name: l.file.Type, Number: l.file.BaseOrdinal + ordinal}
	}
	_, a, err := l.Locate(place.Kind, place.Name, place.Number)
	if err != nil || l.open != nil && l.open.address == a {
		return err
	}
	if err := l.closeSubfile(); err != nil {
		return err
	}
	there, err := l.Item(place.Kind, a)
	switch {
	case err != nil:
		return err
	case there != nil && there.Subfile != nil && there.Subfile.File == l.file.Name:
		place = there
	case there == nil && l.Catalog.Owns(l.file.Name, a):
		place.Subfile = &tpfdf.SubfileData{File: l.file.Name}
	default:
		return fmt.Errorf("%s is no subfile of %s", l.Layout.Name(a), l.file.Name)
	}
	l.open = &openSubfile{Item: place, address: a, line: l.rows.Line()}
	for i, lrec := range place.Subfile.LRECs {
		if lrec.ID() == l.lrec {
			l.open.ours = append(l.open.ours, i)
		}
	}
	return nil
}

func (l *load) closeSubfile() error {
	s := l.open
	if s == nil {
		return nil
	}
	l.open = nil
	return l.Put(s.Item, s.line)
}

// addByArgument adds an LREC as a program would, and for an indexed file makes and
// indexes its subfile if need be.
func (l *load) addByArgument() error {
	cell := l.key(algColumn)
	argument, err := l.Layout.Page.Encode(unmarked(cell))
	if hexCell.MatchString(cell) {
		argument, _, err = data.CutConstant(l.Layout.Page, cell)
	}
	if err != nil {
		return err
	}
	lrec := l.grown(l.newLREC())
	if err := l.fill(lrec); err != nil {
		return err
	}
	options := []tpfdf.Option{tpfdf.Alg(argument)}
	if len(l.file.Paths) > 0 {
		options = append(options, tpfdf.Index, tpfdf.PathAll)
	}
	return tpfdf.Use(l.ECB, l.file.Name, func(f *tpfdf.File) error { return f.Dfadd(lrec, options...) }, tpfdf.Hold, tpfdf.NoDump)
}
