package tpfc_test

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/tpfc"
)

func TestABuiltObjectNeedsNoCompiler(t *testing.T) {
	t.Setenv("TPFSIM_CC", "none")
	s := simtest.New(t, simtest.WithC(t, sim.Config{}, tpfc.Config{}, programs("prebuilt.so", "FARE")...))
	if got := s.Send("FARE", "3"); got != "34" {
		t.Errorf("got %q", got)
	}
	_, err := s.TrySend("FARE", "0")
	if want := "system error divide in FARE at prebuilt.c:14: division by zero"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

// Offsets in an ELF file, and in one of its program headers.
const (
	typeAt, machineAt, headersAt           = 16, 18, 64
	sectionCountAt                         = 60
	headerSize, fileOffsetAt, memorySizeAt = 56, 8, 40
)

// withSection gives an object in which a section has other contents, at the end of the file.
func withSection(object []byte, name string, contents []byte) []byte {
	const sectionsAt, sectionSize, offsetAt, sizeAt = 40, 64, 24, 32
	index := slices.IndexFunc(must(elf.NewFile(bytes.NewReader(object))).Sections, func(s *elf.Section) bool { return s.Name == name })
	changed := slices.Concat(object, contents)
	header := changed[int(binary.BigEndian.Uint64(object[sectionsAt:]))+index*sectionSize:]
	binary.BigEndian.PutUint64(header[offsetAt:], uint64(len(object)))
	binary.BigEndian.PutUint64(header[sizeAt:], uint64(len(contents)))
	return changed
}

func TestABadObjectGetsAClearError(t *testing.T) {
	good := must(os.ReadFile("testdata/prebuilt.so"))
	patched := func(at int, with ...byte) []byte {
		content := bytes.Clone(good)
		copy(content[at:], with)
		return content
	}
	huge := binary.BigEndian.AppendUint64(nil, 1<<40)
	path := filepath.Join(t.TempDir(), "bad.so")
	load := func(want string) {
		t.Helper()
		_, err := new(tpfc.Loader).Load(tpfc.Target{}, tpfc.Program{Name: "FARE", Source: []string{path}})
		if err == nil || !strings.Contains(err.Error(), "bad.so: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for _, c := range []struct {
		want    string
		content []byte
	}{
		{"this is not an ELF object", nil},
		{"this is not an ELF object", []byte("INPUT(libc.so)")},
		{"the object is damaged or cut short", good[:40]},
		{"the object is damaged or cut short", good[:len(good)/2]},
		{"the object is damaged or cut short", good[:len(good)-1]},
		{"the object is damaged or cut short", patched(headersAt+fileOffsetAt, huge...)},
		{"the object is for X86_64, and not for s390x", patched(machineAt, 0, 62)},
		{"this is not a shared object, but ET_REL", patched(typeAt, 0, 1)},
		{"an object may have 128 MB of code and static data", patched(headersAt+headerSize+memorySizeAt, huge...)},
		{"an object may have 1000 sections", patched(sectionCountAt, 0xFE, 0xFF)},
		{"the names of an object's sections may have 64 KB", withSection(good, ".shstrtab", bytes.Repeat([]byte{'s'}, 1<<20))},
		// 40,000 symbols have the same name of a megabyte.
		{"the names of an object's symbols may have 256 MB together", withSection(withSection(good, ".dynsym", make([]byte, 40_000*elf.Sym64Size)),
			".dynstr", append(bytes.Repeat([]byte{'n'}, 1<<20), 0))},
	} {
		if err := os.WriteFile(path, c.content, 0o600); err != nil {
			t.Fatal(err)
		}
		load(c.want)
	}
	if err := os.Truncate(path, 256<<20+1); err != nil {
		t.Fatal(err)
	}
	load("an object may have 256 MB")
}

// FuzzObject patches a good object, since random bytes seldom get past its header.
// Whatever loads is run, and its dump is spelled out.
func FuzzObject(f *testing.F) {
	good := must(os.ReadFile("testdata/prebuilt.so"))
	f.Add([]byte{})
	for at := 0; at < len(good); at += 97 {
		f.Add([]byte{byte(at >> 8), byte(at), 0xFF, byte(at >> 8), byte(at + 9), 0x7F})
	}
	path := filepath.Join(f.TempDir(), "fuzzed.so")
	f.Fuzz(func(t *testing.T, patches []byte) {
		content := bytes.Clone(good)
		for ; len(patches) >= 3; patches = patches[3:] {
			content[int(binary.BigEndian.Uint16(patches))%len(content)] = patches[2]
		}
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		loader := tpfc.Loader{Warnings: io.Discard}
		loaded, err := loader.Load(tpfc.Target{}, tpfc.Program{Name: "FARE", Source: []string{path}})
		if err != nil {
			return
		}
		system := must(sim.New(sim.Config{Programs: loaded, Timeout: sim.Constant(100 * time.Microsecond)}, sim.Options{Strict: true, EventLimit: 10_000}))
		defer closeSystem(t, system)
		system.Send("FARE", []byte("3"))
		system.Send("FARE", []byte("0"))
		_ = system.Settle() // it may never end
		for _, dump := range system.Dumps() {
			if dump.Name == "panic" {
				t.Error(dump.String())
			}
		}
	})
}
