// Package cdf binds <cdf.h>, TPFDF's calls for C, to package tpfdf.
//
// The header turns each variant of a call into one function that takes the
// arguments of them all, with the selectors ORed into its options.
package cdf

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// Library returns the functions of <cdf.h>.
func Library() process.Library {
	return process.Library{
		Functions: map[string]process.Function{
			"__df_setkey": setKey,
			"__dfadd":     onSlot("dfadd", dfadd),
			"__dfadr":     onSlot("dfadr", dfadr),
			"__dfcls":     dfcls,
			"__dfcpy":     onSlot("dfcpy", dfcpy),
			"__dfcre":     onSlot("dfcre", dfcre),
			"__dfdel":     onSlot("dfdel", dfdel),
			"__dfdix":     onSlot("dfdix", dfdix),
			"__dfidx":     onSlot("dfidx", dfidx),
			"__dfkey":     dfkey,
			"__dfmod":     onSlot("dfmod", dfmod),
			"__dfopn":     dfopn,
			"__dfred":     onSlot("dfred", dfred),
			"__dfret":     onSlot("dfret", dfret),
			"__dfrst":     onSlot("dfrst", dfrst),
			"dfckp":       onSlot("dfckp", dfckp),
			"dfdsp":       onSlot("dfdsp", dfdsp),
			"dfifb":       dfifb,
			"dfmrg":       dfmrg,
			"dfopt":       dfopt,
			"dfrep":       dfrep,
			"dfsrt":       dfsrt,
			"dfuky":       dfuky,
			"dfwait":      dfwait,
		},
		Explain: explain,
	}
}

// The names of the objects that this package maps.
const (
	blockObject = "a TPFDF block"
	slotObject  = "a TPFDF slot"
	spaceObject = "the work space of a TPFDF slot"
)

//nolint:errname // causes of dumps, and never returned
var (
	badParameter = ecb.Cause{Name: ecb.DumpBadParameter.Name, Rule: "ECB-41"}
	blockGone    = ecb.Cause{Name: ecb.DumpReleasedBlock.Name, Rule: "DF-182"}
)

func explain(p *process.Process, f *memory.Fault) (ecb.Cause, string) {
	if f.Cause != memory.Released || f.Object.Name != blockObject {
		return ecb.Cause{}, ""
	}
	return blockGone, p.Describe(f, "a TPFDF block that its slot let go of"+p.At(f.Object.ReleasedAt)) + "; copy an LREC to keep it"
}
