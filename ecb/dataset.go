package ecb

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
)

// Errors of the general data set calls (DASD-106).
var (
	ErrNotMounted   = errors.New("no such data set is mounted")
	ErrRecordNumber = errors.New("the record number is out of range")
)

// Gdsnc opens a general data set for the ECB, and fills a level's FARW for its
// first record, with no ID or RCC to check (DASD-103).
func (e *ECB) Gdsnc(ref Ref, name string) error {
	e.enter("gdsnc")
	s := e.slot(ref)
	index, err := e.dataSet(name)
	if err != nil {
		return err
	}
	if !slices.Contains(e.dataSets, index) {
		e.dataSets = append(e.dataSets, index)
	}
	s.farw = FARW{Address: 1, Extension: uint16(index + 1)}
	return nil
}

// GdsncClose is gdsnc with GDSNC_CLOSE. Exit closes what is still open.
func (e *ECB) GdsncClose(name string) error {
	e.enter("gdsnc")
	index, err := e.dataSet(name)
	e.dataSets = slices.DeleteFunc(e.dataSets, func(open int) bool { return open == index })
	return err
}

// Gdsrc puts in a level's FARW the address of a record, counted from 0, of a
// general data set or general file (DASD-104). Calls on it take the flag [GDS].
func (e *ECB) Gdsrc(ref Ref, name string, record uint64) error {
	e.enter("gdsrc")
	s := e.slot(ref)
	index, err := e.dataSet(name)
	if err != nil {
		return err
	}
	if count := e.machine.parts.Layout.DataSets[index].Count; record >= count {
		return fmt.Errorf("%s %d: %w; the last is %d", name, record, ErrRecordNumber, count-1)
	}
	s.farw.Address, s.farw.Extension = dasd.Address(record+1), uint16(index+1)
	return nil
}

func (e *ECB) dataSet(name string) (int, error) {
	index := e.machine.parts.Layout.DataSet(name)
	if index < 0 {
		return index, fmt.Errorf("%s: %w", name, ErrNotMounted)
	}
	return index, nil
}

// checkOpen checks that a find or file of a valid address needs no gdsnc first.
func (e *ECB) checkOpen(s *slot, options Flag) {
	if !options.has(GDS) {
		return
	}
	index := int(s.farw.Extension) - 1
	if set := e.machine.parts.Layout.DataSets[index]; !set.GeneralFile && !slices.Contains(e.dataSets, index) {
		e.fail(dataSetClosed, "this ECB has not opened %s with gdsnc", set.Name)
	}
}
