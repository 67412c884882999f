package libc

import (
	"strings"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/vsam"
)

// An ECB's environment starts empty, and has only what the ECB puts in it.
var environmentH = table{
	"getenv secure_getenv": func(p *process.Process) { p.Return(process.State[environment](p).values[latin(p, p.Arg(0))]) },
	"setenv":               setenv,
	"putenv":               putenv,
	"unsetenv":             unsetenv,
}

type environment struct {
	values map[string]uint64 // the address of each, by its name
}

// define keeps a copy of a variable on the heap, so that it counts towards the ECB's storage.
func define(p *process.Process, name, value string) {
	if name == "" || strings.Contains(name, "=") {
		fail(p, errInvalid)
		return
	}
	address := allocateText(p, setOf(p).Append(nil, name+"="+value))
	if address == 0 {
		fail(p, errNoMemory)
		return
	}
	e := process.State[environment](p)
	if e.values == nil {
		e.values = map[string]uint64{}
	}
	e.values[name] = address + uint64(len(name+"="))
	if name == "_EDC_RRDS_HIDE_KEY" && value == "Y" { // VS-34
		vsam.HideRRDSKey(p.ECB)
	}
	p.Return(0)
}

// int setenv(const char *name, const char *value, int overwrite)
func setenv(p *process.Process) {
	name := latin(p, p.Arg(0))
	if p.Int(2) == 0 && process.State[environment](p).values[name] != 0 {
		p.Return(0)
		return
	}
	define(p, name, latin(p, p.Arg(1)))
}

func putenv(p *process.Process) {
	if name, value, found := strings.Cut(latin(p, p.Arg(0)), "="); found {
		define(p, name, value)
	} else {
		unsetenv(p)
	}
}

func unsetenv(p *process.Process) {
	delete(process.State[environment](p).values, latin(p, p.Arg(0)))
	p.Return(0)
}
