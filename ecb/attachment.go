package ecb

// An Attachment is the state that a layer above, such as an access method, keeps
// for one ECB. None of its methods is called for an ECB that is lost in an IPL.
type Attachment interface {
	// ScopeEnding is called before a commit or rollback that the program asked for.
	// It may take a system error.
	ScopeEnding(e *ECB, scope ScopeID)
	// Exiting is called before a normal exit. It may make calls, and take a system error.
	Exiting(e *ECB)
	// Discard is called last, after a system error too. It must make no call.
	Discard()
}

// Attached returns the ECB's attachment of type T, which create makes on first use.
func Attached[T Attachment](e *ECB, create func() T) T {
	e.checkRunning()
	for _, a := range e.attachments {
		if t, ok := a.(T); ok {
			return t
		}
	}
	t := create()
	e.attachments = append(e.attachments, t)
	return t
}

// Shared returns the value of type T that the system keeps in memory for all its
// ECBs, if it has one. An IPL replaces it.
func Shared[T any](e *ECB) (T, bool) {
	for _, value := range e.machine.shared {
		if t, ok := value.(T); ok {
			return t, true
		}
	}
	var none T
	return none, false
}
