package system

import (
	"github.com/tpfsim/tpfsim/dasd/recoup"
)

// A layer is something built on the ECB: globals, TPFDF or VSAM. It returns its
// hooks for a new system.
type layer func(*System) hooks

// hooks are what a layer does at the turns of a system's life. Any may be nil.
type hooks struct {
	// restart comes after redo and before any ECB runs. It builds what the layer
	// keeps in memory, and shares that with the machine.
	restart func() error
	// setUp comes once the system has first reached its state. Under a folder,
	// nothing is stored unless every setUp succeeds.
	setUp func() error
	// references tells recoup what a record points at, if the record is the layer's.
	references recoup.Descriptor
	// audit verifies what the layer has stored.
	audit func() []Check
}
