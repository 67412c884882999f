package tpfdf

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
)

// An Option qualifies a call. It is a [Flag], or a value of one of the option
// types, as in Ord(3). Each call lists those that it takes, and refuses any
// other with [ErrOptions].
//
// The access options [Alg], [Ord] and [Faddr] name a subfile, helped by [Pth],
// [Partition] and [Interleave]. A call without them acts on the subfile that
// the slot last named.
type Option interface {
	apply(*options)
}

// A Flag is an option with no value. Flags combine with |.
type Flag uint64

// The flags, which are IBM's without their prefixes. The calls say what they do.
const (
	Abort Flag = 1 << iota
	After
	All
	AllDownward
	AllUpward
	Always
	Backward
	Before
	Begin
	Commit
	Create
	Current
	Detac
	Flip
	FullFile
	Header
	Held
	Hold
	Index
	IndexHold
	Initialize
	Last
	Next
	NoCheck
	NoDetac
	NoDump
	NoHold
	NoKey
	NoPack
	NoRelease
	NoTM
	NullRec
	Pack
	PathAll
	Prefetch
	Previous
	Release
	Relfc
	Reuse
	TM
	Unique
	WrapAround

	// Each option with a value has a bit too, so one mask says what a call takes.
	hasAlg
	hasOrd
	hasFaddr
	hasPth
	hasPartition
	hasInterleave
	hasToa
	hasSeq
	hasStack
	hasStackRef
	hasLRECNbr
	hasLRECList
	hasInclude
	hasExclude
	hasChanges
	hasBeg
	hasEnd
	hasStrip
	hasFileID

	hasSubfile = hasAlg | hasOrd | hasFaddr
	hasPart    = hasPartition | hasInterleave
	hasAccess  = hasSubfile | hasPth | hasPart
	hasRange   = hasBeg | hasEnd | WrapAround
)

const flagNames = `abort after all all_downward all_upward always backward before begin commit create
	current detac flip fullfile header held hold index index_hold initialize last next nochk nodet nodump nohold
	nokey nopack norelease no_tm nullrec pack path_all prefetch previous release relfc reuse tm unique wraparound
	alg ord faddr pth partition interleave toa seq stack stackref lrecnbr list include exclude changes
	beg end strip id`

// String returns the names of the flags as a scenario writes them.
func (f Flag) String() string {
	var set []string
	for i, name := range strings.Fields(flagNames) {
		if f&(1<<i) != 0 {
			set = append(set, name)
		}
	}
	return strings.Join(set, " ")
}

// Flags lists every flag.
func Flags() []Flag {
	var all []Flag
	for f := Abort; f < hasAlg; f <<= 1 {
		all = append(all, f)
	}
	return all
}

// Options that name a subfile.
type (
	// Alg is the argument of the file's algorithm.
	Alg []byte
	// Ord is an ordinal, counted from 0 within the partition or interleave.
	Ord uint64
	// Faddr is the address of a prime block, of 4 bytes or 8.
	Faddr dasd.Address
	// Pth is the number of an index path. The default is 0.
	Pth int
	// Partition counts from 0.
	Partition uint64
	// Interleave counts from 0.
	Interleave uint64
)

// Options of particular calls.
type (
	// FileID names the file that [Dfopn] opens, so that the reference name is free.
	FileID dasd.RecordID
	// Toa is the address, of 4 bytes or 8, to which [File.Dfcpy] copies.
	Toa dasd.Address
	// Seq is the sequence number that [File.Dfrst] checks.
	Seq uint16
	// StackRef is the reference number of a retained position.
	StackRef uint32
	// LRECNbr numbers the LRECs that match the active keys, from 1.
	LRECNbr int
	// LRECList gives [File.Dfdel] several LREC numbers, in ascending order.
	LRECList []int
	// Include lists the names to act on.
	Include []string
	// Exclude lists the names to leave alone.
	Exclude []string
	// Changes is the modification key list of [File.Dfmod]: at most six.
	Changes []Change
	// Beg is the first ordinal of fullfile processing.
	Beg uint64
	// End is the last ordinal of fullfile processing.
	End uint64
	// BegAlg is [Beg] by an algorithm argument.
	BegAlg []byte
	// EndAlg is [End] by an algorithm argument.
	EndAlg []byte
	// Strip is the number of leading bytes that [File.Dfdsp] leaves out.
	Strip int
)

