package tpfdf

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
)

// An LREC is a logical record from its ID on. The size field of a variable-length
// LREC is not part of it: TPFDF keeps that itself.
type LREC []byte

// ID returns the LREC ID, or primary key.
func (l LREC) ID() byte {
	if len(l) == 0 {
		return 0
	}
	return l[0]
}

// A File is a SW00SR slot: an ECB's handle on a file, which works on one subfile
// at a time. It is valid until it is closed, and only in the ECB that opened it.
//
// Every call returns an error that wraps one of this package's [Error] values,
// and sets the indicators to match.
type File struct {
	db    *dbifb
	def   *definition
	name  string
	mode  Flag // the flags of the open, as a checkpoint has left them
	scope ecb.ScopeID

	isOpen, released bool
	// An index slot is TPFDF's own. It borrows any hold that the ECB already has,
	// and waits until what it files has landed.
	isIndexSlot bool

	route
	prefetch
	sub  *subfile // nil until the first access
	keys selection
	retained

	rec    LREC // the program's copy of the current LREC, once it has asked for it
	rtn    RTN
	rt2    RT2
	errors int
}

const referenceLen = 8

func referenceName(name string) string { return strings.ToUpper(strings.TrimRight(name, " ")) }

var dfopn = &signature{name: "dfopn", takes: Hold | NoHold | Detac | IndexHold | NoCheck | Prefetch | NoDump | hasAccess | hasRange | hasFileID,
	oneOf: []Flag{Hold | NoHold}}

// Dfopn reserves a slot under a reference name: a file's name, and a suffix of up
// to two characters if several of its subfiles are to be open at once. It does no
// I/O, so a bad access option shows at the first call that needs the subfile.
//
//   - [Hold] holds each subfile from its first access to its close. Changes need it.
//   - [Detac] keeps changed blocks in memory until a checkpoint or close.
//   - [IndexHold] also holds the index subfile that leads to it.
//   - [NoCheck] skips the record code check of a prime block reached by an index.
//   - [Prefetch] starts to read the prime block. [Dfwait] must come before any call on the file.
//   - [NoDump] turns DB0100, DB0117 and DB013C into plain errors, for every call.
//
// It takes [FileID], the access options, and [Beg], [End] and [WrapAround] as [File.Dfadr] does.
func Dfopn(e *ecb.ECB, ref string, opts ...Option) (*File, error) {
	db := attach(e)
	db.begin(dfopn.name)
	f, err := db.open(referenceName(ref), opts)
	if err != nil {
		return nil, fmt.Errorf("dfopn %s: %w", ref, err)
	}
	return f, nil
}

func (db *dbifb) open(name string, opts []Option) (*File, error) {
	o := &db.options
	optionsErr := dfopn.parse(o, opts)
	def, err := db.catalog.toOpen(name, o)
	switch {
	case err != nil:
		return nil, err
	case len(name) > referenceLen:
		return nil, fmt.Errorf("%w: a reference name has at most %d characters", ErrOptions, referenceLen)
	case def.nodesOf != nil && o.has(NoDump):
		return nil, fmt.Errorf("%w: %s holds B+Tree nodes, which programs never see", ErrOptions, def.Name)
	case def.nodesOf != nil:
		db.e.Fail(DumpTechnicalLREC, "%s holds the B+Tree nodes of %s, which programs never see", def.Name, def.nodesOf.Name)
	case optionsErr != nil:
		return nil, optionsErr
	}
	f := db.newFile(def, o.given)
	f.name, db.noDump = name, o.has(NoDump)
	f.setTarget(&o.access)
	err = f.limitScan(o)
	if err == nil && o.has(Prefetch) {
		err = f.startPrefetch()
	}
	if err != nil {
		return nil, err
	}
	db.slots = append(db.slots, f)
	return f, nil
}

// newFile makes a slot that is on no list, as TPFDF's own for an index is.
func (db *dbifb) newFile(def *definition, mode Flag) *File {
	return new(File).init(db, def, mode)
}

// init readies a zero slot.
func (f *File) init(db *dbifb, def *definition, mode Flag) *File {
	f.db, f.def, f.name, f.mode = db, def, def.Name, mode
	if def.Kind != realFile {
		f.mode = mode&^Hold | Detac
	}
	f.reopen()
	return f
}

// reopen makes a slot that a close has kept belong to the current scope.
func (f *File) reopen() {
	if !f.isOpen && f.db.peek == nil {
		f.isOpen, f.scope = true, f.db.e.Scope()
	}
}

// Use opens a file, runs work and closes the file, with [Abort] if work fails.
func Use(e *ecb.ECB, ref string, work func(*File) error, opts ...Option) error {
	f, err := Dfopn(e, ref, opts...)
	if err != nil {
		return err
	}
	err = work(f)
	switch {
	case f.released:
		return err
	case err == nil:
		return f.Dfcls(Always)
	}
	if closing := f.Dfcls(Always | Abort); closing != nil {
		return errors.Join(err, closing)
	}
	return err
}

