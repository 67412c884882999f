package toolchain

import (
	"bytes"
	"context"
	_ "embed" // for the rules
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

//go:embed maketpf.rules
var makeRules []byte

// A Makefile is what a maketpf makefile asks for.
type Makefile struct {
	Program  string // its APP
	Job      Job
	Warnings string // of settings that have no effect

	path    string
	folders []string // where sources may be
}

// ReadMakefile has GNU make read a program's makefile, and adds what that asks
// for to a job. A makefile can run any command, so the user must have named it.
func ReadMakefile(path string, base Job) (*Makefile, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, text.FileError(path, err)
	}
	printed, complaints, err := runMake(path)
	if err != nil {
		return nil, err
	}
	m := &Makefile{Job: base, Warnings: complaints, path: path, folders: []string{filepath.Dir(path)}}
	m.Job.Include = slices.Clone(base.Include)
	for line := range strings.Lines(printed) {
		fact, ok := strings.CutPrefix(line, "tpfsim-fact ")
		words := shellWords(fact)
		if !ok {
			m.Warnings += line
		} else if len(words) > 1 {
			if err := m.note(words[0], words[1:]); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
		}
	}
	switch {
	case m.Program == "" || !isIdentifier(m.Program):
		return nil, fmt.Errorf("%s: APP must be set to the program's name", path)
	case len(m.Job.Sources) == 0:
		return nil, fmt.Errorf("%s: neither C_SRC nor CXX_SRC names a file", path)
	}
	return m, nil
}

// runMake returns what make prints on standard output, and on standard error.
func runMake(path string) (printed, complaints string, err error) {
	program, err := exec.LookPath("gmake")
	if err != nil {
		program, err = exec.LookPath("make")
	}
	if err != nil {
		return "", "", errors.New("a makefile needs GNU make, which was not found; on Debian or Ubuntu: sudo apt-get install make")
	}
	rules, err := os.MkdirTemp("", "tpfsim-make")
	if err != nil {
		return "", "", err
	}
	defer discard(rules)
	if err := os.WriteFile(filepath.Join(rules, "maketpf.rules"), makeRules, 0o600); err != nil {
		return "", "", err
	}
	args := []string{"--silent", "--no-builtin-rules", "--no-print-directory", "--include-dir=" + rules}
	if _, err := os.Stat(filepath.Join(filepath.Dir(path), "maketpf.cfg")); err == nil {
		args = append(args, "--file=maketpf.cfg")
	}
	ctx, cancel := context.WithTimeout(context.Background(), maxStepTime)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, program, append(args, "--file="+filepath.Base(path), "tpfsim-describe")...)
	command.Dir, command.Stdout, command.Stderr = filepath.Dir(path), &stdout, &stderr
	err = command.Run()
	switch {
	case err != nil && strings.Contains(stderr.String(), "tpfsim-describe"):
		return "", "", fmt.Errorf(`%s must end with "include maketpf.rules", and no other file of that name may be beside it`, path)
	case err != nil:
		return "", "", fmt.Errorf("make could not read %s: %w\n%s", path, err, stderr.String())
	}
	return stdout.String(), stderr.String(), nil
}

// note takes one of the facts that maketpf.rules prints.
func (m *Makefile) note(name string, words []string) error {
	switch name {
	case "APP":
		m.Program = strings.Join(words, " ")
	case "APP_ENTRY":
		m.Job.Entry = strings.Join(words, " ")
	case "ASM_SRC":
		return fmt.Errorf("assembler does not run here: %s", text.Some(words))
	case "LIBS", "ARCHIVES":
		m.warn("%s is not linked in: %s; give the .so of each that is yours as more source of the program", name, text.Some(words))
	case "makefiles":
		for _, name := range words {
			// tpfsim's own rules are gone by now.
			if path, err := filepath.Abs(m.resolve(name)); err == nil && isFile(path) {
				m.Job.Makefiles = append(m.Job.Makefiles, path)
			}
		}
	case "folders":
		for _, folder := range words {
			m.folders = append(m.folders, m.resolve(folder))
		}
	case "include":
		for _, folder := range words {
			m.include(folder)
		}
	case "source":
		return m.addSource(words[0], words[1:])
	}
	return nil
}

func (m *Makefile) warn(format string, args ...any) {
	if warning := m.path + ": " + fmt.Sprintf(format, args...) + "\n"; !strings.Contains(m.Warnings, warning) {
		m.Warnings += warning
	}
}

func (m *Makefile) resolve(path string) string { return resolve(filepath.Dir(m.path), path) }

// include adds a folder of headers. An environment lists many that may not exist, and GCC passes over those too.
func (m *Makefile) include(folder string) {
	folder = m.resolve(folder)
	if info, err := os.Stat(folder); err == nil && info.IsDir() && !slices.Contains(m.Job.Include, folder) {
		m.Job.Include = append(m.Job.Include, folder)
	}
}

func (m *Makefile) addSource(name string, flags []string) error {
	source := Source{Path: name}
	if !filepath.IsAbs(name) {
		i := slices.IndexFunc(m.folders, func(folder string) bool { return isFile(filepath.Join(folder, name)) })
		if i < 0 {
			return fmt.Errorf("%s is not in %s", name, text.Some(m.folders))
		}
		source.Path = filepath.Join(m.folders[i], name)
	}
	for i := 0; i < len(flags); i++ {
		flag := flags[i]
		if (flag == "-I" || flag == "-D" || flag == "-U") && i+1 < len(flags) {
			i++
			flag += flags[i]
		}
		if folder, ok := strings.CutPrefix(flag, "-I"); ok {
			m.include(folder)
		} else if err := CheckFlag(flag); err != nil {
			m.warn("%s is left out: %v", flag, err)
		} else {
			source.Flags = append(source.Flags, flag)
		}
	}
	m.Job.Sources = append(m.Job.Sources, source)
	return nil
}

// shellWords splits flags as the shell would, had make handed them to it.
func shellWords(line string) (words []string) {
	var word []rune
	var quote rune
	escaped := false
	for _, c := range line + " " {
		switch {
		case escaped:
			word, escaped = append(word, c), false
		case c == '\\' && quote != '\'':
			escaped = true
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote != 0 || !strings.ContainsRune(" \t\r\n", c):
			word = append(word, c)
		case len(word) > 0:
			words, word = append(words, string(word)), nil
		}
	}
	return words
}
