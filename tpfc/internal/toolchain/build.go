package toolchain

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// maxSources bounds the files of one shared object.
const maxSources = 10_000

// A Job is one shared object to build.
type Job struct {
	Sources []Source
	Include []string // folders to search for headers
	Flags   []string // for every source; see [CheckFlag]
	Page    codepage.Page
	// Headers are found after those of Include, and before the compiler's own.
	// The keys are paths with slashes.
	Headers map[string][]byte
	// Entry, if set, is recorded in the object as the function to start at.
	Entry string
	// Folder, if set, is where the object will be kept. It then records its sources,
	// headers and Makefiles, for [CheckOrigin].
	Folder    string
	Makefiles []string
}

// A Source is a C or C++ file, and the flags that apply to it alone.
type Source struct {
	Path  string
	Flags []string
}

// A Result is a shared object.
type Result struct {
	Object   []byte
	Warnings string   // as the compiler printed them
	Read     []string // the user's sources and headers that went into it
	Cached   bool     // the compiler was not run
}

// IsSource reports whether a file's name says that it is C or C++.
func IsSource(path string) bool { return languageOf(path) != 0 }

func languageOf(path string) language {
	switch filepath.Ext(path) {
	case ".c":
		return langC
	case ".cpp", ".cc", ".cxx":
		return langCXX
	}
	return 0
}

// Build returns the shared object for a job, from the cache if nothing that went
// into it has changed. Any number of processes may build at once.
func (c *Compiler) Build(job Job) (*Result, error) {
	job, err := job.checked()
	if err != nil {
		return nil, err
	}
	store, err := openCache()
	if err != nil {
		// With nowhere to keep it, a build still works.
		temporary, err := os.MkdirTemp("", "tpfsim-cache")
		if err != nil {
			return nil, err
		}
		defer discard(temporary)
		store, err = openCacheAt(temporary)
		if err != nil {
			return nil, err
		}
	}
	key := job.key(c)
	if result := store.get(key); result != nil {
		return result, nil
	}
	b := &build{Job: job, compiler: c, started: time.Now()}
	b.headers, err = store.unpack(job.Headers)
	if err != nil {
		return nil, err
	}
	result, err := b.run()
	if err != nil {
		return nil, err
	}
	if b.reusable {
		store.put(key, result, b.inputs)
	}
	return result, nil
}

const preludeName = "tpfsim_prelude.h"

// ownHeaders join those of every job.
var ownHeaders = map[string][]byte{
	// This starts every source. GCC loads a precompiled header into its own memory
	// unchecked, but only before the first declaration, so this one rules them out.
	preludeName: []byte("extern int __tpfsim_prelude;\n"),
	// If GCC knew that malloc gives fresh storage, it would drop a wrong store that nothing reads.
	"sys/cdefs.h": []byte("#include_next <sys/cdefs.h>\n#undef __attribute_malloc__\n#define __attribute_malloc__\n"),
}

var isIdentifier = regexp.MustCompile(`^` + identifier + `$`).MatchString

// checked returns the job with absolute paths, none of which GCC can take for a flag.
func (j Job) checked() (Job, error) {
	if len(j.Sources) == 0 || len(j.Sources) > maxSources {
		return j, fmt.Errorf("a shared object takes 1 to %d sources, not %d", maxSources, len(j.Sources))
	}
	if j.Entry != "" && !isIdentifier(j.Entry) {
		return j, fmt.Errorf("the entry %q is not the name of a function", j.Entry)
	}
	j.Sources, j.Include = slices.Clone(j.Sources), slices.Clone(j.Include)
	headers := maps.Clone(ownHeaders)
	maps.Copy(headers, j.Headers)
	j.Headers = headers
	var err error
	if j.Folder != "" {
		j.Folder, err = filepath.Abs(j.Folder)
		if err != nil {
			return j, err
		}
	}
	for i, s := range j.Sources {
		j.Sources[i].Path, err = checkSource(s.Path)
		if err != nil {
			return j, err
		}
	}
	for i, folder := range j.Include {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return j, fmt.Errorf("%s is not a folder of headers", folder)
		}
		j.Include[i], err = filepath.Abs(folder)
		if err != nil {
			return j, err
		}
	}
	for _, flag := range j.allFlags() {
		if err := CheckFlag(flag); err != nil {
			return j, err
		}
	}
	return j, nil
}

