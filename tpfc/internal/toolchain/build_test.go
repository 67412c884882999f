package toolchain

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/tpfsim/tpfsim/tpfc/internal/ctest"
)

// A bench is a folder of sources, an empty cache, and a compiler that logs its runs.
type bench struct {
	*testing.T
	dir      string
	compiler *Compiler
}

func newBench(t *testing.T) *bench {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the compiler is wrapped in a shell script")
	}
	b := &bench{T: t, dir: filepath.Join(t.TempDir(), "with blank")}
	t.Setenv("TPFSIM_CACHE", t.TempDir())
	wrapper := b.write("bin/cc", fmt.Sprintf("#!/bin/sh\necho >> '%s'\nexec %s \"$@\"\n", b.path("runs"), ctest.Tool(t, ctest.GCC)))
	var err error
	b.compiler, err = Find(wrapper)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) write(name, content string) string {
	b.Helper()
	path := b.path(name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o700)); err != nil { //nolint:gosec // one is a script
		b.Fatal(err)
	}
	return path
}

// build gives the result, and whether the compiler was run for it.
func (b *bench) build(job Job) (*Result, bool) {
	b.Helper()
	_ = os.Remove(b.path("runs"))
	result, err := b.compiler.Build(job)
	if err != nil {
		b.Fatal(err)
	}
	_, err = os.Stat(b.path("runs"))
	return result, err == nil
}

func sources(paths ...string) (all []Source) {
	for _, path := range paths {
		all = append(all, Source{Path: path})
	}
	return all
}

func TestTheCacheFollowsAllThatGoesIntoABuild(t *testing.T) {
	b := newBench(t)
	b.write("far/text.h", `#define TEXT "one"`)
	b.write("near/other.h", "")
	b.write("far/data", "data")
	job := Job{
		Sources: sources(b.write("a.c", "#include <text.h>\n#include <ours.h>\nchar text[] = TEXT OURS FLAG;\n__asm__(\".data; .incbin \\\"data\\\"\");\n#warning look")),
		Include: []string{b.path("near"), b.path("far")},
		Flags:   []string{`-DFLAG="f"`},
		Headers: map[string][]byte{"ours.h": []byte(`#define OURS "o"`)},
	}
	for _, step := range []struct {
		what     string
		change   func()
		compiles bool
		want     string
	}{
		{"the first build", func() {}, true, "oneof"},
		{"no change", func() {}, false, "oneof"},
		{"a header written again", func() { b.write("far/text.h", `#define TEXT "one"`) }, false, "oneof"},
		{"a header of the same length", func() { b.write("far/text.h", `#define TEXT "two"`) }, true, "twoof"},
		{"a header that hides another", func() { b.write("near/text.h", `#define TEXT "six"`) }, true, "sixof"},
		{"a header of ours", func() { job.Headers["ours.h"] = []byte(`#define OURS "O"`) }, true, "sixOf"},
		{"a flag", func() { job.Flags = []string{`-DFLAG="F"`} }, true, "sixOF"},
		{"a file that the assembler reads", func() { b.write("far/data", "DATA") }, true, "DATA"},
		{"no change again", func() {}, false, "sixOF"},
	} {
		step.change()
		result, compiled := b.build(job)
		if compiled != step.compiles || !bytes.Contains(result.Object, []byte(step.want)) || !strings.Contains(result.Warnings, "#warning look") {
			t.Errorf("after %s: compiled is %v, the object has %q is %v, and the warnings are %q",
				step.what, compiled, step.want, bytes.Contains(result.Object, []byte(step.want)), result.Warnings)
		}
	}
}

