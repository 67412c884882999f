package libc

import (
	"errors"
	"regexp"
	"strings"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/format"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// The number is the place of the format among the arguments. A _chk form has a
// flag before it, and one that fills a buffer has that buffer's size too.
var printfH = variadic(map[string]formatted{
	"printf":         {0, toStdout},
	"__printf_chk":   {1, toStdout},
	"fprintf":        {1, toStream},
	"__fprintf_chk":  {2, toStream},
	"dprintf":        {1, toDescriptor},
	"sprintf":        {1, toBuffer},
	"__sprintf_chk":  {3, toBuffer},
	"snprintf":       {2, toSizedBuffer},
	"__snprintf_chk": {4, toSizedBuffer},
	"asprintf":       {1, toHeap},
	"__asprintf_chk": {2, toHeap},
})

var scanfH = variadic(map[string]formatted{
	"scanf __isoc99_scanf __isoc23_scanf":    {0, func(c *caller, f []byte) { c.scan(f, standard(c.p, "stdin")) }},
	"fscanf __isoc99_fscanf __isoc23_fscanf": {1, func(c *caller, f []byte) { c.scan(f, streamArg(c.p, 0)) }},
	"sscanf __isoc99_sscanf __isoc23_sscanf": {1, func(c *caller, f []byte) { c.scan(f, c.stringAt(c.p.Arg(0))) }},
})

// A formatted function takes a format, and then the arguments that it calls for.
type formatted struct {
	formatAt int
	call     func(c *caller, format []byte)
}

// family finds where the v goes in the name of the form that takes a va_list.
var family = regexp.MustCompile(`[a-z]*(printf|scanf)`)

// variadic returns each function in both its forms.
func variadic(functions map[string]formatted) table {
	t := table{}
	for names, f := range functions {
		t[names] = func(p *process.Process) {
			f.call(callerOf(p, p.Args(f.formatAt+1)), text(p, p.Arg(f.formatAt)))
		}
		t[family.ReplaceAllString(names, "v$0")] = func(p *process.Process) {
			f.call(callerOf(p, p.VaList(p.Arg(f.formatAt+1))), text(p, p.Arg(f.formatAt)))
		}
	}
	return t
}

// A caller is a process, as package format sees it. Each process keeps one, so that a call allocates nothing.
type caller struct {
	p *process.Process
	process.Args
	printer format.Printer
	scanner format.Scanner
	input   stringInput
}

// Reset has nothing to do: each call sets all that it reads.
func (*caller) Reset() {}

func callerOf(p *process.Process, args process.Args) *caller {
	c := process.State[caller](p)
	c.p, c.Args = p, args
	return c
}

func (c *caller) Load(address uint64, n int) []byte { return c.p.Mem.View(address, uint64(n)) }
func (c *caller) Store(address uint64, data []byte) { c.p.Mem.Write(address, data) }
func (c *caller) Allocate(size int) uint64          { return allocate(c.p, uint64(size)) }
func (c *caller) LastError() string                 { return errorMessage(c.p, c.p.Errno()) }

func (c *caller) String(address uint64, limit int) []byte {
	return c.p.Mem.Until(address, 0, uint64(limit))
}

// print returns the output of a format, and printf's result.
func (c *caller) print(f []byte) (output []byte, result int) {
	output, err := c.printer.Print(setOf(c.p), f, c)
	c.p.Charge((len(f) + len(output)) * characterCost)
	switch {
	case err == nil:
		return output, len(output)
	case errors.Is(err, format.ErrTooLong):
		errOverflow.set(c.p)
	case errors.Is(err, format.ErrEncoding):
		errEncoding.set(c.p)
	default:
		errInvalid.set(c.p)
	}
	return output, eof
}

// Sprintf returns the text for a function whose last arguments are as printf's.
func Sprintf(p *process.Process, formatAt int) string {
	c := callerOf(p, p.Args(formatAt+1))
	output, _ := c.print(text(p, p.Arg(formatAt)))
	return strings.ReplaceAll(p.Page.Decode(output), "\u0085", "\n")
}

func toStdout(c *caller, f []byte) { standard(c.p, "stdout").put(c.print(f)) }

func toStream(c *caller, f []byte) { streamArg(c.p, 0).put(c.print(f)) }

func toDescriptor(c *caller, f []byte) {
	if s := descriptor(c.p, 1, 2); s != nil {
		s.put(c.print(f))
	}
}

func toBuffer(c *caller, f []byte) {
	output, result := c.print(f)
	storeText(c.p, c.p.Arg(0), output)
	c.p.ReturnInt(result)
}

func toSizedBuffer(c *caller, f []byte) {
	output, result := c.print(f)
	storeWithin(c.p, c.p.Arg(0), c.p.Arg(1), output)
	c.p.ReturnInt(result)
}

func toHeap(c *caller, f []byte) {
	output, result := c.print(f)
	if result != eof {
		address := allocateText(c.p, output)
		storeWord(c.p, c.p.Arg(0), address)
		if address == 0 {
			result = eof
		}
	}
	c.p.ReturnInt(result)
}

// scan reads input by a format, and sets scanf's result.
func (c *caller) scan(f []byte, input format.Input) {
	count := c.scanner.Scan(setOf(c.p), f, input, c)
	c.p.Charge((len(f) + c.scanner.Read) * characterCost)
	checkRange(c.p, !c.scanner.OutOfRange)
	c.p.ReturnInt(count)
}

func (c *caller) stringAt(address uint64) *stringInput {
	c.input = stringInput{reader{mem: c.p.Mem, next: address}}
	return &c.input
}

// A stringInput is what sscanf reads.
type stringInput struct{ reader }

func (in *stringInput) Peek() (b byte, ok bool) {
	if len(in.ahead) == 0 {
		in.refill()
	}
	return in.ahead[0], in.ahead[0] != 0
}

func (in *stringInput) Skip() { in.read() }