// options is what a call was given.
type options struct {
	given  Flag
	access access
	// A call takes at most one option of each of these shapes, but for beg and end.
	number   int64
	beg, end uint64
	list     Option
	limits   argumentRange
}

func (o *options) has(f Flag) bool { return o.given&f != 0 }

func (o *options) setNumber(f Flag, n int64) { o.number, o.given = n, o.given|f }

func (o *options) setList(f Flag, list Option) { o.list, o.given = list, o.given|f }

func (f Flag) apply(o *options)       { o.given |= f }
func (v Alg) apply(o *options)        { o.access.argument, o.given = string(v), o.given|hasAlg }
func (v Ord) apply(o *options)        { o.access.ordinal, o.given = uint64(v), o.given|hasOrd }
func (v Faddr) apply(o *options)      { o.access.address, o.given = dasd.Address(v), o.given|hasFaddr }
func (v Pth) apply(o *options)        { o.access.path, o.given = int(v), o.given|hasPth }
func (v Partition) apply(o *options)  { o.access.part, o.given = uint64(v), o.given|hasPartition }
func (v Interleave) apply(o *options) { o.access.part, o.given = uint64(v), o.given|hasInterleave }
func (v Beg) apply(o *options)        { o.beg, o.given = uint64(v), o.given|hasBeg }
func (v End) apply(o *options)        { o.end, o.given = uint64(v), o.given|hasEnd }
func (v BegAlg) apply(o *options)     { o.limits.beg, o.given = Alg(v), o.given|hasBeg }
func (v EndAlg) apply(o *options)     { o.limits.end, o.given = Alg(v), o.given|hasEnd }
func (v FileID) apply(o *options)     { o.setNumber(hasFileID, int64(v)) }
func (v Toa) apply(o *options)        { o.setNumber(hasToa, int64(v)) }
func (v Seq) apply(o *options)        { o.setNumber(hasSeq, int64(v)) }
func (v StackRef) apply(o *options)   { o.setNumber(hasStackRef, int64(v)) }
func (v LRECNbr) apply(o *options)    { o.setNumber(hasLRECNbr, int64(v)) }
func (v Strip) apply(o *options)      { o.setNumber(hasStrip, int64(v)) }
func (v *Stack) apply(o *options)     { o.setList(hasStack, v) }
func (v Changes) apply(o *options)    { o.setList(hasChanges, v) }
func (v Include) apply(o *options)    { o.setList(hasInclude, v) }
func (v Exclude) apply(o *options)    { o.setList(hasExclude, v) }
func (v LRECList) apply(o *options)   { o.setList(hasLRECList, v) }

// selects reports whether Include or Exclude picks a name.
func (o *options) selects(name string) bool {
	same := func(listed string) bool { return referenceName(listed) == name }
	switch list := o.list.(type) {
	case Include:
		return slices.ContainsFunc(list, same)
	case Exclude:
		return !slices.ContainsFunc(list, same)
	}
	return false
}

// A signature says which options a call takes.
type signature struct {
	name  string
	takes Flag
	oneOf []Flag // groups whose members exclude one another

	keepsCurrent bool // the call leaves the current LREC as it is
	stored       bool // it needs a file with blocks of its own
}

// parse fills o from the options that a call was given, and checks that it takes them.
func (s *signature) parse(o *options, given []Option) error {
	*o = options{}
	for _, option := range given {
		if option != nil {
			option.apply(o)
		}
	}
	o.access.given = o.given & hasAccess
	if extra := o.given &^ s.takes; extra != 0 {
		return fmt.Errorf("%w: %s does not take %v", ErrOptions, s.name, extra)
	}
	if o.given&(o.given-1) == 0 {
		return nil
	}
	for _, groups := range [...][]Flag{s.oneOf, {hasSubfile, hasPart}} {
		for _, group := range groups {
			if clash := o.given & group; bits.OnesCount64(uint64(clash)) > 1 {
				return fmt.Errorf("%w: these do not go together: %v", ErrOptions, clash)
			}
		}
	}
	return nil
}
