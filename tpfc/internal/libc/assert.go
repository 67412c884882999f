package libc

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

var assertH = table{
	"__assert_fail __assert": assertFail,
}

// void __assert_fail(const char *expression, const char *file, unsigned line, const char *function)
//
// The dump has the place already.
func assertFail(p *process.Process) {
	p.Fail(ecb.DumpAbort, "the assertion failed: %.500s", p.Text(p.Arg(0)))
}