// Dfifb returns the slot with a reference name, or nil if there is none.
func Dfifb(e *ecb.ECB, ref string) *File {
	db := attach(e)
	db.begin("dfifb")
	return db.lookup(referenceName(ref))
}

// Slot finds a slot as the REF parameter of a macro does: a T file is opened if
// need be, and any other name that has no slot is system error DB010E.
func Slot(e *ecb.ECB, ref string) *File {
	db, name := attach(e), referenceName(ref)
	f := db.lookup(name)
	if def := db.catalog.byName[name]; f == nil && def != nil && def.Kind == temporaryFile {
		f, _ = db.open(name, nil) // only a name or an option can be refused
	}
	if f == nil {
		db.e.Fail(DumpSubfileNotOpen, "%s is not open", name)
	}
	return f
}

// call runs the body of a call, and sets the indicators from its outcome.
func (f *File) call(sig *signature, given []Option, body func(*options) error) error {
	if f == nil {
		panic("tpfdf: " + sig.name + " was called on a nil File")
	}
	db := f.db
	db.begin(sig.name)
	if f.released {
		db.e.Fail(DumpSubfileNotOpen, "%s was called on %s, which has been closed", sig.name, f.name)
	}
	f.checkWaited()
	o := &db.options
	err := sig.parse(o, given)
	if err == nil && sig.stored && f.def.Kind == temporaryFile {
		err = fmt.Errorf("%w: a T file is one LREC, with no blocks of its own", ErrOptions)
	}
	if err == nil && o.has(hasAccess) && sig.takes&hasAccess == hasAccess {
		err = f.checkAccess(&o.access)
	}
	if err == nil {
		db.noDump = (o.given|f.mode)&NoDump != 0
		if !sig.keepsCurrent {
			f.rec = nil
		}
		err = body(o)
	}
	f.setIndicators(err)
	if f.rtn.Serious() && db.changing {
		db.e.Fail(DumpSubfileHalfDone, "%s on %s had begun to change blocks: %v", sig.name, f.name, err)
	}
	if f.sub != nil && !db.refusedToFile {
		if refused := f.sub.writeAndEvict(); refused != nil {
			err = refused
			f.setIndicators(err)
		}
	}
	if _, bare := err.(*Error); err == nil || bare && !f.rtn.Serious() { //nolint:errorlint // the everyday outcomes are left unwrapped
		return err
	}
	return fmt.Errorf("%s %s: %w", sig.name, f.name, err)
}

func (f *File) setIndicators(err error) {
	f.rtn, f.rt2 = 0, 0
	if f.sub != nil && f.sub.empty() {
		f.rt2 = Empty
	}
	if err == nil {
		return
	}
	cause, _ := errors.AsType[*Error](err)
	f.rtn, f.rt2 = cause.rtn, f.rt2|cause.rt2
	if errors.Is(err, errBadList) {
		f.rt2 |= BadList
	}
	if f.rtn.Serious() && f.scan.started {
		f.errors++
	}
}

// Name returns the slot's reference name.
func (f *File) Name() string { return f.name }

// RTN returns the indicator SW00RTN, as the latest call left it.
func (f *File) RTN() RTN { return f.rtn }

// RT2 returns the indicator SW00RT2, as the latest call left it.
func (f *File) RT2() RT2 { return f.rt2 }

// RT1 returns SW00RT1: the number of errors in fullfile processing since the open.
func (f *File) RT1() int { return f.errors }

// Fad returns SW00FAD: the address of the prime block of the subfile last
// accessed, or zero.
func (f *File) Fad() dasd.Address { return f.address }

// Seq returns SW00SEQ. On a copy it is the original's sequence counter at the time
// of the [File.Dfcpy]; on any other subfile it is that subfile's own.
func (f *File) Seq() Seq {
	switch {
	case f.sub == nil:
		return 0
	case f.sub.isCopy:
		return f.sub.copiedAt
	}
	return Seq(f.sub.prime.Sequence())
}

// Rec returns SW00REC: the current LREC, or nil if there is none. It is the
// program's to keep. A change to it reaches the subfile only by [File.Dfmod].
func (f *File) Rec() LREC {
	if s := f.sub; f.rec == nil && s != nil && s.on {
		f.rec = slices.Clone(s.image()[s.def.format.IDAt():])
	}
	return f.rec
}

// Position returns the address of the current LREC's block, and its displacement
// there. Both are zero if there is no current LREC.
func (f *File) Position() (dasd.Address, int) {
	if s := f.sub; s != nil && s.on {
		return s.at.address, s.at.Offset(s.index)
	}
	return 0, 0
}

// checkScope takes a system error unless the ECB is in the scope that opened the file (TX-94).
func (f *File) checkScope() {
	if f.isOpen && f.db.e.Scope() != f.scope && f.def.Kind != temporaryFile {
		f.db.e.Fail(DumpSubfileScope, "%s on %s is not in the commit scope in which the file was opened", f.db.call, f.name)
	}
}

// useToChange is use, for a call that changes the subfile.
func (f *File) useToChange(a access) (*subfile, error) {
	f.checkScope()
	s, err := f.use(a)
	if err == nil {
		s.checkHeld()
	}
	return s, err
}
