package toolchain

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// An input is a path on which a build depended.
type input struct {
	Path string
	// Hash is of the content of a file that was read. It is [present] for one that
	// __has_include found, and empty where the search for a header found none.
	Hash string `json:",omitempty"`
}

const present = "present"

func presence(there bool) string {
	if there {
		return present
	}
	return ""
}

func (in input) wasRead() bool { return in.Hash != "" && in.Hash != present }

func (in input) changed() bool {
	if in.wasRead() {
		return hashFile(in.Path) != in.Hash
	}
	return presence(isFile(in.Path)) != in.Hash
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// hashFile returns the hash of a plain file, or nothing if there is none to read.
func hashFile(path string) string {
	return hashAs(path, func(content []byte) []byte { return content })
}

// hashText is hashFile that sees past what an editor or a checkout on Windows
// changes, since an object is often built for use there.
func hashText(path string) string {
	return hashAs(path, func(content []byte) []byte {
		return bytes.ReplaceAll(bytes.TrimPrefix(content, []byte("\uFEFF")), []byte("\r\n"), []byte("\n"))
	})
}

func hashAs(path string, normalize func([]byte) []byte) string {
	if !isFile(path) {
		return ""
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256(normalize(content)))
}

// readDependencies notes the files that the compiler says it read.
func (b *build) readDependencies() error {
	for i := range b.Sources {
		rule, err := os.ReadFile(b.output(i, ".d"))
		if err != nil {
			return err
		}
		b.read = append(b.read, prerequisites(string(rule))...)
		// The assembler reads files for .incbin, and also lists names that are not paths.
		rule, err = os.ReadFile(b.output(i, ".asd"))
		if err != nil {
			return err
		}
		for _, path := range prerequisites(string(rule)) {
			if filepath.IsAbs(path) && isFile(path) {
				b.read = append(b.read, path)
			}
		}
	}
	slices.Sort(b.read)
	b.read = slices.Compact(b.read)
	return nil
}

// prerequisites returns the files in a rule that GCC wrote for make.
func prerequisites(rule string) []string {
	_, rule, _ = strings.Cut(rule, ":")
	const blank = "\x00" // no path has one
	rule = strings.NewReplacer("\\\r\n", " ", "\\\n", " ", `\ `, blank, `\#`, "#", "$$", "$").Replace(rule)
	paths := strings.Fields(rule)
	for i, path := range paths {
		paths[i] = strings.ReplaceAll(path, blank, " ")
	}
	return paths
}

// findInputs notes what must be as it is now for the object to be used again.
func (b *build) findInputs() {
	b.inputs, b.reusable = b.lookups()
	for _, path := range slices.Concat(b.read, b.Makefiles) {
		if !inside(b.headers, path) { // the key covers those
			b.inputs = append(b.inputs, input{Path: path, Hash: hashFile(path)})
			b.noteIfTouched(path)
		}
	}
}

// noteIfTouched notes a file that has changed since the build began. The object may
// then be of either version.
func (b *build) noteIfTouched(path string) {
	info, err := os.Stat(path)
	if err == nil && !info.ModTime().After(b.started) {
		return
	}
	b.reusable = false
	if err != nil || info.ModTime().Before(time.Now()) { // a later time is a wrong clock's
		b.touched = path
	}
}