// In each case a file comes or goes that the first build did not read.
func TestTheCacheFollowsTheSearchForHeaders(t *testing.T) {
	const old, fresh = `char text[] = "before";`, `char text[] = "afterwards";`
	either := func(test string) string { return "#if " + test + "\n" + fresh + "\n#else\n" + old + "\n#endif\n" }
	for name, c := range map[string]struct {
		source       string
		files        map[string]string
		comes, goes  string
		flag         string
		alwaysBuilds bool
	}{
		"has_include finds one":       {source: either(`__has_include("opt.h")`), comes: "src/opt.h"},
		"in a folder, on two lines":   {source: either("__has_include ( \\\n<a/b/opt.h> )"), comes: "far/a/b/opt.h"},
		"has_include loses one":       {source: either(`!__has_include(<opt.h>)`), files: map[string]string{"far/opt.h": ""}, goes: "far/opt.h"},
		"the name is in a macro":      {source: "#define HAS(x) __has_include(x)\n" + either(`HAS("opt.h")`), comes: "src/opt.h", alwaysBuilds: true},
		"the test is in a flag":       {source: either("HAS"), flag: `-DHAS=__has_include("opt.h")`, comes: "src/opt.h", alwaysBuilds: true},
		"has_include is only tested":  {source: "#if defined(__has_include)\n" + either(`__has_include("opt.h")`) + "#endif // __has_include", comes: "src/opt.h"},
		"a deep name is hidden":       {source: "#include <a/b/c.h>", files: map[string]string{"far/a/b/c.h": old}, comes: "near/a/b/c.h"},
		"a name that climbs":          {source: `#include "../c.h"`, files: map[string]string{"src/x.h": "", "far/a/x.h": "", "far/c.h": old}, comes: "c.h"},
		"beside the including header": {source: "#include <b/x.h>", files: map[string]string{"far/b/x.h": `#include "c.h"`, "near/c.h": old}, comes: "far/b/c.h"},
		"a macro names the header":    {source: "#define H <a/b/c.h>\n#include H", files: map[string]string{"far/a/b/c.h": old}, comes: "near/a/b/c.h"},
		"the compiler's is hidden":    {source: "#include <bits/types/FILE.h>\n#ifdef __FILE_defined\n" + old + "\n#endif", comes: "far/bits/types/FILE.h"},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			job := Job{Sources: sources(b.write("src/a.c", c.source)), Flags: strings.Fields(c.flag)}
			for _, folder := range []string{"near", "far", "far/a"} {
				job.Include = append(job.Include, filepath.Dir(b.write(folder+"/keep", "")))
			}
			for path, content := range c.files {
				b.write(path, content)
			}
			b.build(job)
			if result, compiled := b.build(job); compiled != c.alwaysBuilds || !bytes.Contains(result.Object, []byte("before")) {
				t.Fatalf("with no change, compiled is %v", compiled)
			}
			if c.comes != "" {
				b.write(c.comes, fresh)
			} else if err := os.Remove(b.path(c.goes)); err != nil {
				t.Fatal(err)
			}
			if result, _ := b.build(job); !bytes.Contains(result.Object, []byte("afterwards")) {
				t.Error("the old object was used")
			}
		})
	}
}

func TestADamagedCacheIsBuiltAgain(t *testing.T) {
	b := newBench(t)
	job := Job{Sources: sources(b.write("a.c", "int a;"))}
	first, _ := b.build(job)
	entries, _ := filepath.Glob(filepath.Join(os.Getenv("TPFSIM_CACHE"), "objects", "*", "*-d"))
	for _, entry := range entries {
		if err := os.Truncate(entry, 20); err != nil {
			t.Fatal(err)
		}
	}
	if again, compiled := b.build(job); !compiled || !bytes.Equal(first.Object, again.Object) {
		t.Errorf("compiled is %v, and the objects have %d and %d bytes", compiled, len(first.Object), len(again.Object))
	}
}

// Builds share nothing but the cache's folder, so goroutines stand in for processes.
func TestBuildsAtOnceAgree(t *testing.T) {
	b := newBench(t)
	job := Job{Sources: sources(b.write("a.c", "#include <ours.h>\nconst char *a = __TIME__;")), Headers: map[string][]byte{"ours.h": nil}}
	objects := make([][]byte, 6)
	var group sync.WaitGroup
	for i := range objects {
		group.Go(func() {
			result, err := b.compiler.Build(job)
			if err != nil {
				t.Error(err)
				return
			}
			objects[i] = result.Object
		})
	}
	group.Wait()
	cached, compiled := b.build(job)
	for i, object := range objects {
		if compiled || !bytes.Equal(object, cached.Object) {
			t.Errorf("build %d differs from the one that was kept; compiled is %v", i, compiled)
		}
	}
}

