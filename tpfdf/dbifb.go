package tpfdf

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/freelist"
)

// A dbifb is an ECB's database interface block: its slots, and the DECBs through
// which they reach DASD. A program's own data levels are never used.
type dbifb struct {
	e       ecb.Internals // its ECB is nil once that has ended, and in an audit
	catalog *Catalog
	spares  *spares
	// peek stands in for find in an audit, which has no ECB and takes no time.
	peek func(dasd.Address) []byte
	*workspace
}

// A workspace is the part of a dbifb that passes to a later ECB. The rest stays, to
// tell a File that a program has kept that its ECB has ended.
type workspace struct {
	slots      []*File
	left       freelist.List[*subfile] // to recycle
	indexSlots freelist.List[*File]

	decbs   []*ecb.DECB // the first serves all but awaited files
	awaited int         // DECBs after the first whose files are in flight
	arrived *ecb.DECB   // has the outcome of the next find, which a prefetch made

	exposed bool // the program has had a pointer into a block, so it may have damaged one

	call          string  // the one in progress
	options       options // that it was given
	changing      bool    // it has changed a block
	refusedToFile bool    // it has taken DB010D
	noDump        bool
}

// maxAwaited bounds the files that an ECB has in flight while it waits for them.
const maxAwaited = 16

func attach(e *ecb.ECB) *dbifb {
	return ecb.Attached(e, func() *dbifb {
		catalog, _ := ecb.Shared[*Catalog](e) // every system has one
		sp := ecb.Cache[spares](e)
		return &dbifb{e: ecb.Internal(e), catalog: catalog, spares: sp, workspace: freelist.TakeOrNew(&sp.workspaces)}
	})
}

// peeking returns a dbifb that reads with peek, from outside any ECB.
func (c *Catalog) peeking(peek func(dasd.Address) []byte) *dbifb {
	return &dbifb{catalog: c, peek: peek, spares: new(spares), workspace: new(workspace)}
}

// begin starts a call.
func (db *dbifb) begin(call string) {
	if db.e.ECB == nil {
		panic("tpfdf: a File was used after its ECB had ended")
	}
	db.e.Call(call)
	db.recycle()
	db.call, db.changing, db.refusedToFile, db.noDump = call, false, false, false
}

// lookup returns the slot with a reference name, or nil.
func (db *dbifb) lookup(name string) *File {
	var found *File
	for _, f := range db.slots {
		if f.name != name {
			continue
		}
		if found != nil {
			db.e.Fail(DumpDuplicateReference, "%s is open twice; give one of them a suffix", name)
		}
		found = f
	}
	return found
}

func (db *dbifb) ScopeEnding(_ *ecb.ECB, scope ecb.ScopeID) {
	for _, f := range db.slots {
		if f.isOpen && f.scope == scope && f.def.Kind != temporaryFile {
			db.e.Fail(DumpSubfileOpenInScope, "%s is still open; close it before its commit scope ends", f.name)
		}
	}
}

func (db *dbifb) Exiting(*ecb.ECB) {
	for _, f := range db.slots {
		switch {
		case !f.isOpen || f.def.Kind == temporaryFile:
		case !f.def.Always || f.sub != nil && f.sub.held:
			db.e.Fail(DumpSubfileOpen, "the ECB exited with %s open", f.name)
		case f.prefetched:
			db.e.Fail(DumpPrefetchPending, "%s was opened with prefetch, and the ECB exited with no dfwait", f.name)
		case f.sub != nil:
			f.sub.abandon() // DF-66
		}
	}
}

func (db *dbifb) Discard() {
	db.recycle()
	clear(db.slots)
	*db.workspace = workspace{slots: db.slots[:0], left: db.left, indexSlots: db.indexSlots, decbs: db.decbs[:0]}
	db.spares.workspaces.PutUpTo(db.workspace, maxSpares)
	db.e.ECB, db.workspace = nil, nil
}

func (db *dbifb) name(a dasd.Address) string { return db.catalog.layout.Name(a) }

// section returns the fixed type or pool that an address is of.
func (db *dbifb) section(a dasd.Address) (*layout.Section, error) {
	if s := db.catalog.layout.Section(a); s != nil && layout.Online(a) {
		return s, nil
	}
	return nil, fmt.Errorf("%w: %v", ErrFace, a)
}

