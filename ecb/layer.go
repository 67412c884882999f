package ecb

import (
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Internals is an ECB as the layers above it use it: TPFDF, VSAM, and the interpreters
// of C and of steps. It has the ECB's methods, and more that are no z/TPF calls. A
// program needs it only to manage an [Extent].
type Internals struct{ *ECB }

// Internal returns the internals of an ECB. It costs nothing.
func Internal(e *ECB) Internals { return Internals{e} }

// Fail takes a system error that ends the ECB. It does not return.
func (e Internals) Fail(cause Cause, format string, args ...any) { e.fail(cause, format, args...) }

// Warn takes a system error with return: the ECB goes on, its scopes open (TX-64).
func (e Internals) Warn(cause Cause, format string, args ...any) { e.warn(cause, format, args...) }

// Layout returns the system's record types and code page.
func (e Internals) Layout() *layout.Map { return e.machine.parts.Layout }

// Call starts a call of a layer above, such as an access method. Like the
// system's own calls it costs CPU time, and shows by name in traces and dumps.
func (e Internals) Call(name string) { e.enter(name) }

// SharedOrNew is [Shared] for a value that needs no configuration: the first ECB
// to ask after a restart gets a zero T, and all later ones get the same.
func SharedOrNew[T any](e *ECB) *T {
	e.machine.hasSharedState = true
	return Cache[T](e)
}

// Cache returns the one T that the ECBs share until the next restart. Use it only for what
// can be worked out again, since a copy of the system starts with a zero T.
func Cache[T any](e *ECB) *T {
	value, ok := Shared[*T](e)
	if !ok {
		value = new(T)
		e.machine.Share(value)
	}
	return value
}

// CodePage returns the name of the system's code page: ascii, ibm037 or ibm1047.
func (e Internals) CodePage() string { return e.machine.parts.Layout.Page.String() }

// Touch tells the schedule explorer that the program read, or changed, state
// that it shares with other ECBs in Go memory. The key names that state. The
// explorer already knows of whatever is reached through the ECB.
func (e *ECB) Touch(key uint64, write bool) {
	e.machine.parts.Kernel.Touch(kernel.ProgramResource, key, write)
}

// TouchLayer is [ECB.Touch] for the simulator's own layers. Each kind of resource
// has its own IDs, which cannot collide with a program's keys.
func (e Internals) TouchLayer(kind kernel.ResourceKind, id uint64, write bool) {
	e.machine.parts.Kernel.Touch(kind, id, write)
}

// TakeBlock is [ECB.Relcc] for a layer that keeps the block, and so need not copy
// it. The layer gives the system a spare one of the same size instead.
func (e Internals) TakeBlock(ref Ref, spare Block) Block {
	e.enter("relcc")
	s := e.occupiedSlot(ref, releaseEmpty)
	taken := s.block
	if len(spare) != len(taken) {
		e.fail(badSize, "a block of %d bytes cannot take the place of one of %d", len(spare), len(taken))
	}
	s.drop()
	e.machine.blocks.put(spare)
	return taken
}

// Receive turns the ECB into an input message for a program, and enters that program.
// The ECB must have made no call. A scenario uses it for a label whose step is send.
func (e Internals) Receive(program string, message []byte) {
	if e.calls > 0 || e.request.Message {
		e.fail(badParameter, "send is for a label of a together block, as its only step")
	}
	e.request.Data, e.entry.Data = message, message
	e.enter("send")
	e.leave(&transfer{name: program, program: e.lookUp(program)})
}
