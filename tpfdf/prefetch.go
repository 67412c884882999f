package tpfdf

import (
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
)

// A prefetch is the read of a prime block that an open asked for (DF-53).
type prefetch struct {
	reading    *ecb.DECB // while the read is under way
	prefetched bool      // and no dfwait has reported how it ended
	failure    error
}

// startPrefetch reads the subfile that an open has named. A failure to read it is
// kept for [Dfwait]; any other fails the open.
func (f *File) startPrefetch() error {
	if f.mode&Hold != 0 || f.def.fixed == nil || len(f.def.paths) > 0 || f.target.given&hasFaddr != 0 {
		// A hold, an index or a stray address can go wrong in ways that the open must tell of.
		_, err := f.use(access{})
		if errors.Is(err, ErrIO) && !errors.Is(err, ecb.ErrDeadlock) {
			f.failure, err = err, nil
		}
		f.prefetched = true
		return err
	}
	a, err := f.db.addressOf(f.def, f.target)
	if err != nil {
		return err
	}
	e := f.db.e
	f.reading, _ = e.CreateDECB("") // only a name can be refused
	f.address, f.prefetched = a, true
	e.SetFARW(f.reading, ecb.FARW{Address: a})
	e.Findc(f.reading)
	return nil
}

// checkWaited takes a system error if the subfile was prefetched, and dfwait has not come (DF-180).
func (f *File) checkWaited() {
	if f.prefetched {
		f.db.e.Fail(DumpPrefetchPending, "%s was opened with prefetch, so dfwait must come before %s", f.name, f.db.call)
	}
}

// endPrefetch takes up the block of a read that has been waited for, and returns
// the read's error.
func (f *File) endPrefetch() error {
	d, err := f.reading, f.failure
	f.prefetch = prefetch{}
	if d != nil {
		f.db.arrived = d
		_, err = f.use(access{})
		f.db.e.ReleaseDECB(d)
	}
	if err == nil {
		f.noteRead() // as of the header
	}
	return err
}

// Dfwait waits for all the ECB's I/O, and counts the opens with [Prefetch] since
// the last Dfwait whose reads failed. The indicators of each such file then say
// how its read ended. Any call on such a file before Dfwait is a system error.
func Dfwait(e *ecb.ECB) (failures int) {
	db := attach(e)
	db.begin("dfwait")
	_ = e.Waitc() // how the program's own I/O ended is in its detail bytes
	for _, f := range db.slots {
		if !f.prefetched {
			continue
		}
		db.noDump = f.mode&NoDump != 0
		err := f.endPrefetch()
		f.setIndicators(err)
		if err != nil {
			failures++
		}
	}
	return failures
}
