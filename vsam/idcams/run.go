package idcams

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// A System runs a program in an ECB, and returns its error. A sim.System is one.
type System interface {
	Do(ecb.Program) error
}

// Within returns a system in which commands run as part of e's own work.
func Within(e *ecb.ECB) System { return within{e} }

type within struct{ e *ecb.ECB }

func (w within) Do(program ecb.Program) error { return program(w.e) }

// Options say where a run's input comes from and its output goes.
type Options struct {
	// Name is what messages call the commands, such as the name of their file,
	// which no command may then write.
	Name string
	// Listing gets what z/OS writes to SYSPRINT. If it is nil, that is dropped.
	Listing io.Writer
	// DD lists the only files of the host that the commands can reach.
	DD []DD
	// CodePage says how keys and in-stream data become bytes, and how records are
	// printed: ascii, ibm037 or ibm1047. The default is the system's.
	CodePage string
	// Wide reads commands past column 72, for text that was never on cards.
	Wide bool
	// Skip names steps of a job that are not to run. Each counts as having ended with
	// 0, and does not keep other steps from deleting what it might save or bring back.
	Skip []string
}

// A Code is a condition code. SET can give any from 0 to 16.
type Code int

// The codes that commands end with (VS-123).
const (
	Done    Code = 0
	Warning Code = 4
	Skipped Code = 8  // a major part was not done
	Failed  Code = 12 // the command was not done
	Severe  Code = 16 // the commands after it were not run
)

// Run runs IDCAMS commands, or the utility steps of a job, and returns MAXCC: for a
// job, the highest of any step. The source may be UTF-8, UTF-16, Windows-1252 or EBCDIC.
//
// There is an error if MAXCC is [Skipped] or more. It has the line and the
// message of the first fault with that code; the listing has them all.
func Run(sys System, source []byte, options Options) (Code, error) {
	out := bufio.NewWriter(cmp.Or(options.Listing, io.Discard))
	r := &run{sys: sys, Options: options, listing: &listing{out}, skipped: map[string]*jcl.Step{},
		protected: map[string][]notRun{}, originals: map[string][]*original{}, refilled: map[string]bool{}}
	r.files.Protect(r.Name)
	r.Name = cmp.Or(r.Name, "SYSIN")
	if _, err := codepage.Parse(r.CodePage); err != nil {
		return Severe, err
	}
	for _, dd := range r.DD {
		if err := dd.check(); err != nil {
			return Severe, err
		}
	}
	decoded, err := deck.Decode(r.Name, source)
	if err != nil {
		return Severe, err
	}
	var result outcome
	if cards := deck.Cards(decoded); jcl.IsJob(cards) {
		result = r.jobs(cards)
	} else if len(r.Skip) > 0 {
		return Severe, fmt.Errorf("%s is no job, so it has no step %s to skip", r.Name, r.Skip[0])
	} else {
		result = r.commands(nil, r.Name, cards)
	}
	if err := errors.Join(r.listing.flush(), r.removeTemporary()); err != nil {
		return Severe, err
	}
	return result.code, result.err(r.Name)
}

// A run is one call of [Run].
type run struct {
	Options
	sys       System
	listing   *listing
	files     host.Files
	temporary string // the folder of a job's && data sets, once there is one
	// skipped has, for a data set, the last step that named it and was not run.
	skipped map[string]*jcl.Step
	// protected has, for a data set, the work that might have saved its records and was not run.
	protected map[string][]notRun
	// originals has, for a data set or a file, those that it has records of.
	originals map[string][]*original
	// refilled has the data sets that a copy has filled without a fault, since they last lost their records.
	refilled map[string]bool
	// passed is the data sets that the current job has made, and has not yet said to keep.
	passed  []string
	stopped bool // by what would have lost records

	parsed    []*jcl.Job
	numbers   map[*jcl.Step]int // through all the jobs
	stepsPlan func() *plan
}

func (r *run) removeTemporary() error {
	if r.temporary == "" {
		return nil
	}
	folder := r.temporary
	r.temporary = ""
	return os.RemoveAll(folder)
}
