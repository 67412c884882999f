package toolchain

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// GCC lists the files that it read, but not the places where it looked in vain,
// and a header that appears at one of those changes the build. So the search is
// made again here, for each name in the text of those files. Names in comments and
// in branches that were not taken are among them, which costs at most a rebuild.

// A lookup is one search for a header.
type lookup struct {
	name   string
	quoted bool // so the search starts beside the file that has the name
	next   bool // include_next, which passes over a header that it finds
	test   bool // __has_include, to which it matters that a header is there, read or not
}

var (
	// The literal start lets the search of megabytes of headers skip ahead.
	lookupPattern = regexp.MustCompile(`include(_next)?(?:__)?(?:[ \t(]|/\*.*?\*/)*("[^"\n]+"|<[^>\n]+>)?`)
	// mention matches what stands before a __has_include that makes no search.
	mention = regexp.MustCompile(`(defined\W*|(ifn?def|define|undef)\s+|//.*|/\*[^/]*)$`)
	splices = strings.NewReplacer("\\\r\n", "", "\\\n", "")
)

// lookupsIn returns the searches that a file may make. The list is not complete if
// a __has_include takes its name from a macro.
func lookupsIn(content []byte) (lookups []lookup, complete bool) {
	complete = true
	content = []byte(splices.Replace(string(content)))
	for _, at := range lookupPattern.FindAllSubmatchIndex(content, -1) {
		before, test := bytes.CutSuffix(content[:at[0]], []byte("__has_"))
		if at[4] >= 0 {
			name := string(content[at[4]+1 : at[5]-1])
			lookups = append(lookups, lookup{name: name, quoted: content[at[4]] == '"', next: at[2] >= 0, test: test})
		} else if test && !mention.Match(before[bytes.LastIndexByte(before, '\n')+1:]) {
			complete = false
		}
	}
	return lookups, complete
}

// A search gathers the places at which a build's lookups looked.
type search struct {
	*build
	folders []string        // all that are searched, in order
	places  map[input]bool  // whose state decides a lookup
	found   map[string]bool // the files that the lookups came to
}

// follow makes a lookup from a file.
func (s *search) follow(from string, l lookup) {
	folders := s.folders
	if filepath.IsAbs(l.name) {
		folders = []string{""}
	} else if l.quoted {
		folders = append([]string{filepath.Dir(from)}, folders...)
	}
	for _, folder := range folders {
		path := filepath.Join(folder, l.name)
		there := isFile(path)
		// The compiler's headers do not hide one another, and there are many.
		if (s.isUsers(from) || s.isUsers(path)) && (l.test || !there) {
			s.places[input{Path: path, Hash: presence(there)}] = true
		}
		if there {
			s.found[path] = true
			if !l.next {
				return
			}
		}
	}
}

// followUnnamed stands in for the lookup of a file that a macro or the assembler
// named. Any end of its path may have been the name, and any file may have had it.
func (s *search) followUnnamed(path string, beside []string) {
	name := filepath.Base(path)
	for folder := filepath.Dir(path); ; folder = filepath.Dir(folder) {
		for _, rival := range beside {
			if rival := filepath.Join(rival, name); !isFile(rival) {
				s.places[input{Path: rival}] = true
			}
		}
		if folder == filepath.Dir(folder) {
			return
		}
		name = filepath.Join(filepath.Base(folder), name)
	}
}

// lookups returns the places where the coming or going of a header would change the
// build, and whether those are all.
func (b *build) lookups() (places []input, complete bool) {
	s := search{build: b, folders: slices.Concat(b.Include, []string{b.headers}, b.system), places: map[input]bool{}, found: map[string]bool{}}
	complete = !slices.ContainsFunc(b.allFlags(), func(flag string) bool { return strings.Contains(flag, "__has_include") })
	beside := slices.Clone(b.Include)
	for _, path := range b.read {
		content, _ := os.ReadFile(path) // a file that has gone keeps the build out of the cache
		lookups, all := lookupsIn(content)
		for _, l := range lookups {
			s.follow(path, l)
		}
		if b.isUsers(path) {
			complete, beside = complete && all, append(beside, filepath.Dir(path))
		}
	}
	for _, source := range b.Sources {
		s.found[source.Path] = true
	}
	slices.Sort(beside)
	beside = slices.Compact(beside)
	for _, path := range b.read {
		if path := filepath.Clean(path); !s.found[path] && !inside(b.headers, path) {
			s.followUnnamed(path, beside)
		}
	}
	for place := range s.places {
		if !inside(b.headers, place.Path) { // the key covers those
			places = append(places, place)
		}
	}
	slices.SortFunc(places, func(a, b input) int { return strings.Compare(a.Path, b.Path) })
	return places, complete
}

// isUsers reports whether a path lies outside the compiler's headers, and ours.
func (b *build) isUsers(path string) bool {
	path = filepath.Clean(path)
	return !inside(b.headers, path) && !slices.ContainsFunc(b.system, func(folder string) bool { return inside(folder, path) })
}

func inside(folder, path string) bool {
	rest, ok := strings.CutPrefix(path, folder)
	return ok && rest != "" && os.IsPathSeparator(rest[0])
}