func (j *Job) allFlags() []string {
	flags := slices.Clone(j.Flags)
	for _, s := range j.Sources {
		flags = append(flags, s.Flags...)
	}
	return flags
}

func (j *Job) hasCXX() bool {
	return slices.ContainsFunc(j.Sources, func(s Source) bool { return languageOf(s.Path) == langCXX })
}

func checkSource(path string) (string, error) {
	if !IsSource(path) {
		return "", fmt.Errorf("%s is not C (.c) or C++ (.cpp, .cc, .cxx)", path)
	}
	// GCC hands the base name to its passes, which read "@name" as a file of flags.
	if strings.ContainsAny(filepath.Base(path)[:1], "@-") || strings.ContainsAny(path, "\n\r") {
		return "", fmt.Errorf("%q: the name of a source cannot start with @ or -, or span lines", path)
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a plain file", path)
	}
	return filepath.Abs(path)
}

// A build is a job that missed the cache.
type build struct {
	Job
	compiler *Compiler
	version  int
	headers  string // the folder that has Job.Headers
	work     string // a folder for what the compiler writes
	started  time.Time

	system   []string // the compiler's own folders of headers
	read     []string // the files that the compiler read
	inputs   []input
	reusable bool   // the inputs are all that the object depends on
	touched  string // a file that changed during the build, if any did
}

func (b *build) run() (*Result, error) {
	var err error
	b.version, err = b.compiler.version()
	if err != nil {
		return nil, err
	}
	b.work, err = os.MkdirTemp("", "tpfsim-build")
	if err != nil {
		return nil, err
	}
	defer discard(b.work)

	messages := make([]string, len(b.Sources))
	failures := make([]error, len(b.Sources))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range b.Sources {
		group.Go(func() error {
			messages[i], failures[i] = b.compile(i)
			return nil
		})
	}
	_ = group.Wait() // the failures are reported in the order of the sources
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	if err := b.readDependencies(); err != nil {
		return nil, err
	}
	b.system, err = b.compiler.headerFolders(b.hasCXX())
	if err != nil {
		return nil, err
	}
	b.findInputs()
	object, linkMessages, err := b.link()
	if err != nil {
		return nil, err
	}
	var read []string
	for _, in := range b.inputs {
		if in.Hash != "" && b.isUsers(in.Path) {
			read = append(read, in.Path)
		}
	}
	return &Result{Object: object, Warnings: strings.Join(messages, "") + linkMessages, Read: read}, nil
}

// output returns the path of a file that is made from one of the sources.
func (b *build) output(source int, extension string) string {
	return filepath.Join(b.work, fmt.Sprint(source, extension))
}

func (b *build) compile(i int) (string, error) {
	source := b.Sources[i]
	lang := languageOf(source.Path)
	args := defaultFlags(lang, b.version, b.Page)
	for _, flag := range slices.Concat(b.Flags, source.Flags) {
		if lang.suits(flag) {
			args = append(args, flag)
		}
	}
	args = append(args, finalFlags(b.Page)...)
	for _, folder := range b.Include {
		args = append(args, "-I"+folder)
	}
	if b.version >= 8 {
		// The length of __FILE__ moves addresses, so it must not depend on where the source is kept.
		for _, folder := range append(b.folders(), b.headers) {
			args = append(args, "-fmacro-prefix-map="+folder+string(filepath.Separator)+"=")
		}
	}
	args = append(args, "-fdebug-prefix-map="+b.work+"=.", "-fdebug-prefix-map="+b.headers+"=/"+HeadersFolder,
		"-isystem", b.headers, "-include", filepath.Join(b.headers, preludeName),
		"-MD", "-MT", "object", "-MF", b.output(i, ".d"), "-pipe", "-Wa,--MD,"+filepath.Base(b.output(i, ".asd")),
		"-c", source.Path, "-o", b.output(i, ".o"))
	return b.compiler.run(b.work, args...)
}

// folders returns the user's folders that are searched for headers.
func (j *Job) folders() []string {
	folders := slices.Clone(j.Include)
	for _, s := range j.Sources {
		folders = append(folders, filepath.Dir(s.Path))
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

// discard removes a temporary folder. A failure is harmless, and is ignored.
func discard(folder string) { _ = os.RemoveAll(folder) }
