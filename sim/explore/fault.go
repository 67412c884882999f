package explore

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// crash makes the power fail. The restart is then more work to run.
func (r *runner) crash(landed func(a dasd.Address, images int) int) {
	r.landed = landed
	r.schedule.choices = append(r.schedule.choices, choice{entry: len(r.Entries), fault: powerFails})
	r.system.Heal()
	r.system.PowerFail()
	r.skipPlaces()
}

// Landed implements part of [kernel.Chooser]. In an IPL that a program brought
// about, every write in flight lands.
func (r *runner) Landed(a dasd.Address, inFlight, delayed int) int {
	if !r.schedule.crashes() {
		return inFlight
	}
	n := r.landed(a, inFlight+delayed)
	r.schedule.choices = append(r.schedule.choices, choice{entry: len(r.Entries), fault: writesLanded, actor: kernel.Actor{ID: uint64(a)}, n: uint64(n)})
	r.Entries = append(r.Entries, trace.Entry{Kind: trace.Crashed, Address: a, Flag: n == inFlight+delayed})
	return n
}

type outage uint64

func (o outage) String() string {
	if o == 0 {
		return "the modules come up again"
	}
	return "some modules go down"
}

func (r *runner) takeDown(modules uint64) {
	r.schedule.choices = append(r.schedule.choices, choice{entry: len(r.Entries), fault: modulesDown, n: modules})
	r.system.Heal()
	for m := range r.system.Hardware.Modules {
		if modules>>(m%64)&1 != 0 {
			r.system.Hardware.Fail(m)
		}
	}
	r.system.Kernel.Announce(event.Fault, 0, outage(modules))
}

// recover ends every fault, and brings the system back to the state that the work began in.
func (r *runner) recover() error {
	r.system.Heal()
	return r.restart()
}

// restart lets the system settle and, if the power has failed, cycles it back up.
func (r *runner) restart() error {
	if err := r.system.Settle(); err != nil || !r.schedule.crashes() || r.system.State() == r.state {
		return err
	}
	return r.system.Cycle(r.state)
}