// decb returns the nth DECB, with its FARW set to a record.
func (db *dbifb) decb(n int, a dasd.Address, id dasd.RecordID) *ecb.DECB {
	for len(db.decbs) <= n {
		d, _ := db.e.CreateDECB("") // only a name can be refused
		db.decbs = append(db.decbs, d)
	}
	db.e.SetFARW(db.decbs[n], ecb.FARW{Address: a, ID: id})
	return db.decbs[n]
}

// find reads a record into a buffer, and does not yet decode it. If it fails, the
// record is not held.
func (s *subfile) find(a dasd.Address, hold bool) (*buffer, error) {
	db := s.slot.db
	section, err := db.section(a)
	if err != nil {
		return nil, err
	}
	if db.peek != nil {
		b := &buffer{address: a}
		b.SetBytes(db.peek(a))
		return b, nil
	}
	e, d := db.e, db.arrived
	// The wait covers the program's own I/O too, so only this DECB's outcome counts.
	switch {
	case d != nil:
		db.arrived = nil
	case hold:
		d = db.decb(0, a, 0)
		_, _ = e.Fiwhc(d)
	default:
		d = db.decb(0, a, 0)
		_, _ = e.Finwc(d)
	}
	if status := e.Detail(d); status != 0 {
		return nil, db.failedFind(a, status)
	}
	b := s.newBuffer(a, section.Size)
	b.SetBytes(e.TakeBlock(d, b.Bytes()))
	return b, nil
}

// checkHeader makes the checks that a find would, had the record ID been known.
func (db *dbifb) checkHeader(ref reference, id dasd.RecordID, record ecb.Block) error {
	switch {
	case record.ID() != id:
		return db.failedFind(ref.address, ecb.ErrRecordID)
	case ref.rcc != 0 && record.RCC() != ref.rcc:
		return db.failedFind(ref.address, ecb.ErrRCC)
	}
	return nil
}

// failedFind takes DB0100, with return. A deadlock is the program's to resolve,
// so it takes none.
func (db *dbifb) failedFind(a dasd.Address, status ecb.IOStatus) error {
	if db.peek == nil && !db.noDump && !status.Is(ecb.ErrDeadlock) {
		db.e.Warn(DumpSubfileIO, "%s could not read %s: %v", db.call, db.name(a), status)
	}
	return fmt.Errorf("%w: %s: %w", ErrIO, db.name(a), status)
}

// file writes a record. One that is awaited has landed once wait returns.
func (db *dbifb) file(a dasd.Address, record ecb.Block, awaited bool) {
	n := 0
	if awaited && db.e.Scope() == 0 { // a scope lands all its files or none
		if db.awaited == maxAwaited {
			db.wait()
		}
		db.awaited++
		n = db.awaited
	}
	d := db.decb(n, a, record.ID())
	copy(db.e.Getcc(d, dasd.Size(len(record))), record)
	if n == 0 {
		db.e.Filec(d)
	} else {
		db.e.Filnc(d)
	}
}

func (db *dbifb) wait() {
	if db.awaited == 0 {
		return
	}
	_ = db.e.Waitc() // it covers the program's own I/O too
	for _, d := range db.decbs[1 : 1+db.awaited] {
		if status := db.e.Detail(d); status != 0 {
			db.e.Fail(DumpSubfileHalfDone, "%s could not write %s: %v", db.call, db.name(db.e.FARW(d).Address), status)
		}
		db.e.Relcc(d)
	}
	db.awaited = 0
}

func (db *dbifb) unhold(a dasd.Address) { db.e.Unfrc(db.decb(0, a, 0)) }

func (db *dbifb) release(a dasd.Address) { db.e.Relfc(db.decb(0, a, 0)) }

// inScope runs write, with tm in a commit scope of its own (TX-96, TX-98).
func (db *dbifb) inScope(tm bool, write func()) {
	if !tm {
		write()
		return
	}
	_ = db.e.TxBegin() // it cannot fail, and then neither can the commit
	write()
	_ = db.e.TxCommit()
}
