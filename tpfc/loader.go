package tpfc

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/toolchain"
)

// ErrNoCompiler says that no GCC for s390x is installed. Shared objects that are
// already built need none.
var ErrNoCompiler = toolchain.ErrNoCompiler

// ErrNoEntry says that a program's source lacks the function to start at.
var ErrNoEntry = process.ErrNoEntry

// A Loader turns source into programs. The zero value is ready for use, and it
// is safe on any goroutines. It remembers what it has loaded, so that to load
// the same again is quick and warns of nothing twice.
type Loader struct {
	// Compiler is the name or path of GCC. The default is what TPFSIM_CC names, or
	// else s390x-linux-gnu-gcc, s390x-conda-linux-gnu-gcc or tpf-gcc.
	Compiler string
	// Warnings, if set, takes those of the compiler, and names each import that nothing has.
	Warnings io.Writer
	// Profile and Coverage have programs count their instructions, for
	// [Loader.WriteProfile] and [Loader.WriteCoverage]. Coverage also makes -O0 the
	// default, since optimized code has no instructions for some lines that it runs.
	Profile, Coverage bool

	terminal *Terminal
	archive  Archive

	mutex   sync.Mutex
	objects map[objectKey]*object.Object
	images  map[string]*process.Image
	warned  map[string]bool
}

type objectKey struct {
	name string
	hash [sha256.Size]byte
}

// A ProgramError is why one of the programs could not be loaded.
type ProgramError struct {
	Program string
	Err     error
}

func (e *ProgramError) Error() string { return fmt.Sprintf("program %s: %v", e.Program, e.Err) }
func (e *ProgramError) Unwrap() error { return e.Err }

// Load builds and links programs, and returns them by name. Load all the C programs
// of a system together: they call one another, and share an ECB's address space.
// Any number of systems can then run them at once.
func (l *Loader) Load(t Target, programs ...Program) (map[string]ecb.Program, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	job, err := l.job(t)
	if err != nil {
		return nil, err
	}
	entries, err := l.entries(job, programs)
	if err != nil {
		return nil, err
	}
	image, err := l.link(t, job, entries)
	if missing, ok := errors.AsType[*process.NoEntryError](err); ok {
		return nil, &ProgramError{Program: missing.Program, Err: err}
	} else if err != nil {
		return nil, err
	}
	loaded := map[string]ecb.Program{}
	for _, p := range programs {
		loaded[p.Name] = image.Program(p.Name)
	}
	return loaded, nil
}

// job returns what the builds of programs that are to be run have in common.
func (l *Loader) job(t Target) (toolchain.Job, error) {
	job, err := t.job()
	if l.Coverage {
		job.Flags = slices.Insert(job.Flags, 0, "-O0")
	}
	return job, err
}

// entries returns the objects of some programs. It builds each list of sources once.
func (l *Loader) entries(job toolchain.Job, programs []Program) (entries []process.Entry, err error) {
	built := map[string][]*object.Object{}
	for i, p := range programs {
		if p.Name == "" || slices.ContainsFunc(programs[:i], func(other Program) bool { return other.Name == p.Name }) {
			return nil, fmt.Errorf("each program needs a name of its own, and %q is not one", p.Name)
		}
		key := strings.Join(slices.Sorted(slices.Values(p.Source)), "\x00")
		if built[key] == nil {
			built[key], err = l.objectsOf(job, p.Source)
			if err != nil {
				return nil, &ProgramError{Program: p.Name, Err: err}
			}
		}
		entries = append(entries, process.Entry{Program: p.Name, Objects: built[key], Function: p.Entry, MustSucceed: p.MustSucceed})
	}
	return entries, nil
}

func (l *Loader) link(t Target, job toolchain.Job, entries []process.Entry) (*process.Image, error) {
	key := fmt.Sprint(job.Page, t.InstructionCost, t.Stack, t.Globals)
	for _, entry := range entries {
		key += fmt.Sprintf(" %q %q %v", entry.Program, entry.Function, entry.MustSucceed)
		for _, o := range entry.Objects {
			key += fmt.Sprintf(" %p", o)
		}
	}
	image := l.images[key]
	if image == nil {
		options := t.options(job.Page)
		options.Terminal, options.Count, options.Sample = l.terminal, l.Profile || l.Coverage, l.Profile
		var err error
		image, err = process.Link(options, entries...)
		if err != nil {
			return nil, err
		}
		remember(&l.images, key, image)
	}
	if l.Warnings != nil {
		for _, warning := range image.Warnings(t.OtherPrograms) {
			l.warn(warning + "\n")
		}
	}
	return image, nil
}

func (l *Loader) warn(message string) {
	if l.Warnings != nil && message != "" && !l.warned[message] {
		remember(&l.warned, message, true)
		fmt.Fprint(l.Warnings, message)
	}
}

func remember[K comparable, V any](in *map[K]V, key K, value V) {
	if *in == nil {
		*in = map[K]V{}
	}
	(*in)[key] = value
}