func TestTheCompilersMessagesComeAsTheyAre(t *testing.T) {
	b := newBench(t)
	_, err := b.compiler.Build(Job{Sources: sources(b.write("a.c", "int a =\n;"))})
	if err == nil || !strings.HasPrefix(err.Error(), "the build failed:\n") || !strings.Contains(err.Error(), "a.c:2:1: error: expected expression") {
		t.Errorf("got %v", err)
	}
}

func TestWithNoCompilerTheErrorSaysHowToGetOne(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("TPFSIM_CC", "")
	if _, err := Find(""); !errors.Is(err, ErrNoCompiler) || !strings.Contains(err.Error(), "apt-get install gcc-s390x-linux-gnu") {
		t.Errorf("got %v", err)
	}
}

func TestACompilerForAnotherMachineIsRefused(t *testing.T) {
	b := newBench(t)
	compiler, err := Find(b.write("bin/x86", "#!/bin/sh\necho x86_64-linux-gnu\n"))
	if err == nil {
		_, err = compiler.Build(Job{Sources: sources(b.write("a.c", "int a;"))})
	}
	if err == nil || !strings.Contains(err.Error(), "compiles for x86_64-linux-gnu, and not for s390x") {
		t.Errorf("got %v", err)
	}
}

func TestCheckFlag(t *testing.T) {
	for _, flag := range strings.Fields(`-O0 -Os -g3 -Wall -Wno-unused -Werror=format -std=c++11 -std=iso9899:1990 -DA -DA(x,y)=x+y -DA=@b
		-UA -march=z10 -fno-builtin-exit -fwrapv -fsigned-char -finput-charset=ISO-8859-1`) {
		if err := CheckFlag(flag); err != nil {
			t.Error(err)
		}
	}
	for _, flag := range append(strings.Fields(`-fplugin=a.so -wrapper -Bdir -specs=a --specs=a @file -Wl,-plugin,a -Wa,-o,a -Wp,-MD,a -Xlinker -D@file -U@file
		-I/ -include -o -E -MF -flto -fmodules-ts -fmodule-mapper=|a -fuse-ld=a -fdump-tree-all -fprofile-use=a -save-temps -x --sysroot=a -march=z13
		-fexec-charset=UTF-8 -g0 -foptimize-sibling-calls a.c -`), "", "-O2 -wrapper", "-O2\n", "-DA=1\n#include <a>") {
		if CheckFlag(flag) == nil {
			t.Errorf("%q is allowed", flag)
		}
	}
}

func TestNamesThatGCCWouldTakeForFlagsAreRefused(t *testing.T) {
	b := newBench(t)
	for _, job := range []Job{
		{Sources: sources(b.write("@flags.c", "int a;"))},
		{Sources: sources(b.write("-x.c", "int a;"))},
		{Sources: sources(b.write("a.specs", ""))},
		{Sources: sources(b.write("a.c", "int a;")), Entry: "a=0,-plugin"},
		{Sources: []Source{{Path: b.path("a.c"), Flags: []string{"-wrapper"}}}},
	} {
		if _, err := b.compiler.Build(job); err == nil {
			t.Errorf("%+v was built", job)
		}
	}
	if _, err := os.Stat(b.path("runs")); err == nil {
		t.Error("the compiler was run")
	}
}

func TestAPrecompiledHeaderIsNeverLoaded(t *testing.T) {
	b := newBench(t)
	header := b.write("a.h", `char text[] = "precompiled";`)
	args := append(defaultFlags(langC, 12, 0), finalFlags(0)...)
	ctest.Run(t, ctest.GCC, append(args, "-x", "c-header", header, "-o", header+".gch")...)
	b.write("a.h", `char text[] = "plain";`)
	result, _ := b.build(Job{Sources: sources(b.write("a.c", `#include "a.h"`))})
	if bytes.Contains(result.Object, []byte("precompiled")) {
		t.Error("a.h.gch was used")
	}
}

// With link-time optimization the linker would start the compiler, with flags from this section.
func TestAnObjectCannotAskForLinkTimeOptimization(t *testing.T) {
	b := newBench(t)
	b.build(Job{Sources: sources(b.write("a.c", `int a; __asm__(".section .gnu.lto_.opts,\"e\"\n.string \"'-fno-such-flag'\"\n`+
		`.section .gnu.lto_.symtab.1,\"e\"\n.string \"b\"\n.zero 15\n.section .gnu.lto_.decls.1,\"e\"\n.string \"damaged\"\n.text");`))})
}
