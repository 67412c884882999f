package toolchain

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/cache"
)

// A store keeps what has been built. A job's key leads to a manifest, which
// names the object and every file that went into it. Go's own build cache does
// the keeping: it is safe across processes, and drops what goes unused for days.
type store struct {
	dir     string
	entries *cache.Cache
}

type manifest struct {
	Inputs   []input
	Object   cache.ActionID // the object's hash, and its key
	Warnings string
	Read     []string
}

func openCache() (*store, error) {
	if dir := os.Getenv("TPFSIM_CACHE"); dir != "" {
		return openCacheAt(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	return openCacheAt(filepath.Join(dir, "tpfsim"))
}

func openCacheAt(dir string) (*store, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	objects := filepath.Join(dir, "objects")
	if err := os.MkdirAll(objects, 0o750); err != nil {
		return nil, err
	}
	entries, err := cache.Open(objects)
	return &store{dir: dir, entries: entries}, err
}

// key covers all that decides a build, but for the contents of the user's files
// and the compiler's headers.
func (j *Job) key(c *Compiler) cache.ActionID {
	const format = 3 // of the manifest, and of what the link does
	const anyVersion = 99
	h := sha256.New()
	fmt.Fprintf(h, "%d %q %q %q %q %v %q %x\n", format, c.identity, j.Sources, j.Include, j.Flags, j.Page, j.Entry, hashHeaders(j.Headers))
	fmt.Fprintf(h, "%q %q\n", j.Folder, j.Makefiles)
	fmt.Fprintf(h, "%q %q %q %q %q", defaultFlags(langC, anyVersion, j.Page), defaultFlags(langCXX, anyVersion, j.Page), finalFlags(j.Page), replaced, linkerScript)
	return cache.ActionID(h.Sum(nil))
}

func hashHeaders(headers map[string][]byte) []byte {
	h := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		fmt.Fprintf(h, "%q %d\n", name, len(headers[name]))
		h.Write(headers[name])
	}
	return h.Sum(nil)
}

// get returns the result for a key, or nil if there is none that is up to date.
func (s *store) get(key cache.ActionID) *Result {
	data, _, err := s.entries.GetBytes(key)
	if err != nil {
		return nil
	}
	var m manifest
	if json.Unmarshal(data, &m) != nil || slices.ContainsFunc(m.Inputs, input.changed) {
		return nil
	}
	object, _, err := s.entries.GetBytes(m.Object)
	if err != nil {
		return nil
	}
	return &Result{Object: object, Warnings: m.Warnings, Read: m.Read, Cached: true}
}

// put keeps a result if it can. A failure costs only another build.
func (s *store) put(key cache.ActionID, r *Result, inputs []input) {
	m := manifest{Inputs: inputs, Object: sha256.Sum256(r.Object), Warnings: r.Warnings, Read: r.Read}
	data, err := json.Marshal(m)
	if err == nil && s.entries.PutBytes(m.Object, r.Object) == nil {
		_ = s.entries.PutBytes(key, data)
	}
	_ = s.entries.Trim()
}

// HeadersFolder is in the path of every header of a [Job], as debugging information gives it.
const HeadersFolder = "tpfsim-include"

// unpack returns a folder that has the headers. It stays, since the compiler's
// messages point into it.
func (s *store) unpack(headers map[string][]byte) (string, error) {
	parent := filepath.Join(s.dir, HeadersFolder)
	folder := filepath.Join(parent, fmt.Sprintf("%x", hashHeaders(headers)[:8]))
	if _, err := os.Stat(folder); err == nil {
		return folder, nil
	}
	if err := os.MkdirAll(parent, 0o750); err != nil {
		return "", err
	}
	draft, err := os.MkdirTemp(parent, "draft")
	if err != nil {
		return "", err
	}
	defer discard(draft)
	if err := WriteHeaders(draft, headers); err != nil {
		return "", err
	}
	// If the rename fails, another process may have been first.
	renameErr := os.Rename(draft, folder)
	if _, err := os.Stat(folder); err != nil {
		return "", renameErr
	}
	return folder, nil
}

// WriteHeaders writes headers into a folder, which it makes if it must.
func WriteHeaders(folder string, headers map[string][]byte) error {
	for name, content := range headers {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
			return err
		}
		if err := os.WriteFile(path, content, 0o600); err != nil {
			return err
		}
	}
	return nil
}
