package process

import (
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// maxNullOffset is how far from 0 an address is still taken for a member of a null pointer's.
const maxNullOffset = 0x8000

// fail takes the dump for a panic of the processor's or of the address space's. It passes any other on.
func (p *Process) fail(r any) {
	var cause ecb.Cause
	var message string
	switch r := r.(type) {
	case *memory.Fault:
		p.site = p.Site()
		cause, message = p.explainFault(r)
	case *s390x.Exception:
		p.site = p.Site()
		if r.Kind == s390x.WildBranch && p.image.moduleAt(p.CPU.From) != nil {
			p.site = p.CPU.From
		}
		cause, message = p.explainException(r)
	default:
		panic(r)
	}
	p.faulted = true
	p.noteReturns()
	p.report()
	p.Fail(cause, "%s", message)
}

func (p *Process) explainException(x *s390x.Exception) (ecb.Cause, string) {
	switch x.Kind {
	case s390x.ZeroDivide, s390x.DivideOverflow:
		return ecb.DumpDivide, x.Error()
	case s390x.WildBranch:
		if x.Addr == 0 {
			return ecb.DumpAddressing, "a call through a null pointer, or a return after the stack was overwritten"
		}
		return ecb.DumpAddressing, fmt.Sprintf("a call or a return to %s, where there is no code", p.describeAddress(x.Addr))
	case s390x.Nesting:
		return ecb.DumpNestingLimit, x.Error()
	default:
		return ecb.DumpOperation, x.Error()
	}
}

func (p *Process) explainFault(f *memory.Fault) (ecb.Cause, string) {
	for _, library := range p.image.Libraries {
		if library.Explain != nil {
			if cause, message := library.Explain(p, f); message != "" {
				return cause, message
			}
		}
	}
	o, access := f.Object, p.describeAccess(f)
	// A huge frame can take the stack pointer below 0.
	sp, stackLimit := int64(p.CPU.Reg[s390x.SP]), int64(stackEnd-p.image.Stack)
	switch {
	case sp < stackLimit && int64(f.Addr) < stackLimit && int64(f.Addr)+pageSize >= sp:
		return ecb.DumpAddressing, fmt.Sprintf("stack overflow: the calls in progress need more than its %d KB; look for endless recursion, or raise c.stack", p.image.Stack>>10)
	case f.Addr == 0:
		return ecb.DumpAddressing, access + " through a null pointer"
	case f.Addr < maxNullOffset:
		return ecb.DumpAddressing, fmt.Sprintf("%s at offset %d of a null pointer", access, f.Addr)
	case p.image.programNames[f.Addr] != "" && f.Addr < s390x.HostLimit:
		return ecb.DumpMissingImport, fmt.Sprintf("%s was used, and no source or library has such a variable", object.Demangle(p.image.programNames[f.Addr]))
	case o == nil:
		return ecb.DumpAddressing, fmt.Sprintf("%s at %#x, where there is nothing", access, f.Addr)
	case o.Name == heapName && o.Released():
		return ecb.DumpHeap, fmt.Sprintf("%s, and that were freed%s", p.Describe(f, p.describeObject(o)), p.At(o.ReleasedAt))
	case f.Cause == memory.Released:
		return ecb.DumpAddressing, fmt.Sprintf("%s, which was released%s", p.Describe(f, o.Name), p.At(o.ReleasedAt))
	case f.Cause == memory.Protected:
		return ecb.DumpProtection, fmt.Sprintf("%s in %s, which may not be changed", access, p.describeContent(o, f.Addr))
	}
	return ecb.DumpAddressing, p.Describe(f, p.describeObject(o))
}

// Describe says what an access was, and where it fell in or near its object,
// which has a description: "a store 1 byte past" it, or "a load by memcpy at offset 8 of" it.
func (p *Process) Describe(f *memory.Fault, object string) string {
	access, o := p.describeAccess(f), f.Object
	switch {
	case f.Addr < o.Addr():
		return fmt.Sprintf("%s %s before %s", access, bytesText(o.Addr()-f.Addr), object)
	case f.Addr >= o.End():
		return fmt.Sprintf("%s %s past %s", access, bytesText(f.Addr-o.End()+1), object)
	}
	return fmt.Sprintf("%s at offset %d of %s", access, f.Addr-o.Addr(), object)
}

func (p *Process) describeAccess(f *memory.Fault) string {
	access := "a load"
	if f.Access&memory.Write != 0 {
		access = "a store"
	}
	if name := p.hostFunctionAt(p.CPU.PC); name != "" {
		access += " by " + object.Demangle(name)
	}
	return access
}

func (p *Process) describeObject(o *memory.Object) string {
	if o.Name != heapName {
		return o.Name
	}
	return fmt.Sprintf("the %d that malloc gave%s", o.Size(), p.At(o.MadeAt))
}

// describeContent names the variable or function at an address, or else its object.
func (p *Process) describeContent(o *memory.Object, address uint64) string {
	if m := p.image.moduleAt(address); m != nil {
		if symbol, ok := m.SymbolAt(m.offset(address)); ok {
			return object.Demangle(symbol.Name)
		}
		if m.Text.Contains(m.offset(address)) {
			return "a literal or a constant of " + m.Name
		}
	}
	return p.describeObject(o)
}

func (p *Process) describeAddress(address uint64) string {
	if o := p.Mem.Find(address); o != nil {
		return "an address in " + p.describeContent(o, address)
	}
	return fmt.Sprintf("%#x", address)
}

func bytesText(n uint64) string {
	if n == 1 {
		return "1 byte"
	}
	return fmt.Sprintf("%d bytes", n)
}

// Fail takes a system error that ends the ECB. It does not return.
func (p *Process) Fail(cause ecb.Cause, format string, args ...any) {
	ecb.Internal(p.ECB).Fail(cause, format, args...)
}
