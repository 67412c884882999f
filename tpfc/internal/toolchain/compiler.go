// Package toolchain builds C and C++ into s390x shared objects. It finds GCC,
// runs it with flags that cannot start another program, and caches by content.
package toolchain

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// maxStepTime bounds one run of the compiler, which source can keep busy for ever.
const maxStepTime = 5 * time.Minute

// compilerNames are tried in order: Debian's, conda-forge's, and z/TPF's own.
var compilerNames = []string{"s390x-linux-gnu-gcc", "s390x-conda-linux-gnu-gcc", "tpf-gcc"}

const howToInstall = `on Debian or Ubuntu:  sudo apt-get install gcc-s390x-linux-gnu g++-s390x-linux-gnu
with conda:           conda install -c conda-forge gcc_impl_linux-s390x gxx_impl_linux-s390x
or name one with TPFSIM_CC, or use a .so that "tpfsim cc" built on another machine`

// ErrNoCompiler says that no GCC for s390x was found.
var ErrNoCompiler = errors.New("no GCC for s390x was found, and C and C++ need one")

// A Compiler is an installed GCC for s390x.
type Compiler struct {
	path string
	// identity changes when the compiler is replaced. It is known without running it.
	identity string
}

// Find returns the compiler with a name or path. With none, it returns the one
// that TPFSIM_CC names, or else the first of the usual ones that is installed.
func Find(name string) (*Compiler, error) {
	name = cmp.Or(name, os.Getenv("TPFSIM_CC"))
	if name != "" {
		c, err := compilerAt(name)
		if err != nil {
			return nil, fmt.Errorf("the C compiler %s cannot be run: %w", name, err)
		}
		return c, nil
	}
	for _, name := range compilerNames {
		if c, err := compilerAt(name); err == nil {
			return c, nil
		}
	}
	return nil, fmt.Errorf("%w\n%s", ErrNoCompiler, howToInstall)
}

func compilerAt(name string) (*Compiler, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	path, err = filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	return &Compiler{path: path, identity: fmt.Sprint(path, info.Size(), info.ModTime().UnixNano())}, nil
}

// version returns the compiler's major version, once it has proved to be for s390x.
func (c *Compiler) version() (int, error) {
	target, err := c.run("", "-dumpmachine")
	if err != nil {
		return 0, err
	}
	if !strings.HasPrefix(target, "s390x") {
		return 0, fmt.Errorf("%s compiles for %s, and not for s390x\n%s", c.path, strings.TrimSpace(target), howToInstall)
	}
	version, err := c.run("", "-dumpversion")
	if err != nil {
		return 0, err
	}
	major, _, _ := strings.Cut(strings.TrimSpace(version), ".")
	n, err := strconv.Atoi(major)
	if err != nil {
		return 0, fmt.Errorf("%s gives %q as its version, so it is not GCC", c.path, version)
	}
	return n, nil
}

// headerFolders returns the folders that the compiler searches of its own accord, in
// order. Those for C++ include those for C.
func (c *Compiler) headerFolders(cxx bool) (folders []string, err error) {
	language := "c"
	if cxx {
		language = "c++"
	}
	printed, err := c.run("", "-E", "-v", "-x", language, "-")
	_, printed, _ = strings.Cut(printed, "<...> search starts here:\n")
	printed, _, _ = strings.Cut(printed, "End of search list.")
	for line := range strings.Lines(printed) {
		folders = append(folders, filepath.Clean(strings.TrimSpace(line)))
	}
	return folders, err
}

// run runs the compiler in a folder, and returns all that it printed.
func (c *Compiler) run(dir string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), maxStepTime)
	defer cancel()
	var output bytes.Buffer
	command := exec.CommandContext(ctx, c.path, args...)
	command.Dir, command.Env = dir, environment()
	command.Stdout, command.Stderr = &output, &output
	command.WaitDelay = time.Second
	err := command.Run()
	messages := output.String()
	switch {
	case err == nil:
		return messages, nil
	case ctx.Err() != nil:
		return "", fmt.Errorf("%s was stopped after %v", c.path, maxStepTime)
	case messages == "":
		return "", fmt.Errorf("%s: %w", c.path, err)
	case strings.Contains(messages, "cc1plus") && strings.Contains(messages, "execv"):
		messages += "C++ needs g++ as well as gcc\n" + howToInstall
	}
	return "", errors.New("the build failed:\n" + strings.TrimRight(messages, "\n"))
}

// environment leaves out the variables, such as CPATH, by which two builds of
// one source could differ. __DATE__ and __TIME__ are fixed for the same reason.
func environment() []string {
	kept := []string{"SOURCE_DATE_EPOCH=0", "LC_ALL=C"}
	for _, name := range []string{"PATH", "HOME", "TMPDIR", "TMP", "TEMP", "SystemRoot", "LD_LIBRARY_PATH"} {
		if value, ok := os.LookupEnv(name); ok {
			kept = append(kept, name+"="+value)
		}
	}
	return kept
}
