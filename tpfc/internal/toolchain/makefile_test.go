package toolchain

import (
	"reflect"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/tpfc/internal/ctest"
)

func TestReadMakefile(t *testing.T) {
	ctest.Tool(t, "make")
	b := newBench(t)
	b.write("maketpf.cfg", "APPL_ROOT := app\n")
	b.write("maketpf.env_bank", "ROOTCDIRS := $(foreach d,$(APPL_ROOT),$d/src)\nROOTINCDIRS := $(APPL_ROOT)/include missing\n")
	b.write("app/include/a.h", "")
	b.write("app/src/cred.c", "")
	b.write("extra/a.h", "")
	b.write("fees.cpp", "")
	m, err := ReadMakefile(b.write("cred.mak", `
APP := CRED
APP_ENTRY := credit
maketpf_env := bank base_rt system
LIBS := CTAL
C_SRC := cred.c
CXX_SRC := $(wildcard *.cpp)
ifeq ($(APP),CRED)
CFLAGS_$(APP) := -O1 -DNAME=\"a\" -D 'TWO=1 + 1' -mtpf-trace
endif
CFLAGS_cred := -Iextra -Wall
CXXFLAGS_CRED := -std=c++11
include maketpf.rules
`), Job{})
	if err != nil {
		t.Fatal(err)
	}
	want := Job{
		Sources: []Source{
			{b.path("app/src/cred.c"), []string{"-O1", `-DNAME="a"`, "-DTWO=1 + 1", "-Wall"}},
			{b.path("fees.cpp"), []string{"-std=c++11"}},
		},
		Include: []string{b.path("app/include"), b.path("extra")},
		Entry:   "credit",

		Makefiles: []string{b.path("maketpf.cfg"), b.path("cred.mak"), b.path("maketpf.env_bank")},
	}
	if m.Program != "CRED" || !reflect.DeepEqual(m.Job, want) {
		t.Errorf("got %s, %+v\nwant %+v", m.Program, m.Job, want)
	}
	if !strings.Contains(m.Warnings, "-mtpf-trace is left out") || !strings.Contains(m.Warnings, "LIBS is not linked in: CTAL") {
		t.Errorf("the warnings are %q", m.Warnings)
	}
}

func TestReadMakefile_Mistakes(t *testing.T) {
	ctest.Tool(t, "make")
	b := newBench(t)
	b.write("a.c", "")
	const rules = "\ninclude maketpf.rules\n"
	for makefile, want := range map[string]string{
		"C_SRC := a.c" + rules:                  "APP must be set",
		"APP := ../A\nC_SRC := a.c" + rules:     "APP must be set",
		"APP := ABCD" + rules:                   "neither C_SRC nor CXX_SRC",
		"APP := ABCD\nC_SRC := b.c" + rules:     "b.c is not in",
		"APP := ABCD\nASM_SRC := a.asm" + rules: "assembler does not run here: a.asm",
		"APP := ABCD\nC_SRC := a.c\n":           `must end with "include maketpf.rules"`,
		"APP := ABCD\nifeq (a" + rules:          "a.mak:2",
	} {
		if _, err := ReadMakefile(b.write("a.mak", makefile), Job{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", makefile, err, want)
		}
	}
}

func FuzzMakefileFacts(f *testing.F) {
	f.Add(`source a.c -D 'A=1 2' -DB=\"c\" -I`)
	f.Fuzz(func(t *testing.T, line string) {
		m := &Makefile{path: "a.mak"}
		if words := shellWords("source /a.c " + line); m.note(words[0], words[1:]) == nil {
			for _, flag := range m.Job.Sources[0].Flags {
				if err := CheckFlag(flag); err != nil {
					t.Error(err)
				}
			}
		}
	})
}
