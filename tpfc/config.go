package tpfc

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/tpfc/devops"
	"github.com/tpfsim/tpfsim/tpfc/include"
	"github.com/tpfsim/tpfsim/tpfc/internal/api"
	"github.com/tpfsim/tpfsim/tpfc/internal/cdf"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/toolchain"
)

// A Program names a function of some C or C++.
type Program struct {
	Name string
	// Source is C (.c) and C++ (.cpp, .cc, .cxx) files, which are built into one
	// shared object, or shared objects (.so) that "tpfsim cc" made. Programs
	// with the same source share the object, and in one ECB its static data.
	Source []string
	// Entry is the function to start at: the one with the program's name, or else main.
	Entry string
	// MustSucceed makes it a dump for an ECB that starts in the program to exit with
	// a status other than 0. A workload's set-up and checks are loaded so.
	MustSucceed bool
}

// A Config says how programs are built and run. A field left at its zero value
// gets the default that its comment gives.
type Config struct {
	// Include is folders to search for headers.
	Include []Path `toml:"include"`
	// Define is macros, each NAME or NAME=VALUE.
	Define []string `toml:"define"`
	// Flags are for the compiler. Only those that can run no other program are allowed.
	Flags []string `toml:"flags"`
	// InstructionCost is the CPU time of one instruction: 1ns.
	InstructionCost Duration `toml:"instruction_cost"`
	// Stack is the size of each ECB's stack in bytes: 1 MB.
	Stack int `toml:"stack"`
}

// A Path names a file or a folder. In a TOML file it is relative to that file.
type Path = settings.Path

// A Duration is a [time.Duration] that TOML spells as "2ns".
type Duration time.Duration

// MarshalText returns text such as "2ns".
func (d Duration) MarshalText() ([]byte, error) { return []byte(time.Duration(d).String()), nil }

// UnmarshalText reads text such as "2ns".
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil || parsed <= 0 {
		return fmt.Errorf(`%q must be a time of at least 1ns, such as "2ns"`, text)
	}
	*d = Duration(parsed)
	return nil
}

const (
	maxInstructionCost = time.Millisecond
	minStack           = 16 << 10
)

// Validate reports the first mistake in the settings, with its key.
func (c Config) Validate() error {
	for _, definition := range c.Define {
		if err := toolchain.CheckFlag("-D" + definition); err != nil {
			return &text.KeyError{Key: "c.define", Err: err}
		}
	}
	for _, flag := range c.Flags {
		if err := toolchain.CheckFlag(flag); err != nil {
			return &text.KeyError{Key: "c.flags", Err: err}
		}
	}
	if c.InstructionCost < 0 || time.Duration(c.InstructionCost) > maxInstructionCost {
		return text.KeyErrorf("c.instruction_cost", "it must be from 1ns to %v", maxInstructionCost)
	}
	if c.Stack != 0 && (c.Stack < minStack || c.Stack > process.MaxStack) {
		return text.KeyErrorf("c.stack", "it must be from %s to %s bytes", text.Number(minStack), text.Number(process.MaxStack))
	}
	return nil
}

// A Target is all that a build depends on, besides its source. CodePage and
// Globals must be those of the system that will run the programs.
type Target struct {
	Config
	// CodePage is that of literals: "ascii", the default, "ibm037" or "ibm1047".
	CodePage string
	// Globals give c_globz.h its tags.
	Globals []keypoint.Global
	// OtherPrograms names the system's programs in Go and steps, so that a call of one draws no warning.
	OtherPrograms []string
	// Folder is where an object from [Internals.Build] will be kept: the current folder.
	// The object finds its sources from there, so it can be moved together with them.
	Folder string
}

// WriteHeaders writes the headers that programs are compiled with into a folder, for an editor.
func (t Target) WriteHeaders(folder string) error {
	return toolchain.WriteHeaders(folder, include.Files(t.Globals))
}

// job returns what every build for the target has in common.
func (t Target) job() (toolchain.Job, error) {
	page, err := codepage.Parse(t.CodePage)
	job := toolchain.Job{Page: page, Headers: include.Files(t.Globals), Flags: slices.Clone(t.Flags)}
	for _, folder := range t.Include {
		job.Include = append(job.Include, string(folder))
	}
	for _, definition := range t.Define {
		job.Flags = append(job.Flags, "-D"+definition)
	}
	return job, cmp.Or(err, t.Validate())
}

func (t Target) options(page codepage.Page) process.Options {
	return process.Options{
		Page:            page,
		InstructionCost: cmp.Or(time.Duration(t.InstructionCost), time.Nanosecond),
		Stack:           cmp.Or(t.Stack, 1<<20),
		Libraries:       []process.Library{api.Library(), cdf.Library(), devops.Library(), libc.Library(page)}, // their hooks run in this order
	}
}
