package ecb

import "time"

// On an untimed machine work takes no virtual time, so no cost can decide an order or
// a time stamp. The clock still moves by these fixed rules, or a program that waits for
// it in a loop would never end.
const (
	// The clock moves on by pollTick after each pollCalls calls since the latest
	// message or timed create.
	pollCalls = 10_000
	pollTick  = 100 * time.Millisecond
	// readTick passes at each [Internals.ReadClock], so that no two readings are equal.
	readTick = time.Microsecond
	// untimedInstruction is what an instruction counts toward the application timeout.
	untimedInstruction = time.Nanosecond
)

// Untimed reports whether work takes no virtual time.
func (e Internals) Untimed() bool { return e.machine.parts.Untimed }

func (m *Machine) countUntimedCall() {
	m.untimedCalls++
	if m.untimedCalls%pollCalls == 0 {
		m.tick(pollTick)
	}
}

func (m *Machine) tick(d time.Duration) { m.parts.Kernel.AdvanceTo(m.parts.Kernel.Later(d)) }
