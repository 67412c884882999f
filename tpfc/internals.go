package tpfc

import (
	"cmp"
	"slices"

	"github.com/tpfsim/tpfsim/tpfc/devops"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/toolchain"
)

// Internals is a loader as tpfsim's commands use it.
type Internals struct{ *Loader }

// Internal returns the internals of a loader.
func Internal(l *Loader) Internals { return Internals{l} }

// A Terminal takes the output of programs that are run as commands.
type Terminal = process.Terminal

// SetTerminal sends the output of programs to t. Call it before [Loader.Load].
func (l Internals) SetTerminal(t *Terminal) { l.terminal = t }

// SetArchive has the loader report to a the files that it reads, and ask it for those
// that have gone. Call it before [Loader.Load].
func (l Internals) SetArchive(a Archive) { l.archive = a }

// Build returns the shared object for some C and C++ files. It can be a [Program]'s
// source on any machine, with no compiler. While one of the files is at hand, a
// change to them or to their headers makes [Loader.Load] refuse the object.
func (l Internals) Build(t Target, sources ...string) ([]byte, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	job, err := t.job()
	if err != nil {
		return nil, err
	}
	job.Folder = cmp.Or(t.Folder, ".")
	for _, path := range sources {
		job.Sources = append(job.Sources, toolchain.Source{Path: path})
	}
	return l.build(job)
}

// BuildMakefile is [Internals.Build] for a program's maketpf makefile, and also
// returns the program's name. GNU make reads the file, which can run any command.
func (l Internals) BuildMakefile(t Target, path string) (name string, content []byte, err error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	job, err := t.job()
	if err != nil {
		return "", nil, err
	}
	job.Folder = cmp.Or(t.Folder, ".")
	makefile, err := toolchain.ReadMakefile(path, job)
	if err != nil {
		return "", nil, err
	}
	l.warn(makefile.Warnings)
	content, err = l.build(makefile.Job)
	return makefile.Program, content, err
}

// ProgramsIn builds some source, as for a [Program], and returns the names of those of
// its functions that are named as programs are.
func (l Internals) ProgramsIn(t Target, source ...string) (names []string, err error) {
	_, objects, err := l.buildToRun(t, source)
	for _, o := range objects {
		names = append(names, o.Functions()...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return !process.IsProgramName(name) }), err
}

// Suite builds some source, as for a [Program], and returns its TPF_TESTCASEs.
func (l Internals) Suite(t Target, source ...string) (*devops.Suite, error) {
	job, objects, err := l.buildToRun(t, source)
	if err != nil {
		return nil, err
	}
	return devops.Read(job.Page, objects...)
}

func (l *Loader) buildToRun(t Target, source []string) (toolchain.Job, []*object.Object, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	job, err := l.job(t)
	if err != nil {
		return job, nil, err
	}
	objects, err := l.objectsOf(job, source)
	return job, objects, err
}
