package disk

import (
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Config describes the modules and VFA.
type Config struct {
	Modules    int
	Service    kernel.Delay
	Duplicate  bool          // every fixed and pool record has two copies
	Recopy     time.Duration // how long a module that comes up stays stale
	VFABuffers int
	VFAAge     time.Duration // how long a delayed file may wait

	// Each of these that is set takes the place of Service.
	ReadService, WriteService, LogService *kernel.Delay
}

// Counters count I/O since the system started.
type Counters struct {
	// Finds and Files count the records that were read, from VFA too, and made
	// visible. Those that a commit scope's buffers served do not count.
	Finds, Files uint64
	// Reads and Writes count what the modules did, for the recovery log too.
	Reads, Writes uint64
}

// Hardware is what an IPL does not change: the health of the modules.
type Hardware struct {
	Config
	Counters

	health []health
	bad    map[dasd.Address]bool
}

type health struct {
	down       bool
	staleUntil time.Duration
	slowdown   float64 // 0 at normal speed
}

// NewHardware returns healthy modules, and one more for the recovery log.
func NewHardware(c Config) *Hardware {
	return &Hardware{Config: c, health: make([]health, c.Modules+1), bad: map[dasd.Address]bool{}}
}

// Fail takes a module down. I/O that it has already accepted still ends.
func (h *Hardware) Fail(module int) { h.health[module].down = true }

// Restore brings a module up at normal speed. If it was down, it takes writes
// at once, but serves reads of duplicated records only once it has been
// recopied (DASD-128).
func (h *Hardware) Restore(module int, now time.Duration) {
	m := &h.health[module]
	if m.down {
		m.staleUntil = now + h.Recopy
	}
	m.down, m.slowdown = false, 0
}

// Slow multiplies a module's service times.
func (h *Hardware) Slow(module int, factor float64) { h.health[module].slowdown = factor }

// SetBad makes I/O to every copy of a record fail, or work again.
func (h *Hardware) SetBad(a dasd.Address, bad bool) { h.bad[a] = bad }

// Heal ends every fault at once.
func (h *Hardware) Heal() {
	clear(h.health)
	clear(h.bad)
}

// Down reports whether a module is down.
func (h *Hardware) Down(module int) bool { return h.health[module].down }
