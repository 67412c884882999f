package api

import (
	"regexp"
)

const (
	programNameLen    = 4
	maxProgramTextLen = 256
)

var enterCalls = calls{
	"entrc": func(c *state) uint64 {
		name := c.program(c.arg(0))
		c.process.SetArg(0, c.arg(1))
		return c.entrc(name)
	},
	"__ENTDC": void(func(c *state) {
		name := c.program(c.arg(0))
		c.process.SetArg(0, c.arg(1))
		c.copyFromPage()
		c.ecb.Entdc(name)
	}),
	// The macros give a program both as a function and as it was written. The text
	// serves where the function is not a program, as when #pragma map was to make it one.
	"__tpf_program": func(c *state) uint64 {
		if name, ok := c.process.ProgramAt(c.arg(0)); ok && c.ecb.HasProgram(name) {
			return c.arg(0)
		}
		return c.arg(1)
	},
}

// entrc runs a program in any language, and returns 1 if it failed.
func (c *state) entrc(program string) uint64 {
	c.copyFromPage()
	err := c.ecb.Entrc(program)
	c.copyToPage()
	if err != nil {
		return 1
	}
	return 0
}

var lastIdentifier = regexp.MustCompile(`([\w$]+)\W*$`)

// program returns the name of the program at an address: a function, a string, or 4
// characters with no zero after them. If it names none, the ECB's call will say so.
func (c *state) program(address uint64) string {
	if name, ok := c.process.ProgramAt(address); ok {
		return name
	}
	length := max(c.space.ReadableLen(address, maxProgramTextLen), 1)
	text := c.name(address, length)
	if c.ecb.HasProgram(text) {
		return text
	}
	written := text
	if found := lastIdentifier.FindStringSubmatch(text); found != nil {
		written = found[1] // after any cast
	}
	for _, name := range []string{written, c.name(address, min(length, programNameLen)), written[:min(len(written), programNameLen)]} {
		if c.ecb.HasProgram(name) {
			return name
		}
	}
	return written
}
