package libc

import (
	"cmp"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

var setjmpH = table{
	"setjmp _setjmp __sigsetjmp":                setjmp,
	"longjmp _longjmp siglongjmp __longjmp_chk": longjmp,
}

// preserved are the registers that a call leaves as they were, which a jmp_buf has in this order.
var preserved = [...]s390x.Register{
	s390x.SP, s390x.Link, 6, 7, 8, 9, 10, 11, 12, 13,
	s390x.F0 + 8, s390x.F0 + 9, s390x.F0 + 10, s390x.F0 + 11, s390x.F0 + 12, s390x.F0 + 13, s390x.F0 + 14, s390x.F0 + 15,
}

func setjmp(p *process.Process) {
	for i, r := range preserved {
		storeWord(p, p.Arg(0)+uint64(i)*pointerSize, p.CPU.Reg[r])
	}
	p.Return(0)
}

// void longjmp(jmp_buf buffer, int result)
func longjmp(p *process.Process) {
	saved := p.Mem.View(p.Arg(0), uint64(len(preserved))*pointerSize)
	if bigEndian.Uint64(saved) < p.CPU.Reg[s390x.SP] {
		p.Fail(ecb.DumpAddressing, "longjmp was given a jmp_buf that setjmp has not set, or whose function has returned")
	}
	for i, r := range preserved {
		p.CPU.Reg[r] = bigEndian.Uint64(saved[i*pointerSize:])
	}
	p.ReturnInt(cmp.Or(p.Int(1), 1))
}
