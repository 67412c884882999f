package cli

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/internal/text"
)

// maxSavedSources bounds the sources, headers and objects that a saved failure has copies of, in all.
const maxSavedSources = 4 << 20

// A savedSource is the contents of a file: as text if it is that.
type savedSource struct {
	Text  string `json:"text,omitempty"`
	Bytes []byte `json:"bytes,omitempty"`
}

func (s savedSource) contents() []byte { return append([]byte(s.Text), s.Bytes...) }

// A sourceKeeper copies into a target the files that its C programs are made from.
type sourceKeeper struct {
	*target
	size int
}

func (*sourceKeeper) StandIn(string) string { return "" }

func (k *sourceKeeper) Keep(path string) {
	name := k.nameOf(path)
	if _, kept := k.Sources[name]; kept {
		return
	}
	contents, err := os.ReadFile(path)
	if err != nil || k.size+len(contents) > maxSavedSources {
		k.leaveOut(name)
		return
	}
	k.size += len(contents)
	if utf8.Valid(contents) && bytes.IndexByte(contents, 0) < 0 {
		k.Sources[name] = savedSource{Text: string(contents)}
	} else {
		k.Sources[name] = savedSource{Bytes: contents}
	}
}

// A sourceTree is a temporary folder that has a saved failure's sources, each at its
// absolute path within it. So their includes still find one another.
type sourceTree string

// restoreSources writes a target's sources to a tree, if any has gone. The others are
// copied there as they are now. It returns "" if none has gone.
func (t *target) restoreSources(p *program) (tree sourceTree, err error) {
	files, anyGone := map[string][]byte{}, false
	for _, name := range slices.Sorted(maps.Keys(t.Sources)) {
		path, copied := beside(t.Name, name), t.Sources[name].contents()
		now, err := text.ReadBytes(path)
		if p.compareWithCopy(path, bytes.Equal(now, copied), err) {
			now, anyGone = copied, true
		} else if err != nil {
			return "", err
		}
		files[path] = now
	}
	if !anyGone {
		return "", nil
	}
	root, err := os.MkdirTemp("", "tpfsim-replay-")
	tree = sourceTree(root)
	for path, contents := range files {
		if err == nil {
			err = os.MkdirAll(filepath.Dir(tree.placeOf(path)), 0o700)
		}
		if err == nil {
			err = os.WriteFile(tree.placeOf(path), contents, 0o600)
		}
	}
	return tree, err
}

func (tree sourceTree) placeOf(path string) string {
	absolute, _ := filepath.Abs(path) // with no working directory, it is the root
	volume := filepath.VolumeName(absolute)
	return filepath.Join(string(tree), strings.TrimSuffix(volume, ":"), absolute[len(volume):])
}

func (sourceTree) Keep(string) {}

func (tree sourceTree) StandIn(path string) string {
	if _, err := os.Stat(tree.placeOf(path)); err != nil {
		return ""
	}
	return tree.placeOf(path)
}
