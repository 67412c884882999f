package event

import "time"

// An Outcome is how an ECB ended.
type Outcome struct {
	// Err is what its program returned, an *ecb.Dump, or ecb.ErrIPL.
	Err error
	// Replies are what it sent with routc.
	Replies [][]byte
	// Response is the time from its arrival to its end.
	Response time.Duration
}
