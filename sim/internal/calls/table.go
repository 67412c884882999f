// Package calls binds the step language to the simulator. It holds a row for each
// call that a step can make, with one file or a few for each topic.
//
// To add a call, add its row to its topic's group, and run
// go test ./sim/internal/calls -update, which rewrites docs/reference/calls.md.
package calls

import (
	"sync"

	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// Table returns every call, in the order of the reference page.
func Table() *step.Table { return table() }

var table = sync.OnceValue(func() *step.Table {
	t := step.NewTable(
		blockSteps(), recordSteps(), poolSteps(), txSteps(), createSteps(), eventSteps(), controlSteps(),
		format1Steps(), format2Steps(), stateSteps(), tpfdfSteps(), vsamSteps(), sharedStreamSteps(), systemSteps(),
	)
	t.Respell = respell
	return t
})
