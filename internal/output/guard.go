// Package output writes the files that users name, and refuses a name that would
// cost them another file.
//
// A command calls [Check] for each output before it does any work, and later
// [Write] or [Create].
package output

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

var (
	errInUse  = errors.New("the command uses this file for something else, and would overwrite it; name another")
	errStored = errors.New("this is inside a stored system; name a file outside it")
)

// Check returns an error if path cannot be written, or must not be replaced by this kind of
// output. It changes no file, and accepts an empty path, which is a flag that was not given.
//
// Others are the command's inputs, its other outputs and the folder of its stored
// system. They may be empty, and need not exist yet.
func Check(path string, kind Kind, others ...string) error {
	if path == "" {
		return nil
	}
	if err := check(path, kind, others); err != nil {
		return text.FileError(path, err)
	}
	return nil
}

func check(path string, kind Kind, others []string) error {
	if isStream(path) {
		return nil // nothing is replaced, and to open and close a pipe would end it
	}
	target := resolve(path)
	if isStored(target) {
		return errStored
	}
	for _, other := range others {
		switch {
		case other == "":
		case same(target, resolve(other)):
			return errInUse
		case same(filepath.Dir(target), resolve(other)):
			return errStored
		}
	}
	trial, err := create(path)
	if err != nil {
		return err
	}
	trial.Abandon()
	old, err := head(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil || old == "":
		return err
	}
	return kind.mayReplace(target, old)
}

// isStream reports whether path is a device, a pipe or one of the process's open files.
func isStream(path string) bool {
	if path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

// resolve returns the file that a write to path would reach, which need not exist.
func resolve(path string) string {
	const maxLinks = 40
	for range maxLinks {
		// Nothing is cleaned before links are followed, since ".." leads out of a link's target.
		folder, name := filepath.Split(path)
		if followed, err := filepath.EvalSymlinks(folder + "."); err == nil {
			folder = followed + string(filepath.Separator)
		}
		path = folder + name
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = link
		if !filepath.IsAbs(link) {
			path = folder + link
		}
	}
	return path
}

// same reports whether two resolved paths name one file, or will once it is made.
func same(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil || secondErr == nil {
		return os.SameFile(first, second)
	}
	a, b = filepath.Clean(a), filepath.Clean(b)
	if filepath.Dir(a) == a {
		return a == b
	}
	return filepath.Base(a) == filepath.Base(b) && same(filepath.Dir(a), filepath.Dir(b))
}

// isStored reports whether a file is in a stored system's folder, or in its database.
func isStored(target string) bool {
	folder, _ := filepath.Split(target)
	if same(folder+".", folder+"../dasd") {
		folder += "../"
	}
	// The name alone would also fit the tpfsim program, where letter case is ignored.
	label, _ := head(folder + "TPFSIM")
	return strings.HasPrefix(label, "tpfsim stored system")
}

// head returns enough of the start of a file to tell its kind.
func head(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(io.LimitReader(f, 1024))
	return string(data), errors.Join(err, f.Close())
}
