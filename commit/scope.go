package commit

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
)

// A Scope describes an open root scope, with the work of those nested in it.
type Scope struct {
	// Depth is 1 for a root alone, and one more for each nested scope.
	Depth int
	// Suspended says that tx_suspend_tpf has set it aside (TX-49).
	Suspended bool
	// Filed lists the records whose new images only this ECB can see (TX-13).
	Filed []dasd.Address
	// Held lists the records that were held or unheld in it, and that no other
	// ECB can get yet (TX-26).
	Held []dasd.Address
	// Got lists the pool addresses that a rollback would give back, and Released
	// those that the commit will release (TX-45).
	Got, Released []dasd.Address
}

// String returns "a scope open", "2 nested scopes suspended" and the like.
func (s Scope) String() string {
	state := "open"
	if s.Suspended {
		state = "suspended"
	}
	if s.Depth > 1 {
		return fmt.Sprintf("%d nested scopes %s", s.Depth, state)
	}
	return "a scope " + state
}
