package scenario

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfc"
)

// Tests are the files that a [Runner] runs.
type Tests struct {
	Scenarios []string
	// Code is the C and C++ that makes up suites of TPF_TESTCASEs.
	Code []string
}

// Find returns the tests at some paths. A folder means every *.tpf below it, in order,
// and with suites also every source that has a TPF_TESTSUITE. It must hold a test.
func Find(suites bool, paths ...string) (tests Tests, _ error) {
	for _, path := range paths {
		files, err := filesAt(path, suites)
		if err != nil {
			return tests, err
		}
		for _, file := range files {
			if suites && (tpfc.IsSource(file) || filepath.Ext(file) == ".so") {
				tests.Code = append(tests.Code, file)
			} else {
				tests.Scenarios = append(tests.Scenarios, file)
			}
		}
	}
	return tests, nil
}

func filesAt(path string, suites bool) (files []string, _ error) {
	if info, err := os.Stat(path); err != nil {
		return nil, text.FileError(path, err)
	} else if !info.IsDir() {
		return []string{path}, nil
	}
	// The separator makes the walk enter a folder that is named by a link.
	err := filepath.WalkDir(path+string(filepath.Separator), func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return text.FileError(name, err)
		case entry.IsDir(), strings.HasPrefix(entry.Name(), "."): // as editors and macOS leave beside files
		case strings.EqualFold(filepath.Ext(name), ".tpf"),
			suites && tpfc.IsSource(name) && declaresSuite(name): // a .so would be run again beside its source
			files = append(files, name)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = &text.Error{File: path, Err: errors.New("the folder has no scenario (*.tpf) in it")}
	}
	return files, err
}

// suites returns the files of each suite: one that has TPF_TESTSUITE, and then all that do not.
func (t Tests) suites() (suites [][]string) {
	var declaring, shared []string
	for _, path := range t.Code {
		if declaresSuite(path) {
			declaring = append(declaring, path)
		} else {
			shared = append(shared, path)
		}
	}
	if len(declaring) == 0 && len(shared) > 0 {
		return [][]string{shared} // a header may have it
	}
	for _, path := range declaring {
		suites = append(suites, slices.Concat([]string{path}, shared))
	}
	return suites
}

var suiteMark = regexp.MustCompile(`(?m)^\s*TPF_TESTSUITE\s*\(|\x00__tpf_tc_suite\x00`)

// declaresSuite reports whether a source or an object has a TPF_TESTSUITE. If the file
// cannot be read, building it says why.
func declaresSuite(path string) bool {
	const maxSize = 256 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxSize {
		return false
	}
	content, _ := os.ReadFile(path)
	return suiteMark.Match(content)
}

// configBeside returns the path of NAME.toml for the suite NAME.cpp, or "" if there is no such file.
func configBeside(path string) string {
	config := strings.TrimSuffix(path, filepath.Ext(path)) + ".toml"
	if _, err := os.Stat(config); errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	return config
}
