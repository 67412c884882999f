package explore

import (
	"maps"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A plan is a schedule with room to bend, so that it can be cut and rearranged.
// It leaves out the ends of I/Os, which come as soon as they can, and a move
// that cannot be made is passed over. The empty plan runs one ECB after another.
type plan struct {
	moves []choice
	// landed, unless nil, makes the power fail after the moves. It says how many
	// images of each record land before then, after the first few moves.
	landed map[dasd.Address]int
	first  int
}

// plan returns the plan that comes closest to a schedule.
func (s *Schedule) plan() plan {
	var p plan
	landed := map[dasd.Address]int{}
	for _, c := range s.choices {
		a := dasd.Address(c.actor.ID)
		write := kernel.Actor{Kind: kernel.LandingActor, ID: c.actor.ID}
		switch {
		case c.fault == writesLanded && isLogWrite(write) && c.n > 0:
			p.moves = append(p.moves, choice{actor: write})
		case c.fault == writesLanded:
			landed[a] += int(c.n)
		case p.landed != nil:
			return p // the restart
		case c.fault == powerFails:
			p.landed = landed
		case c.actor.Kind == kernel.ClockActor:
			p.moves, p.first = append(p.moves, c), len(p.moves)+1
			clear(landed)
		case !isIO(c.actor) || isLogWrite(c.actor):
			p.moves = append(p.moves, c)
		case c.actor.Kind == kernel.LandingActor:
			landed[a] += int(c.n)
		}
	}
	return p
}

// follow steers a run by a plan.
func (r *runner) follow(p plan) error {
	var left map[dasd.Address]int // images that may yet land; nil while all may
	mayEnd := func(a kernel.Actor) bool {
		if left == nil || a.Kind != kernel.LandingActor || isLogWrite(a) {
			return isIO(a) && !isLogWrite(a)
		}
		address := dasd.Address(a.ID)
		images := r.system.Disk.NextLanding(address)
		if images > left[address] {
			return false
		}
		left[address] -= images
		return true
	}
	aliases := map[event.ECB]event.ECB{} // a created ECB's number depends on what else was created
	for i, move := range p.moves {
		if i == p.first {
			left = maps.Clone(p.landed)
		}
		if err := r.makeMove(move, aliases); err != nil {
			return err
		}
		if err := r.fireAll(mayEnd); err != nil {
			return err
		}
	}
	if left == nil {
		left = p.landed
	}
	if left != nil {
		r.crash(func(a dasd.Address, images int) int { return min(left[a], images) })
	}
	return r.runOut()
}

func (r *runner) makeMove(move choice, aliases map[event.ECB]event.ECB) error {
	if move.fault == modulesDown {
		r.takeDown(move.n)
		return nil
	}
	actor := move.actor
	if alias, ok := aliases[event.ECB(actor.ID)]; ok && namesECB(actor) {
		actor.ID = uint64(alias)
	}
	t := r.taskOf(actor)
	if isLogWrite(actor) {
		t = r.find(isLogWrite)
	}
	if t == nil {
		return nil
	}
	lastECB := r.system.Kernel.LastECB()
	r.pauseAt = move.calls
	ran, err := r.fire(t)
	for i := range event.ECB(move.made) {
		aliases[move.lastECB+i+1] = lastECB + i + 1
	}
	if actor.Kind == kernel.IStreamActor && ran != 0 {
		aliases[move.ran] = ran
	}
	return err
}

// fireAll runs tasks that match until none is enabled.
func (r *runner) fireAll(matches func(kernel.Actor) bool) error {
	for t := r.find(matches); t != nil; t = r.find(matches) {
		if _, err := r.fire(t); err != nil {
			return err
		}
	}
	return nil
}

// runOut ends a run with few switches. An ECB that goes on for very long may be
// polling for another, so the oldest task then goes first.
func (r *runner) runOut() error {
	const maxStreak = 200
	var last event.ECB
	for _, c := range r.schedule.choices {
		if c.ran != 0 {
			last = c.ran
		}
	}
	for streak := 0; ; streak++ {
		tasks := r.orClock(r.enabled())
		if len(tasks) == 0 {
			return nil
		}
		next := tasks[0]
		for _, t := range tasks {
			if isIO(t.Actor) {
				next = t
				break
			}
			if isECB(t.Actor) && t.Actor.ID == uint64(last) && streak < maxStreak && len(r.schedule.choices) < r.schedule.maxSteps()/10 {
				next = t
			}
		}
		ran, err := r.fire(next)
		if err != nil {
			return err
		}
		if ran != 0 && ran != last {
			last, streak = ran, 0
		}
	}
}
